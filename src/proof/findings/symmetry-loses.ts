/** The symmetry breaking removes every solution of the plain items, or every one that is as good as a given one. */

import * as sets from "../../model/intset.js";
import { checkWholeSolution } from "../checker/assignment.js";
import { checkClash } from "../checker/roles.js";
import type { Kind } from "./kind.js";
import { isPlainIn, mayBreakIn } from "./kind.js";
import type { Evidence } from "./schema.js";
import { example, inWords, namesOf, shownInstances, visiblePart } from "./words.js";

export type SymmetryLoses = Evidence<"symmetry-breaking-loses">;

export const symmetryLoses: Kind<SymmetryLoses> = {
  name: "symmetry-breaking-loses",
  rule: {
    short: "Symmetry breaking removes every solution, or every optimal one.",
    full: "The plain constraints have a solution, and the symmetry breaking leaves none that is as good.",
    help: "Break each symmetry under one order of the variables, and only symmetries that the data really have.",
  },

  tell(model, { clash: { premises, asGoodAs }, solution }) {
    const breakers = sets.values(premises).filter((id) => model.instances[id].droppable);
    const constraints = namesOf(model, breakers);
    const loss = asGoodAs === undefined ? "every solution" : `every solution with an objective as good as ${asGoodAs}`;
    return {
      constraints,
      message: `The symmetry breaking of ${inWords(constraints)} removes ${loss}${example(model, solution, breakers)}.`,
      instances: shownInstances(model, breakers),
      solution: visiblePart(model, solution),
    };
  },

  audit: (model, { clash, solution }) =>
    checkClash(model, clash, mayBreakIn(model), checkWholeSolution(model, solution, isPlainIn(model))),
};
