/** A witness's domain, as conditions and as grids of variables against values. */
import type { Witness } from "../certificate/format.js";
import { decodeDomain } from "../certificate/witness.js";
import { arrayOf, showValue } from "../model/atom.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import type { Grid, Mark } from "./document.js";
import { groupBy, inLines } from "./document.js";

const MOST_COLUMNS = 64;
const MOST_ROWS = 64;
const NAMES_A_LINE = 10;

/** The variables that a witness lists or prunes, by array. */
function arraysOf(model: Model, { domain, pruned }: Witness): Map<string, number[]> {
  const concerned = model.variables.flatMap(({ name, cells }, variable) =>
    cells.length > 0 && (Object.hasOwn(domain, name) || cells.includes(pruned.cell)) ? variable : [],
  );
  return groupBy(concerned, (variable) => arrayOf(model, model.variables[variable].cells[0]));
}

/** What follows the variable's name: `= 2`, `≠ 2`, `∈ {1, 3}` or `∈ [{1} .. {1, 3}]`. */
function showDomain(model: Model, variable: number, domains: readonly IntSet[]): string {
  const { elements, cells } = model.variables[variable];
  const show = (value: number): string => showValue(model, variable, value);
  const braced = (set: IntSet): string => sets.format(set, show).replace(/^[^{].*/s, "{$&}");
  if (elements) {
    const bound = (end: 0 | 1): string => braced(sets.of(elements.filter((_, i) => domains[cells[i]][end] === 1)));
    return bound(0) === bound(1) ? `= ${bound(0)}` : `∈ [${bound(0)} .. ${bound(1)}]`;
  }
  const domain = domains[cells[0]];
  const gone = sets.subtract(model.cells[cells[0]].domain, domain);
  if (sets.isSingle(domain)) return `= ${show(domain[0])}`;
  if (sets.isSingle(gone)) return `≠ ${show(gone[0])}`;
  const shorter = !sets.isEmpty(gone) && gone.length < domain.length;
  return shorter ? `∉ ${sets.format(gone, show)}` : `∈ ${sets.format(domain, show)}`;
}

/** One line for the variables of an array that have the same domain: `y[2], y[3] ∈ {2, 3}`. */
export function conditionsOf(model: Model, witness: Witness): string[] {
  const domains = decodeDomain(model, witness.domain);
  const nameOf = (variable: number): string => model.variables[variable].name;
  return [...arraysOf(model, witness).values()].flatMap((variables) => {
    const narrowed = variables.filter((variable) => Object.hasOwn(witness.domain, nameOf(variable)));
    const alike = groupBy(narrowed, (variable) => showDomain(model, variable, domains));
    return [...alike].flatMap(([domain, members]) =>
      inLines(members.map(nameOf), NAMES_A_LINE).map((names) => `${names} ${domain}`),
    );
  });
}

/** One square of a grid. */
interface Square {
  readonly row: string;
  readonly column: string;
  /** Orders the columns. */
  readonly rank: number;
  readonly mark: Mark;
}

function membership({ pruned }: Witness, cell: number, domain: IntSet): Mark {
  if (cell === pruned.cell) return pruned.value === 0 ? "required" : "pruned";
  return !sets.isSingle(domain) ? "possible" : domain[0] ? "fixed" : "removed";
}

function valueSquares(model: Model, { pruned }: Witness, variable: number, domain: IntSet): Square[] {
  const { name, cells } = model.variables[variable];
  return sets.values(model.cells[cells[0]].domain).map((value) => {
    const left = !sets.has(domain, value) ? "removed" : sets.isSingle(domain) ? "fixed" : "possible";
    const mark = cells[0] === pruned.cell && value === pruned.value ? "pruned" : left;
    return { row: name, column: showValue(model, variable, value), rank: value, mark };
  });
}

/** A matrix of 0/1 variables is drawn whole, as the sets are: its last index stands where their elements do. */
function matrixSquares(model: Model, witness: Witness, array: string, domains: readonly IntSet[]): Square[] {
  return (model.arrays.get(array) ?? []).flatMap((variable, rank) => {
    const { name, cells } = model.variables[variable];
    const parts = /^(.*,)\s*([^,]*)\]$/s.exec(name);
    if (!parts || arrayOf(model, cells[0]) !== array) return [];
    return { row: `${parts[1]}·]`, column: parts[2], rank, mark: membership(witness, cells[0], domains[cells[0]]) };
  });
}

function gridOf(caption: string, squares: readonly Square[]): Grid | undefined {
  const columns = [...new Set(squares.toSorted((a, b) => a.rank - b.rank).map(({ column }) => column))];
  const rows = [...groupBy(squares, ({ row }) => row)].map(([label, members]) => {
    const marks = new Map(members.map(({ column, mark }) => [column, mark]));
    return { label, marks };
  });
  if (columns.length > MOST_COLUMNS || rows.length === 0) return undefined;
  const shown = rows.filter(
    ({ marks }, i) => i < MOST_ROWS || [...marks.values()].some((mark) => mark === "pruned" || mark === "required"),
  );
  return {
    caption: shown.length < rows.length ? `${caption}: ${shown.length} of ${rows.length} rows` : caption,
    columns,
    rows: shown.map(({ label, marks }) => ({ label, marks: columns.map((column) => marks.get(column) ?? "absent") })),
  };
}

/** A grid for each array that is narrow enough to draw. */
export function gridsOf(model: Model, witness: Witness): Grid[] {
  const domains = decodeDomain(model, witness.domain);
  return [...arraysOf(model, witness)].flatMap(([array, variables]) => {
    const { name, elements } = model.variables[variables[0]];
    const declared = variables.map((variable) => model.cells[model.variables[variable].cells[0]].domain);
    if (!elements && name.includes(",") && declared.every((domain) => sets.isSubset(domain, sets.BOOLEAN))) {
      return gridOf(`${array}: which are true`, matrixSquares(model, witness, array, domains)) ?? [];
    }
    if (declared.some((domain) => sets.size(domain) > MOST_COLUMNS)) return [];
    const squares = variables.flatMap((variable): Square[] => {
      const { name: row, cells, elements: members } = model.variables[variable];
      if (!members) return valueSquares(model, witness, variable, domains[cells[0]]);
      return members.map((rank, i) => {
        return {
          row,
          column: showValue(model, variable, rank),
          rank,
          mark: membership(witness, cells[i], domains[cells[i]]),
        };
      });
    });
    return gridOf(`${array}: ${elements ? "elements" : "values"}`, squares) ?? [];
  });
}
