/**
 * Turns an expression of a constraint into a `table` that MiniZinc computes from the expression itself.
 *
 * The rows are the values of its variables at which it holds, so the table means the same on all data and needs no
 * guard. Where there would be too many values to try, or no rows, MiniZinc posts the expression as it was.
 */

import type { Expression } from "../minizinc/ast.js";
import type { Changes } from "../minizinc/edit/assemble.js";
import { comment, newLineAt, oneLine, unbracketed, wrapping } from "../minizinc/edit/edits.js";
import { namesIn, unusedName } from "../minizinc/edit/syntax.js";
import type { Loaded } from "../minizinc/load.js";
import { readsBounds } from "../minizinc/reflection.js";
import * as sets from "../model/intset.js";
import type { Instance } from "../model/model.js";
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

/** The lines that declare `name` as the rows, one after another, or as none if there are over `most` combinations to try. */
function rowsOf(loaded: Loaded, columns: Columns, node: Expression, name: string, most: number): string[] {
  const domains = [...columns.found.values()].map(({ domain }) => domain);
  const [value, ...names] = ["", ...domains.map((_, i) => i + 1)].map((suffix) => unusedName(loaded, `v${suffix}`));
  const texts = domains.map((domain) => domain && oneLine(domain.span));
  const generators = texts.map((text, i) => `${names[i]} in ${text ?? "[false, true]"}`).join(", ");
  const list = [
    `[${value} | ${generators}`,
    `   where ${columns.test(node, names)}, ${value} in [${names.join(", ")}]]`,
  ];
  const head = `array[int] of int: ${name} =`;
  if (domains.every((domain) => !domain || namesIn(domain).length === 0)) return [head, `  ${list[0]}`, list[1]];
  // A product of floats cannot overflow.
  const size = ["1.0", ...texts.map((text) => (text ? `card(${text})` : "2"))].join(" * ");
  return [`${head} if ${size} > ${most} then [] else`, `  ${list[0]}`, `${list[1]} endif`];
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
  const sizes = [...found.values()].map(({ domain }) => (domain ? sets.size(loaded.scope.intSet(domain)) : 2));
  const size = sizes.reduce((a, b) => a * b);
  if (size > MOST_COMBINATIONS || (staysInPlace && size * instances.length > MOST_COMBINATIONS_IN_ALL))
    return "it is too large for a table";

  const [rows, width, span] = [unusedName(loaded, "rows"), found.size, unbracketed(node.span)];
  const matrix = `array2d(1..length(${rows}) div ${width}, 1..${width}, ${rows})`;
  const choice = (counted: string, tuples: string): string[] => [
    `if ${[`length(${counted}) > 0`, ...conditions].join(" /\\ ")} then table([${[...found.keys()].join(", ")}], ${tuples})`,
    "else ",
  ];
  const inPlace = (lines: readonly string[]): string =>
    lines.join(newLineAt(node.span) + (path.length > 1 ? "" : "  "));
  const declared = (most: number): string[] => rowsOf(loaded, columns, node, rows, most);
  if (staysInPlace) {
    const lines = `(let { ${inPlace(declared(Math.min(MOST_COMBINATIONS, GROWTH * size)))} } in`;
    return {
      columns: width,
      edits: wrapping(span, inPlace([lines, ...choice(rows, matrix)]), " endif)"),
      appendix: [TABLE],
    };
  }
  const { file, line, column } = node.span;
  const place = loaded.files.findIndex((one) => one.file === file);
  const name = `${prefix}table_${place > 0 ? `${place}_` : ""}${line}_${column}`;
  const definition = [
    comment(
      `the values at which ${[...found.keys()].join(", ")} satisfy the expression on line ${line} of the original`,
    ),
    `array[int, int] of int: ${name} = let {`,
    ...declared(MOST_COMBINATIONS).map((text) => `  ${text}`),
    `} in ${matrix};`,
  ];
  return {
    columns: width,
    edits: wrapping(span, inPlace(choice(name, name)), " endif"),
    appendix: [TABLE, definition.join("\n")],
  };
}
