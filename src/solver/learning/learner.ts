/**
 * Finds a valuation by a search that learns from its conflicts, for the models on which `valuation.ts` wanders. Where
 * there is none, it also names the instances that it needed to see that.
 */
import { Fault } from "../../model/errors.js";
import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { Random } from "../../model/random.js";
import type { ValuationOptions } from "../valuation.js";
import { Encoding } from "./encoding.js";
import { Search } from "./search.js";
import { type Literal, negated } from "./trail.js";

/** A value for every cell, or instances that have no solution with the further formula. */
export type Learnt = { readonly valuation: number[] } | { readonly core: number[] } | undefined;

export class Learner {
  static readonly of: (model: Model) => Learner = memoized((model) => new Learner(model));
  private readonly search = new Search();
  private readonly encoding: Encoding;

  private constructor(private readonly model: Model) {
    this.encoding = new Encoding(
      this.search,
      model.cells.map(({ domain }) => domain),
    );
  }

  get work(): number {
    return this.search.work;
  }

  /** Throws `Timeout`. */
  find(instances: readonly number[], { also, near, budget, seed, deadline }: ValuationOptions): Learnt {
    const { model, search, encoding } = this;
    const formulas = [...instances.map((id) => model.instances[id].expr), ...(also ? [also] : [])];
    if (!encoding.isFull) encoding.add(formulas, deadline);
    if (encoding.isFull) return undefined;

    const [random, cells] = [new Random(seed), model.cells.length];
    const priority = (variable: number): number =>
      variable > cells ? 0 : (1 + random.below(1000) / 1000) / (2 + sets.size(encoding.linear.domains[variable]));
    const factsFor = (chosen: ReadonlySet<Expr>): Literal[] =>
      [...encoding.guards].map(([formula, guard]) => (chosen.has(formula) ? guard : negated(guard)));
    let preferred: Int32Array = new Int32Array(search.trail.variables);
    if (near) {
      // With no formula in force, the search gives the other variables the values that go with these.
      preferred.fill(1).set(near, 1);
      const alone = search.solve({ facts: factsFor(new Set()), preferred, priority, budget, deadline });
      if (alone && "values" in alone) preferred = alone.values;
    }
    const outcome = search.solve({ facts: factsFor(new Set(formulas)), preferred, priority, budget, deadline });
    if (!outcome) return undefined;
    if ("core" in outcome) {
      const isNeeded = (id: number): boolean =>
        outcome.core.has((encoding.guards.get(model.instances[id].expr) as Literal).view >> 1);
      return encoding.linear.isComplete ? { core: instances.filter(isNeeded) } : undefined;
    }
    const valuation = [...outcome.values.subarray(1, cells + 1)];
    if (formulas.every((formula) => evaluate(formula, valuation) === 1)) return { valuation };
    if (encoding.isSound) throw new Fault("the learning solver found a valuation that violates a constraint");
    return undefined;
  }
}
