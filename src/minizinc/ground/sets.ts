/** Operations on sets. A set that depends on variables is a formula for each possible element. */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { exceeded, LIMITS, Unsupported } from "../limits.js";
import type { Context } from "./context.js";
import type { FixedSet, Value, VarSet } from "./value.js";
import * as values from "./value.js";

type AnySet = FixedSet | VarSet;

export function memberOf(set: AnySet, element: number): Expr {
  return set.kind === "set" ? build.bool(sets.has(set.members, element)) : (set.members.get(element) ?? build.FALSE);
}

/** The elements that may be in the set. */
export const upperBound = (set: AnySet): IntSet => (set.kind === "set" ? set.members : sets.of(set.members.keys()));

/** The members of a set that is to have a cell or formula for each. */
export function enumerated(set: IntSet): number[] {
  if (!Number.isFinite(sets.size(set))) throw new Unsupported("it has a set variable without a finite bound");
  if (sets.size(set) > LIMITS.setElements) throw exceeded("setElements");
  return sets.values(set);
}

export const possibleElements = (operands: readonly AnySet[]): number[] =>
  enumerated(operands.map(upperBound).reduce(sets.union, sets.EMPTY));

/** The set of the values that occur. */
export function setOf(c: Context, elements: readonly Value[]): Value {
  const present = elements.filter((element) => !values.isAbsent(element));
  if (present.some((element) => values.is(element, "float"))) throw new Unsupported("it uses a set of floats");
  const contents = present.map(values.contentOf);
  const booleans = contents.length > 0 && contents.every(values.isBoolean);
  const type = booleans ? values.BOOLEANS : contents.map(values.enumOf).find(Boolean);
  if (present.every(values.isFixed)) return values.fixedSet(sets.of(present.map(values.asInt)), type);
  c.sawIndirect = true;
  const reasons = new Map<number, Expr[]>();
  for (const element of present) {
    const term = values.asExpr(values.contentOf(element));
    const candidates = enumerated(c.store.reflected.of(term));
    c.allocate(candidates.length);
    for (const candidate of candidates) {
      if (!reasons.has(candidate)) reasons.set(candidate, []);
      reasons.get(candidate)?.push(build.and([values.occursOf(element), build.member(term, sets.single(candidate))]));
    }
  }
  const ascending = [...reasons].sort(([a], [b]) => a - b);
  return values.varSet(
    ascending.map(([element, why]) => [element, build.or(why)]),
    type,
  );
}

/** `from..to` */
export function rangeOf(c: Context, from: Value, to: Value): Value {
  if (values.is(from, "float") || values.is(to, "float")) {
    return { kind: "float-range", lo: values.asFloat(from), hi: values.asFloat(to) };
  }
  const booleans = values.isBoolean(from) && values.isBoolean(to);
  const type = booleans ? values.BOOLEANS : (values.enumOf(from) ?? values.enumOf(to));
  const [first, last] = [values.numberOf(from), values.numberOf(to)];
  if (first !== undefined && last !== undefined) return values.fixedSet(sets.range(first, last), type);
  c.sawIndirect = true;
  const [lo, hi] = [values.asExpr(from), values.asExpr(to)];
  const elements = enumerated(sets.range(sets.min(c.store.reflected.of(lo)), sets.max(c.store.reflected.of(hi))));
  const inside = (element: number): Expr =>
    build.and([build.member(lo, [-Infinity, element]), build.member(hi, [element, Infinity])]);
  return values.varSet(
    elements.map((element) => [element, inside(element)]),
    type,
  );
}

export function contains(set: AnySet, element: Value): Expr {
  const fixed = values.numberOf(element);
  if (fixed !== undefined) return memberOf(set, fixed);
  const term = values.asExpr(element);
  if (set.kind === "set") return build.member(term, set.members);
  return build.or([...set.members].map(([value, inside]) => build.and([build.member(term, [value, value]), inside])));
}

export function isSubset(a: AnySet, b: AnySet): Expr {
  if (a.kind === "set" && !sets.isSubset(a.members, upperBound(b))) return build.FALSE;
  if (a.kind === "set" && b.kind === "set") return build.TRUE;
  return build.and(possibleElements([a]).map((element) => build.implies(memberOf(a, element), memberOf(b, element))));
}

export function setsEqual(a: AnySet, b: AnySet): Expr {
  if (a.kind === "set" || b.kind === "set") return build.and([isSubset(a, b), isSubset(b, a)]);
  return build.and(possibleElements([a, b]).map((element) => build.iff(memberOf(a, element), memberOf(b, element))));
}

/**
 * Two orders are in use, and both go by the least element that is in one set only. The compiler orders fixed sets as
 * their ascending lists. Gecode, which is left to order set variables, puts first the set that lacks that element.
 */
export function setBefore(a: AnySet, b: AnySet, orEqual: boolean): Expr {
  if (a.kind === "set" && b.kind === "set") {
    const first = sets.min(OPERATIONS.symdiff.fixed(a.members, b.members));
    if (first === undefined) return build.bool(orEqual);
    return build.bool(sets.has(a.members, first) ? sets.max(b.members) > first : !(sets.max(a.members) > first));
  }
  return possibleElements([a, b]).reduceRight((rest, element) => {
    const [notInA, inB] = [build.not(memberOf(a, element)), memberOf(b, element)];
    return build.or([build.and([notInA, inB]), build.and([build.or([notInA, inB]), rest])]);
  }, build.bool(orEqual));
}

const OPERATIONS = {
  union: { fixed: sets.union, inside: (a: Expr, b: Expr): Expr => build.or([a, b]) },
  intersect: { fixed: sets.intersect, inside: (a: Expr, b: Expr): Expr => build.and([a, b]) },
  diff: { fixed: sets.subtract, inside: (a: Expr, b: Expr): Expr => build.and([a, build.not(b)]) },
  symdiff: {
    fixed: (a: IntSet, b: IntSet): IntSet => sets.union(sets.subtract(a, b), sets.subtract(b, a)),
    inside: (a: Expr, b: Expr): Expr => build.iff(a, build.not(b)),
  },
};

export function combine(operator: keyof typeof OPERATIONS, a: AnySet, b: AnySet): AnySet {
  const { fixed, inside } = OPERATIONS[operator];
  const type = a.type ?? b.type;
  if (a.kind === "set" && b.kind === "set") return values.fixedSet(fixed(a.members, b.members), type);
  const bounding = operator === "intersect" ? [a.kind === "set" ? b : a] : operator === "diff" ? [a] : [a, b];
  const elements = possibleElements(bounding);
  return values.varSet(
    elements.map((element) => [element, inside(memberOf(a, element), memberOf(b, element))]),
    type,
  );
}

export const cardinality = (set: AnySet): Value =>
  set.kind === "set" ? sets.size(set.members) : values.term(build.sum([...set.members.values()]));
