/** Ground terms as MiniZinc, in the model's own names. Each function gives nothing for what it cannot write. */

import { arrayOf } from "../../model/atom.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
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

/** `sum(x)`, a sum that is weighted by the index, or the terms one by one. */
function spellOver(model: Model, terms: readonly (readonly [weight: number, cell: number])[]): string | undefined {
  const [weights, array] = [
    terms.map(([weight]) => weight),
    wholeArray(
      model,
      terms.map(([, cell]) => cell),
    ),
  ];
  if (array && weights.every((weight) => weight === weights[0])) return scaled(weights[0], `sum(${array})`);
  const first = Number(/\[(-?\d+)\]$/.exec(spellCell(model, terms[0][1]) ?? "")?.[1]);
  const slope = weights[1] - weights[0];
  if (array && !Number.isNaN(first) && weights.every((weight, k) => weight === weights[0] + slope * k)) {
    const [index, offset] = [array === "i" ? "j" : "i", weights[0] - slope * first];
    const weight =
      offset === 0 ? scaled(slope, index) : `(${scaled(slope, index)} ${offset < 0 ? "-" : "+"} ${Math.abs(offset)})`;
    return `sum(${index} in index_set(${array}))(${weight} * ${array}[${index}])`;
  }
  const each = terms
    .filter(([weight]) => weight !== 0)
    .map(([weight, cell]) => {
      const name = spellCell(model, cell);
      return name && scaled(weight, name);
    });
  return joined(each, " + ");
}

/** A cell, a constant, or a sum of those. */
export function spellTerm(model: Model, term: Expr): string | undefined {
  if (term.op === "const") return `${term.value}`;
  if (term.op === "cell") return spellCell(model, term.cell);
  if (term.op !== "linear" || !term.args.every(({ op }) => op === "cell")) return undefined;
  const weights = new Map(term.args.map((arg, i) => [cellsOf(arg)[0], term.coefficients[i]]));
  const parts = [...groupBy(weights.keys(), (cell) => arrayOf(model, cell)).values()].map((cells) => {
    // One element whose weight is 0 does not spoil a sum over the whole array.
    const all = placeOf(model, cells[0])?.all.map((variable) => model.variables[variable].cells[0]) ?? [];
    const over = cells.length > 2 && all.length === cells.length + 1 ? all : cells.sort((a, b) => a - b);
    return spellOver(
      model,
      over.map((cell) => [weights.get(cell) ?? 0, cell]),
    );
  });
  return joined([...parts, ...(term.constant === 0 ? [] : [`${term.constant}`])], " + ")?.replaceAll("+ -", "- ");
}

/** `[x[i] + 2 * i | i in index_set(x)]` and the like, where the offsets go up evenly along a whole array. */
function spellEvenly(model: Model, terms: readonly Expr[]): string | undefined {
  const offsets = terms.map((term) => (term.op === "const" ? term.value : term.op === "linear" ? term.constant : 0));
  const slope = offsets[1] - offsets[0];
  if (terms.length < FEWEST_IN_A_RUN || offsets.some((offset, k) => offset !== offsets[0] + slope * k))
    return undefined;
  if (terms.every(({ op }) => op === "const"))
    return slope === 1 ? `[i | i in ${offsets[0]}..${offsets.at(-1)}]` : undefined;
  const isShifted = (term: Expr): boolean =>
    term.op === "cell" || (term.op === "linear" && String(term.coefficients) === "1" && term.args[0].op === "cell");
  const array = terms.every(isShifted) && wholeArray(model, terms.flatMap(cellsOf));
  if (!array) return undefined;
  if (offsets.every((offset) => offset === 0)) return `array1d(${array})`;
  const index = array === "i" ? "j" : "i";
  const parts = [`array1d(${array})[${index}]`, scaled(slope, index), `${offsets[0] - slope}`];
  const sum = parts.filter((part) => !/^0\b/.test(part)).join(" + ");
  return `[${sum.replaceAll("+ -", "- ")} | ${index} in 1..${terms.length}]`;
}

export function spellArray(model: Model, terms: readonly Expr[]): string | undefined {
  const each = joined(
    terms.map((term) => spellTerm(model, term)),
    ", ",
  );
  return spellEvenly(model, terms) ?? (each && `[${each}]`);
}
