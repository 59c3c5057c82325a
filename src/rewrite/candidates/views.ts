/**
 * Candidates: a second view with its channel, the constraints restated through it, less all that is then propagation
 * redundant on either side. That is the paper's `opt`, which is raced with a search on each view, and on both.
 */

import { Deadline } from "../../host/deadline.js";
import type { Expression } from "../../minizinc/ast.js";
import { conjunctsOf, textOf } from "../../minizinc/ast.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { insertion, note, oneLine, tokensIn, wrapping } from "../../minizinc/edit/edits.js";
import { postedIn } from "../../minizinc/edit/posted.js";
import { loadChanged } from "../../minizinc/edit/reload.js";
import { commentedOut, deletedConjuncts } from "../../minizinc/edit/removal.js";
import { contains, nodesOf, whyFrozen } from "../../minizinc/edit/syntax.js";
import { spelling } from "../../minizinc/edit/text.js";
import type { Loaded } from "../../minizinc/load.js";
import { Channel } from "../../model/channel.js";
import { InputError } from "../../model/errors.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import { nameOf } from "../../model/subject.js";
import { prove } from "../../prover/prove.js";
import { talliesIn } from "../tally.js";
import type { Candidate, Change, Original } from "../tune/change.js";
import { expressionOf, makeChange } from "../tune/change.js";
import type { Conjunct, Restated } from "../views/combined.js";
import { combinedChanges, lookupsInTerms, restated } from "../views/combined.js";
import type { Functional } from "../views/functions.js";
import { functionsIn } from "../views/functions.js";
import type { Relation } from "../views/relation.js";
import { indicesIn, relationOf, tupleOf } from "../views/relation.js";
import type { Order, View } from "../views/view.js";
import { booleanView, cardOf, functionView, searchOn } from "../views/view.js";

/** Tuples. A channel has a link for each, and beyond this many it costs more to compile than it can save. */
const MOST_LINKS = 50_000;
/** Each set of views takes a run of the prover. */
const MOST_SETS = 3;
/** The work for the verdicts on one combined model, in seconds of a typical machine. */
const REDUCING_WORK = 0.3;
/** Of the time that `--timeout` leaves, should that be less, so that the views are still proposed. */
const REDUCING_SHARE = 0.7;
/** The library's names that a view is written with. */
const RELIED_ON = /^(forall|exists|sum|card|inverse|abs|min|max|bool2int|length|reverse|array1d|index_set.*)$/;

/** The arrays of integers of which at least a third of the uses count the entries that have some value. */
function countedByValue(loaded: Loaded): Relation[] {
  const { program } = loaded;
  const nodes = postedIn(loaded).posted.flatMap(({ body }) => nodesOf(body));
  const isSum = (node: Expression): boolean => node.kind === "call" && /^(sum|count|exists)$/.test(node.name);
  const terms = [...nodes.filter(isSum).flatMap(nodesOf), ...talliesIn(loaded).map(({ term }) => term)];
  return [...program.declarations.keys()].flatMap((name) => {
    const relation = relationOf(program, name);
    if (relation?.kind !== "int") return [];
    const counts = new Set(terms.filter((node) => tupleOf(relation, node)).map(spelling)).size;
    return counts > 0 && 3 * counts >= nodes.filter((node) => indicesIn(relation, node)).length ? relation : [];
  });
}

/** One view of each array together, as the paper has them, and then each of the others alone. */
function setsOfViews(loaded: Loaded): View[][] {
  const [functions, counted] = [functionsIn(loaded), countedByValue(loaded)];
  if (functions.length + counted.length === 0) return [];
  const { model } = loaded;
  const channel = new Channel(model, model.instances.keys());
  // An array that is linked throughout has a second view already.
  const isLinked = ({ array }: Relation): boolean =>
    !!model.arrays
      .get(array)
      ?.every((variable) =>
        model.variables[variable].cells.every(
          (cell) => channel.linked(cell).length >= sets.size(model.cells[cell].domain),
        ),
      );
  const isSmall = ({ places }: Relation): boolean =>
    places.length > 1 && places.reduce((links, set) => links * cardOf(loaded, set), 1) <= MOST_LINKS;
  const isWanted = (relation: Relation): boolean => isSmall(relation) && !isLinked(relation);
  const usable = functions.filter(({ relation }) => isWanted(relation)).toSorted((a, b) => +b.isTotal - +a.isTotal);
  const isOf =
    (array: string) =>
    ({ relation }: Functional): boolean =>
      relation.array === array;
  const ranked = usable.map((found, i) => {
    const rank = usable.slice(0, i).filter(isOf(found.relation.array)).length;
    return { rank, view: functionView(loaded, found, rank) };
  });
  const first = ranked.filter(({ rank }) => rank === 0).map(({ view }) => view);
  const byValue = counted.filter((relation) => isWanted(relation) && !usable.some(isOf(relation.array)));
  const alone = [...byValue.map((relation) => booleanView(loaded, relation)), ...ranked.map(({ view }) => view)];
  return [first, ...alone.filter((view) => first.length > 1 || view !== first[0]).map((view) => [view])]
    .filter(({ length }) => length > 0)
    .slice(0, MOST_SETS);
}

