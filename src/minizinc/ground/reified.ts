/**
 * The compiler pushes a negation through the connectives, and into a comparison: `not (x < y)` becomes `x >= y`.
 *
 * So `not (x = c)` has the Boolean of `x != c`, and not the negation of that for `x = c`. And both `x < y` and `x >= y`
 * hold where an operand is absent, so that `not (x < y)` does too.
 */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { memoized } from "../../model/memo.js";
import type { Binary, Expression } from "../ast.js";
import { operandsOf, textOf } from "../ast.js";
import { isLibrary } from "../library.js";
import { Unsupported } from "../limits.js";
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

/** For the operators of a constraint at the root. None, if it calls a function that may evaluate them again. */
function waysIn(c: Context, root: Expression): ReadonlyMap<Binary, Way> {
  const found = new Map<Binary, Way>();
  const pending: Reached[] = c.program.overloadsOperators ? [] : [[root, "plain"]];
  for (const [node, way] of pending) {
    if (node.kind === "call" && userOverloads(c, node)) return new Map();
    if (node.kind === "binary") found.set(node, way);
    for (const operand of operands(node, way)) pending.push(operand);
  }
  return found;
}

const waysOf = memoized((c: Context) => memoized((root: Expression) => waysIn(c, root)));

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

/** `x < y` with an optional operand. Under a negation, it is false where that is absent. */
function weakOrder(c: Context, node: Binary, both: Expr, result: Value): Value {
  const way = c.root && waysOf(c)(c.root).get(node);
  const around = [
    c.root?.span ?? c.owner ?? node.span,
    ...(way ? [] : [...c.program.functions.values()].flat().map(({ span }) => span)),
  ];
  const isPlain = way
    ? way !== "negated"
    : !around.some((span) => /\bnot\b|(?<!<)->|<-(?!>)|xor|[¬→←]/.test(textOf(span)));
  if (isPlain) return result;
  c.revise(node.span, "a negated comparison holds where an operand is absent");
  if (!way)
    throw new Unsupported(
      "it compares optional values where MiniZinc may turn a negation into the opposite comparison",
    );
  return values.formula(build.and([both, values.asFormula(result)]));
}

/** The result of an operator as the compiler makes it, with its primitive if it compares one variable with a constant. */
export function asCompiled(c: Context, node: Binary, a: Value, b: Value, result: Value): Value {
  const { operator } = node;
  if ((values.is(a, "optional") || values.is(b, "optional")) && /^[<>]=?$/.test(operator)) {
    const isPar = isLibrary(node.span) || (values.isFixed(a) && values.isFixed(b));
    return isPar ? result : weakOrder(c, node, build.and([a, b].map(values.occursOf)), result);
  }
  const isAtom = typeof a === "number" ? isShifted(b) : typeof b === "number" && isShifted(a);
  const way = isAtom && (operator === "=" || operator === "!=") && c.root && waysOf(c)(c.root).get(node);
  const formula = way ? values.asFormula(result) : undefined;
  if (formula?.op !== "in") return result;
  return values.formula({ ...formula, reified: (operator === "=") === (way === "negated") ? "ne" : "eq" });
}
