/**
 * What a MiniZinc expression evaluates to. Whatever is fixed is held as a plain value, whatever its declared type, so
 * `Term`, `Formula` and `VarSet` always depend on a cell (but for the members of an enum, which are constant terms).
 */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { isFormula } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import { Mistake, Unsupported } from "../limits.js";

/** A `number` is an integer, or one of the two infinities. */
export type Value =
  | number
  | boolean
  | string
  | Term
  | Formula
  | Float
  | FixedSet
  | VarSet
  | { readonly kind: "float-range"; readonly lo: number; readonly hi: number }
  | ArrayValue
  | Optional
  | Struct
  | { readonly kind: "annotation"; readonly name: string; readonly args: readonly Value[] }
  | { readonly kind: "anonymous" };

/** Its members are numbered from 1. */
export interface EnumType {
  readonly name: string;
  readonly labels: readonly string[];
}

export interface Term {
  readonly kind: "int";
  readonly expr: Expr;
  readonly type?: EnumType;
}

export interface Formula {
  readonly kind: "bool";
  readonly expr: Expr;
}

export interface Float {
  readonly kind: "float";
  readonly value: number;
}

export interface FixedSet {
  readonly kind: "set";
  readonly members: IntSet;
  readonly type?: EnumType;
}

export interface VarSet {
  readonly kind: "var-set";
  /** For each possible element, ascending, the formula that says it is in. */
  readonly members: ReadonlyMap<number, Expr>;
  /** For `A intersect B` and `A diff B`: a wider bound, which the compiler has for it on some solvers. */
  readonly widest?: IntSet;
  readonly type?: EnumType;
}

export interface ArrayValue {
  readonly kind: "array";
  /** Each is one range. */
  readonly dims: readonly FixedSet[];
  /** Row by row. */
  readonly elements: readonly Value[];
  /** For a comprehension over set variables: it has an element for each of their possible members. */
  readonly over?: readonly VarSet[];
}

/** A value that may be absent. One that certainly occurs is not wrapped. */
export interface Optional {
  readonly kind: "optional";
  readonly occurs: Expr;
  /** It means nothing where the value is absent. */
  readonly value: Value;
  /** For a declared variable: the values that it can take when it occurs. */
  readonly domain?: IntSet;
}

/** A tuple's fields are named `1`, `2` and so on; a record's are in alphabetical order. */
export interface Struct {
  readonly kind: "struct";
  readonly names: readonly string[];
  readonly fields: readonly Value[];
}

export type Kind = "string" | Extract<Value, object>["kind"];

/** Marks a set of Booleans, whose members are 0 and 1. */
export const BOOLEANS: EnumType = { name: "bool", labels: [] };
export const ABSENT: Optional = { kind: "optional", occurs: build.FALSE, value: 0 };

export function kindOf(value: Value): Kind {
  if (typeof value === "object") return value.kind;
  return typeof value === "number" ? "int" : typeof value === "boolean" ? "bool" : "string";
}

export const is = <K extends Kind>(value: Value, kind: K): value is Extract<Value, { kind: K }> =>
  typeof value === "object" && value.kind === kind;
export const isBoolean = (value: Value): value is boolean | Formula => typeof value === "boolean" || is(value, "bool");
export const isSet = (value: Value): value is FixedSet | VarSet => is(value, "set") || is(value, "var-set");
export const isAbsent = (value: Value): boolean => is(value, "optional") && value.occurs.op === "const";
/** An integer, or a Boolean, which coerces to one. */
export const isIntegral = (value: Value): boolean => kindOf(value) === "int" || isBoolean(value);

export function isFixed(value: Value): boolean {
  if (typeof value !== "object") return true;
  switch (value.kind) {
    case "int":
      return value.expr.op === "const";
    case "array":
      return samples(value).every(isFixed);
    case "struct":
      return value.fields.every(isFixed);
    case "optional":
      return value.occurs.op === "const";
    default:
      return value.kind !== "bool" && value.kind !== "var-set" && value.kind !== "anonymous";
  }
}

export function enumOf(value: Value): EnumType | undefined {
  if (typeof value !== "object") return undefined;
  if (value.kind === "optional") return enumOf(value.value);
  if (value.kind === "array") return samples(value).map(enumOf).find(Boolean);
  return "type" in value ? value.type : undefined;
}

/** The type of a value, for messages. Values with the same description match the same parameters. */
export function describe(value: Value): string {
  if (is(value, "array")) {
    return `array[${value.dims.map(() => "int")}] of ${samples(value).map(describe).sort().at(-1) ?? "anything"}`;
  }
  if (is(value, "struct")) return `(${value.fields.map((f, i) => `${value.names[i]}: ${describe(f)}`).join(", ")})`;
  if (is(value, "optional")) return isAbsent(value) ? "<>" : `var opt ${describe(value.value).replace(/^var /, "")}`;
  const base = enumOf(value)?.name ?? (isSet(value) ? "int" : kindOf(value));
  return `${isFixed(value) ? "" : "var "}${isSet(value) ? "set of " : ""}${base}`;
}

const sampled = memoized((elements: readonly Value[]): Value[] => {
  const byType = new Map<string, Value>();
  for (const element of elements) byType.set(typeof element === "object" ? describe(element) : typeof element, element);
  return [...byType.values()];
});

/** One element of each type, so that an array is checked against a type in constant time. */
export const samples = ({ elements }: ArrayValue): readonly Value[] =>
  elements.length <= 3 ? elements : sampled(elements);

