/** Calls of the library in the user's text whose value the arguments' values do not settle. */

import * as build from "../../model/build.js";
import { cellsOf } from "../../model/expr.js";
import type { Call, Expression } from "../ast.js";
import { textOf } from "../ast.js";
import { isLibrary } from "../library.js";
import { Unsupported } from "../limits.js";
import { isReflecting } from "../reflection.js";
import { elementsOf } from "./arrays.js";
import type { Context, Env } from "./context.js";
import { Undefined } from "./context.js";
import { evaluateAll } from "./evaluate.js";
import { userOverloads } from "./overload.js";
import { isOptionalBoolean, isPosted, requireUnnegated } from "./reified.js";
import { dependsOnBound, dependsOnPlaces } from "./sets.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

/** The functions that release 0.1.0 got wrong for some arguments. */
const REVISED = /^(?:(?:arg_)?sort(?:_by)?|(?:int|bool)_lin_\w+|array_intersect|\w*element|enum_(?:next|prev)|deopt)$/;
/** On an empty array, their overloads or the solvers' libraries differ, and it has no element to tell its type by. */
const NOT_ON_EMPTY = /^(?:element|arg_(?:min|max|val)|table|bin_packing_load|inverse\/1|sliding_sum)(?:\/\d+)?$/;
/** The library's reified form of these means something else than the predicate. */
const REIFIED_OTHERWISE = /^(?:sliding_(?:sum|among)|symmetric_all_different)$/;
/** Their reified forms make the whole model false on an empty graph. */
const GRAPHS = /^(?:bounded_)?d?(?:reachable|connected|path|tree|steiner)$|spanning_tree$/;
/** The library leaves a variable free where these are undefined or absent. `x[i]` and `if` do not. */
const NOT_ON_OPTIONAL = /^(?:element|if_then_else)$/;
/** With an undefined argument, these fail the whole model or go on with a made-up value. */
const ALWAYS_EVALUATED = /^(?:element|format|arg_\w+|global_cardinality\w*)$/;
/** FlatZinc's own predicates are reified right only on arguments that are always defined and present. */
const FLATZINC = /^(?:int|bool|set)_(?:lin_)?(?:eq|ne|le|lt|in)$/;

/** The library counts such a value twice against the number of variables, and Gecode does not. */
function coversTwice({ name }: Call, [, cover, , high]: readonly Value[]): boolean {
  if (!/^global_cardinality(?:_closed)?$/.test(name) || high !== undefined || !values.is(cover ?? 0, "array"))
    return false;
  const covered = elementsOf(cover).map(values.numberOf);
  return new Set(covered).size < covered.length;
}

/** A `regular` with a state or a symbol that its table lacks is false, but its reified form makes the whole model false. */
function leavesTable(c: Context, { name }: Call, args: readonly Value[]): boolean {
  const [table, start, accepting] = args.slice(-3);
  if (name !== "regular" || args.length < 4 || !values.is(table, "array") || table.dims.length !== 2) return false;
  const leaves = (terms: readonly Value[], { members }: values.FixedSet): boolean =>
    terms.some(
      (term) => !values.isAbsent(term) && c.within(values.asExpr(values.contentOf(term)), members) !== build.TRUE,
    );
  // The forms that give the number of states check them, and have 0 for no state.
  const states = args.length === 4 ? [start, ...elementsOf(accepting), ...table.elements] : [];
  return leaves(states, table.dims[0]) || leaves(elementsOf(args[0]), table.dims[1]);
}

/** The content of an absent Boolean is a free variable, which matters unless the model asks whether it occurs. */
function hasNoContent({ args, span }: Call, value: Value): boolean {
  if (values.is(value, "array")) return value.elements.some((one) => values.isAbsent(one) || isOptionalBoolean(one));
  const isTested = (test: string): boolean => span.file.text.includes(`${test}(${textOf(args[0].span)})`);
  return values.isAbsent(value) || (isOptionalBoolean(value) && !["occurs", "absent"].some(isTested));
}

/** In `not forall(reverse(b))`, the compiler negates the elements that are variables, and not those that it has fixed. */
function isComputedArray(c: Context, list: Expression, array: Value): boolean {
  const isCall = list.kind === "call" && !/^(?:row|col)$/.test(list.name) && !userOverloads(c, list);
  return ((isCall || list.kind === "let") && !values.isFixed(array)) || isOptional(array);
}

