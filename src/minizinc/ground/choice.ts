/** Choosing among values of any type by a variable: the two ways are a condition and an index. */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { Unsupported } from "../limits.js";
import { memberOf, possibleElements } from "./sets.js";
import type { ArrayValue, Struct, Value } from "./value.js";
import * as values from "./value.js";

/** Picks one of as many expressions as there are alternatives. */
interface Picker {
  integer(alternatives: readonly Expr[]): Expr;
  formula(alternatives: readonly Expr[]): Expr;
}

function pickParts(picker: Picker, alternatives: readonly (ArrayValue | Struct)[]): Value[] {
  const parts = alternatives.map((value) => (value.kind === "array" ? value.elements : value.fields));
  if (parts.some(({ length }) => length !== parts[0].length)) {
    throw new Unsupported("it chooses among arrays of different lengths by a variable");
  }
  return parts[0].map((_, i) =>
    pick(
      picker,
      parts.map((part) => part[i]),
    ),
  );
}

function pick(picker: Picker, alternatives: readonly Value[]): Value {
  const [first] = alternatives;
  if (alternatives.some((value) => values.is(value, "optional"))) {
    const present = alternatives.find((value) => !values.isAbsent(value)) ?? first;
    const contents = alternatives.map((value) => values.contentOf(values.isAbsent(value) ? present : value));
    return values.optional(picker.formula(alternatives.map(values.occursOf)), pick(picker, contents));
  }
  if (alternatives.every(values.isBoolean)) return values.formula(picker.formula(alternatives.map(values.asFormula)));
  const type = alternatives.map(values.enumOf).find(Boolean);
  if (values.isSet(first)) {
    const operands = alternatives.map(values.asSet);
    const inside = (element: number): Expr => picker.formula(operands.map((set) => memberOf(set, element)));
    return values.varSet(
      possibleElements(operands).map((element) => [element, inside(element)]),
      type,
    );
  }
  if (values.is(first, "array") && alternatives.every((value) => values.is(value, "array"))) {
    return values.array(first.dims, pickParts(picker, alternatives));
  }
  if (values.is(first, "struct") && alternatives.every((value) => values.is(value, "struct"))) {
    return { ...first, fields: pickParts(picker, alternatives) };
  }
  return values.term(picker.integer(alternatives.map(values.asExpr)), type);
}

function chooseFormula(test: Expr, then: Expr, otherwise: Expr): Expr {
  if (then.op === "const") return then.value ? build.or([test, otherwise]) : build.and([build.not(test), otherwise]);
  if (otherwise.op === "const") return otherwise.value ? build.implies(test, then) : build.and([test, then]);
  return values.truth(build.ite(test, then, otherwise));
}

/** `if test then a else b`. Between constants it is linear in the test, which keeps a sum of such terms a sum. */
export function chooseInteger(test: Expr, a: Expr, b: Expr): Expr {
  if (a.op !== "const" || b.op !== "const") return build.ite(test, a, b);
  return build.linear([build.exact(a.value - b.value)], [test], b.value);
}

export function choose(test: Expr, then: Value, otherwise: Value): Value {
  if (test.op === "const") return test.value ? then : otherwise;
  const picker: Picker = {
    integer: ([a, b]) => chooseInteger(test, a, b),
    formula: ([a, b]) => chooseFormula(test, a, b),
  };
  return pick(picker, [then, otherwise]);
}

/** The expressions of arrays of plain integers, so that all accesses to one array share them. */
const constants = new WeakMap<readonly Value[], Expr[]>();

/** `alternatives[index - 1]`. It is some value of their type where the index is out of range. */
export function select(index: Expr, alternatives: readonly Value[]): Value {
  if (!constants.has(alternatives) && alternatives.every((value) => typeof value === "number")) {
    constants.set(alternatives, alternatives.map(values.asExpr));
  }
  const known = constants.get(alternatives);
  if (known) return values.term(build.element(index, known));
  const formula = (items: readonly Expr[]): Expr => {
    if (items.some((item) => item.op !== "const")) return values.truth(build.element(index, items));
    return build.member(index, sets.of(items.flatMap((item, i) => (item.op === "const" && item.value ? [i + 1] : []))));
  };
  return pick({ integer: (items) => build.element(index, items), formula }, alternatives);
}