/** Each takes its old text with it, as a comment. */
function deletionsOf({ loaded }: Original, gone: readonly Conjunct[]): Edit[] {
  return [...new Set(gone.map(({ item }) => item))].flatMap((item) => {
    const own = gone.filter((conjunct) => conjunct.item === item).map(({ expression }) => expression);
    const [{ span }, whole] = [loaded.model.items[item], expressionOf(loaded, item)];
    return own.length === conjunctsOf(whole).length
      ? [commentedOut(span)]
      : [...own.map((part) => note(span, `was also: ${oneLine(part.span)}`)), ...deletedConjuncts(whole, new Set(own))];
  });
}

function viewChange(
  original: Original,
  views: readonly View[],
  added: readonly Restated[],
  gone: readonly Conjunct[],
  edits: readonly Edit[],
): Change {
  const stated = added.filter(({ text }) => text).map(({ conjunct }) => conjunct);
  const parts = Object.entries({
    "restated on it": stated.filter((one) => gone.includes(one)),
    "stated on it too": stated.filter((one) => !gone.includes(one)),
    "left to the channel": gone.filter((one) => !stated.includes(one)),
  }).flatMap(([done, some]) =>
    some.length > 0 ? `${some.map(({ name }) => name).join(", ")} ${some.length > 1 ? "are" : "is"} ${done}` : [],
  );
  const view = `a second view, ${views.map(({ name, what }) => `${name} (${what})`).join(" and ")}`;
  const { items } = original.loaded.model;
  const defining = [...items.keys()].filter((item) => edits.some((edit) => contains(items[item].span, edit)));
  return makeChange({
    kind: "view",
    what: [view, ...parts, ...(edits.length > 0 ? ["sums become lookups"] : [])].join("; "),
    justification: {
      by: "proof",
      argument:
        "the model's constraints make the view a function of its variables, and each restatement is an identity",
    },
    items: [...new Set(gone.map(({ item }) => item)), ...defining],
    edits: [...edits, ...deletionsOf(original, gone)],
    appendix: combinedChanges(views, added, edits).appendix,
    exclusive: ["view"],
  });
}

/** Those whose old conjunct may go, so long as the new side stays. */
const replaceable = ({ editable }: Original, all: readonly Restated[]): Restated[] =>
  all.filter(({ isEquivalent, conjunct }) => isEquivalent && editable.includes(conjunct.item));

/** The view with all that the prover leaves of the two sides, and the combined model that it judged. */
async function reduced(
  original: Original,
  views: readonly View[],
  all: readonly Restated[],
  lookups: readonly Edit[],
): Promise<Change> {
  const { loaded, z3 } = original;
  const full = loadChanged(loaded, combinedChanges(views, all, lookups));
  const { model } = full;
  const subjects = model.items.flatMap(({ kind, conjuncts }, item) =>
    kind === "constraint"
      ? conjuncts.map((span, conjunct) => ({
          item,
          text: textOf(span),
          name: nameOf(model, conjuncts.length > 1 ? { item, conjunct } : { item }),
        }))
      : [],
  );
  // Whether a global and its sums make each other redundant is a pigeonhole problem, and depends on the solver. The race decides.
  const judged = all.filter(({ text }) => !text?.includes.length);
  const mayGo = replaceable(original, judged);
  // An included file is copied in, which renumbers the lines, so an old conjunct is known by its text.
  const twinOf = ({ conjunct }: Restated): (typeof subjects)[number] | undefined =>
    subjects.find(({ text }) => text === textOf(conjunct.expression.span));
  const isNew = (item: number): boolean => judged.some(({ text }) => text?.name === model.items[item].name);
  const keep = subjects
    .filter((subject) => !isNew(subject.item) && !mayGo.some((one) => twinOf(one) === subject))
    .map(({ name }) => name);
  const constraints = subjects.map(({ name }) => name).filter((name) => !keep.includes(name));
  const proved =
    constraints.length > 0 &&
    (await prove(model, {
      z3,
      roles: 0,
      constraints,
      keep,
      work: REDUCING_WORK,
      deadline: Deadline.inForce.share(REDUCING_SHARE),
    }));
  const plan = new Set(proved ? proved.certificate.plan : []);
  const isPlanned = (one: Restated): boolean => {
    const twin = twinOf(one);
    return !!twin && (plan.has(twin.name) || plan.has(model.items[twin.item].name));
  };
  const added = all.filter(({ text }) => !text || !plan.has(text.name));
  // A conjunct whose restatement goes too is redundant only for this data, and so it stays.
  const gone = mayGo.filter((one) => isPlanned(one) && added.includes(one)).map(({ conjunct }) => conjunct);
  return { ...viewChange(original, views, added, gone, lookups), combined: full };
}