const isEmpty = (value: Value): boolean => values.is(value, "array") && value.elements.length === 0;
const isBooleanArray = (value: Value): boolean =>
  values.is(value, "array") && values.samples(value).some(values.isBoolean);
const isOptional = (value: Value): boolean =>
  values.is(value, "optional") || (values.is(value, "array") && values.samples(value).some(isOptional));

function isUnclearOnEmpty(c: Context, { name }: Call, args: readonly Value[]): boolean {
  if (name === "set_to_ranges") return args.some((set) => values.is(set, "set") && set.members.length === 0);
  if (!(name === "table" ? args.slice(0, 1) : args).some(isEmpty)) return false;
  // An empty array of integers is increasing, and one of sets is not.
  if (/(?:in|de)creasing$/.test(name)) return c.store.variables.some(({ kind }) => kind === "set");
  return NOT_ON_EMPTY.test(`${name}/${args.length}`);
}

/** Throws `Unsupported` where an undefined argument does not just make the call undefined. */
export function argumentsOf(c: Context, call: Call, env: Env): Value[] {
  try {
    return evaluateAll(c, call.args, env);
  } catch (error) {
    const isEvaluated = ALWAYS_EVALUATED.test(call.name) && !isLibrary(call.span) && !userOverloads(c, call);
    if (!(error instanceof Undefined && isEvaluated) || c.declarations.returnsBoolean(call)) throw error;
    throw new Unsupported(`it applies ${call.name} to an undefined term, which MiniZinc does not treat as undefined`);
  }
}

/** Notes the domains that the call reads. Throws `Unsupported` if its value is the compiler's choice. */
export function examineCall(c: Context, call: Call, args: readonly Value[]): void {
  const { name, span } = call;
  if (REVISED.test(name) || REIFIED_OTHERWISE.test(name))
    c.revise(span, `it gave ${name} another value than MiniZinc does`);
  if (name === "deopt" && args.some((arg) => hasNoContent(call, arg)))
    throw new Unsupported("it applies deopt to what may be absent, and MiniZinc leaves the result open");
  if (isUnclearOnEmpty(c, call, args)) throw new Unsupported(`it applies ${name} to an empty array or set`);
  if (coversTwice(call, args))
    throw new Unsupported(`its ${name} lists a value twice, which solvers take in different ways`);
  if ((name === "forall" || name === "exists") && args.length === 1 && isComputedArray(c, call.args[0], args[0]))
    requireUnnegated(c, call, `the ${name} of a computed array`);
  if (NOT_ON_OPTIONAL.test(name) && args.some(isOptional))
    throw new Unsupported(`it applies ${name} to optional values, for which MiniZinc leaves variables free`);
  if (name === "element" && isBooleanArray(args[args.length - 1]))
    throw new Unsupported("it calls the function element on Booleans, which may be false or undefined out of range");
  const isPartial = c.conditions.length > 0 || args.some((arg) => values.is(arg, "optional"));
  const isOtherwise =
    REIFIED_OTHERWISE.test(name) ||
    leavesTable(c, call, args) ||
    (GRAPHS.test(name) && args.some(isEmpty)) ||
    (FLATZINC.test(name) && isPartial);
  if (isOtherwise && !isPosted(c, call))
    throw new Unsupported(`it reifies ${name}, which then means something else in MiniZinc`);
  for (const arg of args) {
    if (values.is(arg, "var-set") && arg.widest && isReflecting(call)) dependsOnBound(c, arg, span);
    if (values.is(arg, "array") && name === "length") dependsOnPlaces(c, arg, span);
  }
  if (!isReflecting(call)) return;
  if (name !== "is_fixed" && name !== "fix" && args.some(values.isAbsent))
    throw new Unsupported(`it applies ${name} to <>`);
  const exprs = args.flatMap(values.exprsIn);
  c.noteRead({
    span,
    call,
    cells: exprs.flatMap(cellsOf),
    terms: exprs.filter(({ op }) => op !== "cell").map(cellsOf),
  });
}
