/** The items that a finding or a role names. */

import type { Model } from "../../model/model.js";

/** The constraint items that have these instances. */
export const ownersOf = (model: Model, instances: readonly number[]): number[] =>
  [...new Set(instances.map((id) => model.instances[id].item))].filter(
    (item) => model.items[item].kind === "constraint",
  );
