/** An instance that is wrapped as redundant rejects a solution of the plain items. */

import { evaluate } from "../../model/evaluate.js";
import { checkViolated, checkWholeSolution } from "../checker/assignment.js";
import { reject } from "../checker/rejection.js";
import { checkImplication } from "../checker/roles.js";
import type { Kind } from "./kind.js";
import { isPlainIn, mayBreakIn } from "./kind.js";
import type { Evidence } from "./schema.js";
import { example, namesOf, shownInstances, visiblePart } from "./words.js";

export type NotImplied = Evidence<"not-implied">;

export const notImplied: Kind<NotImplied> = {
  name: "not-implied",
  rule: {
    short: "A constraint that is marked as redundant removes solutions.",
    full: "A solution of the plain constraints violates this one, so the answers depend on whether a solver keeps it.",
    help: "Mend the constraint, or take it out of redundant_constraint if it is meant to remove solutions.",
  },

  tell(model, { violated, solution, givenSymmetry, optimum }) {
    const constraints = namesOf(model, [violated]);
    const message = [
      `${constraints[0]} is marked as redundant, but removes solutions${example(model, solution, [violated])}.`,
      ...(givenSymmetry ? ["It does hold given the symmetry breaking."] : []),
      ...(optimum ? ["It leaves the optimum alone."] : []),
    ].join(" ");
    const instances = shownInstances(model, [violated]);
    return { constraints, message, instances, solution: visiblePart(model, solution) };
  },

  audit(model, { violated, solution, givenSymmetry, optimum }) {
    const [isPlain, mayBreak] = [isPlainIn(model), mayBreakIn(model)];
    const { item, wrapper } = model.instances[violated] ?? {};
    if (wrapper !== "implied") reject("it is not about a wrapped instance");
    const wrapped = model.items[item].instances.filter((id) => !mayBreak(id));
    const queries = checkViolated(model, checkWholeSolution(model, solution, isPlain), violated);
    if (givenSymmetry) queries.push(...checkImplication(model, givenSymmetry, mayBreak, wrapped));
    if (!optimum) return queries;
    const kept = checkWholeSolution(model, optimum.solution, (id) => isPlain(id) || wrapped.includes(id));
    const best = evaluate(model.goal.objective ?? reject("the model has no objective"), kept);
    if (optimum.proof.asGoodAs !== best + (model.goal.kind === "minimize" ? -1 : 1)) reject("it bounds something else");
    return [...queries, ...checkImplication(model, optimum.proof, isPlain)];
  },
};
