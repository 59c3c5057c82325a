/** The native solver runs each instance at its ceiling. These models make it run something else. */
import type { Instance, Model } from "../model/model.js";

const atFloor = (instance: Instance): Instance =>
  instance.floor === instance.ceiling ? instance : { ...instance, ceiling: instance.floor };

/** Each instance prunes only what the solver surely does, except for those that `except` holds. */
export function atFloors(model: Model, except: ReadonlySet<number> = new Set()): Model {
  if (!model.compiled) return model;
  const stays = (instance: Instance, id: number): boolean => except.has(id) && !instance.auxiliary;
  return {
    ...model,
    instances: model.instances.map((instance, id) => (stays(instance, id) ? instance : atFloor(instance))),
  };
}
