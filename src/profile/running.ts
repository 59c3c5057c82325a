import * as build from "../model/build.js";
import type { Model } from "../model/model.js";
/** The native solver runs each instance at its ceiling. This model makes it run the floors. */

/** Each instance prunes only what the solver surely does, except for those in `except`. */
export function atFloors(model: Model, except: ReadonlySet<number> = new Set()): Model {
  if (!model.compiled) return model;
  return {
    ...model,
    // Only ceilings mention the compiler's variables, so nothing is left to decide about them.
    variables: model.variables.map((variable) => (variable.introduced ? { ...variable, local: true } : variable)),
    instances: model.instances.map((instance, id) => {
      if (instance.auxiliary) return { ...instance, expr: build.TRUE, ceiling: "domain" };
      return except.has(id) ? instance : { ...instance, ceiling: instance.floor };
    }),
  };
}
