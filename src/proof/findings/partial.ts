/** A variable index is out of range, or a variable divisor is 0, in an assignment that all else accepts. */

import { checkWholeSolution } from "../checker/assignment.js";
import { reject } from "../checker/rejection.js";
import type { Kind } from "./kind.js";
import { checkRemoval, tellRemoval } from "./removal.js";
import type { Evidence } from "./schema.js";

export type PartialTerm = Evidence<"partial">;

export const partial: Kind<PartialTerm> = {
  name: "partial",
  rule: {
    short: "A variable index can be out of range, or a variable divisor 0.",
    full: "MiniZinc makes the nearest Boolean expression round an undefined term false, so the term acts as a hidden constraint.",
    help: "If that is meant, say it in the variable's declaration or in a constraint. If not, guard the term.",
  },
  isNote: () => true,
  tell: (model, { removal }) => tellRemoval(model, removal),

  audit(model, { removal }) {
    if (removal.isFixed) reject("its term is fixed");
    checkWholeSolution(model, removal.solution, () => false);
    return checkRemoval(model, removal, () => true);
  },
};
