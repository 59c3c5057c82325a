/** Array literals, reshaping, accesses and slices. */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Access, ArrayLiteral, Expression } from "../ast.js";
import { isLibrary } from "../library.js";
import { exceeded, LIMITS, Mistake, Unsupported } from "../limits.js";
import { select } from "./choice.js";
import type { Context, Env } from "./context.js";
import { Undefined } from "./context.js";
import { evaluate, evaluateAll, orFalse } from "./evaluate.js";
import { openRange } from "./ranges.js";
import { dependsOnPlaces } from "./sets.js";
import { show } from "./show.js";
import type { ArrayValue, FixedSet, Value } from "./value.js";
import * as values from "./value.js";

export const lengthOf = (dims: readonly FixedSet[]): number =>
  dims.reduce((total, { members }) => total * sets.size(members), 1);

/** The members of a set in order; for a set variable, each is absent unless it is in the set. */
export function membersOf(set: FixedSet | values.VarSet): Value[] {
  if (set.kind === "var-set") {
    return [...set.members].map(([element, inside]) => values.optional(inside, values.typed(element, set.type)));
  }
  const size = sets.size(set.members);
  if (!Number.isFinite(size)) throw new Unsupported("it ranges over an infinite set");
  if (size > LIMITS.elements) throw exceeded("elements");
  const members = sets.values(set.members);
  return set.type ? members.map((member) => values.typed(member, set.type)) : members;
}

/** An array, or a set, which coerces to one. */
export function asArray(value: Value): ArrayValue {
  if (values.is(value, "array")) return value;
  if (values.isSet(value)) return values.list(membersOf(value));
  throw values.expected("an array", value);
}

export const elementsOf = (value: Value): readonly Value[] => asArray(value).elements;

export function asIndexSet(value: Value): FixedSet {
  const set = values.asFixedSet(value);
  if (set.members.length > 2) throw new Mistake(`an index set must be a range, but this is ${show(set)}`);
  return set;
}

export function reshaped(dims: readonly FixedSet[], elements: readonly Value[]): ArrayValue {
  if (lengthOf(dims) === elements.length) return values.array(dims, elements);
  throw new Mistake(`the index sets [${dims.map(show).join(", ")}] do not fit an array of ${elements.length} elements`);
}

/** The array that has each element at its key, which is an index or a tuple of indices. */
export function keyed(keys: readonly Value[], elements: readonly Value[]): ArrayValue {
  if (keys.length === 0) return values.list([]);
  const rows = keys.map((key) => (values.is(key, "struct") ? key.fields : [key]));
  const dims = rows[0].map((first, d) =>
    asIndexSet(values.fixedSet(sets.of(rows.map((row) => values.asInt(row[d]))), values.enumOf(first))),
  );
  const placed = new Map(rows.map((row, i) => [offsetOf(dims, row.map(values.asInt)), elements[i]]));
  if (placed.size !== elements.length) throw new Mistake("this array has two elements at one index");
  return reshaped(
    dims,
    [...placed].sort(([a], [b]) => a - b).map(([, element]) => element),
  );
}

const offsetOf = (dims: readonly FixedSet[], indices: readonly number[]): number =>
  dims.reduce((offset, { members }, d) => offset * sets.size(members) + indices[d] - members[0], 0);

export function arrayLiteral(c: Context, node: ArrayLiteral, env: Env): Value {
  const elements = evaluateAll(c, node.elements, env);
  const indices = node.indices.map((written) => evaluateAll(c, written, env));
  const [first] = indices[0];
  if (indices.length === 1 && indices[0].length === elements.length) return keyed(indices[0], elements);
  if (indices.length === 1 && first !== undefined) {
    const start = values.asInt(first);
    return values.array([values.fixedSet([start, start + elements.length - 1], values.enumOf(first))], elements);
  }
  const plain = node.lengths.map((length) => values.fixedSet(sets.range(1, length)));
  if (indices.every(({ length }) => length === 0)) return values.array(plain, elements);
  const [rows, columns] = indices.map((written, d) => (written.length > 0 ? written : membersOf(plain[d])));
  if (rows.length * columns.length !== elements.length) throw new Mistake("some row or column here has no index");
  return keyed(
    rows.flatMap((row) => columns.map((column) => values.tuple([row, column]))),
    elements,
  );
}

export function access(c: Context, node: Access, env: Env): Value {
  let array = asArray(evaluate(c, node.array, env));
  const { dims, elements } = array;
  dependsOnPlaces(c, array, node.span);
  if (node.indices.length !== dims.length) {
    if (elements.length > 0 || node.indices.length === 0)
      throw new Mistake(`type error: ${node.indices.length} indices for an array of ${dims.length} dimensions`);
    // The literal `[]` has any number of dimensions.
    array = values.array(
      node.indices.map(() => values.fixedSet(sets.EMPTY)),
      elements,
    );
  }
  // An access to a named array of Booleans is found to be Boolean without this, and more cheaply.
  if (node.array.kind === "identifier" || !values.isBoolean(elements[0] ?? 0)) return indexed(c, array, node, env);
  return orFalse(c, () => indexed(c, array, node, env));
}

