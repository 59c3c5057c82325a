/** MiniZinc's operators. */

import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import type { Binary, BinaryOperator, Expression } from "../ast.js";
import { operandsOf } from "../ast.js";
import { exceeded, LIMITS, Unsupported } from "../limits.js";
import { arithmetic } from "./arithmetic.js";
import { asArray, elementsOf } from "./arrays.js";
import { choose } from "./choice.js";
import { compare, equal, holds } from "./compare.js";
import type { Context, Env } from "./context.js";
import { Undefined } from "./context.js";
import { operand } from "./counting.js";
import { evaluate, evaluatePositive, orFalse } from "./evaluate.js";
import { between } from "./ranges.js";
import { asCompiled, connected } from "./reified.js";
import { combine, contains, isSubset, rangeOf, setOrderOf } from "./sets.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

export function binary(c: Context, node: Binary, env: Env): Value {
  const { operator, left, right } = node;
  if (operator === "/\\" || operator === "\\/") return connective(c, operator, operandsOf(node, operator), env);
  if (operator === "->") return implication(c, left, right, env);
  if (operator === "<-") return implication(c, right, left, env);
  if (operator === "default") return withDefault(c, node, env);
  if (operator === "<->" || operator === "xor") {
    return applyBinary(c, node, booleanOperand(c, left, env), booleanOperand(c, right, env));
  }
  if (operator === "in" && right.kind === "binary" && right.operator === "..") return inRange(c, node, right, env);
  if (left.kind !== "binary") return applyBinary(c, node, operand(c, node, left, env), operand(c, node, right, env));
  // A long sum leans to the left, deeper than the call stack allows.
  const spine = [node];
  let first: Expression = left;
  for (; first.kind === "binary" && CHAINED.has(first.operator); first = first.left) spine.push(first);
  let value = evaluate(c, first, env);
  for (let i = spine.length - 1; i >= 0; i--)
    value = applyBinary(c, spine[i], value, operand(c, spine[i], spine[i].right, env));
  return value;
}

const CHAINED = new Set<BinaryOperator>(["+", "-", "*", "++", "union"]);
const DIVISIONS = new Set<BinaryOperator>(["div", "mod", "/"]);

export const booleanOperand = (c: Context, node: Expression, env: Env): Value =>
  orFalse(c, () => evaluate(c, node, env));

/** An optional Boolean, with `absent` as its truth where it does not occur. */
export function truthOf(value: Value, absent: boolean): Expr {
  if (!values.is(value, "optional")) return values.asFormula(value);
  if (values.isAbsent(value)) return build.bool(absent);
  const holding = values.asFormula(value.value);
  return absent ? build.implies(value.occurs, holding) : build.and([value.occurs, holding]);
}

/** `forall` of an array, or else `exists`. */
export function quantified(every: boolean, array: Value): Value {
  const formulas = elementsOf(array).map((element) => truthOf(element, every));
  return values.formula(every ? build.and(formulas) : build.or(formulas));
}

/** An operand that settles the result ends the evaluation, since models guard asserts and recursion that way. */
export function connective(c: Context, operator: "/\\" | "\\/", operands: readonly Expression[], env: Env): Value {
  const neutral = operator === "/\\";
  const parts: Expr[] = [];
  const noted = c.notes.count;
  for (const operand of operands) {
    const before = c.notes.count;
    const value = orFalse(c, () => evaluatePositive(c, operand, env));
    if (value === !neutral) {
      if (c.notes.count === before) c.notes.dropFrom(noted);
      return value;
    }
    if (value !== neutral) parts.push(truthOf(connected(c, operand, value), neutral));
  }
  if (parts.length === 0) return neutral;
  return values.formula(neutral ? build.and(parts) : build.or(parts));
}

function implication(c: Context, premise: Expression, conclusion: Expression, env: Env): Value {
  const assumed = truthOf(connected(c, conclusion, booleanOperand(c, premise, env)), false);
  if (assumed.op === "const" && !assumed.value) return true;
  const concluded = orFalse(c, () => evaluatePositive(c, conclusion, env));
  return values.formula(build.implies(assumed, truthOf(connected(c, conclusion, concluded), true)));
}

/** `x in a..b` needs no set, however wide the bounds of a variable `a` or `b` are. */
function inRange(c: Context, node: Binary, range: Binary, env: Env): Value {
  const [element, from, to] = [node.left, range.left, range.right].map((part) => evaluate(c, part, env));
  if (values.isFixed(from) && values.isFixed(to)) return applyBinary(c, node, element, rangeOf(c, from, to));
  return values.formula(
    build.and([values.occursOf(element), compare(">=", element, from), compare("<=", element, to)]),
  );
}

function withDefault(c: Context, { left, right }: Binary, env: Env): Value {
  const mark = c.mark();
  const noted = c.notes.count;
  let value: Value = values.ABSENT;
  try {
    value = evaluate(c, left, env);
  } catch (error) {
    if (!(error instanceof Undefined)) throw error;
    c.reset(mark);
  }
  c.notes.dropFrom(noted);
  if (c.locals.length > mark.locals) throw new Unsupported("it applies default to free local variables");
  const usable = build.and([...c.conditions.splice(mark.conditions), values.occursOf(value)]);
  if (usable.op === "const") return usable.value ? value : evaluate(c, right, env);
  const fallback = c.guarded(build.not(usable), () => evaluate(c, right, env));
  return fallback === undefined ? values.contentOf(value) : choose(usable, values.contentOf(value), fallback);
}

