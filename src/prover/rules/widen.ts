/** Makes a box without a solution larger, so that its rules have weaker premises. `work` bounds each question to the solver. */

import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { SparseBox } from "../../model/nogood.js";
import { sparse } from "../../model/nogood.js";
import type { Box, Shape } from "../../model/shape.js";
import { relationOf } from "../../solver/relation.js";

/** Frees every position that it can, but `kept`, while the box stays without a solution. */
export function loosened(shape: Shape, box: Box, kept: number, work?: number): IntSet[] {
  const result = [...box];
  const free = (positions: readonly number[]): void => {
    for (const p of positions) result[p] = shape.domains[p];
    if (relationOf(shape).isEmpty(result, work)) return;
    for (const p of positions) result[p] = box[p];
    if (positions.length === 1) return;
    free(positions.slice(0, positions.length >> 1));
    free(positions.slice(positions.length >> 1));
  };
  const narrowed = box.flatMap((values, p) => (p === kept || sets.equal(values, shape.domains[p]) ? [] : [p]));
  if (narrowed.length > 0) free(narrowed);
  return result;
}

/** A maximal box without a solution that contains the given one, as far as the solver can tell. */
export function maximal(shape: Shape, box: Box, work?: number): SparseBox {
  const result = loosened(shape, box, -1, work);
  for (const [position] of sparse(result, shape.domains)) {
    const supported = relationOf(shape).filter(result.with(position, shape.domains[position]), work);
    if (supported !== undefined)
      result[position] = sets.subtract(shape.domains[position], supported ? supported[position] : sets.EMPTY);
  }
  return sparse(result, shape.domains);
}
