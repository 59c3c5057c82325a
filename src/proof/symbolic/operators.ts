/** MiniZinc's binary operators on symbolic values. */
import type { BinaryOperator } from "../../minizinc/ast.js";
import type { Term } from "./term.js";
import * as t from "./term.js";
import type { Translation } from "./translation.js";
import type { SetValue, Value } from "./value.js";
import * as v from "./value.js";

type Operation = (a: Term, b: Term) => Term;
type Table<T> = Partial<Record<BinaryOperator, T>>;

const xor: Operation = (a, b) => t.not(t.iff(a, b));

const CONNECTIVES: Table<Operation> = {
  "/\\": t.and,
  "\\/": t.or,
  "->": t.implies,
  "<-": (a, b) => t.implies(b, a),
  "<->": t.iff,
  xor,
};

const COMPARISONS: Table<Operation> = {
  "=": t.eq,
  "!=": t.ne,
  "<": t.lt,
  "<=": t.le,
  ">": (a, b) => t.lt(b, a),
  ">=": (a, b) => t.le(b, a),
};

const ARITHMETIC: Table<Operation> = { "+": t.plus, "-": t.minus, "*": t.times, div: t.div, mod: t.mod };

/** How far each end of a range lies inside the bound that is written. */
const RANGES: Table<[number, number]> = { "..": [0, 0], "..<": [0, -1], "<..": [1, 0], "<..<": [1, -1] };

const SET_OPERATIONS: Table<[has: Operation, may: Operation]> = {
  union: [t.or, t.or],
  intersect: [t.and, t.and],
  diff: [(a, b) => t.and(a, t.not(b)), (a) => a],
  symdiff: [xor, t.or],
};

/** What a relation between two sets says of each element. */
const SET_RELATIONS: Table<Operation> = {
  "=": (a, b) => (a === false ? t.not(b) : b === false ? t.not(a) : t.iff(a, b)),
  subset: t.implies,
  superset: (a, b) => t.implies(b, a),
};

/** A relation between sets as a formula about `ELEMENT` that must hold for every integer, if it is one. */
export function elementwise(operator: BinaryOperator, a: Value, b: Value): Term | undefined {
  return a.kind === "set" && b.kind === "set" ? SET_RELATIONS[operator]?.(a.has, b.has) : undefined;
}

function onSets(context: Translation, operator: BinaryOperator, a: SetValue, b: SetValue): Value {
  const operation = SET_OPERATIONS[operator];
  if (operation) return { kind: "set", has: operation[0](a.has, b.has), may: operation[1](a.may, b.may) };
  if (operator === "!=") return v.bool(t.not(v.asBool(onSets(context, "=", a, b))));
  const each = elementwise(operator, a, b) ?? v.refuse(`${operator} on sets`);
  const piece = v.elementsOf(v.fixedSet(t.or(a.may, b.may)), context.fresh("e"));
  return v.bool(v.every([piece], (element) => v.atElement(each, v.asInt(element))));
}

export function operate(context: Translation, operator: BinaryOperator, a: Value, b: Value): Value {
  if (operator === "++") return { kind: "array", pieces: () => [a, b].flatMap((part) => v.asArray(part).pieces()) };
  if (operator === "in") return v.bool(v.member(v.asInt(a), v.asSet(b)));
  if (a.kind === "set" && b.kind === "set") return onSets(context, operator, a, b);
  const connective = CONNECTIVES[operator];
  if (connective) return v.bool(connective(v.asBool(a), v.asBool(b)));
  const [x, y] = [v.asInt(a), v.asInt(b)];
  const comparison = COMPARISONS[operator];
  if (comparison) return v.bool(comparison(x, y));
  const inset = RANGES[operator];
  if (inset) return v.range(t.plus(v.fixed(x, "range"), inset[0]), t.plus(v.fixed(y, "range"), inset[1]));
  if (operator === "div" || operator === "mod") context.definedIf(t.ne(y, 0));
  return v.int((ARITHMETIC[operator] ?? v.refuse(`the operator ${operator}`))(x, y));
}
