/** Two other views of a profiled model, whose own instances the native solver runs at their ceilings. */

import * as build from "../../model/build.js";
import type { Model } from "../../model/model.js";

/** Each instance prunes only what the solver surely does, except for those in `except`. */
export function atFloors(model: Model, except: ReadonlySet<number> = new Set()): Model {
  if (!model.compiled) return model;
  return {
    ...model,
    // Only ceilings mention the variables for shared subterms, so nothing is left to decide about them.
    variables: model.variables.map((variable) =>
      variable.introduced && variable.kind === "int" ? { ...variable, local: true } : variable,
    ),
    instances: model.instances.map((instance, id) => {
      if (instance.auxiliary && instance.floor === "none") return { ...instance, expr: build.TRUE, ceiling: "domain" };
      return except.has(id) ? instance : { ...instance, ceiling: instance.floor };
    }),
  };
}

/** The model as the front end made it. What constraints mean is a question about that one, whatever the solver. */
export const groundOf = (model: Model): Model => model.compiled?.ground ?? model;
