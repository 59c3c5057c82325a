/**
 * Turns an expression of a constraint into a `table` that MiniZinc computes from the expression itself.
 *
 * The rows are the values of its variables at which it holds, so the table means the same on all data and needs no
 * guard. Where it would be large, or a variable does not exist, MiniZinc posts the expression as it was.
 */

import type { Expression } from "../../minizinc/ast.js";
import type { Edit } from "../../minizinc/edit/edits.js";
import { newLineAt, unbracketed, wrapping } from "../../minizinc/edit/edits.js";
import { contains, pathTo } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import { readsBounds } from "../../minizinc/reflection.js";
import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Instance, Model } from "../../model/model.js";
import type { Column } from "./columns.js";
import { Columns } from "./columns.js";

/** The combinations of values that MiniZinc tries, for one table and for all those of one expression. */
export const MOST_COMBINATIONS = 30_000;
const MOST_COMBINATIONS_IN_ALL = 1_000_000;

/** What the edits call, each with its lines. `prefix` starts no name of the model. */
export const tableDefinitions = (prefix: string): string[] => [
  'include "table.mzn";',
  // In MiniZinc 2.6, `dom` itself gives plain integers for an enum variable.
  `function set of $$E: ${prefix}values(var $$E: x) = dom(x);`,
  `test ${prefix}small(array[int] of var int: x) =
  forall(v in x)(has_bounds(v)) /\\ product(v in x)(int2float(dom_size(v))) <= ${MOST_COMBINATIONS}.0;`,
  `predicate ${prefix}table(array[int] of var int: x, array[int] of int: rows) =
  if length(x) = 1 \\/ length(rows) = 0 then x[1] in array2set(rows)
  else table(x, array2d(1..length(rows) div length(x), index_set(x), rows)) endif;`,
];

/** Why no expression of the model can become a table, if none can. */
export function whyNoTables({ program }: Loaded): string | undefined {
  if (readsBounds(program)) return "a table would narrow domains, which the model's lb, ub or dom could see";
  return program.functions.has("table") ? "the model has its own definition of table" : undefined;
}

/** A stem such that neither it nor it with a number is a name in the model. */
function valueName({ files }: Loaded): string {
  let name = "val";
  while (files.some(({ file }) => new RegExp(`\\b${name}\\d*\\b`).test(file.text))) name += "_";
  return name;
}

/** Two lines that list the rows one after another. `valuesOf` gives the set that an integer column ranges over. */
export function rowsOf(
  loaded: Loaded,
  columns: Columns,
  node: Expression,
  valuesOf: (text: string, column: Column) => string,
): [string, string] {
  const stem = valueName(loaded);
  const names = [...columns.found].map((_, i) => `${stem}${i + 1}`);
  const generators = [...columns.found].map(
    ([text, column], i) => `${names[i]} in ${column.isBoolean ? "[false, true]" : valuesOf(text, column)}`,
  );
  return [
    `[${stem} | ${generators.join(", ")}`,
    ` where ${columns.test(node, names)}, ${stem} in [${names.join(", ")}]]`,
  ];
}

export const variablesOf = ({ found }: Columns): string => `[${[...found.keys()].join(", ")}]`;

/** The table where it stands, with rows for each instance. */
export function tableInPlace(loaded: Loaded, columns: Columns, node: Expression, prefix: string): Edit[] {
  const [generators, test] = rowsOf(loaded, columns, node, (text) => `${prefix}values(${text})`);
  const variables = variablesOf(columns);
  const lines = [
    `if ${prefix}small(${variables})`,
    `then ${prefix}table(${variables},`,
    `  ${generators}`,
    `  ${test})`,
  ];
  return wrapping(unbracketed(node.span), [...lines, "else "].join(`${newLineAt(node.span)}  `), " endif");
}

/** The valuations of some cells. One that is declared without bounds has any number. */
export const combinationsOf = ({ cells }: Model, ids: readonly number[]): number =>
  ids.reduce((product, id) => product * (cells[id].boundedBy ? Infinity : sets.size(cells[id].domain)), 1);

/**
 * The edits that table an expression, or why there are none. `needed` are the instances of that expression which must
 * get their table on this data.
 */
export function tableEdits(loaded: Loaded, needed: readonly Instance[], prefix: string): Edit[] | string {
  const { span } = needed[0];
  const within = loaded.model.instances.filter((instance) => contains(span, instance.span));
  const sizes = within.map((instance) => combinationsOf(loaded.model, cellsOf(instance.expr)));
  const total = sizes.reduce((sum, size) => (size > MOST_COMBINATIONS ? sum : sum + size), 0);
  if (
    total > MOST_COMBINATIONS_IN_ALL ||
    needed.some((one) => combinationsOf(loaded.model, cellsOf(one.expr)) > MOST_COMBINATIONS)
  ) {
    return "it is too large for a table";
  }
  const found = pathTo(loaded.program, span);
  if (found?.item.kind !== "constraint") return "only an expression within a constraint item can become a table";
  const node = found.path[found.path.length - 1];
  const columns = new Columns(loaded.program, found.item, found.path);
  const isWhole = !columns.isConditional && within.every((instance) => instance.span === span) && columns.collect(node);
  // With fewer cells than columns, a variable is missing or stands in the table twice.
  const fits = ({ expr }: Instance): boolean => cellsOf(expr).length === columns.found.size;
  if (!isWhole || [...columns.found.values()].some(({ isLocal }) => isLocal) || !needed.every(fits)) {
    return "only an expression that names each of its variables can become a table";
  }
  return whyNoTables(loaded) ?? tableInPlace(loaded, columns, node, prefix);
}
