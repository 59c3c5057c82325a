/**
 * Finds a valuation by a search that learns from its conflicts, for the models on which `valuation.ts` wanders. Where
 * there is none, it also names the formulas that it needed to see that.
 */

import { Deadline } from "../../host/deadline.js";
import { spend } from "../../host/work.js";
import { Fault } from "../../model/errors.js";
import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import { Random } from "../../model/random.js";
import type { Box, Shape } from "../../model/shape.js";
import type { ValuationOptions } from "../valuation.js";
import { Encoding } from "./encoding.js";
import { ConflictSearch } from "./search.js";
import { type Literal, negated } from "./trail.js";

/** A value for every cell, or the places of some formulas that have no solution with the further formula. */
export type Learnt = { readonly valuation: number[] } | { readonly core: number[] } | undefined;

export class Learner {
  private readonly search = new ConflictSearch();
  private readonly encoding: Encoding;
  private guide: { readonly near: ArrayLike<number>; readonly values: Int32Array } | undefined;

  constructor(private readonly domains: readonly IntSet[]) {
    this.encoding = new Encoding(this.search, domains);
  }

  /** `box` narrows the first cells. Throws `Timeout`. */
  find(given: readonly Expr[], options: ValuationOptions, box: Box = []): Learnt {
    const before = this.search.work;
    const learnt = this.solve(given, options, box);
    spend(this.search.work - before);
    return learnt;
  }

  private solve(given: readonly Expr[], { also, near, budget, seed }: ValuationOptions, box: Box): Learnt {
    const { search, encoding } = this;
    const deadline = Deadline.inForce;
    const formulas = also ? [...given, also] : given;
    if (!encoding.isFull) encoding.add(formulas, deadline);
    if (encoding.isFull) return undefined;

    const narrowed = box.flatMap((values, cell) => encoding.linear.confining(cell + 1, values));
    const [random, cells] = [new Random(seed), this.domains.length];
    const priority = (variable: number): number =>
      variable > cells ? 0 : (1 + random.below(1000) / 1000) / (2 + sets.size(encoding.linear.domains[variable]));
    const factsFor = (chosen: ReadonlySet<Expr>): Literal[] =>
      [...encoding.guards].map(([formula, guard]) => (chosen.has(formula) ? guard : negated(guard)));
    if (near && near !== this.guide?.near) {
      // With no formula in force, the search gives the other variables the values that go with these.
      const preferred = new Int32Array(search.trail.variables).fill(1);
      preferred.set(near, 1);
      const alone = search.solve({ facts: factsFor(new Set()), preferred, priority, budget, deadline });
      this.guide = { near, values: alone && "values" in alone ? alone.values : preferred };
    }
    const preferred = new Int32Array(search.trail.variables);
    if (near) preferred.fill(1).set(this.guide?.values ?? []);
    const outcome = search.solve({
      facts: [...factsFor(new Set(formulas)), ...narrowed],
      preferred,
      priority,
      budget,
      deadline,
    });
    if (!outcome) return undefined;
    if ("core" in outcome) {
      const isNeeded = (place: number): boolean =>
        outcome.core.has((encoding.guards.get(given[place]) as Literal).view >> 1);
      return encoding.linear.isComplete ? { core: [...given.keys()].filter(isNeeded) } : undefined;
    }
    const valuation = [...outcome.values.subarray(1, cells + 1)];
    if (formulas.every((formula) => evaluate(formula, valuation) === 1)) return { valuation };
    if (encoding.isSound) throw new Fault("the learning solver found a valuation that violates a constraint");
    return undefined;
  }
}

/** For questions about one shape, whose positions are its cells. */
export const learnerOf: (shape: Shape) => Learner = memoized((shape: Shape) => new Learner(shape.domains));

const SHAPE_WORK = 1_000_000;

/** A solution of the shape within the box, if a short search from `near` finds one. */
export function learntSolution(shape: Shape, box: Box, near: readonly number[]): number[] | undefined {
  const learnt = learnerOf(shape).find([shape.expr], { near, budget: SHAPE_WORK, seed: 0 }, box);
  return learnt && "valuation" in learnt ? learnt.valuation : undefined;
}
