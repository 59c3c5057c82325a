/** The searches for findings and notes, in the order in which reports give their results. */

import type { Finder, Inquiry } from "./finder.js";
import { impliedClaims } from "./not-implied.js";
import { symmetryClaim } from "./symmetry-loses.js";
import { undefinedTerms } from "./undefined.js";
import { causes } from "./unsatisfiable.js";

export const FINDERS: readonly ((inquiry: Inquiry) => Finder[])[] = [
  undefinedTerms,
  causes,
  impliedClaims,
  symmetryClaim,
  // One line for each kind.
];
