/** Arithmetic on integers, fixed or not, and on fixed floats. */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { Unsupported } from "../limits.js";
import type { Context } from "./context.js";
import { Undefined } from "./context.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

export type Arithmetic = "+" | "-" | "*" | "/" | "div" | "mod" | "^";

const NON_ZERO = sets.complement(sets.single(0));
/** No base but -1, 0 and 1 has a higher power that a double holds exactly. */
const HIGHEST_EXPONENT = 53;

function onFloats(operator: Arithmetic, a: number, b: number): number {
  if (operator === "/" && b === 0) throw new Undefined("division by zero");
  if (operator === "+" || operator === "-") return operator === "+" ? a + b : a - b;
  return operator === "*" ? a * b : operator === "^" ? a ** b : a / b;
}

function onIntegers(operator: Arithmetic, a: number, b: number): number {
  if (!Number.isFinite(a + b)) {
    const result = operator === "mod" ? Number.NaN : Math.trunc(onFloats(operator, a, b));
    if (Number.isNaN(result)) throw new Unsupported("it does arithmetic on an infinite bound");
    return result;
  }
  if (operator === "div" || operator === "mod") {
    if (b === 0) throw new Undefined("division by zero");
    return operator === "div" ? build.quotient(a, b) : build.remainder(a, b);
  }
  if (operator !== "^") return build.exact(onFloats(operator, a, b));
  if (b < 0 && a === 0) throw new Undefined("a negative power of zero");
  if (Math.abs(a) <= 1) return a ** Math.abs(b);
  return b < 0 ? 0 : build.exact(Number(BigInt(a) ** BigInt(Math.min(b, HIGHEST_EXPONENT))));
}

/** For a negative exponent it is `1 div base^-exponent`. */
function fixedPower(base: Expr, exponent: number): Expr {
  if (exponent < 0) {
    const unit = (value: number): Expr => build.member(base, sets.single(value));
    return build.linear([1, exponent % 2 === 0 ? 1 : -1], [unit(1), unit(-1)]);
  }
  if (exponent === 0) return build.constant(1);
  const root = fixedPower(base, Math.floor(exponent / 2));
  return build.times(build.times(root, root), exponent % 2 === 1 ? base : build.constant(1));
}

function power(c: Context, base: Expr, exponent: Expr): Expr {
  c.require(build.or([c.within(base, NON_ZERO), c.within(exponent, [0, Infinity])]), "a negative power of zero");
  if (exponent.op === "const") return fixedPower(base, exponent.value);
  const range = c.store.reflected.of(exponent);
  const exponents = sets.range(sets.min(range), sets.max(range));
  if (sets.size(exponents) > 2 * HIGHEST_EXPONENT)
    throw new Unsupported("it has a variable exponent with a wide range");
  const powers = sets.values(exponents).map((value) => fixedPower(base, value));
  return build.element(build.linear([1], [exponent], 1 - sets.min(range)), powers);
}

function onTerms(c: Context, operator: Exclude<Arithmetic, "/">, a: Expr, b: Expr): Expr {
  switch (operator) {
    case "+":
      return build.plus(a, b);
    case "-":
      return build.minus(a, b);
    case "*":
      return build.times(a, b);
    case "^":
      return power(c, a, b);
    default:
      c.require(c.within(b, NON_ZERO), "division by zero");
      return operator === "div" ? build.div(a, b) : build.mod(a, b);
  }
}

export function arithmetic(c: Context, operator: Arithmetic, a: Value, b: Value): Value {
  if (typeof a === "number" && typeof b === "number" && operator !== "/") return onIntegers(operator, a, b);
  const whole = operator === "div" || operator === "mod";
  if (whole && (values.is(a, "float") || values.is(b, "float"))) throw values.expected("an integer", values.float(0));
  if (operator === "/" || values.is(a, "float") || values.is(b, "float")) {
    return values.float(onFloats(operator, values.asFloat(a), values.asFloat(b)));
  }
  const [left, right] = [values.numberOf(a), values.numberOf(b)];
  if (left !== undefined && right !== undefined) return onIntegers(operator, left, right);
  return values.term(onTerms(c, operator, values.asExpr(a), values.asExpr(b)));
}
