/**
 * Translates an expression with the parameters symbolic. What it cannot translate exactly, it refuses.
 * `minizinc/splitting.ts` says why this is not the evaluator in `minizinc/ground/`.
 */

import type * as ast from "../../minizinc/ast.js";
import { annotationOf } from "../../minizinc/splitting.js";
import { subexpressionsOf } from "../../minizinc/walk.js";
import type { Annotation } from "../../model/consistency.js";
import { BUILTINS, piecesOf, slice } from "./builtins.js";
import { operate } from "./operators.js";
import type { Term } from "./term.js";
import * as t from "./term.js";
import type { Names, Translation } from "./translation.js";
import type { ArrayValue, Entry, Piece, SetValue, Value } from "./value.js";
import * as v from "./value.js";

/** One way through some generators. */
export interface Loop extends Omit<Piece, "entry"> {
  readonly names: Names;
  /** The range of each binder, while they make a plain box. */
  readonly box?: readonly SetValue[];
}

export interface Inlined {
  readonly body: ast.Expression;
  readonly names: Names;
  readonly result: ast.TypeInst;
}

const MOST_LOOPS = 200;
/** A parameter that is a longer literal is taken as data of which only its type is known. */
const MOST_LISTED = 400;

const withName = (names: Names, name: string, value: Value, isVariable: boolean): Names =>
  new Map(names).set(name, [value, isVariable]);

/** Whether the type of an expression may be `var`, as it can be although its value is fixed. */
function mayVary(context: Translation, e: ast.Expression, names: Names): boolean {
  if (e.kind === "identifier") return names.get(e.name)?.[1] ?? context.globals.isVariable(e.name);
  if (e.kind === "call" && /^(length|index_set(_\dof\d)?)$/.test(e.name)) return false;
  return subexpressionsOf(e).some((part) => mayVary(context, part, names));
}

export function translate(context: Translation, expression: ast.Expression, names: Names): Value {
  const { result, defined, demands } = context.capture(() => translateNode(context, expression, names));
  context.demand(demands);
  if (result.kind === "bool") return v.bool(t.and(defined, result.term));
  context.definedIf(defined);
  return result;
}

function translateNode(context: Translation, e: ast.Expression, names: Names): Value {
  const inner = (expression: ast.Expression): Value => translate(context, expression, names);
  if ("elements" in e && e.elements.length > MOST_LISTED) v.refuse("a literal of this length");
  switch (e.kind) {
    case "int":
      return Number.isSafeInteger(e.value) ? v.int(e.value) : v.refuse("an infinite or very large integer");
    case "bool":
      return v.bool(e.value);
    case "identifier":
      return names.get(e.name)?.[0] ?? context.globals.value(e.name);
    case "set": {
      const elements = context.strictly(() => e.elements.map((element) => v.asInt(inner(element))));
      return v.fixedSet(t.or(...elements.map((element) => t.eq(v.ELEMENT, v.fixed(element, "element of a set")))));
    }
    case "array":
      return context.strictly(() => listed(e, e.elements.map(inner).map(v.asEntry)));
    case "comprehension":
      return comprehension(context, e, names);
    case "access":
      return access(context, e, names);
    case "if":
      return conditional(context, e, names);
    case "let":
      return translate(context, e.body, declare(context, e, names));
    case "call":
      return call(context, e, names);
    case "binary":
      return operate(context, e.operator, inner(e.left), inner(e.right));
    case "unary": {
      const operand = inner(e.operand);
      if (e.operator === "not") return v.bool(t.not(v.asBool(operand)));
      return v.int(t.times(e.operator === "-" ? -1 : 1, v.asInt(operand)));
    }
    case "annotated":
      if (strengthOf(context, e.annotations, names) === "value") v.refuse("value_propagation inside a larger formula");
      return inner(e.expression);
    default:
      return v.refuse(`an expression of the kind "${e.kind}"`);
  }
}

/**
 * The strength that annotations ask for. One that is passed under another name may be any, so it is taken as the
 * strongest in a target, and as too weak for a support.
 */
