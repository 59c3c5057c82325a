/**
 * Supports for whole ranges of values in a sum. If cell p has k times the weight of cell q, then raising p by d and
 * lowering q by k·d leaves the sum as it was. So one solution supports each value of p for which q stays in its domain.
 */
import { cellsOf } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import { memoized } from "../model/memo.js";
import type { Box, Shape } from "../model/shape.js";

/** For a constraint on a sum, the weight of each cell that is a term of it and occurs nowhere else. */
export const freeWeights = memoized(({ expr }: Shape): ReadonlyMap<number, number> => {
  const sum = expr.args[0];
  if (expr.op !== "in" || sum.op !== "linear") return new Map();
  const occurrences = new Map<number, number>();
  for (const cell of sum.args.flatMap(cellsOf)) occurrences.set(cell, (occurrences.get(cell) ?? 0) + 1);
  return new Map(
    sum.args.flatMap((arg, i): [number, number][] =>
      arg.op === "cell" && occurrences.get(arg.cell) === 1 ? [[arg.cell, sum.coefficients[i]]] : [],
    ),
  );
});

/** Values of p that have a support within the box, given one solution there. */
export function tradedValues(
  weights: ReadonlyMap<number, number>,
  box: Box,
  solution: readonly number[],
  p: number,
): IntSet {
  const own = weights.get(p);
  if (!own) return sets.EMPTY;
  let supported = sets.EMPTY;
  for (const [q, weight] of weights) {
    if (q === p || own % weight !== 0) continue;
    for (let i = 0; i < box[q].length; i += 2) {
      const steps = [box[q][i], box[q][i + 1]].map((end) => (solution[q] - end) / (own / weight));
      const [least, most] = [Math.ceil(Math.min(...steps)), Math.floor(Math.max(...steps))];
      supported = sets.union(supported, sets.range(solution[p] + least, solution[p] + most));
    }
  }
  return supported;
}
