/** The globals that only link atoms. Each is a list of parts: the restrictions of ranges, then one link for each pair. */

import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Expression } from "../ast.js";
import { exceeded, LIMITS, Mistake } from "../limits.js";
import type { Context } from "./context.js";
import type { ArrayOf, Type } from "./declared.js";
import { userOverloads } from "./overload.js";
import { isSubset, memberOf, upperBound } from "./sets.js";
import type { ArrayValue, FixedSet, Value } from "./value.js";
import * as values from "./value.js";

/** An integer or a set, as one side of a channel sees it. */
interface Side {
  /** `= value`, or `value ∈`. */
  atom(value: number): Expr;
  within(range: FixedSet): Expr;
}

function sideOf(c: Context, value: Value): Side {
  if (values.isSet(value))
    return { atom: (element) => memberOf(value, element), within: (range) => isSubset(value, range) };
  const term = values.asExpr(value);
  const atom = (v: number): Expr =>
    term.op === "cell"
      ? { op: "in", args: [term], set: sets.single(v), reified: "eq" }
      : build.member(term, sets.single(v));
  return { atom, within: ({ members }) => c.within(term, members) };
}

/** An equivalence, which is left unfolded unless it is fixed. */
export const link = (a: Expr, b: Expr): Expr =>
  a.op === "const" && b.op === "const" ? build.iff(a, b) : build.equivalence(a, b);

/** `f[i]` has the atom `j` exactly when `g[j]` has the atom `i`. */
function linked(c: Context, f: ArrayValue, g: ArrayValue): Expr[] {
  const [left, right] = [f, g].map(({ elements }) => elements.map((element) => sideOf(c, element)));
  const [[i0], [j0]] = [f.dims[0].members, g.dims[0].members];
  if (left.length * right.length > LIMITS.instances) throw exceeded("instances");
  return [
    ...left.map((side) => side.within(g.dims[0])),
    ...right.map((side) => side.within(f.dims[0])),
    ...left.flatMap((a, i) => {
      c.allocate(right.length);
      return right.map((b, j) => link(a.atom(j0 + j), b.atom(i0 + i)));
    }),
  ];
}

const isListOf = (value: Value, test: (element: Value) => boolean): value is ArrayValue =>
  values.is(value, "array") && value.dims.length === 1 && values.samples(value).every(test);

type Channel = (args: readonly Value[], c: Context) => Expr[] | undefined;

const between =
  (first: (value: Value) => boolean, second: (value: Value) => boolean): Channel =>
  ([f, g, ...rest], c) =>
    g !== undefined && rest.length === 0 && isListOf(f, first) && isListOf(g, second) ? linked(c, f, g) : undefined;

const setToBooleans: Channel = ([set, booleans = 0]) => {
  if (!values.isSet(set) || !isListOf(booleans, values.isBoolean)) return undefined;
  const { members } = booleans.dims[0];
  if (!sets.isSubset(upperBound(set), members)) {
    throw new Mistake(
      "assertion failed: the Booleans' index set must hold all possible elements of the set",
      "assertion",
    );
  }
  return booleans.elements.map((b, i) => link(values.asFormula(b), memberOf(set, members[0] + i)));
};

/** Each gives `undefined` for arguments that are the library's to handle. */
export const CHANNELS: ReadonlyMap<string, Channel> = new Map([
  ["inverse", between(values.isIntegral, values.isIntegral)],
  ["int_set_channel", between(values.isIntegral, values.isSet)],
  ["inverse_set", between(values.isSet, values.isSet)],
  ["link_set_to_booleans", setToBooleans],
]);

/** The argument of `inverse` called as a function. */
export function inverseCall(c: Context, node: Expression): Expression | undefined {
  const isCall = node.kind === "call" && node.name === "inverse" && node.args.length === 1;
  return isCall && !userOverloads(c, node) ? node.args[0] : undefined;
}

/** The type of variables that can hold `inverse(f)` within a declared type, and their channel with `f`. */
export function inverseOf(
  c: Context,
  f: ArrayValue,
  declared: ArrayOf,
): { type: Type; parts(g: ArrayValue): Expr[] } | undefined {
  const [element] = declared.elements;
  if (!isListOf(f, values.isIntegral) || f.elements.length === 0 || element?.kind !== "scalar") return undefined;
  const range = f.elements.map((value) => c.store.reflected.of(values.asExpr(value))).reduce(sets.union);
  const dim = values.fixedSet(sets.range(sets.min(range), sets.max(range)), values.enumOf(f));
  if (!sets.equal(declared.dims?.[0]?.members ?? dim.members, dim.members) || !Number.isFinite(sets.size(range)))
    return undefined;
  return {
    type: { kind: "array", dims: [dim], elements: [{ ...element, base: "int", domain: element.domain ?? f.dims[0] }] },
    parts: (g) => linked(c, f, g),
  };
}
