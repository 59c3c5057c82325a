/** Ground terms as MiniZinc, in the model's own names. Each function gives nothing for what it cannot write. */

import { arrayOf } from "../../model/atom.js";
import type { Model, Variable } from "../../model/model.js";
import { written } from "./syntax.js";

const isNamed = ({ local, absent }: Variable): boolean => !local && absent === undefined;
const isPlain = (variable: Variable): boolean => isNamed(variable) && variable.kind !== "set";

/** Other data may lack the name of an enum's member, so such an index is written as a place. */
function spellVariable(model: Model, cell: number): string | undefined {
  const variable = model.variables[model.cells[cell].variable];
  if (!isNamed(variable)) return undefined;
  const [, array, indices = ""] = /^(\w+)(\[[-\d,]+\])?$/.exec(variable.name) ?? [];
  if (array) return written(array) + indices;
  const owner = arrayOf(model, cell);
  const all = model.mixed?.has(owner) ? undefined : model.arrays.get(owner);
  return all && `array1d(${written(owner)})[${all.indexOf(model.cells[cell].variable) + 1}]`;
}

export const spellCell = (model: Model, cell: number): string | undefined =>
  isPlain(model.variables[model.cells[cell].variable]) ? spellVariable(model, cell) : undefined;

/** A Boolean, or an element's membership of a set, becomes 0 or 1. */
export function spellAsInteger(model: Model, cell: number): string | undefined {
  const [name, { variable, element }] = [spellVariable(model, cell), model.cells[cell]];
  if (name === undefined || model.variables[variable].kind === "int") return name;
  return `bool2int(${element === undefined ? "" : `${element} in `}${name})`;
}
