/** Built-in functions on numbers. */
import * as build from "../../../model/build.js";
import type { Expr } from "../../../model/expr.js";
import * as sets from "../../../model/intset.js";
import { Unsupported } from "../../limits.js";
import { arithmetic } from "../arithmetic.js";
import { asArray, elementsOf } from "../arrays.js";
import { choose, chooseInteger } from "../choice.js";
import { compare } from "../compare.js";
import type { Context } from "../context.js";
import { Undefined } from "../context.js";
import { lifted } from "../enums.js";
import type { Value } from "../value.js";
import * as values from "../value.js";
import type { Builtin, Builtins } from "./builtin.js";
import { taking, unary } from "./builtin.js";

const present = (array: Value): Value[] => elementsOf(array).filter((element) => !values.isAbsent(element));

/** The value where it occurs, else `otherwise`. */
const orElse = (value: Value, otherwise: Expr): Expr =>
  values.is(value, "optional")
    ? chooseInteger(value.occurs, values.asExpr(value.value), otherwise)
    : values.asExpr(value);

export function sum(array: Value, c: Context): Value {
  const elements = present(array);
  if (elements.every(values.isFixed)) return elements.reduce((a, b) => arithmetic(c, "+", a, b), 0);
  return values.term(build.sum(elements.map((element) => orElse(element, build.constant(0)))));
}

function product(array: Value, c: Context): Value {
  const factors = present(array).map((e) => (values.is(e, "optional") ? choose(e.occurs, e.value, 1) : e));
  return factors.reduce((a, b) => arithmetic(c, "*", a, b), 1);
}

/** The place of the first least (or greatest) of some fixed values. */
function placeOfExtreme(name: "min" | "max", elements: readonly Value[]): number {
  if (elements.length === 0) throw new Undefined(`the ${name} of nothing`);
  const beats = (a: Value, b: Value): boolean => values.formula(compare(name === "min" ? "<" : ">", a, b)) === true;
  return elements.reduce((best: number, element, i) => (beats(element, elements[best]) ? i : best), 0);
}

function extremeOf(c: Context, name: "min" | "max", elements: readonly Value[]): Value {
  if (elements.every(values.isFixed)) {
    const best = elements[placeOfExtreme(name, elements)];
    return elements.some((element) => values.is(element, "float")) ? values.float(values.asFloat(best)) : best;
  }
  // The infinity that every integer beats can be left out.
  const finite = elements.filter((element) => element !== (name === "min" ? Infinity : -Infinity));
  const contents = finite.map(values.contentOf);
  c.require(build.or(finite.map(values.occursOf)), `the ${name} of nothing`);
  const terms = contents.map(values.asExpr);
  const [same, opposite] = name === "min" ? [build.min, build.max] : [build.max, build.min];
  const loser = finite.some((element) => values.is(element, "optional")) && opposite(terms);
  const extreme = same(loser ? finite.map((element) => orElse(element, loser)) : terms);
  return values.term(extreme, contents.every(values.isBoolean) ? values.BOOLEANS : values.enumOf(contents[0]));
}

const extreme =
  (name: "min" | "max"): Builtin =>
  (args, c) => {
    const [first] = args;
    if (args.length === 2) return args.some((arg) => values.is(arg, "array")) ? undefined : extremeOf(c, name, args);
    if (args.length !== 1) return undefined;
    if (values.is(first, "float-range")) return values.float(name === "min" ? first.lo : first.hi);
    if (!values.is(first, "set")) return extremeOf(c, name, present(first));
    if (sets.isEmpty(first.members)) throw new Undefined(`the ${name} of an empty set`);
    return values.typed((name === "min" ? sets.min : sets.max)(first.members), first.type);
  };

const argument = (name: "min" | "max"): Builtin =>
  unary((value) => {
    if (!values.isFixed(value)) return undefined;
    const { dims, elements } = asArray(value);
    return values.typed(placeOfExtreme(name, elements) + dims[0].members[0], dims[0].type);
  });

const elementwise = (apply: (value: Value) => Value): Builtin => unary((value, c) => lifted(c, value, apply));

function magnitude(value: Value): Value {
  if (values.is(value, "float")) return values.float(Math.abs(value.value));
  return typeof value === "number" ? Math.abs(value) : values.term(build.abs(values.asExpr(value)));
}

function real(value: number): Value {
  if (Number.isNaN(value)) throw new Undefined("a float function is applied outside its domain");
  return values.float(value);
}

const rounding = (round: (value: number) => number): Builtin =>
  unary((value) => (values.isIntegral(value) ? value : build.exact(round(values.asFloat(value)))));

const REAL_FUNCTIONS = "sqrt exp log10 log2 sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh".split(" ");
const RANDOM = "uniform normal bernoulli binomial poisson exponential".split(" ");

export const NUMBERS: Builtins = {
  sum: unary(sum),
  count: unary(sum),
  product: unary(product),
  min: extreme("min"),
  max: extreme("max"),
  arg_min: argument("min"),
  arg_max: argument("max"),
  abs: elementwise(magnitude),
  pow: taking(2, ([base, exponent], c) => arithmetic(c, "^", base, exponent)),
  bool2int: elementwise((value) => values.term(values.asExpr(value))),
  int2float: elementwise((value) => values.float(values.asFloat(value))),
  bool2float: elementwise((value) => values.float(values.asFloat(value))),
  ceil: rounding(Math.ceil),
  floor: rounding(Math.floor),
  round: rounding((value) => Math.sign(value) * Math.round(Math.abs(value))),
  ln: elementwise((value) => real(Math.log(values.asFloat(value)))),
  log: taking(2, ([base, value]) => real(Math.log(values.asFloat(value)) / Math.log(values.asFloat(base)))),
  ...Object.fromEntries(
    REAL_FUNCTIONS.map((name) => [name, elementwise((value) => real(Math[name as "sqrt"](values.asFloat(value))))]),
  ),
  ...Object.fromEntries(
    RANDOM.map((name) => [
      name,
      (): never => {
        throw new Unsupported("it depends on a random number");
      },
    ]),
  ),
};
