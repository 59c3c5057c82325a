/**
 * The compiler pushes a negation through the connectives, and into a comparison: `not (x < y)` becomes `x >= y`.
 *
 * So `not (x = c)` has the Boolean of `x != c`, and not the negation of that for `x = c`. And both `x < y` and `x >= y`
 * hold where an operand is absent, so that `not (x < y)` does too. Some terms it negates wrongly, and those are refused.
 */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import { memoized } from "../../model/memo.js";
import type { Binary, Expression } from "../ast.js";
import { conjunctsOf, operandsOf, textOf } from "../ast.js";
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
const EQUIVALENCES = new Set(["<->", "xor", "=", "!="]);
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

/** For the parts of a constraint at the root. None, if it calls a function that may evaluate them again. */
function waysIn(c: Context, root: Expression): ReadonlyMap<Expression, Way> {
  const found = new Map<Expression, Way>();
  const pending: Reached[] = c.program.overloadsOperators ? [] : [[root, "plain"]];
  for (const [node, way] of pending) {
    if (node.kind === "call" && userOverloads(c, node)) return new Map();
    found.set(node, way);
    for (const operand of operands(node, way)) pending.push(operand);
  }
  return found;
}

const waysOf = memoized((c: Context) => memoized((root: Expression) => waysIn(c, root)));

const postedIn = (node: Expression): Expression[] =>
  node.kind === "let"
    ? postedIn(node.body)
    : conjunctsOf(node).flatMap((part) => (part === node ? node : postedIn(part)));

/** Whether the compiler posts the call, and does not reify it, as in `let { var int: t } in t > 0 /\ call`. */
export const isPosted = (c: Context, call: Expression): boolean =>
  !!c.root && !c.isGuarded && postedIn(c.root).includes(call);

/** Evaluates one instance. A `where` on variables makes it guarded. */
export function rootedAt<T>(c: Context, root: Expression, evaluate: () => T, isGuarded = false): T {
  [c.root, c.isGuarded] = [root, isGuarded];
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

/** Whether a negation reaches a node whose meaning depends on that. Nothing, if that cannot be told. */
function isNegated(c: Context, node: Expression): boolean | undefined {
  c.negatableIn = c.owner;
  const way = c.root && waysOf(c)(c.root).get(node);
  if (way) return way === "negated";
  const around = [
    c.root?.span ?? c.owner ?? node.span,
    ...[...c.program.functions.values()].flat().map(({ span }) => span),
  ];
  return around.some((span) => /\bnot\b|(?<!<)->|<-(?!>)|xor|[¬→←]/.test(textOf(span))) ? undefined : false;
}

function refuse(c: Context, { span }: Expression, what: string): never {
  c.revise(span, `MiniZinc negates ${what} in a way of its own`);
  throw new Unsupported(`MiniZinc may negate ${what} in it, and does that in a way of its own`);
}

export function requireUnnegated(c: Context, node: Expression, what: string): void {
  if (!isLibrary(node.span) && isNegated(c, node) !== false) refuse(c, node, what);
}

export const isOptionalBoolean = (value: Value): boolean =>
  values.is(value, "optional") && values.isBoolean(value.value);
const OPTIONAL_BOOLEAN = "a formula over an optional Boolean";

/** Gives back an operand of the connective at the node. On optional `a` and `b`, the compiler drops the `not` of `not (a /\ b)`. */
export function connected(c: Context, node: Expression, operand: Value): Value {
  if (values.is(operand, "optional")) requireUnnegated(c, node, OPTIONAL_BOOLEAN);
  return operand;
}

/** Where one side of an equivalence is fixed by the time that it is compiled, the compiler may negate the other. */
export function examineEquivalence(c: Context, node: Binary, a: Value, b: Value): void {
  if (!c.owner || c.negatableIn !== c.owner || isLibrary(node.span)) return;
  const negating = node.operator === "xor" || node.operator === "!=";
  for (const [side, other] of [
    [a, b],
    [b, a],
  ]) {
    if (!values.isBoolean(side) || !values.is(other, "bool") || other.expr.op === "cell") continue;
    if (side === negating) refuse(c, node, "one side of an equivalence");
    c.noteRead({ span: node.span, cells: cellsOf(values.asFormula(side)), terms: [], allFixed: true });
  }
}

/** `x < y` with an optional operand. Under a negation, it is false where that is absent. */
function weakOrder(c: Context, node: Binary, both: Expr, result: Value): Value {
  const negated = isNegated(c, node);
  if (negated === false) return result;
  if (!negated) refuse(c, node, "a comparison of optional values");
  c.revise(node.span, "a negated comparison holds where an operand is absent");
  return values.formula(build.and([both, values.asFormula(result)]));
}

/** The result of an operator as the compiler makes it, with its primitive if it compares one variable with a constant. */
export function asCompiled(c: Context, node: Binary, a: Value, b: Value, result: Value): Value {
  const { operator } = node;
  if ((values.is(a, "optional") || values.is(b, "optional")) && /^[<>]=?$/.test(operator)) {
    const isPar = isLibrary(node.span) || (values.isFixed(a) && values.isFixed(b));
    return isPar ? result : weakOrder(c, node, build.and([a, b].map(values.occursOf)), result);
  }
  if (typeof a !== "number" && EQUIVALENCES.has(operator)) {
    examineEquivalence(c, node, a, b);
    const isOptional = /=$/.test(operator) ? isOptionalBoolean : (side: Value): boolean => values.is(side, "optional");
    // The compiler turns the other three into each other, and drops an operand that is fixed.
    if ([a, b].some(isOptional) && !isLibrary(node.span))
      (operator === "=" ? requireUnnegated : refuse)(c, node, OPTIONAL_BOOLEAN);
  }
  const isAtom = typeof a === "number" ? isShifted(b) : typeof b === "number" && isShifted(a);
  const way = isAtom && (operator === "=" || operator === "!=") && c.root && waysOf(c)(c.root).get(node);
  const formula = way ? values.asFormula(result) : undefined;
  if (formula?.op !== "in") return result;
  return values.formula({ ...formula, reified: (operator === "=") === (way === "negated") ? "ne" : "eq" });
}
