/** Evaluates expressions. See `context.ts` for how undefinedness and local variables travel. */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import type { Conditional, Declaration, Expression, Identifier, Let, TypeInst } from "../ast.js";
import { Mistake, Unsupported } from "../limits.js";
import { noteStrength, underAnnotations } from "./annotations.js";
import { access, arrayLiteral } from "./arrays.js";
import { call } from "./calls.js";
import { choose } from "./choice.js";
import type { Context, Env } from "./context.js";
import { bind, Undefined } from "./context.js";
import { placed } from "./failure.js";
import { comprehension } from "./generators.js";
import { eliminateLocals } from "./locals.js";
import { binary, openRange, unary } from "./operators.js";
import { setOf } from "./sets.js";
import { conform, resolveType } from "./types.js";
import type { Value } from "./value.js";
import * as values from "./value.js";
import { declareLocal } from "./variables.js";

/**
 * The value of an expression that may be used in any way. A Boolean is then closed: it is not existential in any
 * local variable, since that would mean something else under a negation.
 */
export function evaluate(c: Context, node: Expression, env: Env): Value {
  const locals = c.locals.length;
  const value = evaluatePositive(c, node, env);
  return c.locals.length > locals && values.isBoolean(value) ? closed(c, value, locals) : value;
}

function closed(c: Context, value: Value, locals: number): Value {
  const result = eliminateLocals(c, { ...c.mark(), locals }, value);
  const free = new Set(c.locals.splice(locals));
  if (!cellsOf(values.asFormula(result)).some((cell) => free.has(cell))) return result;
  throw new Unsupported("it reifies or negates a constraint that has free local variables");
}

/** A Boolean expression in a place where making it true can only help. */
function positiveFormula(c: Context, node: Expression, env: Env): Expr {
  const value = orFalse(c, () => evaluatePositive(c, node, env));
  try {
    return values.asFormula(value);
  } catch (error) {
    throw placed(error, node.span);
  }
}

/** A Boolean that is false where it is undefined. */
export function orFalse(c: Context, compute: () => Value): Value {
  const mark = c.mark();
  try {
    return compute();
  } catch (error) {
    if (!(error instanceof Undefined)) throw error;
    c.reset(mark);
    return false;
  }
}

export const condition = (c: Context, node: Expression, env: Env): Expr =>
  values.asFormula(orFalse(c, () => evaluate(c, node, env)));

/** Like `evaluate`, but the local variables of a Boolean stay on the stack. */
export function evaluatePositive(c: Context, node: Expression, env: Env): Value {
  if (node.kind === "identifier") {
    for (let frame = env; frame; frame = frame.outer) if (frame.name === node.name) return frame.value;
  }
  const conditions = c.conditions.length;
  const locals = c.locals.length;
  try {
    const value = evaluateNode(c, node, env);
    if (typeof value === "object" && node.kind !== "identifier") c.allocate(weightOf(value));
    if (c.conditions.length === conditions || !values.isBoolean(value)) return value;
    return values.formula(build.and([...c.conditions.splice(conditions), values.asFormula(value)]));
  } catch (error) {
    if (!(error instanceof Undefined && looksBoolean(c, node, env))) throw placed(error, node.span);
    c.conditions.length = conditions;
    c.locals.length = locals;
    return false;
  }
}

/** Roughly how many nodes were made for a value. */
function weightOf(value: Extract<Value, object>): number {
  if (value.kind === "array") return 1 + value.elements.length;
  return 1 + (value.kind === "var-set" ? value.members.size : "expr" in value ? value.expr.args.length : 0);
}

const RELATIONS = new Set("<-> -> <- \\/ xor /\\ < > <= >= = != ~= ~!= in subset superset".split(" "));

/** Whether an expression that has no value is Boolean. Accesses and calls settle that for themselves. */
function looksBoolean(c: Context, node: Expression, env: Env): boolean {
  switch (node.kind) {
    case "bool":
      return true;
    case "binary":
      return RELATIONS.has(node.operator);
    case "unary":
      return node.operator === "not";
    case "let": {
      const type = typeOfBody(node);
      return type ? type.kind === "scalar-type" && type.base.kind === "bool" : looksBoolean(c, node.body, env);
    }
    case "annotated":
      return looksBoolean(c, node.expression, env);
    case "if":
      return node.branches.some(({ result }) => looksBoolean(c, result, env));
    case "call":
      return c.declarations.returnsBoolean(node);
    case "access": {
      const array = node.array.kind === "identifier" ? lookUp(c, node.array, env) : undefined;
      return array !== undefined && values.is(array, "array") && values.isBoolean(array.elements[0] ?? 0);
    }
    default:
      return false;
  }
}

/** The type of a `let`'s body, if that is one of its own names. */
function typeOfBody({ items, body }: Let): TypeInst | undefined {
  const named = (item: Let["items"][number]): item is Declaration =>
    item.kind === "declaration" && body.kind === "identifier" && item.name === body.name;
  return items.find(named)?.type;
}

function lookUp(c: Context, node: Identifier, env: Env): Value | undefined {
  for (let frame = env; frame; frame = frame.outer) if (frame.name === node.name) return frame.value;
  return c.declarations.find(node);
}

