/** What an expression stands for when the parameters are symbolic: a term, a set or an array. */
import type { Term } from "./term.js";
import * as t from "./term.js";

export type Range = readonly [lo: Term, hi: Term];

/** A finite set. Whether it has an element depends on no cell but those of that same element. */
export interface SetValue {
  readonly kind: "set";
  /** Whether it has `ELEMENT`. */
  readonly has: Term;
  /** Follows from `has`, and reads no cell. */
  readonly may: Term;
  readonly range?: Range;
}

export type Entry = { readonly kind: "int" | "bool"; readonly term: Term } | SetValue;

/** One entry for each value of the binders that satisfies `guard` and `present`. Only `guard` is sure to be fixed. */
export interface Piece {
  readonly binders: readonly string[];
  readonly guard: Term;
  readonly present: Term;
  /** Set where MiniZinc may keep absent entries, also for values of the binders that `guard` leaves out. */
  readonly optional?: boolean;
  readonly entry: Entry;
}

/** Entries by their indices, row by row. */
export interface Grid {
  readonly dimensions: readonly SetValue[];
  at(indices: readonly Term[]): Entry;
}

export interface ArrayValue {
  readonly kind: "array";
  /** Its entries, with fresh binders at each call. */
  pieces(): Piece[];
  /** Absent where its indices are not known, as after a `where`. */
  readonly grid?: Grid;
  /** The grid that it was flattened from, through which it is indexed without a division. */
  readonly origin?: Grid;
}

export type Value = Entry | ArrayValue;

export const ELEMENT = "@";

export const int = (term: Term): Entry => ({ kind: "int", term });
export const bool = (term: Term): Entry => ({ kind: "bool", term });
export const fixedSet = (has: Term): SetValue => ({ kind: "set", has, may: has });
export const range = (lo: Term, hi: Term): SetValue => ({
  ...fixedSet(t.and(t.le(lo, ELEMENT), t.le(ELEMENT, hi))),
  range: [lo, hi],
});

export const atElement = (condition: Term, element: Term): Term =>
  t.substitute(condition, new Map([[ELEMENT, element]]));
export const member = (element: Term, set: SetValue): Term => atElement(set.has, element);
export const within = (indices: readonly Term[], dimensions: readonly SetValue[]): Term =>
  t.and(...indices.map((index, k) => member(index, dimensions[k])));

export function refuse(what: string): never {
  throw new t.Refusal(what);
}

export function asInt(value: Value): Term {
  if (value.kind === "int") return value.term;
  return value.kind === "bool" ? t.toInt(value.term) : refuse(`an operation on ${value.kind}s in place of integers`);
}

export const asBool = (value: Value): Term => (value.kind === "bool" ? value.term : refuse("a mistyped condition"));
export const asSet = (value: Value): SetValue => (value.kind === "set" ? value : refuse("a mistyped set"));
export const asEntry = (value: Value): Entry => (value.kind === "array" ? refuse("an array within an array") : value);
export const asArray = (value: Value): ArrayValue => (value.kind === "array" ? value : refuse("a mistyped array"));
export const gridOf = (value: Value): Grid => asArray(value).grid ?? refuse("an index into a filtered or joined array");
export const rangeOf = (set: SetValue): Range => set.range ?? refuse("the ends of a set that is not a range");
export const fixed = (term: Term, what: string): Term => (t.isFixed(term) ? term : refuse(`a variable ${what}`));

export function lengthOf(set: SetValue): Term {
  const [lo, hi] = rangeOf(set);
  return t.max(0, t.plus(t.minus(hi, lo), 1));
}

export function substituted(entry: Entry, values: ReadonlyMap<string, Term>): Entry {
  const replace = (term: Term): Term => t.substitute(term, values);
  if (entry.kind !== "set") return { kind: entry.kind, term: replace(entry.term) };
  if (entry.range) return range(replace(entry.range[0]), replace(entry.range[1]));
  return { kind: "set", has: replace(entry.has), may: replace(entry.may) };
}

