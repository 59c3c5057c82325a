/** Suggests solutions of an `alldifferent`, also over terms such as `3 * x + y`. Nothing here is trusted. */
import type { Valuation } from "../model/evaluate.js";
import { compile } from "../model/evaluate.js";
import type { Expr } from "../model/expr.js";
import { cellsOf } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Box } from "../model/shape.js";

/** The most valuations of one term's cells that are listed. */
const MOST_VALUATIONS = 2000;

/** Pairwise different values, by augmenting paths from an earlier valuation. */
function matching(box: Box, earlier: readonly number[]): number[] | undefined {
  const owners = new Map<number, number>();
  const place = (position: number, visited: Set<number>): boolean => {
    const candidates = sets.values(
      sets.intersect(box[position], [
        -Infinity,
        sets.nth(box[position], Math.min(box.length, sets.size(box[position])) - 1),
      ]),
    );
    const moves = (value: number): boolean =>
      !visited.has(value) && place(owners.get(value) as number, visited.add(value));
    const value = candidates.find((v) => !owners.has(v)) ?? candidates.find(moves);
    if (value !== undefined) owners.set(value, position);
    return value !== undefined;
  };
  const displaced = [...box.keys()].filter((position) => {
    const stays = sets.has(box[position], earlier[position]) && !owners.has(earlier[position]);
    if (stays) owners.set(earlier[position], position);
    return !stays;
  });
  if (!displaced.every((position) => place(position, new Set()))) return undefined;
  const valuation = [...earlier];
  for (const [value, position] of owners) valuation[position] = value;
  return valuation;
}

/** The values that a term takes within a box, each with values of its cells that give it. */
interface Image {
  readonly key: string;
  readonly values: IntSet;
  readonly tuples: ReadonlyMap<number, readonly number[]>;
}

class Term {
  readonly cells: readonly number[];
  readonly valueAt: (valuation: Valuation) => number;
  private last: Image | undefined;

  constructor(expr: Expr) {
    this.cells = cellsOf(expr);
    this.valueAt = compile(expr);
  }

  image(box: Box): Image | undefined {
    const key = this.cells.map((p) => box[p]).join(";");
    if (key === this.last?.key) return this.last;
    if (this.cells.reduce((count, p) => count * sets.size(box[p]), 1) > MOST_VALUATIONS) return undefined;
    let all: number[][] = [[]];
    for (const p of this.cells) all = all.flatMap((tuple) => sets.values(box[p]).map((value) => [...tuple, value]));
    const valuation = box.map(sets.min);
    const tuples = new Map(all.map((tuple) => [this.valueAt(this.assign(valuation, tuple)), tuple]));
    this.last = { key, values: sets.of([...tuples.keys()]), tuples };
    return this.last;
  }

  assign(valuation: number[], tuple: readonly number[]): number[] {
    for (const [i, value] of tuple.entries()) valuation[this.cells[i]] = value;
    return valuation;
  }
}

export class DistinctFinder {
  /** None if all are cells. */
  private readonly terms: readonly Term[] | undefined;

  constructor({ args }: Expr) {
    if (args.some(({ op }) => op !== "cell")) this.terms = args.map((arg) => new Term(arg));
  }

  /** A valuation close to `near`. It may be no solution where terms share a cell. */
  find(box: Box, near: readonly number[]): number[] | undefined {
    const { terms } = this;
    if (!terms) return matching(box, near);
    const images = terms.flatMap((term) => term.image(box) ?? []);
    if (images.length < terms.length) return undefined;
    const earlier = terms.map((term) => term.valueAt(near));
    const domains = images.map(({ values }) => values);
    return matching(domains, earlier)?.reduce(
      (valuation, value, i) => terms[i].assign(valuation, images[i].tuples.get(value) ?? []),
      [...near],
    );
  }
}