function isIn(element: Value, collection: Value): Expr {
  if (values.is(collection, "array")) return build.or(collection.elements.map((other) => equal(element, other)));
  if (values.isAbsent(element)) return build.FALSE;
  if (values.is(element, "optional")) return build.and([element.occurs, isIn(element.value, collection)]);
  if (values.is(collection, "float-range")) {
    const { lo, hi } = collection;
    return build.and([compare(">=", element, values.float(lo)), compare("<=", element, values.float(hi))]);
  }
  return contains(values.asSet(collection), element);
}

function concatenation(c: Context, a: Value, b: Value): Value {
  const lengthOf = (value: Value): number =>
    typeof value === "string" ? value.length : values.is(value, "array") ? value.elements.length : 0;
  if (lengthOf(a) + lengthOf(b) > LIMITS.elements) throw exceeded("elements");
  if (typeof a === "string") return a + values.asString(b);
  if (values.is(a, "struct") && values.is(b, "struct")) {
    const fields = [...a.fields, ...b.fields];
    return a.names[0] === "1" ? values.tuple(fields) : values.record([...a.names, ...b.names], fields);
  }
  const [left, right] = [asArray(a), asArray(b)];
  if (left.dims.length > 1 && right.dims.length > 1) return c.evaluator.library(c, "++", [a, b]);
  return values.list(left.elements.concat(right.elements));
}

/** The `~` operators give an absent result, or true, if an operand is absent. */
function weak(c: Context, operator: BinaryOperator, a: Value, b: Value): Value {
  const both = build.and([values.occursOf(a), values.occursOf(b)]);
  const isComparison = operator.endsWith("=");
  // The compiler then fails the whole model in `max_weak([<> ~+ x, y])`, and so in `span`.
  if (!isComparison && [a, b].some(values.isAbsent) && ![a, b].every(values.isFixed))
    throw new Unsupported(`it applies ${operator} to <> and a variable, which MiniZinc gets wrong`);
  const plain = operator.slice(1) as BinaryOperator;
  const result =
    values.isAbsent(a) || values.isAbsent(b)
      ? undefined
      : c.guarded(both, () => applyOperator(c, plain, values.contentOf(a), values.contentOf(b)));
  if (result === undefined) return isComparison || values.ABSENT;
  return isComparison ? values.formula(build.implies(both, values.asFormula(result))) : values.optional(both, result);
}

export function applyBinary(c: Context, node: Binary, a: Value, b: Value): Value {
  const overloaded = c.program.overloadsOperators
    ? c.evaluator.userOperator(c, node, node.operator, [a, b])
    : undefined;
  if (overloaded !== undefined) return overloaded;
  if (b === 0 && DIVISIONS.has(node.operator)) c.notes.add(node.span, "division by zero");
  return asCompiled(c, node, a, b, applyOperator(c, node.operator, a, b));
}

function applyOperator(c: Context, operator: BinaryOperator, a: Value, b: Value): Value {
  const optional = values.is(a, "optional") || values.is(b, "optional");
  switch (operator) {
    case "+":
    case "-":
    case "*":
    case "/":
    case "div":
    case "mod":
    case "^":
      return optional ? c.evaluator.library(c, operator, [a, b]) : arithmetic(c, operator, a, b);
    case "=":
    case "!=":
    case "<":
    case "<=":
    case ">":
    case ">=":
      if (typeof a === "number" && typeof b === "number") return holds(operator, a, b);
      return values.formula(compare(operator, a, b, setOrderOf(c)));
    case "<->":
    case "xor": {
      if (optional) return c.evaluator.library(c, operator, [a, b]);
      const [left, right] = [values.asFormula(a), values.asFormula(b)];
      return values.formula(build.iff(left, operator === "xor" ? build.not(right) : right));
    }
    case "in":
      // `x + 1 in S` folds to a set of values of `x`, where the compiler makes a variable for the sum.
      if (values.is(a, "int") && a.expr.op === "linear" && a.expr.args.length === 1) c.sawIndirect = true;
      return values.formula(isIn(a, b));
    case "subset":
      return values.formula(isSubset(values.asSet(a), values.asSet(b)));
    case "superset":
      return values.formula(isSubset(values.asSet(b), values.asSet(a)));
    case "union":
    case "intersect":
    case "diff":
    case "symdiff":
      return combine(operator, values.asSet(a), values.asSet(b));
    case "..":
    case "..<":
    case "<..":
    case "<..<":
      return between(c, operator, a, b);
    case "++":
      return concatenation(c, a, b);
    default:
      return weak(c, operator, a, b);
  }
}

export function unary(c: Context, node: Extract<Expression, { kind: "unary" }>, env: Env): Value {
  const { operator } = node;
  const value = operator === "not" ? booleanOperand(c, node.operand, env) : evaluate(c, node.operand, env);
  const overloaded = c.program.overloadsOperators ? c.evaluator.userOperator(c, node, operator, [value]) : undefined;
  if (overloaded !== undefined || values.isAbsent(value)) return overloaded ?? value;
  const content = values.contentOf(value);
  const result =
    operator === "not" ? values.formula(build.not(values.asFormula(content))) : arithmetic(c, operator, 0, content);
  return values.optional(values.occursOf(value), result);
}
