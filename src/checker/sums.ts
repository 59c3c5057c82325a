/**
 * Suggests solutions of a sum whose terms have a cell each. An equation needs one for every value of its total, so the
 * partial sums that lead nowhere are remembered from one request to the next. Nothing here is trusted.
 */
import { bounds } from "../model/bounds.js";
import { evaluate } from "../model/evaluate.js";
import type { Expr } from "../model/expr.js";
import { cellsOf } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Box, Shape } from "../model/shape.js";

interface Term {
  readonly position: number;
  readonly weight: number;
  readonly expr: Expr;
}

const BUDGET = 2_000_000;
/** The search recurses once for each term. */
const MOST_TERMS = 2000;

export class SumFinder {
  private key = "";
  /** For each depth, the sums so far that the open terms from there on cannot complete. */
  private dead: Set<number>[] = [];

  private constructor(
    private readonly terms: readonly Term[],
    private readonly totals: IntSet,
  ) {}

  static of({ expr }: Shape): SumFinder | undefined {
    const sum = expr.args[0];
    if (expr.op !== "in" || sum.op !== "linear" || sum.args.length > MOST_TERMS) return undefined;
    const cells = sum.args.map(cellsOf);
    if (new Set(cells.flat()).size !== sum.args.length || cells.some((own) => own.length !== 1)) return undefined;
    const terms = sum.args.map((arg, i) => ({ position: cells[i][0], weight: sum.coefficients[i], expr: arg }));
    return new SumFinder(terms, sets.shift(expr.set, -sum.constant));
  }

  find(box: Box, wanted: Box): number[] | undefined {
    const valuation = box.map(sets.min);
    const contribution = ({ weight, expr, position }: Term): number =>
      weight * (expr.op === "cell" ? valuation[position] : evaluate(expr, valuation));
    const sizeOf = ({ position }: Term): number => sets.size(box[position]);
    const open = this.terms.filter((term) => sizeOf(term) > 1).sort((a, b) => sizeOf(a) - sizeOf(b));
    const key = open.map(({ position }) => `${position}:${box[position]}`).join(";");
    if (key !== this.key) [this.key, this.dead] = [key, open.map(() => new Set())];

    // The least and the most that the open terms from each depth on can add.
    const reach: [number, number][] = [];
    reach[open.length] = [0, 0];
    for (let depth = open.length - 1; depth >= 0; depth--) {
      const ends = bounds(open[depth].expr, (position) => box[position]).map((end) => end * open[depth].weight);
      reach[depth] = [reach[depth + 1][0] + Math.min(...ends), reach[depth + 1][1] + Math.max(...ends)];
    }
    let work = 0;
    const completes = (depth: number, sum: number): boolean => {
      if (!sets.overlaps(this.totals, [sum + reach[depth][0], sum + reach[depth][1]])) return false;
      if (depth === open.length) return true;
      if (this.dead[depth].has(sum)) return false;
      const term = open[depth];
      const ends = [
        sets.min(this.totals) - sum - reach[depth + 1][1],
        sets.max(this.totals) - sum - reach[depth + 1][0],
      ].map((end) => end / term.weight);
      const useful =
        term.expr.op === "cell" ? sets.range(Math.ceil(Math.min(...ends)), Math.floor(Math.max(...ends))) : sets.ALL;
      const values = sets.intersect(box[term.position], useful);
      for (const part of [
        sets.intersect(values, wanted[term.position]),
        sets.subtract(values, wanted[term.position]),
      ]) {
        for (let k = 0, count = sets.size(part); k < count; k++) {
          if (++work > BUDGET) return false;
          valuation[term.position] = sets.nth(part, k);
          if (completes(depth + 1, sum + contribution(term))) return true;
        }
      }
      if (work <= BUDGET) this.dead[depth].add(sum);
      return false;
    };
    const fixed = this.terms.reduce((sum, term) => sum + (sizeOf(term) > 1 ? 0 : contribution(term)), 0);
    return completes(0, fixed) ? valuation : undefined;
  }
}