export const expected = (what: string, value: Value): Mistake =>
  new Mistake(`type error: expected ${what}, found ${describe(value)}`);

export function term(expr: Expr, type?: EnumType): Value {
  if (type === BOOLEANS) return formula(build.member(expr, sets.single(1)));
  return expr.op === "const" && !type ? expr.value : { kind: "int", expr, type };
}

/** The member of a type with that number. */
export const typed = (value: number, type: EnumType | undefined): Value =>
  type && Number.isFinite(value) ? term(build.constant(value), type) : value;
export const formula = (expr: Expr): boolean | Formula =>
  expr.op === "const" ? expr.value !== 0 : { kind: "bool", expr };
export const float = (value: number): Float => ({ kind: "float", value });
export const fixedSet = (members: IntSet, type?: EnumType): FixedSet => ({ kind: "set", members, type });
export const array = (dims: readonly FixedSet[], elements: readonly Value[]): ArrayValue => ({
  kind: "array",
  dims,
  elements,
});
export const list = (elements: readonly Value[]): ArrayValue =>
  array([fixedSet(sets.range(1, elements.length))], elements);

export function optional(occurs: Expr, value: Value): Value {
  if (is(value, "optional")) return optional(build.and([occurs, value.occurs]), value.value);
  if (occurs.op === "const") return occurs.value ? value : ABSENT;
  return { kind: "optional", occurs, value };
}

export function record(names: readonly string[], fields: readonly Value[]): Struct {
  const order = names.map((_, i) => i).sort((a, b) => (names[a] < names[b] ? -1 : 1));
  return { kind: "struct", names: order.map((i) => names[i]), fields: order.map((i) => fields[i]) };
}

export const tuple = (fields: readonly Value[]): Struct => ({
  kind: "struct",
  names: fields.map((_, i) => String(i + 1)),
  fields,
});

/** `members` is ascending. */
export function varSet(members: Iterable<readonly [number, Expr]>, type?: EnumType): FixedSet | VarSet {
  const possible = new Map<number, Expr>();
  let fixed = true;
  for (const [element, inside] of members) {
    if (inside.op !== "const") fixed = false;
    if (inside.op !== "const" || inside.value) possible.set(element, inside);
  }
  return fixed ? fixedSet(sets.of(possible.keys()), type) : { kind: "var-set", members: possible, type };
}

export const occursOf = (value: Value): Expr => (is(value, "optional") ? value.occurs : build.TRUE);
export const contentOf = (value: Value): Value => (is(value, "optional") ? value.value : value);

/** The number of a fixed integer, Boolean or member of an enum. */
export function numberOf(value: Value): number | undefined {
  if (typeof value === "number" || typeof value === "boolean") return +value;
  return is(value, "int") && value.expr.op === "const" ? value.expr.value : undefined;
}

export function asInt(value: Value): number {
  const fixed = numberOf(value);
  if (fixed === undefined) throw expected("a fixed integer", value);
  return fixed;
}

export function asFloat(value: Value): number {
  if (is(value, "float")) return value.value;
  if (isIntegral(value) && !isFixed(value)) throw new Unsupported("it does float arithmetic on a variable");
  return asInt(value);
}

export function asExpr(value: Value): Expr {
  if (is(value, "int") || is(value, "bool")) return value.expr;
  if (typeof value === "boolean") return build.bool(value);
  if (typeof value === "number" && Number.isFinite(value)) return build.constant(value);
  if (typeof value === "number") throw new Unsupported("it does arithmetic on an infinite bound");
  if (is(value, "float")) throw new Unsupported("it does float arithmetic on a variable");
  if (is(value, "anonymous")) throw new Unsupported("it computes with the anonymous variable _");
  throw expected("an integer", value);
}

export function asFormula(value: Value): Expr {
  if (!isBoolean(value)) throw expected("a Boolean", value);
  return typeof value === "boolean" ? build.bool(value) : value.expr;
}

/** A 0/1 expression in the form that connectives take. */
export const truth = (expr: Expr): Expr =>
  isFormula(expr) || expr.op === "cell" ? expr : build.member(expr, sets.single(1));

export function asString(value: Value): string {
  if (typeof value !== "string") throw expected("a string", value);
  return value;
}

export function asFixedSet(value: Value): FixedSet {
  if (!is(value, "set")) throw expected("a fixed set", value);
  return value;
}

export function asSet(value: Value): FixedSet | VarSet {
  if (is(value, "float-range")) throw new Unsupported("it uses a set of floats");
  if (!isSet(value)) throw expected("a set", value);
  return value;
}

/** The value with each of its expressions replaced. */
export function mapExprs(value: Value, map: (expr: Expr) => Expr): Value {
  if (typeof value !== "object" || isFixed(value)) return value;
  const inner = (part: Value): Value => mapExprs(part, map);
  switch (value.kind) {
    case "int":
      return term(map(value.expr), value.type);
    case "bool":
      return formula(truth(map(value.expr)));
    case "var-set":
      return varSet(
        [...value.members].map(([element, inside]) => [element, truth(map(inside))]),
        value.type,
      );
    case "array":
      return array(value.dims, value.elements.map(inner));
    case "struct":
      return { ...value, fields: value.fields.map(inner) };
    case "optional":
      return optional(truth(map(value.occurs)), inner(value.value));
    default:
      return value;
  }
}

/** The expressions in a value. */
export function exprsIn(value: Value): Expr[] {
  const exprs: Expr[] = [];
  mapExprs(value, (expr) => exprs[exprs.push(expr) - 1]);
  return exprs;
}
