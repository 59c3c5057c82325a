/** A fixed index is out of range, or a fixed divisor is 0, and an instance is therefore false. */

import type { UndefinedTerm } from "../../model/model.js";
import { reject } from "../checker/rejection.js";
import type { Kind } from "./kind.js";
import { shownInstances } from "./words.js";

export interface Undefined {
  kind: "undefined";
  /** Its place in the model's `undefinedTerms`. */
  term: number;
}

export const undefinedTerm: Kind<Undefined> = {
  name: "undefined",
  rule: {
    short: "A fixed index is out of range, or a fixed divisor is 0.",
    full: "MiniZinc makes the nearest Boolean expression round an undefined term false, and here that removes assignments.",
    help: "Narrow the generator's range, or guard the term with a fixed condition.",
  },
  schema: ({ index }) => ({ term: index }),

  tell(model, { term }) {
    const { cause, bindings, item, instance, span } = (model.undefinedTerms ?? [])[term] as Required<UndefinedTerm>;
    const where = bindings.map(([name, value]) => `${name} = ${value}`).join(", ");
    const { name } = model.items[item];
    const message = `${name} is always false: ${cause}${where && ` for ${where}`}.`;
    return { constraints: [name], message, instances: shownInstances(model, [instance]), span };
  },

  audit: ({ model }, { term }) =>
    model.undefinedTerms?.[term]?.falsifies ? [] : reject("no such term falsifies a constraint"),
};
