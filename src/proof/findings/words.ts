/** The phrases that findings share. */

import { cellsOf } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import { variableNamed } from "../../model/names.js";
import { showInstance } from "../../model/show.js";
import { showAssignment } from "../format/encode.js";
import { ownersOf } from "../format/findings.js";
import type { Assignment } from "../format/logic.js";

const MOST_INSTANCES = 40;
const MOST_NAMES = 8;

/** `a, b and c` */
export function inWords(names: readonly string[]): string {
  if (names.length > MOST_NAMES)
    return `${names.slice(0, MOST_NAMES).join(", ")} and ${names.length - MOST_NAMES} more`;
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names.join();
}

/** The names of the constraint items that have these instances. */
export const namesOf = (model: Model, instances: readonly number[]): string[] =>
  ownersOf(model, instances).map((item) => model.items[item].name);

export const shownInstances = (model: Model, instances: readonly number[]): string[] =>
  instances.slice(0, MOST_INSTANCES).map((id) => showInstance(model, id));

export function visiblePart(model: Model, solution: Assignment): Assignment {
  const isVisible = (name: string): boolean => !model.variables[variableNamed(model, name) as number].local;
  return Object.fromEntries(Object.entries(solution).filter(([name]) => isVisible(name)));
}

/** `, such as one with x = 1`, for the variables of these instances. */
export function example(model: Model, solution: Assignment, instances: readonly number[]): string {
  const cells = instances.flatMap((id) => cellsOf(model.instances[id].expr));
  const shown = showAssignment(model, solution, new Set(cells.map((cell) => model.cells[cell].variable)));
  return shown.length > 0 ? `, such as one with ${shown.slice(0, MOST_NAMES).join(", ")}` : "";
}