function evaluateNode(c: Context, node: Expression, env: Env): Value {
  switch (node.kind) {
    case "identifier": {
      const value = c.declarations.find(node);
      if (value === undefined) throw new Mistake(`unknown name '${node.name}'`);
      return value;
    }
    case "int":
      return Number.isFinite(node.value) ? build.exact(node.value) : node.value;
    case "access":
      return access(c, node, env);
    case "binary":
      return binary(c, node, env);
    case "call":
      return call(c, node, env);
    case "bool":
    case "string":
      return node.value;
    case "float":
      return values.float(node.value);
    case "absent":
      return values.ABSENT;
    case "anonymous":
      return { kind: "anonymous" };
    case "unary":
      return unary(c, node, env);
    case "open-range":
      return openRange(c, node, env);
    case "set":
      return setOf(c, evaluateAll(c, node.elements, env));
    case "array":
      return arrayLiteral(c, node, env);
    case "comprehension":
      return comprehension(c, node, env, evaluate);
    case "tuple":
      return values.tuple(evaluateAll(c, node.elements, env));
    case "record":
      return values.record(node.names, evaluateAll(c, node.elements, env));
    case "field":
      return field(evaluate(c, node.owner, env), node.name);
    case "if":
      return branches(c, node, env, 0) ?? neutralLike(node.branches[0].result);
    case "let":
      return evaluateLet(c, node, env);
    case "annotated":
      noteStrength(c, node, env);
      return underAnnotations(c, node.annotations, () => evaluatePositive(c, node.expression, env));
  }
}

export const evaluateAll = (c: Context, nodes: readonly Expression[], env: Env): Value[] =>
  nodes.map((node) => evaluate(c, node, env));

function field(owner: Value, name: string): Value {
  if (values.is(owner, "array")) {
    return values.array(
      owner.dims,
      owner.elements.map((element) => field(element, name)),
    );
  }
  if (values.isAbsent(owner)) return owner;
  if (values.is(owner, "optional")) return values.optional(owner.occurs, field(owner.value, name));
  if (!values.is(owner, "struct")) throw values.expected("a tuple or record", owner);
  if (!owner.names.includes(name)) throw new Mistake(`type error: ${values.describe(owner)} has no field '${name}'`);
  return owner.fields[owner.names.indexOf(name)];
}

/** The branches from number `first` on. Without an `else`, the result is `undefined` until its type is known. */
function branches(c: Context, node: Conditional, env: Env, first: number): Value | undefined {
  for (let i = first; i < node.branches.length; i++) {
    const { result } = node.branches[i];
    const test = condition(c, node.branches[i].condition, env);
    if (test.op === "const") {
      if (test.value) return evaluatePositive(c, result, env);
      continue;
    }
    const then = c.guarded(test, () => evaluatePositive(c, result, env));
    const rest = c.guarded(build.not(test), () => ({ value: branches(c, node, env, i + 1) }));
    if (then === undefined && !rest) throw new Undefined("no branch has a value");
    if (then === undefined || !rest) return then ?? rest?.value;
    return choose(test, then, rest.value ?? neutral(then));
  }
  return node.otherwise && evaluatePositive(c, node.otherwise, env);
}

/** What a missing `else` gives. */
function neutral(like: Value): Value {
  if (values.is(like, "optional")) return values.ABSENT;
  if (values.isSet(like)) return values.fixedSet([]);
  return values.kindOf(like) === "int" ? 0 : true;
}

/** What a missing `else` gives, going by the look of a branch that is not evaluated. */
function neutralLike(node: Expression): Value {
  if (node.kind === "let") return typeOfBody(node)?.kind === "array-type" ? values.list([]) : neutralLike(node.body);
  if (node.kind === "binary" && node.operator === "++") return neutralLike(node.left);
  if (node.kind === "string" || (node.kind === "call" && node.name === "concat")) return "";
  if (node.kind === "set" || (node.kind === "comprehension" && node.set)) return values.fixedSet([]);
  return node.kind === "array" || node.kind === "comprehension" ? values.list([]) : true;
}

/**
 * The branch that fixed conditions select: `"none"` if that is a missing `else`, and `undefined` if a condition
 * depends on a variable.
 */
export function fixedBranch(c: Context, node: Conditional, env: Env): Expression | "none" | undefined {
  const mark = c.mark();
  for (const branch of node.branches) {
    const test = condition(c, branch.condition, env);
    if (test.op !== "const") {
      c.reset(mark);
      return undefined;
    }
    if (test.value) return branch.result;
  }
  return node.otherwise ?? "none";
}

/** The scope of a `let`'s body. Its constraints are passed to `constrain`. */
export function bindLet(c: Context, node: Let, outer: Env, constrain: (node: Expression, env: Env) => void): Env {
  let env = outer;
  for (const item of node.items) {
    if (item.kind === "constraint") {
      constrain(item.expression, env);
      continue;
    }
    try {
      const type = resolveType(c, item.type, env);
      const value = item.value ? conform(c, evaluate(c, item.value, env), type) : declareLocal(c, item.name, type);
      env = bind(env, item.name, value);
    } catch (error) {
      throw placed(error, item.span);
    }
  }
  return env;
}

/** The value of a `let`, whose own conditions stay on the stack. If `total`, they hold even where it is false. */
export function evaluateLet(c: Context, node: Let, outer: Env, total = false): Value {
  const mark = c.mark();
  const env = bindLet(c, node, outer, (constraint, scope) =>
    c.require(positiveFormula(c, constraint, scope), "a constraint of a let does not hold"),
  );
  const value = evaluatePositive(c, node.body, env);
  return c.locals.length > mark.locals ? eliminateLocals(c, mark, value, !total) : value;
}
