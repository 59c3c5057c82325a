/** What a move does to the cells. */

import { isDeepStrictEqual } from "node:util";
import * as build from "../../model/build.js";
import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import type { Family, Move, Place, Slice } from "./format.js";
import { VALUES } from "./format.js";

/** The values that it changes. */
export type Permutation = ReadonlyMap<number, number>;

/** The value of `expr`, and then its image under the permutation. */
export interface Image {
  readonly expr: Expr;
  readonly permutation?: Permutation;
}

/** The new value of each cell that changes. */
export type Images = ReadonlyMap<number, Image>;

/** A cell of a declared array. `at[0]` is its element if it belongs to a set, and the rest are its indices. */
export interface Entry {
  readonly array: string;
  readonly cell: number;
  readonly at: readonly (number | undefined)[];
}

export const declaredDomain = ({ cells }: Model, cell: number): IntSet =>
  cells[cell].declared ?? (cells[cell].boundedBy ? sets.ALL : cells[cell].domain);

/** The cells that each name declares itself, row by row. An alias has none. */
export const entriesOf = memoized((model: Model): ReadonlyMap<string, readonly Entry[]> => {
  const of = (array: string, dims: readonly { members: IntSet }[]): Entry[] => {
    const ranges = dims.map(({ members }) => members);
    const parts = model.mixed?.get(array)?.map((part) => ("variable" in part ? part.variable : -1));
    const variables = parts ?? model.arrays.get(array) ?? [];
    if (variables.length !== ranges.reduce((size, range) => size * sets.size(range), 1)) return [];
    return variables.flatMap((variable, offset) => {
      const { name = "", cells = [] } = model.variables[variable] ?? {};
      if (name !== array && !name.startsWith(`${array}[`)) return [];
      const indices: number[] = [];
      for (let [d, rest] = [ranges.length - 1, offset]; d >= 0; rest = Math.floor(rest / sets.size(ranges[d--])))
        indices[d] = ranges[d][0] + (rest % sets.size(ranges[d]));
      return cells.map((cell) => ({ array, cell, at: [model.cells[cell].element, ...indices] }));
    });
  };
  return new Map([...(model.indexSets ?? [])].map(([name, dims]) => [name, of(name, dims)]));
});

/** The entry that each of those cells is. */
export const entryOf = memoized(
  (model: Model) => new Map([...entriesOf(model).values()].flat().map((entry) => [entry.cell, entry])),
);

const cellsAt = memoized((entries: readonly Entry[]) => new Map(entries.map(({ at, cell }) => [`${at}`, cell])));

/** The indices in a place, or all the values that it can have. */
export function rangeOf(model: Model, [array, dimension]: Place): IntSet {
  if (dimension !== VALUES) return model.indexSets?.get(array)?.[dimension - 1]?.members ?? sets.EMPTY;
  const [first] = entriesOf(model).get(array) ?? [];
  if (!first) return sets.EMPTY;
  const { elements } = model.variables[model.cells[first.cell].variable];
  return elements ? sets.of(elements) : declaredDomain(model, first.cell);
}

export const inverse = memoized(
  (permutation: Permutation): Permutation => new Map([...permutation].map(([a, b]) => [b, a])),
);

const isWithin = ({ array, at }: Entry, slices: readonly Slice[]): boolean =>
  slices.every(({ places, element }) => places.every(([name, d]) => name !== array || at[d] === element));

