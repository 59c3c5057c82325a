/** The searches for findings and notes, in the order in which reports give their results. */

import type { Finder, Inquiry } from "./finder.js";
import { impliedClaims } from "./not-implied.js";
import { partialTerms } from "./partial.js";
import { symmetryClaim } from "./symmetry-loses.js";
import { wideVariables } from "./unbounded.js";
import { unboundedObjective } from "./unbounded-objective.js";
import { unconstrainedVariables } from "./unconstrained.js";
import { causes } from "./unsatisfiable.js";
import { vacuousItems } from "./vacuous.js";

export const FINDERS: readonly ((inquiry: Inquiry) => Finder[])[] = [
  partialTerms,
  causes,
  impliedClaims,
  ({ symmetry }) => (symmetry ? [symmetry] : []),
  symmetryClaim,
  unboundedObjective,
  wideVariables,
  unconstrainedVariables,
  vacuousItems,
];
