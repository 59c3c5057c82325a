/** The best solution of some instances. Its search can be resumed with a larger budget. */

import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import type { Implication } from "../../proof/format/logic.js";
import type { Budget } from "../budget.js";
import type { Found } from "../logic/oracle.js";
import { isFound, type Oracle } from "../logic/oracle.js";

/** Each step of the search may use a whole budget, so there are only so many at a time. */
const MOST_STEPS = 30;

export class Optimum {
  best: Found | undefined;
  /** That no solution is better than `best`; or, without one, that there is none. */
  proof: Implication | undefined;

  constructor(
    private readonly oracle: Oracle,
    private readonly premises: readonly number[],
  ) {}

  get value(): number | undefined {
    return this.best && evaluate(this.oracle.model.goal.objective as Expr, this.best.valuation);
  }

  /** The objective that improves on the best by so much. */
  beyond(step = 1): number | undefined {
    const { value } = this;
    return value === undefined ? undefined : value + (this.oracle.model.goal.kind === "minimize" ? -step : step);
  }

  /** Its steps double while they succeed. */
  async improve(budget: Budget): Promise<void> {
    const { oracle, premises } = this;
    for (let [count, step] = [0, 1]; count < MOST_STEPS && !this.proof; count++) {
      const question = { premises, asGoodAs: this.beyond(step) };
      const answer = step > 1 ? oracle.search(question, budget.search / 4) : await oracle.decide(question, budget);
      if (isFound(answer)) [this.best, step] = [answer, 2 * step];
      else if (step > 1) step = 1;
      else if (answer) this.proof = answer.implication;
      else return;
    }
  }
}
