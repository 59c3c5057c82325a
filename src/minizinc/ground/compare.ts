/** Comparisons of values of every type. */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { Mistake } from "../limits.js";
import { asArray } from "./arrays.js";
import type { SetOrder } from "./sets.js";
import { asLists, setsEqual } from "./sets.js";
import { show } from "./show.js";
import type { ArrayValue, Value } from "./value.js";
import * as values from "./value.js";

export type Comparison = "=" | "!=" | "<" | "<=" | ">" | ">=";

export function holds(operator: Comparison, a: number | string, b: number | string): boolean {
  switch (operator) {
    case "=":
      return a === b;
    case "!=":
      return a !== b;
    case "<":
      return a < b;
    case "<=":
      return a <= b;
    case ">":
      return a > b;
    case ">=":
      return a >= b;
  }
}

const MIRRORED = { "=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<=" } as const;

/** The integers that stand in the relation to a finite number, which need not be whole. */
function satisfying(operator: Comparison, bound: number): IntSet {
  const [floor, ceiling] = [Math.floor(bound), Math.ceil(bound)];
  switch (operator) {
    case "=":
      return sets.range(ceiling, floor);
    case "!=":
      return sets.complement(sets.range(ceiling, floor));
    case "<":
      return sets.range(-Infinity, ceiling - 1);
    case "<=":
      return sets.range(-Infinity, floor);
    case ">":
      return sets.range(floor + 1, Infinity);
    case ">=":
      return sets.range(ceiling, Infinity);
  }
}

const ORIGIN = new Map(Object.values(MIRRORED).map((operator) => [operator, satisfying(operator, 0)]));

function compareNumbers(operator: Comparison, a: Value, b: Value): Expr {
  const [left, right] = [a, b].map((value) => (values.is(value, "float") ? value.value : values.numberOf(value)));
  if (left !== undefined) {
    return right === undefined ? compareNumbers(MIRRORED[operator], b, a) : build.bool(holds(operator, left, right));
  }
  const term = values.asExpr(a);
  if (right === undefined) return build.member(build.minus(term, values.asExpr(b)), ORIGIN.get(operator) ?? sets.ALL);
  return Number.isFinite(right)
    ? build.member(term, satisfying(operator, right))
    : build.bool(holds(operator, 0, right));
}

export const sameIndexSets = (a: ArrayValue, b: ArrayValue): boolean =>
  a.elements.length + b.elements.length === 0 ||
  (a.dims.length === b.dims.length && a.dims.every((dim, d) => sets.equal(dim.members, b.dims[d].members)));

/** The parts of two arrays or of two tuples or records, which are compared place by place. */
function partsOf(a: Value, b: Value): [readonly Value[], readonly Value[]] {
  if (values.is(a, "struct") && values.is(b, "struct") && `${a.names}` === `${b.names}`) return [a.fields, b.fields];
  if (!values.is(a, "array") && !values.is(b, "array")) {
    throw new Mistake(`type error: cannot compare ${values.describe(a)} with ${values.describe(b)}`);
  }
  const [left, right] = [asArray(a), asArray(b)];
  if (sameIndexSets(left, right)) return [left.elements, right.elements];
  throw new Mistake(`cannot compare arrays with index sets [${left.dims.map(show)}] and [${right.dims.map(show)}]`);
}

const isNumeric = (value: Value): boolean => values.isIntegral(value) || values.is(value, "float");

export function equal(a: Value, b: Value): Expr {
  if (values.isBoolean(a) && values.isBoolean(b)) return build.iff(values.asFormula(a), values.asFormula(b));
  if (isNumeric(a) && isNumeric(b)) return compareNumbers("=", a, b);
  if (values.is(a, "anonymous") || values.is(b, "anonymous")) return build.TRUE;
  if (values.is(a, "optional") || values.is(b, "optional")) {
    const together = build.iff(values.occursOf(a), values.occursOf(b));
    if (values.isAbsent(a) || values.isAbsent(b)) return together;
    const same = equal(values.contentOf(a), values.contentOf(b));
    if (!values.is(a, "optional") || !values.is(b, "optional")) return build.and([together, same]);
    return build.and([together, build.implies(a.occurs, same)]);
  }
  if (values.isSet(a) && values.isSet(b)) return setsEqual(a, b);
  const kind = values.kindOf(a);
  if (kind === values.kindOf(b) && (kind === "string" || kind === "annotation" || kind === "float-range")) {
    return build.bool(show(a) === show(b));
  }
  const [left, right] = partsOf(a, b);
  return build.and(left.map((part, i) => equal(part, right[i])));
}

/** Lexicographic order. A proper prefix comes first. */
export function lexicographic(a: readonly Value[], b: readonly Value[], orEqual: boolean, order: SetOrder): Expr {
  const length = Math.min(a.length, b.length);
  const onTie = a.length === b.length ? orEqual : a.length < b.length;
  const parts = [...a.slice(0, length), ...b.slice(0, length)];
  if (length > 1 && parts.every(values.isIntegral) && !parts.every(values.isFixed)) {
    return build.global({ name: "lex", strict: !onTie }, parts.map(values.asExpr));
  }
  if (length === 0) return build.bool(onTie);
  let rest = before(a[length - 1], b[length - 1], onTie, order);
  for (let i = length - 2; i >= 0; i--) {
    rest = build.or([before(a[i], b[i], false, order), build.and([equal(a[i], b[i]), rest])]);
  }
  return rest;
}

function before(a: Value, b: Value, orEqual: boolean, order: SetOrder): Expr {
  const operator = orEqual ? "<=" : "<";
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(operator, a, b);
  if (values.isAbsent(a) || values.isAbsent(b)) return build.TRUE;
  if (values.is(a, "optional") || values.is(b, "optional")) {
    const both = build.and([values.occursOf(a), values.occursOf(b)]);
    return build.implies(both, before(values.contentOf(a), values.contentOf(b), orEqual, order));
  }
  if (values.isSet(a) && values.isSet(b)) return order(a, b, orEqual);
  if (typeof a === "string" && typeof b === "string") return build.bool(holds(operator, a, b));
  return lexicographic(...partsOf(a, b), orEqual, order);
}

export function compare(operator: Comparison, a: Value, b: Value, order: SetOrder = asLists): Expr {
  if (operator === "=") return equal(a, b);
  if (operator === "!=" && values.isBoolean(a) && values.isBoolean(b)) {
    return build.iff(values.asFormula(a), build.not(values.asFormula(b)));
  }
  if (isNumeric(a) && isNumeric(b)) return compareNumbers(operator, a, b);
  if (operator === "!=") return build.not(equal(a, b));
  return operator[0] === "<" ? before(a, b, operator === "<=", order) : before(b, a, operator === ">=", order);
}
