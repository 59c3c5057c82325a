/** Whether the constraints stay true as one cell rises, or falls. The compiler can then never remove that end of it. */
import type { Expr } from "../../model/expr.js";
import { cellsOf, fold } from "../../model/expr.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";

/** Bits: a term never falls as the cell rises, or never rises. One without the cell has both. */
const RISING = 1;
const FALLING = 2;
const CONSTANT = RISING | FALLING;

const reversed = (trend: number): number => (trend & RISING ? FALLING : 0) | (trend & FALLING ? RISING : 0);
const common = (trends: readonly number[]): number => trends.reduce((a, b) => a & b, CONSTANT);

function trendOf(node: Expr, args: readonly number[], cell: number): number {
  if (node.op === "cell" && node.cell === cell) return RISING;
  if (common(args) === CONSTANT) return CONSTANT;
  switch (node.op) {
    case "linear":
      return common(args.map((trend, i) => (node.coefficients[i] > 0 ? trend : reversed(trend))));
    case "in":
      if (node.set.length !== 2) return 0;
      return node.set[1] === Infinity ? args[0] : node.set[0] === -Infinity ? reversed(args[0]) : 0;
    case "not":
      return reversed(args[0]);
    case "and":
    case "or":
    case "min":
    case "max":
      return common(args);
    default:
      return 0;
  }
}

const formulasByCell = memoized((model: Model): Expr[][] => {
  const over = model.cells.map((): Expr[] => []);
  for (const { expr } of model.instances) for (const cell of cellsOf(expr)) over[cell].push(expr);
  return over;
});

const knownOf = memoized((_: Model) => new Map<number, number>());

function trendIn(model: Model, cell: number): number {
  const isOptional = model.variables[model.cells[cell].variable].absent !== undefined;
  let trend = isOptional || model.items.some(({ unsupported }) => unsupported?.cells.includes(cell)) ? 0 : CONSTANT;
  for (const formula of formulasByCell(model)[cell])
    if (trend !== 0) trend &= fold<number>(formula, (node, args) => trendOf(node, args, cell));
  return trend;
}

/** Whether a solution of any of the items remains one with the cell at this end of its domain. */
export function keepsEnd(model: Model, cell: number, end: "min" | "max"): boolean {
  const known = knownOf(model);
  if (!known.has(cell)) known.set(cell, cell < 0 ? 0 : trendIn(model, cell));
  return ((known.get(cell) as number) & (end === "max" ? RISING : FALLING)) !== 0;
}
