/** A quick guess at a solution of a sum whose terms each have a cell of their own. */

import { compile } from "../../model/evaluate.js";
import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Random } from "../../model/random.js";
import type { Box, Shape } from "../../model/shape.js";
import { nearest } from "../../solver/branching.js";

/** A term with more values than this must be a plain cell. */
const MOST_TABLED = 256;
const PASSES = 3;

/** What a position adds to the sum: by its weight, or else by a table of its values. */
type Term = number | Map<number, number>;

const termsOf = memoized(({ expr, domains }: Shape): Term[] | undefined => {
  const [sum] = expr.args;
  if (expr.op !== "in" || expr.set.length !== 2 || sum.op !== "linear" || sum.constant !== 0) return undefined;
  const terms: Term[] = [];
  for (const [i, arg] of sum.args.entries()) {
    const [position, ...more] = cellsOf(arg);
    if (more.length > 0 || position in terms || (arg.op !== "cell" && sets.size(domains[position]) > MOST_TABLED))
      return undefined;
    const [at, weight] = [compile(arg), sum.coefficients[i]];
    const entry = (value: number): [number, number] => [value, weight * at({ length: 0, [position]: value })];
    terms[position] = arg.op === "cell" ? weight : new Map(sets.values(domains[position]).map(entry));
  }
  return terms;
});

const added = (term: Term, value: number): number =>
  typeof term === "number" ? term * value : (term.get(value) as number);

/** Moves one position after another, from `start` and within the box, towards the range. The result may miss it. */
export function balanced(shape: Shape, box: Box, start: readonly number[], random: Random): number[] | undefined {
  const terms = termsOf(shape);
  if (!terms || shape.expr.op !== "in") return undefined;
  const [[lo, hi], values] = [shape.expr.set, [...start]];
  const gapAt = (total: number): number => (total < lo ? lo - total : total > hi ? hi - total : 0);
  let total = values.reduce((sum, value, p) => sum + added(terms[p], value), 0);
  for (let pass = 0; pass < PASSES && gapAt(total) !== 0; pass++) {
    for (const p of random.shuffled([...values.keys()])) {
      const [term, gap] = [terms[p], gapAt(total)];
      if (gap === 0) break;
      const rest = total - added(term, values[p]);
      const choices =
        typeof term === "number" ? [nearest(box[p], values[p] + Math.round(gap / term))] : sets.values(box[p]);
      for (const value of choices) {
        // A move that only turns the gap round may let a later one close it.
        const isBetter = Math.abs(gapAt(rest + added(term, value))) < Math.abs(gapAt(total)) + (pass === 1 ? 1 : 0);
        if (isBetter) [values[p], total] = [value, rest + added(term, value)];
      }
    }
  }
  return values;
}
