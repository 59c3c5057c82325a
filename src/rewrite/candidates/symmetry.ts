/** Candidates: symmetry breaking and dominance. Each is one change, since two orders may leave no solution between them. */

import { textOf } from "../../minizinc/ast.js";
import { comment } from "../../minizinc/edit/edits.js";
import { spellAsInteger } from "../../minizinc/edit/spell.js";
import type { Loaded } from "../../minizinc/load.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import { inWords } from "../../proof/findings/words.js";
import { shownValue } from "../../proof/symmetry/data.js";
import type { Family, Key } from "../../proof/symmetry/format.js";
import { ELEMENT, OTHER } from "../../proof/symmetry/format.js";
import { Given } from "../../proof/symmetry/given.js";
import { generatorsOf, imagesOf } from "../../proof/symmetry/moves.js";
import { familyInWords, setInWords } from "../../proof/symmetry/words.js";
import { familiesOf, WORK } from "../../prover/symmetry/find.js";
import type { Sort } from "../../prover/symmetry/source/facts.js";
import type { Monotony } from "../../prover/symmetry/source/monotone.js";
import { Reading } from "../../prover/symmetry/source/reading.js";
import { sortsOf } from "../../prover/symmetry/source/sorts.js";
import { conditionOf, guardOf } from "../guard.js";
import { all, Conditions, Names } from "../symmetry/conditions.js";
import { existingIn } from "../symmetry/existing.js";
import type { Breaking, Ordered } from "../symmetry/orderings.js";
import { breakingOf, dominanceOf, keysOf, orderedArrays, targetOf } from "../symmetry/orderings.js";
import { proveBreaking } from "../symmetry/proof.js";
import type { Candidate, Change, Original } from "../tune/change.js";
import { expressionOf, makeChange } from "../tune/change.js";

/** The arrays that are tried at the head of the order. */
const MOST_HEADS = 2;

/** A model, less the items `aside`, with what its text and its data show. */
interface Setting {
  readonly original: Original;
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
  const given = new Given(
    model,
    sets.of([...model.instances.keys()].filter((id) => !aside.includes(model.instances[id].item))),
  );
  const families = await familiesOf(given, sorts, { reading: new Reading(loaded), work: WORK.breaking });
  return {
    original,
    aside,
    sorts,
    monotony,
    families,
    arrays: orderedArrays(loaded, sorts),
    names: new Names(program, prefix),
  };
}

const familyOf = ({ families }: Setting, { places }: Sort): Family | undefined =>
  families.find((family) => family.kind === "interchange" && places.includes(family.places[0]));

interface Draft {
  readonly kind: "symmetry" | "dominance";
  readonly what: string;
  readonly breakings: readonly Breaking[];
  readonly order?: Key[];
  readonly guard?: { readonly names: readonly string[]; readonly definitions: readonly string[] };
}

function changeOf(
  { original: { loaded }, aside, sorts, families }: Setting,
  { kind, what, breakings, order, guard }: Draft,
): Change[] {
  const holds = (text: string): boolean => shownValue(loaded.scope, text) !== "false";
  if (!breakings.some(({ needs }) => guard || needs.every(holds))) return [];
  const items = breakings.map(({ text, needs }) => {
    const wrapped = `symmetry_breaking_constraint(\n  ${text}\n)`;
    return `constraint ${needs.length > 0 ? `if ${all(needs)} then ${wrapped} else true endif` : wrapped};`;
  });
  const includes = breakings.flatMap(({ globals }) => globals.map((name) => `include "${name}.mzn";`));
  const appendix = [...new Set(includes), ...(guard?.definitions ?? []), `\n${comment(what)}\n${items.join("\n")}`];
  // Copying an included file in moves its items, so they are known again by their text.
  const named = ({ model }: Loaded): { items: number[]; aside: number[] } => {
    const having = (texts: readonly string[]): number[] =>
      [...model.items.keys()].filter((item) => texts.includes(textOf(model.items[item].span).replaceAll("\r", "")));
    const own = having(aside.map((item) => textOf(loaded.model.items[item].span).replaceAll("\r", "")));
    return {
      items: [...own, ...having(items)],
      aside: own.filter((item) => model.items[item].instances.some((id) => !model.instances[id].droppable)),
    };
  };
  const prove = (z3: Original["z3"]): ReturnType<typeof proveBreaking> =>
    proveBreaking(loaded, appendix, named, { sorts, families }, order, z3);
  return [makeChange({ kind, what, justification: { by: "breaking", prove }, appendix, guard: guard?.names ?? [] })];
}

