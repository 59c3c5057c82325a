/** MiniZinc's built-in functions on symbolic values. One that is not listed is refused. */

import { operate } from "./operators.js";
import type { Term } from "./term.js";
import * as t from "./term.js";
import type { Translation } from "./translation.js";
import type { ArrayValue, Piece, SetValue, Value } from "./value.js";
import * as v from "./value.js";

type Builtin = (context: Translation, ...args: Value[]) => Value;

/** The entries of an array, or the elements of a set. */
export const piecesOf = (context: Translation, value: Value, base = "e"): Piece[] =>
  value.kind === "set" ? [v.elementsOf(value, context.fresh(base))] : v.asArray(value).pieces();

const extremum =
  (end: 0 | 1): Builtin =>
  (context, value) => {
    if (value.kind === "set") {
      const ends = v.rangeOf(value);
      context.definedIf(t.le(...ends));
      return v.int(ends[end]);
    }
    const pieces = v.asArray(value).pieces();
    const listed = pieces.every(
      ({ binders, guard, present }) => binders.length === 0 && t.and(guard, present) === true,
    );
    if (!listed || pieces.length === 0) v.refuse("the least or greatest of an array of symbolic length");
    return v.int(pieces.map(({ entry }) => v.asInt(entry)).reduce(end === 0 ? t.min : t.max));
  };

/** MiniZinc does not keep the other index sets of an array that is empty in one dimension. */
const indexSet =
  (dimension: number, rank: number): Builtin =>
  (context, array) => {
    const { dimensions } = v.gridOf(array);
    if (dimensions.length !== rank) v.refuse("an index set of an array of another rank");
    const [set, others] = [dimensions[dimension], dimensions.toSpliced(dimension, 1)];
    const filled = (other: SetValue): Term => t.le(...v.rangeOf(other));
    if (rank > 1) context.demand(t.implies(filled(set), t.and(...others.map(filled))));
    return set;
  };

const reshape: Builtin = (context, ...args) => {
  const array = v.asArray(args[args.length - 1]);
  return v.arrayOf(v.reshaped(array.origin ?? v.gridOf(array), args.slice(0, -1).map(v.asSet)), context.fresh);
};

/** The part of an array that keeps the dimensions for which `indices` has a set. */
export function slice(context: Translation, array: Value, indices: readonly Value[]): ArrayValue {
  const grid = v.gridOf(array);
  const isSet = (index: Value): index is SetValue => index.kind === "set";
  for (const [k, index] of indices.entries()) {
    const dimension = grid.dimensions[k];
    if (!isSet(index)) context.demand(v.member(v.asInt(index), dimension));
    else if (index !== dimension) context.demand(v.within(v.rangeOf(index), [dimension, dimension]));
  }
  const at = (kept: readonly Term[]): v.Entry => {
    const rest = [...kept];
    return grid.at(indices.map((index) => (isSet(index) ? (rest.shift() as Term) : v.asInt(index))));
  };
  return v.arrayOf({ dimensions: indices.filter(isSet), at }, context.fresh);
}

const line =
  (dimension: number): Builtin =>
  (context, array, index) =>
    slice(context, array, (v.gridOf(array).dimensions as readonly Value[]).with(dimension, v.int(v.asInt(index))));

const union: Builtin = (_, sets) => {
  const pieces = v.asArray(sets).pieces();
  for (const { present } of pieces) v.fixed(present, "choice between sets");
  return {
    kind: "set",
    has: v.some(pieces, (set) => v.asSet(set).has),
    may: v.some(pieces, (set) => v.asSet(set).may),
  };
};

const count = (context: Translation, array: Value, value: Value): Term =>
  v.total(v.asArray(array).pieces(), (entry) => v.asInt(operate(context, "=", entry, value)));

const toEnum: Builtin = (context, set, a) => {
  context.demand(v.member(v.asInt(a), v.asSet(set)));
  return v.int(v.asInt(a));
};

/** By name and number of arguments. */
export const BUILTINS: ReadonlyMap<string, Builtin> = new Map<string, Builtin>([
  ["abs/1", (_, a) => v.int(t.abs(v.asInt(a)))],
  ["bool2int/1", (_, a) => v.int(v.asInt(a))],
  ["enum2int/1", (_, a) => v.integral(a)],
  ["min/1", extremum(0)],
  ["max/1", extremum(1)],
  ["min/2", (_, a, b) => v.int(t.min(v.asInt(a), v.asInt(b)))],
  ["max/2", (_, a, b) => v.int(t.max(v.asInt(a), v.asInt(b)))],
  ["sum/1", (context, a) => v.int(v.total(piecesOf(context, a), v.asInt))],
  ["count/1", (_, a) => v.int(v.total(v.asArray(a).pieces(), (entry) => t.toInt(v.asBool(entry))))],
  ["count/2", (context, a, value) => v.int(count(context, a, value))],
  ["count/3", (context, a, value, n) => v.bool(t.eq(count(context, a, value), v.asInt(n)))],
  ["count_eq/3", (context, a, value, n) => v.bool(t.eq(count(context, a, value), v.asInt(n)))],
  ["forall/1", (_, a) => v.bool(v.every(v.asArray(a).pieces(), v.asBool))],
  ["exists/1", (_, a) => v.bool(v.some(v.asArray(a).pieces(), v.asBool))],
  ["card/1", (context, a) => v.int(v.asSet(a).range ? v.lengthOf(v.asSet(a)) : v.total(piecesOf(context, a), () => 1))],
  ["length/1", (_, a) => v.int(v.gridOf(a).dimensions.map(v.lengthOf).reduce(t.times))],
  ["index_set/1", indexSet(0, 1)],
  ["index_set_1of2/1", indexSet(0, 2)],
  ["index_set_2of2/1", indexSet(1, 2)],
  ["index_set_1of3/1", indexSet(0, 3)],
  ["index_set_2of3/1", indexSet(1, 3)],
  ["index_set_3of3/1", indexSet(2, 3)],
  ["array1d/1", (_, a) => v.flattened(v.asArray(a).pieces, v.asArray(a).origin ?? v.asArray(a).grid)],
  ["array1d/2", reshape],
  ["array2d/3", reshape],
  ["array3d/4", reshape],
  ["array_union/1", union],
  ["row/2", line(0)],
  ["col/2", line(1)],
  ["to_enum/2", toEnum],
]);
