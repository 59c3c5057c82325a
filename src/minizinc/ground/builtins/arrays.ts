/** Built-in functions on arrays, sets and enums. */
import * as build from "../../../model/build.js";
import * as sets from "../../../model/intset.js";
import { asArray, asIndexSet, elementsOf, lengthOf, reshaped } from "../arrays.js";
import { compare, sameIndexSets } from "../compare.js";
import type { Context } from "../context.js";
import { Undefined } from "../context.js";
import { lifted } from "../enums.js";
import { quantified } from "../operators.js";
import { cardinality, combine, setOf } from "../sets.js";
import type { ArrayValue, EnumType, Value } from "../value.js";
import * as values from "../value.js";
import type { Builtin, Builtins } from "./builtin.js";
import { taking, unary } from "./builtin.js";

const DIMENSIONS = [1, 2, 3, 4, 5, 6];

const reshape =
  (count: number): Builtin =>
  (args) => {
    if (count === 1 && args.length === 1) return values.list(elementsOf(args[0]));
    const dims = args.slice(0, count);
    const fits = args.length === count + 1 && dims.every(values.isSet);
    return fits ? reshaped(dims.map(asIndexSet), elementsOf(args[count])) : undefined;
  };

const indexSet = (d: number, count: number): Builtin =>
  unary((value) => {
    const { dims, elements } = asArray(value);
    return dims.length === count ? dims[d] : elements.length === 0 ? values.fixedSet(sets.EMPTY) : undefined;
  });

/** For each combination of the indices before dimension `d`, the elements at each of its indices. */
function blocksOf({ dims, elements }: ArrayValue, d: number): (readonly Value[])[][] {
  const [count, size] = [sets.size(dims[d].members), lengthOf(dims.slice(d + 1))];
  return Array.from({ length: lengthOf(dims.slice(0, d)) }, (_, outer) =>
    Array.from({ length: count }, (_, i) => elements.slice((outer * count + i) * size, (outer * count + i + 1) * size)),
  );
}

const fromBlocks = ({ dims }: ArrayValue, d: number, blocks: (readonly Value[])[][]): Value =>
  reshaped(dims.with(d, values.fixedSet(sets.range(1, blocks[0]?.length ?? 0))), blocks.flat(2));

const joinedAlong = (d: number): Builtin =>
  taking(2, (args) => {
    const [a, b] = args.map(asArray);
    if (d >= a.dims.length || a.dims.length !== b.dims.length) return undefined;
    const more = blocksOf(b, d);
    return fromBlocks(
      a,
      d,
      blocksOf(a, d).map((blocks, i) => blocks.concat(more[i] ?? [])),
    );
  });

const selectedAlong = (d: number): Builtin =>
  taking(2, ([value, set]) => {
    const [array, { members }] = [asArray(value), values.asFixedSet(set)];
    if (d >= array.dims.length || !sets.isSubset(members, array.dims[d].members)) return undefined;
    const places = sets.values(sets.shift(members, -array.dims[d].members[0]));
    return fromBlocks(
      array,
      d,
      blocksOf(array, d).map((blocks) => places.map((place) => blocks[place])),
    );
  });

/** A stable sort of `items` by fixed keys. */
function sortedBy(items: Value, keys: Value): Value | undefined {
  if (!values.isFixed(keys)) return undefined;
  const [elements, by] = [elementsOf(items), elementsOf(keys)];
  const precedes = (i: number, j: number): number => +(values.formula(compare("<", by[i], by[j])) === true);
  const order = by.map((_, i) => i).sort((i, j) => precedes(j, i) - precedes(i, j));
  return values.list(order.map((i) => elements[i]));
}

/** The same value as one of another enum, or of none. */
function retyped(value: Value, type: EnumType | undefined): Value {
  if (values.is(value, "array")) {
    const same = values.samples(value).every((sample) => retyped(sample, type) === sample);
    return same
      ? value
      : values.array(
          value.dims,
          value.elements.map((element) => retyped(element, type)),
        );
  }
  if (values.enumOf(value) === type && !values.isBoolean(value)) return value;
  if (values.is(value, "optional")) return { ...value, value: retyped(value.value, type) };
  if (values.isSet(value)) return { ...value, type };
  return typeof value === "number" ? values.typed(value, type) : values.term(values.asExpr(value), type);
}

/** The member of the set's enum whose number is `offset` beyond the value's. */
function moved(c: Context, set: Value, value: Value, offset: number): Value {
  const { members, type } = values.asFixedSet(set);
  return lifted(c, value, (member) => {
    const term = build.linear([1], [values.asExpr(member)], offset);
    c.require(c.within(term, members), "the enum has no such member");
    return values.term(term, type);
  });
}

const neighbour =
  (offset: number): Builtin =>
  (args, c) =>
    args.length === 2 && (offset === 0 || values.enumOf(args[0]) || values.isFixed(args[1]))
      ? moved(c, args[0], args[1], offset)
      : undefined;

function wholeEnum(value: Value): Value {
  const type = values.enumOf(value);
  return values.fixedSet(type ? sets.range(1, type.labels.length) : sets.ALL, type);
}

const folded = (operator: "union" | "intersect"): Builtin =>
  unary((array) => {
    const operands = elementsOf(array).filter((element) => !values.isAbsent(element));
    if (operands.length === 0 && operator === "intersect") throw new Undefined("the intersection of no sets");
    if (operands.length === 0) return values.fixedSet(sets.EMPTY);
    return operands.map(values.asSet).reduce((a, b) => combine(operator, a, b));
  });

export const ARRAYS: Builtins = {
  ...Object.fromEntries(DIMENSIONS.map((count) => [`array${count}d`, reshape(count)])),
  ...Object.fromEntries(
    DIMENSIONS.flatMap((count) =>
      DIMENSIONS.slice(0, count).map((d) => [`index_set_${d}of${count}`, indexSet(d - 1, count)]),
    ),
  ),
  ...Object.fromEntries(DIMENSIONS.map((d) => [`concat_index_${d}`, joinedAlong(d - 1)])),
  ...Object.fromEntries(DIMENSIONS.map((d) => [`select_from_index_${d}`, selectedAlong(d - 1)])),
  index_set: indexSet(0, 1),
  arrayXd: taking(2, ([like, array]) => reshaped(asArray(like).dims, elementsOf(array))),
  index_sets_agree: taking(2, ([a, b]) => sameIndexSets(asArray(a), asArray(b))),
  length: unary((array) => elementsOf(array).length),
  reverse: unary((value) => values.array(asArray(value).dims, elementsOf(value).toReversed())),
  forall: unary((array) => quantified(true, array)),
  exists: unary((array) => quantified(false, array)),
  sort: unary((array) => sortedBy(array, array)),
  sort_by: taking(2, ([items, keys]) => sortedBy(items, keys)),
  card: unary((set) => (values.isSet(set) ? cardinality(set) : undefined)),
  array_union: folded("union"),
  array_intersect: folded("intersect"),
  array2set: unary((array, c) => setOf(c, elementsOf(array))),
  set2array: unary(asArray),
  set_to_ranges: unary((set) => values.list(values.asFixedSet(set).members)),
  enum2int: unary((value) => retyped(value, undefined)),
  index2int: unary((value) => {
    const { dims, elements } = asArray(value);
    return values.array(
      dims.map(({ members }) => values.fixedSet(members)),
      elements,
    );
  }),
  enum_of: unary(wholeEnum),
  to_enum: neighbour(0),
  to_enum_internal: taking(2, ([set, value]) => retyped(value, values.enumOf(set))),
  enum_next: neighbour(1),
  enum_prev: neighbour(-1),
};