export function strengthOf(
  context: Translation,
  annotations: readonly ast.Expression[],
  names: Names,
): Annotation | undefined {
  const given = annotations.flatMap((annotation) => (annotation.kind === "identifier" ? [annotation.name] : []));
  const isUnknown = given.some((name) => names.has(name) || context.globals.declares(name));
  const asked = annotationOf(given);
  context.weakened ||= isUnknown || asked === "bounds";
  return isUnknown ? "domain" : asked;
}

function listed({ lengths, indices }: ast.ArrayLiteral, written: readonly Entry[]): ArrayValue {
  const entries = written.some(({ kind }) => kind === "int") ? written.map((entry) => v.int(v.asInt(entry))) : written;
  if (indices.some((given) => given.length > 0)) v.refuse("an array literal with its own indices");
  const pieces = (): Piece[] => entries.map((entry) => ({ binders: [], guard: true, present: true, entry }));
  if (entries.length === 0) return { kind: "array", pieces };
  const at = (wanted: readonly Term[]): Entry => {
    const place = wanted.reduce((before, index, k) => t.plus(t.times(lengths[k], t.plus(before, -1)), index));
    return entries.reduce((rest, entry, k) => v.choose(t.eq(place, k + 1), entry, rest));
  };
  return { kind: "array", pieces, grid: { dimensions: lengths.map((length) => v.range(1, length)), at } };
}

function generate(
  context: Translation,
  loop: Loop,
  { source, assigns }: ast.Generator,
  name: string,
  outer: Names,
): Loop[] {
  const value = context.strictly(() => translate(context, source, outer), loop.guard);
  const varies = mayVary(context, source, outer);
  if (assigns) return [{ ...loop, names: withName(loop.names, name, value, varies) }];
  const independent = (set: SetValue): boolean => !t.freeNames(set.has).some((used) => loop.binders.includes(used));
  const pieces = piecesOf(context, value, name);
  // A set variable's generator skips what is not in it. An array's visits each entry, and binds an absent one to <>.
  if (value.kind === "array" && pieces.some(({ optional }) => optional))
    context.inexact ??= "a generator over an array whose entries may be absent";
  return pieces.map((piece) => ({
    binders: [...loop.binders, ...piece.binders],
    guard: t.and(loop.guard, piece.guard),
    present: t.and(loop.present, piece.present),
    optional: loop.optional || piece.optional || (varies && value.kind === "set"),
    names: withName(loop.names, name, piece.entry, varies && value.kind === "array"),
    box: loop.box && value.kind === "set" && value.range && independent(value) ? [...loop.box, value] : undefined,
  }));
}

function filter(context: Translation, loop: Loop, where: ast.Expression): Loop {
  const condition = v.asBool(context.strictly(() => translate(context, where, loop.names), loop.guard));
  const parts = t.is(condition, "and") ? condition.args : [condition];
  const guard = t.and(loop.guard, ...parts.filter(t.isFixed));
  const present = t.and(loop.present, ...parts.filter((part) => !t.isFixed(part)));
  const optional = loop.optional || mayVary(context, where, loop.names);
  return { ...loop, guard, present, optional, box: undefined };
}

export function loopsOf(context: Translation, generators: readonly ast.Generator[], names: Names): Loop[] {
  let loops: Loop[] = [{ binders: [], guard: true, present: true, names, box: [] }];
  for (const generator of generators) {
    // In `i, j in S`, the name `i` is not in scope in `S`.
    loops = loops.flatMap((outer) =>
      generator.names.reduce(
        (inner, name) => limited(inner.flatMap((loop) => generate(context, loop, generator, name, outer.names))),
        [outer],
      ),
    );
    const { where } = generator;
    loops = limited(where ? loops.map((loop) => filter(context, loop, where)) : loops);
  }
  return loops;
}

const limited = (loops: Loop[]): Loop[] => (loops.length > MOST_LOOPS ? v.refuse("a loop over long literals") : loops);

