/**
 * Which primitive the compiler makes of a reified `x = c` or `x != c`. It pushes a negation through the connectives, so
 * that `not (x = c)` has the Boolean of `x != c`, and not the negation of that for `x = c`. The formula does not show this.
 */
import type { Expr, Reified } from "../../model/expr.js";
import { memoized } from "../../model/memo.js";
import type { Binary, Expression } from "../ast.js";
import { operandsOf } from "../ast.js";
import type { Context } from "./context.js";
import { userOverloads } from "./overload.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

/** How a node is reached: as a formula, as a negated one, or as a term of a sum. */
type Way = "plain" | "negated" | "term";
type Reached = [Expression, Way];

const FLIPPED = { plain: "negated", negated: "plain", term: "negated" } as const;
const ARITHMETIC = new Set(["+", "-", "*"]);

const isTerm = (node: Expression): boolean =>
  node.kind === "binary" ? ARITHMETIC.has(node.operator) : node.kind === "call" && /^(sum|bool2int)$/.test(node.name);

/** The operands whose way is sure. That of a `xor`, or of a negated equivalence, is not. */
function operands(node: Expression, way: Way): Reached[] {
  const same = way === "negated" ? way : "plain";
  const all = (nodes: readonly Expression[], as: Way): Reached[] => nodes.map((one) => [one, as]);
  if (node.kind === "unary") return node.operator === "not" ? [[node.operand, FLIPPED[way]]] : [];
  if (node.kind === "call") {
    const [list] = node.args;
    if (node.args.length !== 1) return [];
    if (node.name === "bool2int") return [[list, "term"]];
    const elements = list.kind === "array" ? list.elements : list.kind === "comprehension" ? [list.body] : [];
    return node.name === "sum" ? all(elements, "term") : /^(forall|exists)$/.test(node.name) ? all(elements, same) : [];
  }
  if (node.kind !== "binary") return [];
  const { operator, left, right } = node;
  if (operator === "/\\" || operator === "\\/") return all(operandsOf(node, operator), same);
  if (operator === "->") return [...all([left], FLIPPED[way]), ...all([right], same)];
  if (operator === "<-") return [...all([right], FLIPPED[way]), ...all([left], same)];
  if (ARITHMETIC.has(operator)) return all([left, right], "term");
  if ((operator === "<->" || operator === "=") && same === "plain") return all([left, right], "plain");
  return /^[<>!]?=?$/.test(operator) ? all([left, right].filter(isTerm), "term") : [];
}

/** For the comparisons of a constraint at the root. None, if it calls a function that may evaluate them again. */
function primitivesIn(c: Context, root: Expression): ReadonlyMap<Binary, Reified> {
  const found = new Map<Binary, Reified>();
  const pending: Reached[] = c.program.overloadsOperators ? [] : [[root, "plain"]];
  for (const [node, way] of pending) {
    if (node.kind === "call" && userOverloads(c, node)) return new Map();
    if (node.kind === "binary" && (node.operator === "=" || node.operator === "!="))
      found.set(node, (node.operator === "=") === (way === "negated") ? "ne" : "eq");
    for (const operand of operands(node, way)) pending.push(operand);
  }
  return found;
}

const primitivesOf = memoized((c: Context) => memoized((root: Expression) => primitivesIn(c, root)));

/** Evaluates a constraint that is posted, and not reified. */
export function rootedAt<T>(c: Context, root: Expression, evaluate: () => T): T {
  c.root = root;
  try {
    return evaluate();
  } finally {
    c.root = undefined;
  }
}

const isShifted = (value: Value): boolean => {
  if (!values.is(value, "int")) return false;
  const { expr } = value;
  return expr.op === "cell" || (expr.op === "linear" && expr.args[0].op === "cell" && `${expr.coefficients}` === "1");
};

/** The formula of a comparison, with its primitive if it is between one variable and a constant. */
export function withPrimitive(c: Context, node: Binary, a: Value, b: Value, result: Value): Value {
  const isAtom = typeof a === "number" ? isShifted(b) : typeof b === "number" && isShifted(a);
  const reified = isAtom && c.root && primitivesOf(c)(c.root).get(node);
  const formula: Expr | undefined = reified ? values.asFormula(result) : undefined;
  return reified && formula?.op === "in" ? values.formula({ ...formula, reified }) : result;
}