/** The value with its Booleans as integers. */
export function integral(value: Value): Value {
  const change = (entry: Entry): Entry => (entry.kind === "bool" ? int(asInt(entry)) : entry);
  if (value.kind !== "array") return change(value);
  const [grid, origin] = [value.grid, value.origin].map(
    (old): Grid | undefined => old && { dimensions: old.dimensions, at: (indices) => change(old.at(indices)) },
  );
  const pieces = (): Piece[] => value.pieces().map((piece) => ({ ...piece, entry: change(piece.entry) }));
  return { kind: "array", pieces, grid, origin };
}

export function choose(condition: Term, a: Entry, b: Entry): Entry {
  if (typeof condition === "boolean") return condition ? a : b;
  const either = (x: Term, y: Term): Term => t.and(t.implies(condition, x), t.or(condition, y));
  if (a.kind === "bool" && b.kind === "bool") return bool(either(a.term, b.term));
  if (a.kind !== "set" || b.kind !== "set") return int(t.ite(condition, asInt(a), asInt(b)));
  fixed(condition, "choice between sets");
  if (a.range && b.range)
    return range(t.ite(condition, a.range[0], b.range[0]), t.ite(condition, a.range[1], b.range[1]));
  return { kind: "set", has: either(a.has, b.has), may: either(a.may, b.may) };
}

/** The array of a grid. `fresh` makes a name that nothing else uses. */
export function arrayOf(grid: Grid, fresh: (base: string) => string): ArrayValue {
  const pieces = (): Piece[] => {
    const binders = grid.dimensions.map(() => fresh("i"));
    return [{ binders, guard: within(binders, grid.dimensions), present: true, entry: grid.at(binders) }];
  };
  return { kind: "array", pieces, grid };
}

/** The same entries, row by row, under other index sets. MiniZinc rejects data for which their numbers differ. */
export function reshaped(grid: Grid, dimensions: readonly SetValue[]): Grid {
  const offsets = (indices: readonly Term[]): Term[] => indices.map((i, k) => t.minus(i, rangeOf(dimensions[k])[0]));
  const from = (places: readonly Term[]): Entry =>
    grid.at(places.map((place, k) => t.plus(rangeOf(grid.dimensions[k])[0], place)));
  const widths = (sets: readonly SetValue[]): string => JSON.stringify(sets.slice(1).map(lengthOf));
  const at = (indices: readonly Term[]): Entry => {
    if (widths(dimensions) === widths(grid.dimensions)) return from(offsets(indices));
    let rest = offsets(indices).reduce((total, offset, k) => t.plus(t.times(total, lengthOf(dimensions[k])), offset));
    const places: Term[] = [];
    for (const width of grid.dimensions.slice(1).map(lengthOf).reverse()) {
      places.unshift(t.mod(rest, width));
      rest = t.div(rest, width);
    }
    return from([rest, ...places]);
  };
  return { dimensions, at };
}

/** The array in one dimension, from 1. */
export function flattened(pieces: () => Piece[], origin: Grid | undefined): ArrayValue {
  if (!origin?.dimensions.every((set) => set.range)) return { kind: "array", pieces };
  const length = origin.dimensions.map(lengthOf).reduce(t.times);
  return { kind: "array", pieces, grid: reshaped(origin, [range(1, length)]), origin };
}

export const total = (pieces: readonly Piece[], term: (entry: Entry) => Term): Term =>
  t.plus(...pieces.map(({ binders, guard, present, entry }) => t.sum(binders, guard, t.ite(present, term(entry), 0))));

/** That some entry satisfies the condition. */
export const some = (pieces: readonly Piece[], condition: (entry: Entry) => Term): Term =>
  t.or(
    ...pieces.map(({ binders, guard, present, entry }) => {
      const holds = t.and(present, condition(entry));
      return binders.length === 0 ? t.and(guard, holds) : t.le(1, t.sum(binders, guard, t.toInt(holds)));
    }),
  );

export const every = (pieces: readonly Piece[], condition: (entry: Entry) => Term): Term =>
  t.not(some(pieces, (entry) => t.not(condition(entry))));

export function elementsOf(set: SetValue, binder: string): Piece {
  const present = t.isFixed(set.has) ? true : member(binder, set);
  const guard = atElement(t.isFixed(set.has) ? set.has : set.may, binder);
  return { binders: [binder], guard, present, entry: int(binder) };
}
