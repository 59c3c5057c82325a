/** A fixed index is out of range, or a fixed divisor is 0, and that removes assignments. */

import type { UndefinedTerm } from "../../model/model.js";
import { checkWholeSolution } from "../checker/assignment.js";
import { reject } from "../checker/rejection.js";
import type { Kind } from "./kind.js";
import { checkRemoval, tellRemoval } from "./removal.js";
import type { Evidence } from "./schema.js";
import { shownInstances } from "./words.js";

export type Undefined = Evidence<"undefined">;

export const undefinedTerm: Kind<Undefined> = {
  name: "undefined",
  rule: {
    short: "A fixed index is out of range, or a fixed divisor is 0.",
    full: "MiniZinc makes the nearest Boolean expression round an undefined term false, and here that removes assignments.",
    help: "Narrow the generator's range, or guard the term with a fixed condition.",
  },

  tell(model, { term = -1, removal }) {
    if (removal) return tellRemoval(model, removal);
    const { cause, bindings, item, instance, span } = (model.undefinedTerms ?? [])[term] as Required<UndefinedTerm>;
    const where = bindings.map(([name, value]) => `${name} = ${value}`).join(", ");
    const { name } = model.items[item];
    const message = `${name} is always false: ${cause}${where && ` for ${where}`}.`;
    return { constraints: [name], message, instances: shownInstances(model, [instance]), span };
  },

  audit(model, { term = -1, removal }) {
    if (!removal) return model.undefinedTerms?.[term]?.falsifies ? [] : reject("no such term falsifies a constraint");
    if (!removal.isFixed || term >= 0) reject("its term is not fixed, or it has two");
    checkWholeSolution(model, removal.solution, () => false);
    return checkRemoval(model, removal, () => true);
  },
};
