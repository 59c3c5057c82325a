/** A solution in the model's own names: a short array on one line, and any other as a grid with its indices. */

import { showValue } from "../model/atom.js";
import { groupBy } from "../model/group.js";
import type { Model } from "../model/model.js";
import { variableNamed } from "../model/names.js";
import type { Assignment } from "../proof/format/logic.js";
import { clipped, counted } from "./document.js";

const MOST_ON_A_LINE = 10;
const MOST_ARRAYS = 12;
const MOST_LINES_OF_ONE = 32;
const WIDTH = 100;

export function shownValue(model: Model, variable: number, value: Assignment[string]): string {
  const show = (one: number): string => showValue(model, variable, one);
  return Array.isArray(value) ? `{${value.map(show).join(", ")}}` : show(value);
}

interface Part {
  readonly name: string;
  readonly shown: string;
}

const arrayIn = (name: string): string => name.replace(/\[.*\]$/s, "");

/** The last index runs across. Columns that do not fit go on below. */
function grid(array: string, parts: readonly Part[]): string[] {
  const entries = parts.map(({ name, shown }) => {
    const indices = name.slice(array.length + 1, -1).split(",");
    return { row: indices.slice(0, -1).join(), column: indices[indices.length - 1], shown };
  });
  const rows = groupBy(entries, ({ row }) => row);
  const width = entries.reduce((most, { column, shown }) => Math.max(most, column.length, shown.length), 1);
  const margin = [...rows.keys()].reduce((most, row) => Math.max(most, row.length), array.length);
  const columns = [...new Set(entries.map(({ column }) => column))];
  const across = Math.max(1, Math.floor((WIDTH - margin) / (width + 1)));
  const line = (label: string, cells: readonly string[]): string =>
    `${label.padEnd(margin)} ${cells.map((cell) => cell.padStart(width + 1)).join("")}`;
  const values = [...rows].map(([row, own]) => ({ row, at: new Map(own.map(({ column, shown }) => [column, shown])) }));
  return Array.from({ length: Math.ceil(columns.length / across) }, (_, band) => {
    const some = columns.slice(band * across, (band + 1) * across);
    return [
      line(array, some),
      ...values.map(({ row, at }) =>
        line(
          row,
          some.map((column) => at.get(column) ?? ""),
        ),
      ),
    ];
  }).flat();
}

/** Of many arrays, those with a variable that it is `about` are sure to be shown. */
export function solutionLines(model: Model, solution: Assignment, about: readonly string[] = []): string[] {
  const own = Object.entries(solution).flatMap(([name, value]) => {
    const variable = variableNamed(model, name);
    return variable === undefined || model.variables[variable].local
      ? []
      : { name, shown: shownValue(model, variable, value) };
  });
  const [byName, arrays] = [
    new Map(own.map((part) => [part.name, part.shown])),
    groupBy(own, ({ name }) => arrayIn(name)),
  ];
  const wanted = new Set(about.map(arrayIn));
  const chosen = new Set([...wanted, ...arrays.keys()].filter((name) => arrays.has(name)));
  const shown = new Set([...chosen].slice(0, MOST_ARRAYS));
  const lines = [...arrays].flatMap(([array, variables]) => {
    if (!shown.has(array)) return [];
    const parts =
      model.mixed?.get(array)?.map((part) => ({
        name: part.name,
        shown: "shown" in part ? part.shown : (byName.get(model.variables[part.variable].name) ?? "_"),
      })) ?? variables;
    if (parts[0].name === array) return `${array} = ${parts[0].shown}`;
    const list = `${array} = [${parts.map((part) => part.shown).join(", ")}]`;
    const isShort = parts.length <= MOST_ON_A_LINE && parts[0].name === `${array}[1]` && list.length <= WIDTH;
    return isShort ? list : clipped(grid(array, parts), MOST_LINES_OF_ONE, "line");
  });
  const rest = arrays.size - shown.size;
  return rest > 0 ? [...lines, `… and ${counted(rest, "more name")}, which --json lists`] : lines;
}