function indexAt(c: Context, node: Expression, dim: FixedSet, env: Env): Value {
  return node.kind === "open-range" ? openRange(c, node, env, dim) : evaluate(c, node, env);
}

function outside(c: Context, node: Access, index: Value, dim: FixedSet): Undefined {
  const cause = `the index ${show(index)} is outside ${show(dim)}`;
  c.notes.add(node.span, cause);
  return new Undefined(cause);
}

function indexed(c: Context, array: ArrayValue, node: Access, env: Env): Value {
  const { dims, elements } = array;
  const indices: Value[] = [];
  let offset = 0;
  for (let d = 0; d < node.indices.length; d++) {
    const index = indexAt(c, node.indices[d], dims[d], env);
    indices.push(index);
    const fixed = values.numberOf(index);
    const range = dims[d].members;
    if (fixed === undefined) offset = Number.NaN;
    else if (fixed >= range[0] && fixed <= range[1]) offset = offset * (range[1] - range[0] + 1) + fixed - range[0];
    else throw outside(c, node, index, dims[d]);
  }
  if (!Number.isNaN(offset)) return elements[offset];
  if (indices.some((index) => values.is(index, "set"))) return slice(c, array, node, indices);
  if (
    values.isBoolean(values.contentOf(elements[0] ?? 0)) &&
    mayMissOptionally(c, dims, indices) &&
    !isLibrary(node.span)
  ) {
    c.revise(node.span, "an optional index out of range gives false, and no undefined Boolean");
    throw new Unsupported("it reads Booleans at an optional index that may be out of range");
  }
  return lookUp(c, array, indices);
}

/** The compiler then takes a Boolean element to be false, and to occur. */
function mayMissOptionally(c: Context, dims: readonly FixedSet[], indices: readonly Value[]): boolean {
  const rangeOf = (index: Value): IntSet =>
    (values.is(index, "optional") && index.domain) || c.store.declared.of(values.asExpr(values.contentOf(index)));
  const misses = (index: Value, d: number): boolean =>
    !values.isAbsent(index) && !sets.isSubset(rangeOf(index), dims[d].members);
  return indices.some((index) => values.is(index, "optional")) && indices.some(misses);
}

/** The places of the elements whose index in each dimension is among `wanted`, row by row. */
function offsets(dims: readonly FixedSet[], wanted: readonly (readonly number[])[]): number[] {
  return dims.reduce(
    (starts, { members }, d) =>
      starts.flatMap((start) => wanted[d].map((index) => start * sets.size(members) + index - members[0])),
    [0],
  );
}

/** An access with variable indices. Fixed ones are in range. */
function lookUp(c: Context, { dims, elements }: ArrayValue, indices: readonly Value[]): Value {
  if (indices.some(values.isAbsent)) return values.ABSENT;
  const occurs = build.and(indices.map(values.occursOf));
  const terms = indices.map((index) => values.asExpr(values.contentOf(index)));
  // An optional index may be constant where it occurs.
  if (elements.length === 0 || terms.some((term, d) => term.op === "const" && !sets.has(dims[d].members, term.value))) {
    c.require(build.not(occurs), elements.length === 0 ? "the array is empty" : "an index is out of range");
    return values.ABSENT;
  }
  let place: Expr = build.constant(0);
  terms.forEach((term, d) => {
    if (term.op === "const") return;
    const { members } = dims[d];
    c.require(build.implies(occurs, c.within(term, members)), "an index is out of range");
    place = build.linear([sets.size(members), 1], [place, term], -members[0]);
  });
  const wanted = (): number[][] =>
    terms.map((term, d) => (term.op === "const" ? [term.value] : sets.values(dims[d].members)));
  const whole = terms.every((term) => term.op !== "const");
  const reachable = whole ? elements : offsets(dims, wanted()).map((offset) => elements[offset]);
  return values.optional(occurs, select(build.linear([1], [place], 1), reachable));
}

function slice(c: Context, array: ArrayValue, node: Access, indices: readonly Value[]): Value {
  const ranges = indices.map((index, d) => {
    if (!values.is(index, "set")) return undefined;
    const dim = array.dims[d];
    const members = Number.isFinite(sets.size(index.members))
      ? index.members
      : sets.intersect(index.members, dim.members);
    if (!sets.isSubset(members, dim.members)) throw outside(c, node, index, dim);
    return asIndexSet(values.fixedSet(members, dim.type));
  });
  const choices = ranges.map((range, d) => (range ? membersOf(range) : [indices[d]]));
  const dims = ranges.filter((range) => range !== undefined);
  if (indices.every(values.isFixed)) {
    const wanted = choices.map((choice) => choice.map(values.asInt));
    return values.array(
      dims,
      offsets(array.dims, wanted).map((offset) => array.elements[offset]),
    );
  }
  const rows = choices.reduce<Value[][]>((heads, choice) => heads.flatMap((h) => choice.map((i) => [...h, i])), [[]]);
  return values.array(
    dims,
    rows.map((row) => lookUp(c, array, row)),
  );
}
