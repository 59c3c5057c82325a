/**
 * Turns an expression of a constraint into a `table` that MiniZinc computes from the expression itself.
 *
 * The rows are the values of its variables at which it holds, so the table means the same on all data and needs no
 * guard. Where it would be large, or a variable does not exist, MiniZinc posts the expression as it was.
 */
import type { Expression, Generator } from "../minizinc/ast.js";
import type { Loaded } from "../minizinc/load.js";
import { readsBounds } from "../minizinc/reflection.js";
import { referencesOf, subexpressionsOf } from "../minizinc/walk.js";
import { cellsOf } from "../model/expr.js";
import * as sets from "../model/intset.js";
import type { Instance } from "../model/model.js";
import type { Edit } from "./edits.js";
import { newLineAt, oneLine, replacement, unbracketed, wrapping } from "./edits.js";
import { contains, isParameter, pathTo } from "./syntax.js";

/** The combinations of values that MiniZinc tries, for one table and for all those of one expression. */
const MOST_COMBINATIONS = 30_000;
const MOST_COMBINATIONS_IN_ALL = 1_000_000;

/** Their values depend on the shape of an array, and not on its variables. */
const SHAPE_FUNCTIONS = /^(?:length|index_set(?:_\dof\d)?)$/;
const UNARY_FUNCTIONS = new Set(["abs", "bool2int"]);
const AGGREGATES = new Set(["min", "max", "sum"]);
const OPERATORS = new Set(String.raw`<-> -> <- \/ xor /\ < > <= >= = != in + - * div mod`.split(" "));

/** What `tableEdits` calls. `prefix` starts no name of the model. */
export const tableDefinitions = (prefix: string): string[] => [
  'include "table.mzn";',
  // In MiniZinc 2.6, `dom` itself gives plain integers for an enum variable.
  `function set of $$E: ${prefix}values(var $$E: x) = dom(x);`,
  `test ${prefix}small(array[int] of var int: x) =`,
  `  forall(v in x)(has_bounds(v)) /\\ product(v in x)(int2float(dom_size(v))) <= ${MOST_COMBINATIONS}.0;`,
  `predicate ${prefix}table(array[int] of var int: x, array[int] of int: rows) =`,
  "  if length(x) = 1 \\/ length(rows) = 0 then x[1] in array2set(rows)",
  "  else table(x, array2d(1..length(rows) div length(x), index_set(x), rows)) endif;",
];

/** A variable of the table, with the places where the expression mentions it. */
interface Column {
  readonly nodes: Expression[];
  /** Its values, in MiniZinc. */
  readonly values: string;
}

/** Finds the columns from declarations alone: MiniZinc types `var` what this data happens to fix. */
class Columns {
  /** By their text. */
  readonly found = new Map<string, Column>();
  /** The expression need hold only under a condition on variables, which a table of its own would not see. */
  isConditional = false;
  /** For each local name in scope, whether it is fixed. */
  private readonly locals = new Map<string, boolean>();

  /** `path` leads down to the expression. */
  constructor(
    private readonly loaded: Loaded,
    path: readonly Expression[],
    private readonly prefix: string,
  ) {
    const { span } = path[path.length - 1];
    for (const node of path.slice(0, -1)) {
      if (node.kind === "comprehension") for (const generator of node.generators) this.bind(generator);
      for (const item of node.kind === "let" ? node.items : []) {
        if (contains(item.span, span)) break;
        if (item.kind === "declaration") this.locals.set(item.name, isParameter(loaded.program, item.type));
      }
    }
  }

  private bind({ names, source, where }: Generator): void {
    const fixed = this.isFixed(source);
    for (const name of names) this.locals.set(name, fixed);
    if (where && !this.isFixed(where)) this.isConditional = true;
  }

  private isFixed(expression: Expression): boolean {
    const { program } = this.loaded;
    const references = [...referencesOf({ kind: "constraint", expression, span: expression.span })];
    const shapes = references.filter(({ kind, name }) => kind === "call" && SHAPE_FUNCTIONS.test(name));
    return references.every(({ kind, name, span }) => {
      if (shapes.some((call) => contains(call.span, span))) return true;
      if (kind === "identifier" && this.locals.has(name)) return this.locals.get(name);
      const declared = kind === "identifier" ? program.declarations.get(name)?.declaration.type : undefined;
      const types = declared ? [declared] : (program.functions.get(name) ?? []).map(({ result }) => result);
      return types.every((type) => isParameter(program, type));
    });
  }

