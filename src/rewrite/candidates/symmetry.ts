/** Candidates: symmetry breaking and dominance. Each is one change, since two orders may leave no solution between them. */

import { comment } from "../../minizinc/edit/edits.js";
import { spellAsInteger } from "../../minizinc/edit/spell.js";
import { cellsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { inWords } from "../../proof/findings/words.js";
import { shownValue } from "../../proof/symmetry/data.js";
import type { Family, Key } from "../../proof/symmetry/format.js";
import { ELEMENT, OTHER } from "../../proof/symmetry/format.js";
import { Given } from "../../proof/symmetry/given.js";
import { generatorsOf, imagesOf } from "../../proof/symmetry/moves.js";
import { familyInWords, setInWords } from "../../proof/symmetry/words.js";
import { familiesOf, WORK } from "../../prover/symmetry/find.js";
import type { Sort } from "../../prover/symmetry/source/facts.js";
import { sortAt } from "../../prover/symmetry/source/facts.js";
import type { Monotony } from "../../prover/symmetry/source/monotone.js";
import { Reading } from "../../prover/symmetry/source/reading.js";
import { sortsOf } from "../../prover/symmetry/source/sorts.js";
import { conditionOf, guardOf } from "../guard.js";
import { all, Conditions, Names, unassignedIn } from "../symmetry/conditions.js";
import { existingIn } from "../symmetry/existing.js";
import type { Breaking, Ordered } from "../symmetry/orderings.js";
import { breakingOf, dominanceOf, keysOf, orderedArrays, targetOf } from "../symmetry/orderings.js";
import { proveBreaking } from "../symmetry/proof.js";
import type { Candidate, Change, Original } from "../tune/change.js";
import { expressionOf, makeChange } from "../tune/change.js";

/** The arrays that are tried at the head of the order. */
const MOST_HEADS = 2;

/** A model, less the items `aside`, with what its text and its data show. */
interface Setting extends Original {
  readonly aside: readonly number[];
  readonly sorts: readonly Sort[];
  readonly monotony: Monotony | undefined;
  readonly families: readonly Family[];
  readonly arrays: readonly Ordered[];
  readonly names: Names;
}

async function settingOf(original: Original, aside: readonly number[]): Promise<Setting> {
  const { loaded, prefix } = original;
  const { model, program } = loaded;
  const { sorts = [], monotony } = sortsOf(loaded, aside, false) ?? {};
  const instances = sets.of([...model.instances.keys()].filter((id) => !aside.includes(model.instances[id].item)));
  const families = await familiesOf(Given.of(model, instances), sorts, {
    reading: new Reading(loaded),
    work: WORK.breaking,
  });
  const [arrays, names] = [orderedArrays(loaded, sorts), new Names(program, prefix)];
  return { ...original, aside, sorts, monotony, families, arrays, names };
}

const familyOf = ({ families }: Setting, { places }: Sort, kind = "interchange"): Family | undefined =>
  families.find((family) => family.kind === kind && places.includes(family.places[0]));

interface Draft {
  readonly kind: "symmetry" | "dominance";
  readonly what: string;
  readonly breakings: readonly Breaking[];
  readonly order?: Key[];
  readonly guard?: { readonly names: readonly string[]; readonly definitions: readonly string[] };
}

function changeOf(setting: Setting, { kind, what, breakings, order, guard }: Draft): Change[] {
  const { loaded, prefix, names, aside, sorts, families } = setting;
  const holds = (text: string): boolean => shownValue(loaded.scope, text) !== "false";
  const [flag, unassigned] = [`${prefix}unassigned`, unassignedIn(loaded, names)];
  if (!unassigned || !breakings.some(({ needs }) => guard || needs.every(holds))) return [];
  const items = breakings.map(
    ({ text, needs }) =>
      `constraint if ${all([flag, ...needs])} then symmetry_breaking_constraint(\n  ${text}\n) else true endif;`,
  );
  const appendix = [
    ...new Set(breakings.flatMap(({ globals }) => globals.map((name) => `include "${name}.mzn";`))),
    ...(guard?.definitions ?? []),
    `\n${comment("data that assigns a variable may break a symmetry, so it gets no symmetry breaking")}\nbool: ${flag} = ${unassigned};`,
    `\n${comment(what)}\n${items.join("\n")}`,
  ];
  const prove = (z3: Original["z3"]): ReturnType<typeof proveBreaking> =>
    proveBreaking(loaded, aside, appendix, { sorts, families, order }, z3);
  return [makeChange({ kind, what, justification: { by: "breaking", prove }, appendix, guard: guard?.names ?? [] })];
}

/** The sorts that can be broken under the order. `needs` is for all of them. */
function ordering(
  { loaded, names }: Setting,
  sorts: readonly Sort[],
  order: readonly Ordered[],
  needs: readonly string[] = [],
): Draft {
  const targets = sorts.flatMap((sort) => targetOf(sort, order) ?? []);
  const breakings = targets
    .map((target) => breakingOf(target, names))
    .map((one) => ({ ...one, needs: [...needs, ...one.needs] }));
  const named = targets.map(({ sort, array, dims }) =>
    setInWords(loaded.model, { over: sort.name, places: [[array.name, dims[0]]] }).replace(
      /^\w+$/,
      "the elements of $&",
    ),
  );
  const arrays = inWords([...new Set(targets.map(({ array }) => array.name))]);
  const likeness = [
    ...new Set(targets.map(({ sort }) => (sort.isSpoiled ? "can be reversed" : "are interchangeable"))),
  ].join(" or ");
  const what = `symmetry breaking on ${arrays}: where ${inWords([...new Set(named)])} ${likeness}, it puts them in order`;
  return { kind: "symmetry", what, breakings, order: keysOf(loaded, order) };
}

/** As the search goes, then the other way, then with another array first. */
function ordersOf({ arrays }: Setting, sorts: readonly Sort[]): Ordered[][] {
  const heads = arrays
    .filter((array) => sorts.some((sort) => targetOf(sort, [{ ...array, sign: 1 }])))
    .slice(0, MOST_HEADS);
  return heads.flatMap((head) =>
    [1, -1].map((sign) => [{ ...head, sign: sign * head.sign }, ...arrays.filter((array) => array !== head)]),
  );
}

const isWorthBreaking = (setting: Setting, sort: Sort): boolean =>
  sort.isSpoiled
    ? !!sort.reversible && !!familyOf(setting, sort, "reverse")
    : !!familyOf(setting, sort) || sort.greatest.length > 0;

/** For all data: every sort at once under each order, and then each sort alone. */
function orderings(setting: Setting): Draft[] {
  const sorts = setting.sorts.filter((sort) => isWorthBreaking(setting, sort));
  const drafts = (some: Sort[]): Draft[] => ordersOf(setting, some).map((order) => ordering(setting, some, order));
  const [together, alone] = [drafts(sorts), sorts.flatMap((sort) => drafts([sort]).slice(0, 1))];
  return [...together.slice(0, 2), ...alone, ...together.slice(2)];
}

function dominances({ loaded, sorts, arrays, monotony, names }: Setting): Draft[] {
  if (!monotony || loaded.model.goal.kind === "satisfy") return [];
  return sorts.flatMap((sort) =>
    arrays.flatMap((array): Draft[] => {
      const breaking = dominanceOf(sort, array, monotony, names);
      const what = `dominance on ${array.name}: an item is taken no less than one whose coefficients are no better`;
      return breaking ? [{ kind: "dominance", what, breakings: [breaking] }] : [];
    }),
  );
}

/** What the reflection's lex-leader constraint says of the first cell that it changes. */
function firstComparison(model: Model, reflection: Family, order: readonly Key[]): string[] {
  const images = imagesOf(model, generatorsOf(model, reflection)[0]);
  const [[sign, cell] = [0, -1]] = order.find(([[, moved]]) => images?.has(moved)) ?? [];
  const image = images?.get(cell)?.expr;
  if (!image) return [];
  const [own, other] = [cell, cellsOf(image)[0]].map((one) => spellAsInteger(model, one));
  const end = image.op === "linear" ? `${image.constant} - ` : "";
  return own && other ? [`${own} ${sign > 0 ? "<=" : ">="} ${end}${other}`] : [];
}

/** What reading the source does not show, under a guard: the classes of a spoiled sort, and one comparison for each reflection. */
function guarded(setting: Setting): Draft[] {
  const { loaded, prefix, families, arrays } = setting;
  const { model, program } = loaded;
  const broken = setting.sorts.filter((sort) => familyOf(setting, sort));
  const sorts = broken.map((sort): Sort => {
    const { classes, within = [] } = familyOf(setting, sort) as Family;
    const text = classes.map((members) => `{${ELEMENT}, ${OTHER}} subset {${members.join(", ")}}`).join(" \\/ ");
    const owners = within.flatMap(({ places }) => sortAt(setting.sorts, places[0]) ?? []);
    const data = [{ name: "", kind: "alike", text: `(${text})` } as const];
    return sort.isSpoiled ? { ...sort, isSpoiled: false, greatest: [], owners, data } : sort;
  });
  const isListed = broken.some(({ isSpoiled }) => isSpoiled);
  const reflections = families.filter(({ kind }) => kind === "reverse" || kind === "transpose");
  const isNew = isListed || reflections.some(({ places }) => !sortAt(setting.sorts, places[0])?.reversible);
  const origins = [...program.origins, ...(program.solve ? [program.solve] : [])];
  const guard = isNew && guardOf({ ...loaded, program: { ...program, origins } }, [...origins.keys()]);
  if (!guard || typeof guard === "string") return [];
  const { parts, definitions } = conditionOf(guard, prefix);
  const reflected = reflections.map((family) => familyInWords(model, family)).join(" ");
  return (isListed ? ordersOf(setting, sorts).slice(0, 2) : [arrays]).map((order) => {
    const draft = ordering(setting, sorts, order, parts);
    const texts = reflections.flatMap((family) => firstComparison(model, family, draft.order ?? []));
    const breakings = [...draft.breakings, ...texts.map((text) => ({ text, needs: parts, globals: [] }))];
    const found = isListed ? draft.what : `symmetry breaking: ${reflected.replace(/^The/, "the").slice(0, -1)}`;
    const what = parts.length > 0 ? `${found}; other data gains nothing` : found;
    return { ...draft, what, breakings, guard: { names: [...guard.keys()], definitions } };
  });
}

/** The other sorts, in the order that the model's own lex-leader constraints have, wherever the data make those sound. */
async function completions(original: Original): Promise<Change[]> {
  const { loaded } = original;
  const byItem = loaded.model.items.map(({ kind }, item) =>
    kind === "constraint" ? existingIn(loaded.program, expressionOf(loaded, item)) : undefined,
  );
  const [aside, existing] = [[...byItem.keys()].filter((item) => byItem[item]), byItem.flatMap((own) => own ?? [])];
  if (aside.length === 0) return [];
  const setting = await settingOf(original, aside);
  const heads = [...groupBy(existing, ({ array }) => array).values()].flatMap(([{ array, sign }]) =>
    setting.arrays.flatMap((ordered) =>
      ordered.name === array && ordered.kind !== "set" ? [{ ...ordered, sign }] : [],
    ),
  );
  const order = [...heads, ...setting.arrays.filter(({ name }) => !heads.some((head) => head.name === name))];
  const [needs, broken]: [string[], Sort[]] = [[], []];
  for (const { array, dimension, sign } of existing) {
    const sort = sortAt(setting.sorts, [array, dimension]);
    const target = sort && !sort.isSpoiled && targetOf(sort, order);
    if (!target || target.array.name !== array || target.array.sign !== sign || target.dims.length > 1) return [];
    const { throughout } = new Conditions(sort.data, target.range, setting.names);
    needs.push(...throughout, ...sort.greatest.flatMap((use) => use.needs));
    broken.push(sort);
  }
  const sorts = setting.sorts.filter((sort) => !broken.includes(sort) && isWorthBreaking(setting, sort));
  return changeOf(setting, ordering(setting, sorts, order, needs));
}

export async function breakings(original: Original): Promise<Candidate[]> {
  if (original.loaded.model.goal.unsupported) return [];
  const setting = await settingOf(original, []);
  const drafts = [...dominances(setting), ...orderings(setting), ...guarded(setting)];
  const changes = [...(await completions(original)), ...drafts.flatMap((draft) => changeOf(setting, draft))];
  const itemsOf = ({ appendix }: Change): string => appendix[appendix.length - 1].replace(/^\n%.*/, "");
  return [...groupBy(changes, itemsOf).values()].map(([change]) => [change]);
}
