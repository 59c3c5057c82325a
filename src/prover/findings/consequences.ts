/** Proving formulas that are no instances of the model. */

import type { Expr } from "../../model/expr.js";
import { withInstances } from "../../proof/findings/extended.js";
import type { Budget } from "../budget.js";
import type { Answer } from "../logic/oracle.js";
import { Oracle } from "../logic/oracle.js";

/** Whether every solution of the model satisfies the formulas. `checkConsequences` verifies the proof. */
export function decideConsequences({ model, z3 }: Oracle, formulas: readonly Expr[], budget: Budget): Promise<Answer> {
  const extended = withInstances(model, formulas);
  const conjecture = {
    premises: [...model.instances.keys()],
    conclusion: extended.items[model.items.length].instances,
  };
  return new Oracle(extended, z3).decide(conjecture, budget);
}