function comprehension(context: Translation, e: ast.Comprehension, names: Names): Value {
  if (e.index) v.refuse("a comprehension with its own indices");
  const loops = loopsOf(context, e.generators, names);
  const entries = loops.map((loop) =>
    v.asEntry(context.strictly(() => translate(context, e.body, loop.names), loop.guard)),
  );
  const pieces = (): Piece[] =>
    loops.map(({ binders, guard, present, optional }, k) => {
      const fresh = binders.map((binder) => context.fresh(binder.replace(/#.*/, "")));
      const renaming = t.binding<Term>(binders, fresh);
      const [newGuard, newPresent] = [guard, present].map((term) => t.substitute(term, renaming));
      return {
        binders: fresh,
        guard: newGuard,
        present: newPresent,
        optional: optional || present !== true,
        entry: v.substituted(entries[k], renaming),
      };
    });
  if (e.set) return setOf(pieces());
  const [{ binders, box } = { binders: [], box: undefined }] = loops;
  const at = (indices: readonly Term[]): Entry => v.substituted(entries[0], t.binding(binders, indices));
  return v.flattened(pieces, box?.length ? { dimensions: box, at } : undefined);
}

function setOf(pieces: readonly Piece[]): SetValue {
  const parts = pieces.map((piece) => {
    const { binders, guard, present, entry } = piece;
    if (binders.length !== 1 || v.asInt(entry) !== binders[0])
      return v.some([piece], (e) => t.eq(v.asInt(e), v.ELEMENT));
    return t.substitute(t.and(guard, present), t.binding(binders, [v.ELEMENT]));
  });
  return v.fixedSet(v.fixed(t.or(...parts), "set comprehension"));
}

function access(context: Translation, e: ast.Access, names: Names): Value {
  const array = translate(context, e.array, names);
  const { dimensions, at } = v.gridOf(array);
  if (dimensions.length !== e.indices.length) v.refuse("an access with the wrong number of indices");
  const isWhole = (index: ast.Expression): boolean =>
    index.kind === "open-range" && index.operator === ".." && !index.from && !index.to;
  const values = e.indices.map((index, k) => (isWhole(index) ? dimensions[k] : translate(context, index, names)));
  if (values.some(({ kind }) => kind === "set")) {
    const part = slice(context, array, values);
    // Only a whole dimension is sure to keep its indices.
    const isIndexed = values.every((value, k) => value.kind !== "set" || isWhole(e.indices[k]));
    return isIndexed ? part : { ...part, grid: undefined };
  }
  const indices = values.map(v.asInt);
  context.definedIf(v.within(indices, dimensions));
  const entry = at(indices);
  return entry.kind === "set" && !indices.every(t.isFixed) ? v.refuse("a variable index into an array of sets") : entry;
}

function conditional(
  context: Translation,
  { branches, otherwise }: Omit<ast.Conditional, "kind" | "span">,
  names: Names,
): Entry {
  if (branches.length === 0) return otherwise ? v.asEntry(translate(context, otherwise, names)) : v.bool(true);
  const condition = v.asBool(translate(context, branches[0].condition, names));
  const branch = (guard: Term, result: () => Entry): Entry =>
    t.isFixed(guard) ? context.under(guard, result) : context.strictly(result);
  const then = branch(condition, () => v.asEntry(translate(context, branches[0].result, names)));
  if (!otherwise && then.kind !== "bool") v.refuse("an if without else that is not a condition");
  const rest = branch(t.not(condition), () => conditional(context, { branches: branches.slice(1), otherwise }, names));
  return v.choose(condition, then, rest);
}

export function scalarOf(type: ast.TypeInst): ast.ScalarType | undefined {
  const scalar = type.kind === "array-type" ? type.element : type;
  return scalar.kind === "scalar-type" ? scalar : undefined;
}

/** Whether a type says nothing that a value could fail. */
export function isPlain(type: ast.TypeInst): boolean {
  if (type.kind === "array-type") return isPlain(type.element) && type.indices.every((index) => isPlain(index.type));
  if (type.kind !== "scalar-type" || type.optional || type.cardinality) return false;
  return ["int", "bool", "inferred", "variable"].includes(type.base.kind);
}

/** The value as its declared type has it: a Boolean that is declared an integer is no Boolean context. */
export function coerced(type: ast.TypeInst, value: Value): Value {
  const base = scalarOf(type)?.base;
  if (type.kind === "array-type" && value.kind !== "array") v.refuse("a set in place of an array");
  if (!base) return value;
  const isInteger =
    base.kind === "variable" ? base.name.startsWith("$$") : base.kind === "int" || base.kind === "domain";
  return isInteger ? v.integral(value) : value;
}

/** Demands that a value be of a declared type. */
function conform(context: Translation, type: ast.TypeInst, value: Value, names: Names): Value {
  // An array keeps its own index sets, and MiniZinc rejects data for which they are not the declared ones.
  if (isPlain(type.kind === "array-type" ? type.element : type)) return coerced(type, value);
  if (type.kind !== "scalar-type" || type.optional || type.set || type.base.kind !== "domain") {
    return v.refuse("a local name or a parameter of that type");
  }
  const { domain } = type.base;
  context.demand(v.member(v.asInt(value), v.asSet(context.strictly(() => translate(context, domain, names)))));
  return coerced(type, value);
}

/** Whether a name of a declared type is `var`. With `any` it is if its value `varies`. */
function isVariable(type: ast.TypeInst, varies: boolean): boolean {
  const inst = scalarOf(type)?.inst;
  return inst === "var" || (inst === "any" && varies);
}

/** The names in the body of a `let`. */
export function declare(context: Translation, e: ast.Let, outer: Names): Names {
  return e.items.reduce((names, item) => {
    if (item.kind === "constraint" || !item.value) return v.refuse("a let with a constraint or a free variable");
    const { value, type } = item;
    const result = context.strictly(() => translate(context, value, names));
    return withName(
      names,
      item.name,
      conform(context, type, result, names),
      isVariable(type, mayVary(context, value, names)),
    );
  }, outer);
}

/** The body of the user's function that a call names, with the names in it; nothing if the user declares none. */
export function inline(context: Translation, e: ast.Call, outer: Names): Inlined | undefined {
  if (e.labels) v.refuse("an argument given by name");
  const [only, ...overloads] = context.globals.functions(e.name);
  if (!only) return undefined;
  const { body, parameters, result } = only;
  const overloaded = overloads.length > 0 || BUILTINS.has(signature(e)) || context.globals.inLibrary(e.name);
  if (overloaded || !body || parameters.length !== e.args.length) {
    return v.refuse(`the overloaded or undefined function ${e.name}`);
  }
  if (!isPlain(result) || only.annotations.length > 0) v.refuse(`the result type or annotation of ${e.name}`);
  const values = context.strictly(() => e.args.map((arg) => translate(context, arg, outer)));
  const names = parameters.reduce<Names>(
    (before, { name, type }, k) =>
      withName(
        before,
        name,
        conform(context, type, values[k], before),
        isVariable(type, mayVary(context, e.args[k], outer)),
      ),
    new Map(),
  );
  return { body, names, result };
}

export const signature = ({ name, args }: ast.Call): string => `${name}/${args.length}`;

function call(context: Translation, e: ast.Call, names: Names): Value {
  const inlined = inline(context, e, names);
  if (inlined) return coerced(inlined.result, translate(context, inlined.body, inlined.names));
  // Deleting such a constraint for all data would let through data that the assertion rejects.
  if (signature(e) === "assert/3") v.refuse("an assert inside an expression");
  const builtin = BUILTINS.get(signature(e)) ?? v.refuse(`this call of ${e.name}`);
  const [list] = e.args;
  // An undefined term in `count(i in S)(x[i] = v)` may make more than its own equation false: see ground/counting.ts.
  if (
    signature(e) === "count/1" &&
    list.kind === "comprehension" &&
    list.body.kind === "binary" &&
    list.body.operator === "="
  )
    for (const body of [list.body.left, list.body.right]) comprehension(context, { ...list, body }, names);
  const args = e.args.map((arg) => {
    const { result, defined, demands } = context.capture(() => translate(context, arg, names));
    context.demand(demands);
    if (result.kind === "array") context.demand(defined);
    else context.definedIf(defined);
    return result;
  });
  return builtin(context, ...args);
}
