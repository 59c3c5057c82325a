/**
 * The lemma `packing`. Rectangles that do not overlap, and lie within a strip of height `b`, are at most `b` high together
 * at each abscissa: those that cover it overlap horizontally, so they lie above one another. Z3 alone needs exponential time.
 *
 * It holds for any terms. The calls of `diffn` and `cumulative` only say for which it is worth stating.
 */

import { bounds } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Args, Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import type { Model } from "../../model/model.js";

const cellsIn = (terms: Args): string => terms.map(cellsOf).join(";");

/** If one instance is a `diffn`, and the other a `cumulative` along one of its axes: the other axis. */
export function axisAcross({ instances }: Model, diffn: number, cumulative: number): Args | undefined {
  const [rectangles, tasks] = [instances[diffn], instances[cumulative]];
  if (!rectangles.call || !tasks.call || rectangles.global !== "diffn" || tasks.global !== "cumulative")
    return undefined;
  const [[x, y], starts] = [rectangles.call, cellsIn(tasks.call[0])];
  return cellsIn(x) === starts ? y : cellsIn(y) === starts ? x : undefined;
}

function fact([x, width, height, [b]]: readonly Args[], y: Args, low: number): Expr {
  const { and, le, lt, plus } = build;
  const isBefore = (i: number, j: number): Expr =>
    build.or([le(plus(x[i], width[i]), x[j]), le(plus(y[i], height[i]), y[j])]);
  const apart = x.flatMap((_, i) => x.slice(0, i).map((_, j) => build.or([isBefore(i, j), isBefore(j, i)])));
  const [bottom, top] = [build.constant(low), plus(build.constant(low), b)];
  const inside = y.flatMap((own, i) => [le(build.FALSE, height[i]), le(bottom, own), le(plus(own, height[i]), top)]);
  const covers = (i: number, j: number): Expr =>
    i === j ? build.member(width[i], [1, Infinity]) : and([le(x[i], x[j]), lt(x[j], plus(x[i], width[i]))]);
  const loads = x.map((_, j) => le(build.sum(height.map((own, i) => build.times(covers(i, j), own))), b));
  return build.implies(and([...apart, ...inside]), and(loads));
}

export const packingFacts = (model: Model, premises: readonly number[], conclusion: readonly number[]): Expr[] =>
  conclusion
    .filter((id) => model.instances[id].call)
    .flatMap((id) =>
      premises.flatMap((premise) => {
        const y = axisAcross(model, premise, id) ?? [];
        const low = Math.min(...y.map((term) => bounds(term, (cell) => model.cells[cell].domain)[0]));
        return y.length > 0 ? [fact(model.instances[id].call as Args[], y, low)] : [];
      }),
    );