function placed(model: Model, move: Move & { places: Place[] }): Images | undefined {
  const cycle = move.kind === "cycle" ? move.elements : [];
  const permutation = new Map(cycle.map((element, i) => [element, cycle[(i + 1) % cycle.length]]));
  if (permutation.size !== cycle.length) return undefined;
  const images = new Map<number, Image>();
  for (const [array, places] of groupBy(move.places, ([name]) => name)) {
    const entries = entriesOf(model).get(array) ?? [];
    const dims = places.map(([, dimension]) => dimension);
    const ends = places.map((place) => rangeOf(model, place)).map((range) => sets.min(range) + sets.max(range));
    const source = (at: Entry["at"], k: number): number | undefined => {
      const index = at[dims[k]];
      if (index === undefined || move.kind === "transpose") return at[dims[move.kind === "transpose" ? 1 - k : k]];
      return move.kind === "reverse" ? ends[k] - index : (inverse(permutation).get(index) ?? index);
    };
    for (const entry of entries) {
      const mapsValue = dims.includes(VALUES) && entry.at[VALUES] === undefined;
      if (!mapsValue && dims.every((d, k) => source(entry.at, k) === entry.at[d])) continue;
      if (move.kind === "cycle" && !isWithin(entry, move.within ?? [])) continue;
      const from = cellsAt(entries).get(
        `${entry.at.map((index, d) => (dims.includes(d) ? source(entry.at, dims.indexOf(d)) : index))}`,
      );
      const end = ends[dims.indexOf(VALUES)];
      if (from === undefined || (mapsValue && move.kind !== "cycle" && !Number.isFinite(end))) return undefined;
      const expr = build.cell(from);
      const image = move.kind === "cycle" ? { expr, permutation } : { expr: build.linear([-1], [expr], end) };
      images.set(entry.cell, mapsValue ? image : { expr });
    }
  }
  return images;
}

function sumsOf(model: Model, move: Exclude<Move, { places: Place[] }>): [cell: number, value: Expr][] {
  if (move.kind === "shift") return move.steps.map(([cell, by]) => [cell, build.linear([1], [build.cell(cell)], by)]);
  if (move.kind === "exchange")
    return move.pairs.flatMap((pair) => pair.map((cell, k): [number, Expr] => [cell, build.cell(pair[1 - k])]));
  const cells = (entriesOf(model).get(move.array) ?? []).map(({ cell }) => cell);
  const [first, last] = [cells[0], cells[cells.length - 1]];
  return cells
    .slice(1, -1)
    .map((cell, k) => [cell, build.linear([1, 1, -1], [first, last, cells[cells.length - 2 - k]].map(build.cell))]);
}

/** Nothing, if the move leads out of an array or names a cell that it may not. */
export function imagesOf(model: Model, move: Move): Images | undefined {
  if ("places" in move) return placed(model, move);
  const changes = sumsOf(model, move);
  if (changes.some(([cell]) => !model.cells[cell] || isLocal(model, cell))) return undefined;
  const images = new Map(changes.map(([cell, expr]) => [cell, { expr }]));
  return images.size === changes.length ? images : undefined;
}

/** Each choice of one slice from each of the sets that a family's permutations can differ over. */
export const slicesOf = (model: Model, { within = [] }: Family): Slice[][] =>
  within.reduce<Slice[][]>(
    (heads, { places }) =>
      heads.flatMap((head) => sets.values(rangeOf(model, places[0])).map((element) => [...head, { places, element }])),
    [[]],
  );

/** A swap and a cycle generate all the permutations of a class. */
export function generatorsOf(model: Model, family: Family): Move[] {
  const { kind, places, classes } = family;
  if (kind === "reverse" || kind === "transpose") return [{ kind, places }];
  const cycles = classes.flatMap((all) => (kind === "interchange" && all.length > 2 ? [all.slice(0, 2), all] : [all]));
  return slicesOf(model, family).flatMap((within) =>
    cycles.map((elements): Move => ({ kind: "cycle", places, elements, ...(within.length > 0 && { within }) })),
  );
}

/** Whether the move is a generator of the family, or permutes elements of one of its classes. */
export function isAmong(model: Model, family: Family, move: Move): boolean {
  if (!("places" in move) || !isDeepStrictEqual(family.places, move.places)) return false;
  if (family.kind !== "interchange" || family.within || move.kind !== "cycle" || move.within)
    return generatorsOf(model, family).some((generator) => isDeepStrictEqual(generator, move));
  return family.classes.some((members) => move.elements.every((element) => members.includes(element)));
}

/** The assignment that the images make of one. */
export function moved(images: Images, valuation: readonly number[]): number[] {
  const next = [...valuation];
  for (const [cell, { expr, permutation }] of images) {
    const value = evaluate(expr, valuation);
    next[cell] = permutation?.get(value) ?? value;
  }
  return next;
}
