/**
 * Turns an expression of a constraint into a `table` that MiniZinc computes from the expression itself.
 *
 * The rows are the values of its variables at which it holds, so the table means the same on all data and needs no
 * guard. Where there would be too many values to try, or no rows, MiniZinc posts the expression as it was.
 */

import type { Expression } from "../minizinc/ast.js";
import type { Changes } from "../minizinc/edit/assemble.js";
import type { Edit } from "../minizinc/edit/edits.js";
import { comment, newLineAt, oneLine, unbracketed, wrapping } from "../minizinc/edit/edits.js";
import { unusedName } from "../minizinc/edit/syntax.js";
import type { Loaded } from "../minizinc/load.js";
import { readsBounds } from "../minizinc/reflection.js";
import { cellsOf } from "../model/expr.js";
import * as sets from "../model/intset.js";
import type { Cell, Instance } from "../model/model.js";
import { Columns } from "./columns.js";

/** The combinations of values that MiniZinc tries for one table. It does about 200,000 a second. */
const MOST_COMBINATIONS = 30_000;
/** Where each instance has its own rows: for all of them on the given data, and how much larger one may get on other data. */
const MOST_COMBINATIONS_IN_ALL = 1_000_000;
const GROWTH = 2;

export const TABLE = 'include "table.mzn";';

export interface Table extends Changes {
  readonly columns: number;
}

/** Why no expression of the model can become a table, if none can. */
export function whyNoTables({ program }: Loaded): string | undefined {
  if (readsBounds(program)) return "a table would narrow domains, which the model's lb, ub or dom could see";
  return program.functions.has("table") ? "the model has its own definition of table" : undefined;
}

/** For a variable that is declared without bounds. `reflection.ts` knows that this reading of a domain is harmless. */
const valuesFunction = (prefix: string): string =>
  `function set of int: ${prefix}values(var int: x) = if has_bounds(x) then dom(x) else {} endif;`;

/** The lines of an array of the rows, one after another. It is empty unless the `conditions` hold and there are at `most` so many to try. */
function rowsOf(
  loaded: Loaded,
  columns: Columns,
  node: Expression,
  prefix: string,
  conditions: string[],
  most: number,
): string[] {
  const found = [...columns.found];
  const [value, ...names] = ["", ...found.map((_, i) => i + 1)].map((suffix) => unusedName(loaded, `v${suffix}`));
  const domains = found.map(([text, { domain }]) =>
    domain === "bool" ? undefined : domain === "int" ? `${prefix}values(${text})` : oneLine(domain.span),
  );
  const generators = domains.map((domain, i) => `${names[i]} in ${domain ?? "[false, true]"}`).join(", ");
  const list = [
    `  [${value} | ${generators}`,
    `   where ${columns.test(node, names)}, ${value} in [${names.join(", ")}]]`,
  ];
  // A product of floats cannot overflow.
  const size = ["1.0", ...domains.map((domain) => (domain ? `card(${domain})` : "2"))].join(" * ");
  const mayGrow = domains.some((domain) => /[^-\d\s.,{}]/.test(domain ?? ""));
  const tests = [...conditions, ...(mayGrow ? [`${size} <= ${most}`] : [])];
  return tests.length === 0 ? ["", ...list] : [` if ${tests.join(" /\\ ")} then`, ...list, "else [] endif"];
}

/** The combinations that MiniZinc tries for one instance on the given data. */
function sizeOf({ model, scope }: Loaded, { found }: Columns, instances: readonly Instance[]): number {
  const product = (sizes: readonly number[]): number => sizes.reduce((a, b) => a * b, 1);
  const declared = [...found.values()].map(({ domain }) =>
    typeof domain === "object" ? sets.size(scope.intSet(domain)) : domain === "bool" ? 2 : 0,
  );
  const ofCell = ({ boundedBy, domain }: Cell): number => (boundedBy === "open" ? Infinity : sets.size(domain));
  const inferred = ({ expr }: Instance): number => product(cellsOf(expr).map((cell) => ofCell(model.cells[cell])));
  return product(declared) || instances.reduce((most, instance) => Math.max(most, inferred(instance)), 1);
}

/**
 * The table for the last expression of a `path` from the body of a constraint item, which gives the `instances`. Nothing if
 * it is not an expression that a table can be computed from, and a reason if it is too large.
 */
export function tableFor(
  loaded: Loaded,
  path: readonly Expression[],
  instances: readonly Instance[],
  prefix: string,
): Table | string | undefined {
  const node = path[path.length - 1];
  const columns = Columns.of(loaded.program, path);
  if (!columns?.found.size) return undefined;
  const { found, conditions, staysInPlace } = columns;
  const size = sizeOf(loaded, columns, instances);
  if (size > MOST_COMBINATIONS || (staysInPlace && size * instances.length > MOST_COMBINATIONS_IN_ALL))
    return "it is too large for a table";

  const [rows, width, span] = [unusedName(loaded, "rows"), found.size, unbracketed(node.span)];
  const variables = [...found.keys()].join(", ");
  const matrix = `array2d(1..length(${rows}) div ${width}, 1..${width}, ${rows})`;
  const declaration = (tests: string[], most: number): string =>
    `array[int] of int: ${rows} =${rowsOf(loaded, columns, node, prefix, tests, most).join("\n  ")}`;
  const edits = (opening: string, closing: string): Edit[] =>
    wrapping(span, `${opening}\nelse `.replaceAll("\n", newLineAt(node.span) + (path.length > 1 ? "" : "  ")), closing);
  if (staysInPlace) {
    const own = declaration([...conditions], Math.min(MOST_COMBINATIONS, GROWTH * size));
    const opening = `(let {\n  ${own}\n} in if length(${rows}) > 0 then table([${variables}], ${matrix})`;
    const isOpen = [...found.values()].some(({ domain }) => domain === "int");
    return {
      columns: width,
      edits: edits(opening, " endif)"),
      appendix: [TABLE, ...(isOpen ? [valuesFunction(prefix)] : [])],
    };
  }
  const { file, line, column } = node.span;
  const place = loaded.files.findIndex((one) => one.file === file);
  const name = `${prefix}table_${place > 0 ? `${place}_` : ""}${line}_${column}`;
  const definition = `${comment(`the values that ${variables} may take together`)}
array[int, int] of int: ${name} = let {\n  ${declaration([], MOST_COMBINATIONS)}\n} in ${matrix};`;
  const opening = `if ${[`length(${name}) > 0`, ...conditions].join(" /\\ ")} then table([${variables}], ${name})`;
  return { columns: width, edits: edits(opening, " endif"), appendix: [TABLE, definition] };
}
