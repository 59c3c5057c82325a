/**
 * Suggests a solution by changing one value at a time. This serves where intervals say little, as about an index into
 * a table or a sum of conditions. Nothing here is trusted.
 */
import type { Valuation } from "../model/evaluate.js";
import { compile } from "../model/evaluate.js";
import type { Expr } from "../model/expr.js";
import { fold } from "../model/expr.js";
import * as sets from "../model/intset.js";
import type { Box } from "../model/shape.js";

/** In evaluated nodes, and at least in evaluations: about what one query to Z3 costs. */
const BUDGET = 400_000;
const FEWEST_EVALUATIONS = 2000;
/** Of a wider domain, only the ends are tried. */
const MOST_TRIED = 2000;

export class Repairer {
  /** How far a valuation is from a solution: 0 for one. */
  private readonly gap: (valuation: Valuation) => number;
  private readonly evaluations: number;

  constructor(expr: Expr, holds: (valuation: Valuation) => number) {
    let nodes = 0;
    fold<void>(expr, ({ op }) => {
      if (op !== "const") nodes++;
    });
    this.evaluations = Math.max(FEWEST_EVALUATIONS, BUDGET / nodes);
    this.gap = (valuation) => 1 - holds(valuation);
    if (expr.op === "in") {
      const term = compile(expr.args[0]);
      this.gap = (valuation) => {
        const value = term(valuation);
        return sets.has(expr.set, value) ? 0 : Math.min(...expr.set.map((end) => Math.abs(end - value)));
      };
    }
  }

  /** Starts from the best of `near` and the box's two corners, and takes each change that narrows the gap. */
  find(box: Box, near: readonly number[]): number[] | undefined {
    const starts = [[...near], box.map(sets.min), box.map(sets.max)];
    const gaps = starts.map(this.gap);
    let least = Math.min(...gaps);
    const best = starts[gaps.indexOf(least)];
    let left = this.evaluations;
    for (let p = 0, unchanged = 0; least > 0 && left > 0 && unchanged++ < box.length; p = (p + 1) % box.length) {
      const values = sets.size(box[p]) > MOST_TRIED ? [sets.min(box[p]), sets.max(box[p])] : sets.values(box[p]);
      for (const value of values) {
        const kept = best[p];
        if (value === kept || least === 0) continue;
        best[p] = value;
        left--;
        const gap = this.gap(best);
        if (gap < least) [least, unchanged] = [gap, 0];
        else best[p] = kept;
      }
    }
    return least === 0 ? best : undefined;
  }
}