/** The new phase goes before the model's own, which then fix whatever is left. */
function searching({ loaded, keepsSearch }: Original, phase: string, what: string, view: Change): Change[] {
  const { solve } = loaded.program;
  if (keepsSearch || !solve || whyFrozen(loaded, solve.span)) return [];
  const own = solve.annotations.find((node) => !/^\(*\s*(restart_|relax_|warm_start)/.test(textOf(node.span)));
  const [keyword] = tokensIn(solve.span);
  const edits = own
    ? wrapping(own.span, `seq_search([${phase}, `, "])")
    : [insertion(keyword.file, keyword.end, ` :: ${phase}`)];
  return [
    makeChange({
      kind: "search",
      what,
      justification: { by: "construction", argument: "a search decides only which solution comes when" },
      edits: [note(solve.span, what), ...edits],
      exclusive: ["search"],
      requires: [view],
    }),
  ];
}

/** With a search on the views, from either end; with the model's own; and with one on both sides. */
function withSearches(original: Original, views: readonly View[], view: Change): Candidate[] {
  const names = views.map(({ name }) => name).join(" and ");
  const searched = (order: Order, how: string): Candidate[] =>
    searching(original, searchOn(views, order), `the search branches on ${names}${how}`, view).map((search) => [
      view,
      search,
    ]);
  // Booleans for the values prune nothing, so only a search can gain from them.
  if (!views[0].function) return searched("first", ", one value after another");
  const onBoth = views.every(({ of }) => of.kind === "int") ? searched("both", ", and on the original variables") : [];
  return [...searched("first", ""), [view], ...searched("last", ", from the far end"), ...onBoth];
}

/** The likeliest winners first. */
async function candidatesFor(
  original: Original,
  set: readonly View[],
  earlier: readonly Change[],
): Promise<Candidate[]> {
  const { loaded } = original;
  const [all, lookups] = [restated(loaded, set), lookupsInTerms(loaded, set)];
  const opt = await reduced(original, set, all, lookups);
  // The prover counts on ideal propagators. A real one often does better with the new side alone, or with the channel alone.
  const gone = replaceable(original, all).map(({ conjunct }) => conjunct);
  const [alone, bare] = [viewChange(original, set, all, gone, lookups), viewChange(original, set, [], [], [])];
  const variants = [...groupBy([opt, alone, bare], ({ what }) => what).values()].map(([variant]) => variant);
  const main = variants.find(({ what }) => what === alone.what) as Change;
  const [first, ...rest] = withSearches(original, set, main);
  const others = variants.flatMap((variant) =>
    variant === main ? [] : withSearches(original, set, variant).slice(0, 1),
  );
  // A search on the view gains little while the old side prunes weakly, so it is also raced with the tables for that side.
  const tables = earlier.filter(({ kind, items }) => kind === "table" && !main.items.includes(items[0]));
  const tabled = tables.length > 0 ? [first, rest[1]].flatMap((one) => (one ? [[...one, ...tables]] : [])) : [];
  return first ? [first, ...tabled, ...rest, ...others] : [];
}

export async function views(original: Original, earlier: readonly Change[] = []): Promise<Candidate[]> {
  const { loaded } = original;
  if ([...loaded.program.functions.keys()].some((name) => RELIED_ON.test(name))) return [];
  const candidates: Candidate[] = [];
  for (const set of setsOfViews(loaded)) {
    const own = await candidatesFor(original, set, earlier).catch((error: unknown) => {
      if (error instanceof InputError) return [];
      throw error;
    });
    // Further sets of views are mostly parts or mirror images of the first.
    candidates.push(...own.slice(0, candidates.length > 0 ? 1 : undefined));
  }
  return candidates;
}
