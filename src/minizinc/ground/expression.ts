/** Hands each kind of expression to the file that evaluates it. */

import * as build from "../../model/build.js";
import type { Call, Conditional, Declaration, Expression, Let, TypeInst } from "../ast.js";
import { levelOf } from "../ast.js";
import { Mistake } from "../limits.js";
import { noteStrength, underAnnotations } from "./annotations.js";
import { access, arrayLiteral } from "./arrays.js";
import { SPECIAL_FORMS } from "./builtins/special.js";
import { applyCall, applyLibrary, applyUserOperator } from "./calls.js";
import { choose } from "./choice.js";
import type { Context, Env, Evaluator } from "./context.js";
import { frameOf, Undefined } from "./context.js";
import { Declarations } from "./declarations.js";
import { condition, evaluate, evaluateAll, evaluatePositive } from "./evaluate.js";
import { placed } from "./failure.js";
import { comprehension } from "./generators.js";
import { declaredType, givesPar } from "./inst.js";
import { evaluateLet } from "./let.js";
import { binary, unary } from "./operators.js";
import { userOverloads } from "./overload.js";
import { openRange } from "./ranges.js";
import { setOf } from "./sets.js";
import { argumentsOf } from "./unsure.js";
import type { Value } from "./value.js";
import * as values from "./value.js";
import { declareLocal } from "./variables.js";

function evaluateInContext(c: Context, node: Expression, env: Env): Value {
  if (node.kind === "identifier") {
    const frame = frameOf(env, node.name);
    if (frame) return frame.value;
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

/** Whether an expression that has no value is Boolean. Accesses and calls settle that for themselves. */
function looksBoolean(c: Context, node: Expression, env: Env): boolean {
  switch (node.kind) {
    case "bool":
      return true;
    case "binary":
      return levelOf(node.operator) <= levelOf("in");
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
      const array =
        node.array.kind === "identifier"
          ? (frameOf(env, node.array.name)?.value ?? c.declarations.find(node.array))
          : undefined;
      if (array === undefined || !values.is(array, "array")) return false;
      if (array.elements.length > 0) return values.isBoolean(array.elements[0]);
      const type = declaredType(c, node, env);
      return type?.kind === "scalar" && type.base === "bool" && !type.set && !type.optional;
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
      return underAnnotations(c, node.annotations, env, () => evaluatePositive(c, node.expression, env));
  }
}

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
  if (node.kind === "int") return 0;
  if (node.kind === "string" || (node.kind === "call" && node.name === "concat")) return "";
  if (node.kind === "set" || (node.kind === "comprehension" && node.set)) return values.fixedSet([]);
  return node.kind === "array" || node.kind === "comprehension" ? values.list([]) : true;
}

function call(c: Context, node: Call, env: Env): Value {
  const special = userOverloads(c, node) ? undefined : SPECIAL_FORMS.get(node.name)?.(c, node.args, env);
  if (special !== undefined) return special;
  const conditions = c.conditions.length;
  const args = argumentsOf(c, node, env);
  // The compiler computes a `par` result at once, and forgets when the arguments are defined: `length([x[y]])` is 1.
  if (c.conditions.length > conditions && givesPar(c, node)) {
    c.conditions.length = conditions;
    c.revise(node.span, "a fixed function of variables is defined even where they are not");
  }
  return applyCall(c, node, args);
}

export const EVALUATOR: Evaluator = {
  expression: evaluateInContext,
  library: applyLibrary,
  userOperator: applyUserOperator,
  declareLocal,
  names: (c) => new Declarations(c),
};
