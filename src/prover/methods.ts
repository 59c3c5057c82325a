/** Every method of the prover, the cheapest first. docs/benchmarks.md says what each wins. */

import { byCounting } from "./counting/add-up.js";
import { byCases } from "./logic/cases.js";
import { byCore } from "./logic/core.js";
import { byFewItems } from "./logic/few-items.js";
import { byLearning } from "./logic/learning.js";
import { byNeighbours } from "./logic/neighbours.js";
import { byRepair } from "./logic/repair.js";
import { byRestarts } from "./logic/restarts.js";
import { byStrips } from "./logic/strips.js";
import { byZ3 } from "./logic/z3.js";
import { byIndex } from "./redundant/cases.js";
import { byInverseCircuit } from "./redundant/circuit.js";
import { byGrowingForest, byPacking } from "./redundant/lemma7.js";
import { byRefinement } from "./redundant/refine.js";
import { byRoot } from "./redundant/root.js";
import { byAllRules, byFewRules } from "./redundant/theorem12.js";
import { byCoveringSupport, byNearSupport, overAllIntegers } from "./redundant/theorem17.js";
import { byProbes } from "./witness/probes.js";
import { bySampledRules } from "./witness/sampled.js";
import { byProbesNearSolution, byViolation } from "./witness/violation.js";

export const METHODS = {
  /** Is there an assignment that satisfies some instances and a formula? Roles and findings ask this, and so does `subject`. */
  assignment: [byRepair, byRestarts, byLearning],
  /** Do some instances imply others, or have no solution? */
  implication: [byStrips, byNeighbours, byCounting, byCore, byCases, byFewItems, byZ3],
  /** Does any instance of a subject prune? */
  subject: [byViolation],
  /** Does this one? */
  target: [
    overAllIntegers,
    byPacking,
    byInverseCircuit,
    byCoveringSupport,
    byFewRules,
    byProbesNearSolution,
    byProbes,
    bySampledRules,
    byIndex,
    byRoot,
    byAllRules,
    byNearSupport,
    byGrowingForest,
    byRefinement,
  ],
} as const;
