/** Ground terms as MiniZinc, in the model's own names. Each function gives nothing for what it cannot write. */

import { arrayOf } from "../../model/atom.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import type { Model, Variable } from "../../model/model.js";
import { written } from "./syntax.js";

const FEWEST_IN_A_RUN = 3;

const isNamed = ({ local, absent }: Variable): boolean => !local && absent === undefined;
const isPlain = (variable: Variable): boolean => isNamed(variable) && variable.kind !== "set";

/** Its array's name, and its place there. */
function placeOf(model: Model, cell: number): { array: string; place: number; all: readonly number[] } | undefined {
  const { variable } = model.cells[cell];
  const array = arrayOf(model, cell);
  const all = model.mixed?.has(array) ? undefined : model.arrays.get(array);
  return all && isNamed(model.variables[variable]) ? { array, place: all.indexOf(variable), all } : undefined;
}

/** Other data may lack the name of an enum's member, so such an index is written as a place. */
function spellVariable(model: Model, cell: number): string | undefined {
  const variable = model.variables[model.cells[cell].variable];
  if (!isNamed(variable)) return undefined;
  const [, array, indices = ""] = /^(\w+)(\[[-\d,]+\])?$/.exec(variable.name) ?? [];
  if (array) return written(array) + indices;
  const found = placeOf(model, cell);
  return found && `array1d(${written(found.array)})[${found.place + 1}]`;
}

export const spellCell = (model: Model, cell: number): string | undefined =>
  isPlain(model.variables[model.cells[cell].variable]) ? spellVariable(model, cell) : undefined;

/** A Boolean, or an element's membership of a set, becomes 0 or 1. */
export function spellAsInteger(model: Model, cell: number): string | undefined {
  const [name, { variable, element }] = [spellVariable(model, cell), model.cells[cell]];
  if (name === undefined || model.variables[variable].kind === "int") return name;
  return `bool2int(${element === undefined ? "" : `${element} in `}${name})`;
}

/** The name of the array that consists of exactly these cells, in this order. */
function wholeArray(model: Model, cells: readonly number[]): string | undefined {
  const { array = "", all = [] } = (spellCell(model, cells[0]) && placeOf(model, cells[0])) || {};
  const isWhole = all.length > 1 && String(all) === String(cells.map((cell) => model.cells[cell].variable));
  return isWhole ? written(array) : undefined;
}

const joined = (parts: readonly (string | undefined)[], between: string): string | undefined =>
  parts.includes(undefined) ? undefined : parts.join(between);

const scaled = (weight: number, text: string): string =>
  weight === 1 ? text : weight === -1 ? `-${text}` : `${weight} * ${text}`;

/** A cell, perhaps plus a number. */
function spellTerm(model: Model, term: Expr): string | undefined {
  const [cell] = cellsOf(term);
  const offset = term.op === "linear" ? ` ${term.constant < 0 ? "-" : "+"} ${Math.abs(term.constant)}` : "";
  return spellCell(model, cell)?.concat(offset);
}

/** `[x[i] + 2 * i | i in index_set(x)]` and the like, where the offsets go up evenly along a whole array. */
function spellEvenly(model: Model, terms: readonly Expr[]): string | undefined {
  const offsets = terms.map((term) => (term.op === "linear" ? term.constant : 0));
  const slope = offsets[1] - offsets[0];
  if (terms.length < FEWEST_IN_A_RUN || offsets.some((offset, k) => offset !== offsets[0] + slope * k))
    return undefined;
  const array = wholeArray(model, terms.flatMap(cellsOf));
  if (!array) return undefined;
  if (offsets.every((offset) => offset === 0)) return `array1d(${array})`;
  const index = array === "i" ? "j" : "i";
  const parts = [`array1d(${array})[${index}]`, scaled(slope, index), `${offsets[0] - slope}`];
  const sum = parts.filter((part) => !/^0\b/.test(part)).join(" + ");
  return `[${sum.replaceAll("+ -", "- ")} | ${index} in 1..${terms.length}]`;
}

/** Each term is a cell, perhaps plus a number. */
export function spellArray(model: Model, terms: readonly Expr[]): string | undefined {
  const each = joined(
    terms.map((term) => spellTerm(model, term)),
    ", ",
  );
  return spellEvenly(model, terms) ?? (each && `[${each}]`);
}
