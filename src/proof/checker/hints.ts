/**
 * A value has a support within a box if some solution of the shape lies in the box and has that value.
 *
 * The solutions come as hints. One counts only once interval evaluation has shown that all its valuations are
 * solutions, so a wrong or missing hint can only leave a value without a support.
 */

import type { Clock } from "../../host/deadline.js";
import { bounds, compileBounds } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Consistency } from "../../model/consistency.js";
import { examined } from "../../model/consistency.js";
import type { Expr } from "../../model/expr.js";
import { merged } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Box, Shape } from "../../model/shape.js";
import type { Hint } from "../format/steps.js";

type Line = Hint & { kind: "line" };

/** Beyond this, the divisions in `along` might round. */
const LARGEST_ON_A_LINE = 2 ** 50;

const truthOf = memoized(({ expr }: Shape) => compileBounds(merged(expr)));

/** Whether intervals show that every valuation in the box is a solution. */
export const isEntailed = (shape: Shape, box: Box): boolean => truthOf(shape)((position) => box[position])[0] === 1;

/** The `t` at which a line is within the box. */
function along({ from, direction }: Line, box: Box): IntSet {
  return box.reduce((within, values, p) => {
    if (direction[p] === 0) return sets.has(values, from[p]) ? within : sets.EMPTY;
    const steps = sets.shift(values, 0 - from[p]);
    if (Math.abs(direction[p]) === 1) return sets.intersect(within, direction[p] > 0 ? steps : sets.negate(steps));
    let own = sets.EMPTY;
    for (let i = 0; i < steps.length; i += 2) {
      const ends = [steps[i], steps[i + 1]].map((end) => end / direction[p]);
      own = sets.union(own, sets.range(Math.ceil(Math.min(...ends)), Math.floor(Math.max(...ends))));
    }
    return sets.intersect(within, own);
  }, sets.ALL);
}

export function holdsSolutions(shape: Shape, hint: Hint): boolean {
  const fits = (box: Box): boolean =>
    box.length === shape.domains.length && box.every((values, p) => sets.isSubset(values, shape.domains[p]));
  if (hint.kind === "box") return fits(hint.box) && isEntailed(shape, hint.box);
  const { from, direction } = hint;
  if (!fits(from.map(sets.single)) || direction.length !== from.length || !direction.some(Boolean)) return false;
  if (shape.domains.flat().some((end) => Math.abs(end) > LARGEST_ON_A_LINE)) return false;
  const at = (p: number): Expr => build.linear([direction[p]], [build.cell(0)], from[p]);
  const onLine = build.ifExact(() => build.substitute(shape.expr, at));
  return !!onLine && bounds(onLine, () => along(hint, shape.domains))[0] === 1;
}

/** For each position, values that the hint takes within the box. Nothing, if it does not meet the box. */
export function valuesOf(hint: Hint, box: Box): Box | undefined {
  if (hint.kind === "box") return box.every((values, p) => sets.overlaps(values, hint.box[p])) ? hint.box : undefined;
  const within = along(hint, box);
  if (sets.isEmpty(within)) return undefined;
  const moved = (slope: number): IntSet =>
    Math.abs(slope) !== 1 ? sets.single(slope * within[0]) : slope > 0 ? within : sets.negate(within);
  return hint.from.map((value, p) => sets.shift(moved(hint.direction[p]), value));
}

export class Hints {
  /** Those that hold solutions. */
  readonly of: (shape: Shape) => Hint[] = memoized(() => []);

  constructor(private readonly deadline: Clock) {}

  add(shape: Shape, hint: Hint): boolean {
    this.deadline.tick();
    return holdsSolutions(shape, hint) && this.of(shape).push(hint) > 0;
  }

  /** For each position, the values that a propagator might remove as far as the hints show. Nothing, if it is idle. */
  unsupported(shape: Shape, box: Box, consistency: Consistency): IntSet[] | undefined {
    const wanted = [...examined(consistency, box.slice(0, shape.arity))];
    if ((shape.arity > 0 && wanted.every(sets.isEmpty)) || isEntailed(shape, box)) return undefined;
    const hints = this.of(shape);
    for (let k = hints.length - 1; k >= 0; k--) {
      this.deadline.tick();
      const found = valuesOf(hints[k], box);
      if (found && strike(wanted, found)) return undefined;
    }
    return wanted;
  }
}

/** Takes the values found from those wanted, and says whether none is left. */
export function strike(wanted: IntSet[], found: Box): boolean {
  for (const [p, values] of wanted.entries())
    if (sets.overlaps(values, found[p])) wanted[p] = sets.subtract(values, found[p]);
  return wanted.every(sets.isEmpty);
}