/** The sorts that can be broken under the order. `needs` is for all of them. */
function ordering(
  setting: Setting,
  sorts: readonly Sort[],
  order: readonly Ordered[],
  needs: readonly string[] = [],
): Draft {
  const { loaded } = setting.original;
  const broken = sorts.flatMap((sort) => {
    const breaking = breakingOf(sort, order, setting.names);
    const target = targetOf(sort, order);
    return breaking && target
      ? [{ sort, target, breaking: { ...breaking, needs: [...needs, ...breaking.needs] } }]
      : [];
  });
  const named = broken.map(({ sort, target }) =>
    setInWords(loaded.model, { over: sort.name, places: [[target.array.name, target.dims[0]]] }),
  );
  const arrays = inWords([...new Set(broken.map(({ target }) => target.array.name))]);
  const what = `symmetry breaking on ${arrays}: it puts interchangeable elements of ${inWords([...new Set(named)])} in order`;
  return { kind: "symmetry", what, breakings: broken.map(({ breaking }) => breaking), order: keysOf(loaded, order) };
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
  !sort.isSpoiled && (!!familyOf(setting, sort) || sort.greatest.length > 0);

/** For all data: every sort at once under each order, and then each sort alone. */
function orderings(setting: Setting): Draft[] {
  const sorts = setting.sorts.filter((sort) => isWorthBreaking(setting, sort));
  const orders = ordersOf(setting, sorts);
  const alone = sorts.flatMap((sort) =>
    ordersOf(setting, [sort])
      .slice(0, 1)
      .map((order) => ordering(setting, [sort], order)),
  );
  const together = orders.map((order) => ordering(setting, sorts, order));
  return [...together.slice(0, 2), ...alone, ...together.slice(2)];
}

function dominances({ original, sorts, arrays, monotony, names }: Setting): Draft[] {
  if (!monotony || original.loaded.model.goal.kind === "satisfy") return [];
  return sorts.flatMap((sort) =>
    arrays.flatMap((array): Draft[] => {
      const breaking = dominanceOf(sort, array, monotony, names);
      const what = `dominance on ${array.name}: an item is taken no less than one whose coefficients are no better`;
      return breaking ? [{ kind: "dominance", what, breakings: [breaking] }] : [];
    }),
  );
}

/** What reading the source does not show, under a guard: the classes of a spoiled sort, and one comparison for each reflection. */
function guarded(setting: Setting): Draft[] {
  const {
    original: { loaded, prefix },
    families,
    arrays,
  } = setting;
  const { model, program } = loaded;
  const listed = setting.sorts.flatMap((sort): Sort[] => {
    const { classes, within = [] } = (sort.isSpoiled && familyOf(setting, sort)) || {};
    const text = classes?.map((members) => `{${ELEMENT}, ${OTHER}} subset {${members.join(", ")}}`).join(" \\/ ");
    const owners = setting.sorts.filter(({ places }) => within.some((owner) => places.includes(owner.places[0])));
    return text
      ? [{ ...sort, isSpoiled: false, greatest: [], owners, data: [{ name: "", kind: "alike", text: `(${text})` }] }]
      : [];
  });
  const sorts = [
    ...listed,
    ...setting.sorts.filter((sort) => isWorthBreaking(setting, sort) && familyOf(setting, sort)),
  ];
  const reflections = families.filter(({ kind }) => kind === "reverse" || kind === "transpose");
  const origins = [...program.origins, ...(program.solve ? [program.solve] : [])];
  const guard =
    listed.length + reflections.length > 0 &&
    guardOf({ ...loaded, program: { ...program, origins } }, [...origins.keys()]);
  if (!guard || typeof guard === "string") return [];
  const { parts, definitions } = conditionOf(guard, prefix);
  return (listed.length > 0 ? ordersOf(setting, sorts).slice(0, 2) : [arrays]).map((order) => {
    const draft = ordering(setting, sorts, order, parts);
    const comparisons = reflections.flatMap((family) => {
      const images = imagesOf(model, generatorsOf(model, family)[0]);
      const [[sign, cell] = []] = draft.order?.find(([[, moved]]) => images?.has(moved)) ?? [];
      const image = images?.get(cell as number)?.expr;
      const from = image?.op === "linear" ? image.args[0] : image;
      const [own, other] =
        cell !== undefined && from?.op === "cell" ? [cell, from.cell].map((one) => spellAsInteger(model, one)) : [];
      const text = `${own} ${(sign as number) > 0 ? "<=" : ">="} ${image?.op === "linear" ? `${image.constant} - ` : ""}${other}`;
      return own && other ? [{ text, needs: parts, globals: [] }] : [];
    });
    const found =
      listed.length > 0
        ? draft.what
        : `symmetry breaking: ${reflections
            .map((family) => familyInWords(model, family))
            .join(" ")
            .replace(/^The/, "the")
            .replace(/\.$/, "")}`;
    const what = parts.length > 0 ? `${found}; other data gains nothing` : found;
    return {
      ...draft,
      what,
      breakings: [...draft.breakings, ...comparisons],
      guard: { names: [...guard.keys()], definitions },
    };
  });
}

/** The other sorts, in the order that the model's own lex-leader constraints have, wherever the data make those sound. */
async function completions(original: Original): Promise<Change[]> {
  const { loaded } = original;
  const found = [...loaded.model.items.entries()].flatMap(([item, { kind }]) => {
    const existing = kind === "constraint" ? existingIn(loaded.program, expressionOf(loaded, item)) : undefined;
    return existing ? [{ item, existing }] : [];
  });
  if (found.length === 0) return [];
  const setting = await settingOf(
    original,
    found.map(({ item }) => item),
  );
  const existing = found.flatMap((one) => one.existing);
  const heads = [...groupBy(existing, ({ array }) => array).values()].flatMap(([{ array, sign }]) =>
    setting.arrays.flatMap((ordered) =>
      ordered.name === array && ordered.kind !== "set" ? [{ ...ordered, sign }] : [],
    ),
  );
  const order = [...heads, ...setting.arrays.filter(({ name }) => !heads.some((head) => head.name === name))];
  const [needs, broken]: [string[], Sort[]] = [[], []];
  for (const { array, dimension, sign } of existing) {
    const sort = setting.sorts.find(({ places }) => places.some(([name, d]) => name === array && d === dimension));
    const target = sort && targetOf(sort, order);
    if (!target || target.array.name !== array || target.array.sign !== sign || target.dims.length > 1) return [];
    needs.push(
      ...new Conditions(sort.data, target.range, setting.names).throughout,
      ...sort.greatest.flatMap((use) => use.needs),
    );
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