  /** The values of `node`, if it is one variable of the model: `x`, or `x[i]` with fixed indices. */
  private valuesOf(node: Expression, kind: "scalar" | "set"): string | undefined {
    const { model, program } = this.loaded;
    const [owner, indices] = node.kind === "access" ? [node.array, node.indices] : [node, []];
    if (owner.kind !== "identifier" || this.locals.has(owner.name)) return undefined;
    const declared = program.declarations.get(owner.name)?.declaration.type;
    const type = declared?.kind === "array-type" && node.kind === "access" ? declared.element : declared;
    if (type?.kind !== "scalar-type" || type.inst !== "var" || type.optional) return undefined;
    const isIndex = (index: Expression): boolean =>
      this.isFixed(index) && index.kind !== "open-range" && !(index.kind === "binary" && index.operator.includes(".."));
    if (type.set !== (kind === "set") || !indices.every(isIndex)) return undefined;
    if (type.set || type.base.kind === "bool") return "[false, true]";
    return model.arrays.has(owner.name) ? `${this.prefix}values(${oneLine(node.span)})` : undefined;
  }

  /** Whether the expression is made of columns by operations that apply to their values too. */
  collect(node: Expression): boolean {
    if (this.isFixed(node)) return true;
    const isMembership = node.kind === "binary" && node.operator === "in" && this.isFixed(node.left);
    const values = isMembership ? this.valuesOf(node.right, "set") : this.valuesOf(node, "scalar");
    if (values) {
      const text = oneLine(unbracketed(node.span));
      const column = this.found.get(text) ?? { nodes: [], values };
      column.nodes.push(node);
      this.found.set(text, column);
      return true;
    }
    return this.appliesToValues(node) && subexpressionsOf(node).every((child) => this.collect(child));
  }

  private appliesToValues(node: Expression): boolean {
    if (node.kind === "binary") return OPERATORS.has(node.operator);
    if (node.kind !== "call") return ["unary", "if", "array", "access"].includes(node.kind);
    if (this.loaded.program.functions.has(node.name)) return false;
    // The one argument of `max(x[S])` looks like a variable, and is a slice.
    const isSpelledOut = node.args.length === 2 || node.args[0]?.kind === "array";
    return UNARY_FUNCTIONS.has(node.name) || (AGGREGATES.has(node.name) && isSpelledOut);
  }
}

function combinationsOf({ model }: Loaded, { expr }: Instance): number {
  return cellsOf(expr).reduce((product, cell) => {
    const { domain, boundedBy } = model.cells[cell];
    return product * (boundedBy ? Infinity : sets.size(domain));
  }, 1);
}

/** A stem such that neither it nor it with a number is a name in the model. */
function valueName({ files }: Loaded): string {
  let name = "val";
  while (files.some(({ file }) => new RegExp(`\\b${name}\\d*\\b`).test(file.text))) name += "_";
  return name;
}

/**
 * The edits that table an expression, or why there are none. `needed` are the instances of that expression which must
 * get their table on this data.
 */
export function tableEdits(loaded: Loaded, needed: readonly Instance[], prefix: string): Edit[] | string {
  const { span } = needed[0];
  const within = loaded.model.instances.filter((instance) => contains(span, instance.span));
  const sizes = within.map((instance) => combinationsOf(loaded, instance));
  const total = sizes.reduce((sum, size) => (size > MOST_COMBINATIONS ? sum : sum + size), 0);
  if (total > MOST_COMBINATIONS_IN_ALL || needed.some((one) => combinationsOf(loaded, one) > MOST_COMBINATIONS)) {
    return "it is too large for a table";
  }
  const found = pathTo(loaded.program, span);
  if (found?.item.kind !== "constraint") return "only an expression within a constraint item can become a table";
  if (readsBounds(loaded.program)) return "a table would narrow domains, which the model's lb, ub or dom could see";
  if (loaded.program.functions.has("table")) return "the model has its own definition of table";
  const columns = new Columns(loaded, found.path, prefix);
  // With fewer cells than columns, a variable is missing or stands in the table twice.
  const fits = ({ expr }: Instance): boolean => cellsOf(expr).length === columns.found.size;
  const isWhole = !columns.isConditional && within.every((instance) => instance.span === span);
  if (!isWhole || !columns.collect(found.path[found.path.length - 1]) || !needed.every(fits)) {
    return "only an expression that names each of its variables can become a table";
  }

  const bare = unbracketed(span);
  const name = valueName(loaded);
  const numbered = [...columns.found.values()].map((column, i) => ({ ...column, name: `${name}${i + 1}` }));
  const renamings = numbered.flatMap((column) =>
    column.nodes.map((node) => replacement(unbracketed(node.span), column.name)),
  );
  const holds = oneLine(bare, renamings);
  const generators = numbered.map((column) => `${column.name} in ${column.values}`).join(", ");
  const row = `${name} in [${numbered.map((column) => column.name).join(", ")}]`;
  const variables = `[${[...columns.found.keys()].join(", ")}]`;
  const newLine = `${newLineAt(span)}  `;
  const lines = [
    `if ${prefix}small(${variables})`,
    `then ${prefix}table(${variables},`,
    `  [${name} | ${generators}`,
    `   where ${holds}, ${row}])`,
    "else ",
  ];
  return wrapping(bare, lines.join(newLine), " endif");
}
