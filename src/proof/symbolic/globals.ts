/** The global constraints that general proofs understand, each as the parts that it is propagated as. */
import type { Annotation } from "../../model/consistency.js";
import type { Family } from "./family.js";
import type { Term } from "./term.js";
import * as t from "./term.js";
import type { Translation } from "./translation.js";
import type { Piece, Value } from "./value.js";
import * as v from "./value.js";

/** A family, less what it inherits from the constraint around it. */
export type Part = Pick<Family, "formula"> & Partial<Pick<Family, "binders" | "guard" | "role" | "byElement">>;

type Global = (context: Translation, args: readonly Value[], strength: Annotation | undefined) => Part[];

/** Lemma "element by element": `formula` is about `ELEMENT`, and reads the cells of that element alone. */
export function byElement(context: Translation, formula: Term, around: Omit<Part, "formula"> = {}): Part {
  const element = context.fresh("e");
  return {
    ...around,
    binders: [...(around.binders ?? []), element],
    guard: v.atElement(around.guard ?? true, element),
    formula: v.atElement(formula, element),
    byElement: true,
  };
}

function entries(array: Value): Piece[] {
  const pieces = v.asArray(array).pieces();
  return pieces.every(({ present }) => present === true) ? pieces : v.refuse("an optional entry in a global");
}

/** That two entries of an array differ, for each two, the earlier first. */
function disequations(array: Value): Piece[] {
  const [first, second] = [entries(array), entries(array)];
  const before = (a: readonly Term[], b: readonly Term[]): Term =>
    a.reduceRight<Term>((rest, index, k) => t.or(t.lt(index, b[k]), t.and(t.eq(index, b[k]), rest)), false);
  const pair = (a: Piece, b: Piece, isAlike: boolean): Piece => ({
    binders: [...a.binders, ...b.binders],
    guard: t.and(a.guard, b.guard, !isAlike || before(a.binders, b.binders)),
    present: true,
    entry: v.bool(t.ne(v.asInt(a.entry), v.asInt(b.entry))),
  });
  return first
    .flatMap((a, i) => second.slice(i).map((b, j) => pair(a, b, j === 0)))
    .filter(({ guard }) => guard !== false);
}

/** One part for each entry of an array of Booleans. */
export const eachOf = (pieces: readonly Piece[], role?: Part["role"]): Part[] =>
  pieces.map(({ binders, guard, present, entry }) => ({
    binders,
    guard,
    role,
    formula: t.implies(present, v.asBool(entry)),
  }));

const alldifferent: Global = (_, [array], strength) =>
  strength === "value"
    ? eachOf(disequations(array))
    : [{ formula: v.every(disequations(array), v.asBool) }, ...eachOf(disequations(array), "support")];

/** `f[i]` has the atom `j` exactly when `g[j]` has the atom `i`, and each stays within the other's index set. */
function linked(context: Translation, [f, g]: readonly Value[]): Part[] {
  const [left, right] = [f, g].map((array) => {
    const { dimensions, at } = v.gridOf(array);
    if (dimensions.length !== 1) v.refuse("a channel between arrays of several dimensions");
    const index = context.fresh(array === f ? "i" : "j");
    return { index, indices: dimensions[0], guard: v.member(index, dimensions[0]), entry: at([index]) };
  });
  const atom = ({ entry }: typeof left, value: Term): Term =>
    entry.kind === "set" ? v.member(value, entry) : t.eq(v.asInt(entry), value);
  const inside = ({ index, guard, entry }: typeof left, { indices }: typeof left): Part =>
    entry.kind === "set"
      ? byElement(context, t.implies(entry.has, indices.has), { binders: [index], guard })
      : { binders: [index], guard, formula: v.member(v.asInt(entry), indices) };
  const formula = t.iff(atom(left, right.index), atom(right, left.index));
  return [
    inside(left, right),
    inside(right, left),
    { binders: [left.index, right.index], guard: t.and(left.guard, right.guard), formula },
  ];
}

export const inverse: Global = (context, args, strength) => [
  ...linked(context, args),
  ...(strength === "domain" ? alldifferent(context, args, strength) : []),
];

const setToBooleans: Global = (context, [set, booleans]) => {
  const { dimensions, at } = v.gridOf(booleans);
  const index = context.fresh("i");
  const formula = t.iff(v.asBool(at([index])), v.member(index, v.asSet(set)));
  return [{ binders: [index], guard: v.member(index, dimensions[0]), formula }];
};

/** How many of the sets have `ELEMENT`. */
const holders = (sets: Value): Term => v.total(entries(sets), (entry) => t.toInt(v.asSet(entry).has));

const partition: Global = (context, [sets, universe]) => {
  const guard = v.fixed(v.asSet(universe).has, "universe");
  // Outside the universe each set is taken alone, which is exact only if that constrains one cell.
  const isUnary = ({ entry }: Piece): boolean => {
    const { has } = v.asSet(entry);
    return t.isFixed(has) || (t.cellsOf(has).length === 1 && !t.subterms(has).some(t.isSum));
  };
  if (!entries(sets).every(isUnary)) v.refuse("a partition into sets that are made of several variables");
  return [
    byElement(context, t.eq(holders(sets), 1), { guard }),
    ...entries(sets).map(({ binders, guard: present, entry }) =>
      byElement(context, t.not(v.asSet(entry).has), { binders, guard: t.and(present, t.not(guard)) }),
    ),
  ];
};

/** By name and number of arguments. */
export const GLOBALS: ReadonlyMap<string, Global> = new Map<string, Global>([
  ["alldifferent/1", alldifferent],
  ["all_different/1", alldifferent],
  ["inverse/2", inverse],
  ["int_set_channel/2", linked],
  ["inverse_set/2", linked],
  ["link_set_to_booleans/2", setToBooleans],
  ["disjoint/2", (context, [a, b]) => [byElement(context, t.not(t.and(v.asSet(a).has, v.asSet(b).has)))]],
  ["all_disjoint/1", (context, [sets]) => [byElement(context, t.le(holders(sets), 1))]],
  ["partition_set/2", partition],
]);
