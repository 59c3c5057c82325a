/** Whether every value of a box has a support. Search and Z3 only suggest solutions: evaluation confirms each. */
import type { Consistency } from "../model/consistency.js";
import { examined } from "../model/consistency.js";
import type { Deadline } from "../model/deadline.js";
import { valueClasses } from "../model/diagram.js";
import { Fault, InputError } from "../model/errors.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Box, Shape } from "../model/shape.js";
import type { Z3 } from "../smt/session.js";
import { halves, isWithin, SolutionFinder } from "./finder.js";
import { freeWeights, tradedValues } from "./trade.js";

/** A value without a support, or `all` where the box has no solution. */
export type Lack = { readonly position: number; readonly value: number } | "all";

/** Below this many values, finding a solution for each is cheaper than evaluating intervals. */
const FEWEST_FOR_INTERVALS = 8;

/** Some values of `wanted` that the rest of a solution supports as well, found by bisection. */
function alsoSupported(
  { truth }: SolutionFinder,
  solution: readonly number[],
  position: number,
  wanted: IntSet,
): IntSet {
  const point = solution.map(sets.single);
  const parts = [wanted];
  let supported = sets.EMPTY;
  for (let k = 0; k < Math.min(parts.length, 4 * Math.log2(sets.size(wanted))); k++) {
    const part = parts[k];
    if (sets.size(part) < FEWEST_FOR_INTERVALS) continue;
    const [surely, possibly] = truth((p) => (p === position ? part : point[p]));
    if (surely) supported = sets.union(supported, part);
    else if (possibly) parts.push(...halves(part));
  }
  return supported;
}

export class Supports {
  private readonly suggested = new Map<Shape, number[][]>();
  private readonly finders = new Map<Shape, SolutionFinder>();
  private readonly classes = new Map<Shape, (IntSet[] | undefined)[]>();
  private readonly settled = new Map<Shape, Set<string>>();

  constructor(
    private readonly z3: Z3,
    private readonly deadline: Deadline,
  ) {}

  private finderOf(shape: Shape): SolutionFinder {
    const finder = this.finders.get(shape) ?? new SolutionFinder(shape, this.z3, this.deadline);
    this.finders.set(shape, finder);
    return finder;
  }

  suggest(shape: Shape, solutions: readonly number[][]): void {
    const { holds } = this.finderOf(shape);
    const fits = (solution: readonly number[]): boolean =>
      solution.length === shape.domains.length && holds(solution) === 1;
    this.suggested.set(shape, solutions.filter(fits));
  }

  /** One value of the box for each class of values that the shape cannot tell apart. */
  private representatives(shape: Shape, box: Box): Box {
    const classes = this.classes.get(shape) ?? [];
    this.classes.set(shape, classes);
    return box.map((values, position) => {
      if (sets.size(values) <= 2) return values;
      if (!(position in classes)) classes[position] = valueClasses(shape.expr, position, shape.domains[position]);
      const firsts = classes[position]?.flatMap((members) => sets.intersect(members, values).slice(0, 1));
      return firsts ? sets.of(firsts) : values;
    });
  }

  /** What the shape prunes from the box at this consistency, if anything. */
  async lacking(shape: Shape, whole: Box, consistency: Consistency): Promise<Lack | undefined> {
    const box = consistency === "domain" && !this.suggested.has(shape) ? this.representatives(shape, whole) : whole;
    const key = `${consistency} ${box.join(";")}`;
    const settled = this.settled.get(shape) ?? new Set<string>();
    if (settled.has(key)) return undefined;
    const wanted = [
      ...examined(consistency, box.slice(0, shape.arity)),
      ...box.slice(shape.arity).map(() => sets.EMPTY),
    ];
    if (shape.arity > 0 && wanted.every(sets.isEmpty)) return undefined;
    const [isEntailed] = this.finderOf(shape).truth((position) => box[position]);
    const lack = isEntailed === 1 ? undefined : await this.cover(shape, box, wanted);
    if (!lack) this.settled.set(shape, settled.add(key));
    return lack;
  }

  /** Strikes from `wanted` the values of one solution after another. */
  private async cover(shape: Shape, box: Box, wanted: IntSet[]): Promise<Lack | undefined> {
    const finder = this.finderOf(shape);
    const strike = async (within: Box): Promise<number[] | false> => {
      const solution =
        this.suggested.get(shape)?.find((hint) => isWithin(within, hint)) ?? (await finder.find(within, wanted));
      if (solution === undefined) throw new InputError("a limit was reached in the search for a witness's supports");
      if (!solution) return false;
      if (!finder.holds(solution) || !isWithin(within, solution)) {
        throw new Fault("the checker's search gave a valuation that is no solution");
      }
      for (const [p, value] of solution.entries()) wanted[p] = sets.without(wanted[p], value);
      return solution;
    };

    if (!(await strike(box))) return "all";
    const weights = freeWeights(shape);
    for (let position = 0; position < shape.arity; position++) {
      // From both ends in turn, since in an inequality the support of one end serves for all.
      for (let turn = 0, retryAt = 0; !sets.isEmpty(wanted[position]); turn++) {
        const value = (turn % 2 ? sets.max : sets.min)(wanted[position]);
        const solution = await strike(box.with(position, sets.single(value)));
        if (!solution) return { position, value };
        wanted[position] = sets.subtract(wanted[position], tradedValues(weights, box, solution, position));
        if (turn < retryAt) continue;
        const more = alsoSupported(finder, solution, position, wanted[position]);
        wanted[position] = sets.subtract(wanted[position], more);
        // In an equation no solution serves twice, so the bisection is tried ever more rarely.
        if (sets.isEmpty(more)) retryAt = 2 * turn;
      }
    }
    return undefined;
  }
}
