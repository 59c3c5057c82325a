/** Assignments by restarting search with cheap propagators. It costs little to set up, and solves most loose models. */

import { findValuation } from "../../solver/valuation.js";
import { untilLearning } from "./learning.js";
import type { AssignmentMethod } from "./reasoner.js";

/** Its part of a budget, once the learning search is in use too. */
const SHARE = 0.2;

export const byRestarts: AssignmentMethod = {
  name: "restarts",
  run(reasoner, premises, also, work) {
    const { model, best, random } = reasoner;
    const budget = Math.min(work, Math.max(SHARE * work, untilLearning(reasoner, premises)));
    const valuation = findValuation(model, premises, {
      also,
      near: best?.valuation,
      budget,
      seed: random.below(1 << 30),
    });
    return valuation === false ? { core: [...premises] } : valuation && { valuation };
  },
};
