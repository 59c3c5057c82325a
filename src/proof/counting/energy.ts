/** Tasks use at most the capacity times the horizon, and rectangles that do not overlap at most the area round them. */

import type { DomainOf } from "../../model/bounds.js";
import { bounds } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Args, Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { instancesByCell } from "../../model/violations.js";

/** `used ≤ room`, given the instance and its `needs`. */
export interface Energy {
  readonly used: Expr;
  readonly room: Expr;
  readonly needs: readonly number[];
}

/** The greatest value of a term, with the one instance, such as `start + length <= makespan`, that lowers it most. */
function ceilingOf(model: Model, term: Expr, domainOf: DomainOf, alone: boolean): [number, number[]] {
  let best: [number, number[]] = [bounds(term, domainOf)[1], []];
  for (const id of alone ? [] : cellsOf(term).flatMap((cell) => instancesByCell(model)[cell])) {
    const { expr, droppable } = model.instances[id];
    if (expr.op !== "in" || droppable) continue;
    for (const [sign, end] of [
      [1, sets.max(expr.set)],
      [-1, -sets.min(expr.set)],
    ]) {
      const ceiling = end + bounds(build.linear([1, -sign], [term, expr.args[0]]), domainOf)[1];
      if (ceiling < best[0]) best = [ceiling, [id]];
    }
  }
  return best;
}

/** One from the declared bounds alone, and one that also uses those of other instances. */
export function energyOf(model: Model, instance: number, domainOf: DomainOf): Energy[] {
  const { global, call } = model.instances[instance];
  if (!call || call[0].length === 0 || (global !== "cumulative" && global !== "diffn")) return [];
  const isTasks = global === "cumulative";
  const [lengths, heights] = isTasks ? [call[1], call[2]] : [call[2], call[3]];
  const sizes = [...lengths, ...heights, ...(isTasks ? call[3] : [])];
  if (sizes.some((size) => bounds(size, domainOf)[0] < 0)) return [];
  const used = build.sum(lengths.map((length, i) => build.times(length, heights[i])));
  return [true, false].flatMap((alone): Energy[] => {
    const needs: number[] = [];
    const greatest = (terms: Args): number =>
      terms.reduce((most, term) => {
        const [ceiling, because] = ceilingOf(model, term, domainOf, alone);
        needs.push(...because);
        return Math.max(most, ceiling);
      }, -Infinity);
    const extent = (starts: Args, sides: Args): number =>
      greatest(starts.map((start, i) => build.plus(start, sides[i]))) +
      greatest(starts.map((start) => build.linear([-1], [start])));
    const [width, height] = [extent(call[0], lengths), isTasks ? 0 : extent(call[1], heights)];
    if (!Number.isSafeInteger(width + height) || (!alone && needs.length === 0)) return [];
    return [{ used, room: build.linear([width], [isTasks ? call[3][0] : build.constant(height)]), needs }];
  });
}
