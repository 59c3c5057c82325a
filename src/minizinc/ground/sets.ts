/** Operations on sets. A set that depends on variables is a formula for each possible element. */
import * as build from "../../model/build.js";
import type { Span } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { isLibrary } from "../library.js";
import { exceeded, LIMITS, Unsupported } from "../limits.js";
import type { Context } from "./context.js";
import type { ArrayValue, FixedSet, Value, VarSet } from "./value.js";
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

/** The meaning at `span` depends on which members the compiler thinks possible for the set. */
export function dependsOnBound(c: Context, set: VarSet, span: Span): void {
  if (isLibrary(span)) return;
  c.revise(span, "a generator over a set variable goes over all that the compiler thinks may be in it");
  if (set.widest) throw new Unsupported("it depends on the upper bound of a set expression, which differs by solver");
  c.noteRead({ span, cells: values.exprsIn(set).flatMap(cellsOf), terms: [] });
}

/** The meaning at `span` depends on how many elements the array has, or on their places. */
export function dependsOnPlaces(c: Context, { over }: ArrayValue, span: Span): void {
  if (over) for (const set of over) dependsOnBound(c, set, span);
}

export type SetOrder = (a: AnySet, b: AnySet, orEqual: boolean) => Expr;

/** The language's order: that of the sets' ascending lists. The least element that only one set has decides. */
export const asLists: SetOrder = (a, b, orEqual) => {
  if (a.kind === "set" && b.kind === "set") {
    const first = sets.min(OPERATIONS.symdiff.fixed(a.members, b.members));
    if (first === undefined) return build.bool(orEqual);
    return build.bool(sets.has(a.members, first) ? sets.max(b.members) > first : !(sets.max(a.members) > first));
  }
  let [rest, aGoesOn, bGoesOn] = [build.bool(orEqual), build.FALSE, build.FALSE];
  for (const element of possibleElements([a, b]).reverse()) {
    const [inA, inB] = [memberOf(a, element), memberOf(b, element)];
    rest = build.or([
      build.and([build.iff(inA, inB), rest]),
      build.and([inA, build.not(inB), bGoesOn]),
      build.and([build.not(inA), inB, build.not(aGoesOn)]),
    ]);
    [aGoesOn, bGoesOn] = [build.or([inA, aGoesOn]), build.or([inB, bGoesOn])];
  }
  return rest;
};

/** Gecode puts first the set that lacks the least element on which the two differ. */
const asInGecode: SetOrder = (a, b, orEqual) =>
  possibleElements([a, b]).reduceRight((rest, element) => {
    const [notInA, inB] = [build.not(memberOf(a, element)), memberOf(b, element)];
    return build.or([build.and([notInA, inB]), build.and([build.or([notInA, inB]), rest])]);
  }, build.bool(orEqual));

/** The compiler orders sets that it knows to be fixed, and leaves the others to the solver, if that has sets. */
export const setOrderOf =
  (c: Context): SetOrder =>
  (a, b, orEqual) => {
    if (a.kind === "set" && b.kind === "set") return asLists(a, b, orEqual);
    // Without an owner, an item that is already grounded is being evaluated again.
    const span = c.owner;
    if (!span) return (c.program.withoutSets ? asLists : asInGecode)(a, b, orEqual);
    c.revise(span, "only Gecode has an order of its own for sets, and only for those that the compiler has not fixed");
    if (c.program.withoutSets) return asLists(a, b, orEqual);
    c.ordersSets = true;
    c.noteRead({ span, cells: [a, b].flatMap(values.exprsIn).flatMap(cellsOf), terms: [], allFixed: true });
    return asInGecode(a, b, orEqual);
  };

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
  const result = values.varSet(
    elements.map((element) => [element, inside(memberOf(a, element), memberOf(b, element))]),
    type,
  );
  const widest = (operator === "diff" ? [a] : [a, b]).map((set) => ("widest" in set && set.widest) || upperBound(set));
  const all = widest.filter((bound) => sets.size(bound) <= LIMITS.setElements).reduce(sets.union, sets.EMPTY);
  return result.kind === "set" || sets.size(all) <= result.members.size ? result : { ...result, widest: all };
}

export const cardinality = (set: AnySet): Value =>
  set.kind === "set" ? sets.size(set.members) : values.term(build.sum([...set.members.values()]));
