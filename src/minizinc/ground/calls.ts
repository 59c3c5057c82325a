/** Calls. A name is looked for among the user's functions, then the built-in ones, then in the library. */

import type { Call, Expression, FunctionItem } from "../ast.js";
import { isLibrary, isStandardFile } from "../library.js";
import { exceeded, LIMITS, Mistake, Unsupported } from "../limits.js";
import { BUILTINS } from "./builtins/index.js";
import type { Context, Env } from "./context.js";
import { bind, Undefined } from "./context.js";
import { evaluate, evaluatePositive, fixedBranch } from "./evaluate.js";
import { readsVariables } from "./inst.js";
import { evaluateLet } from "./let.js";
import type { Match } from "./overload.js";
import { bestMatch, LEAST_COERCION, userOverloads } from "./overload.js";
import { isPosted } from "./reified.js";
import { conform, mayVary, resolveType } from "./types.js";
import { examineCall } from "./unsure.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

/** The user's function that the call means. One that needs a coercion gives way to a built-in of its name. */
export function userMatch(c: Context, node: Call, args: readonly Value[]): Match | undefined {
  const overloads = userOverloads(c, node);
  const match = overloads && bestMatch(c, overloads, args, node.labels);
  if (!match || (match.item.body && match.cost < LEAST_COERCION)) return match;
  if (match.item.body && !BUILTINS.has(node.name)) return match;
  return bestMatch(c, c.program.library.functions(node.name), args, node.labels) ? undefined : match;
}

export function applyCall(c: Context, node: Call, args: readonly Value[]): Value {
  const match = userMatch(c, node, args);
  if (match) return invoke(c, match);
  if (!isLibrary(node.span)) examineCall(c, node, args);
  const [noted, thrown] = [c.notes.count, Undefined.count];
  const constructed = isLibrary(node.span) ? undefined : c.declarations.construct(node.name, args);
  const result =
    constructed ??
    (node.labels ? undefined : BUILTINS.get(node.name)?.(args, c)) ??
    applyLibrary(c, node.name, args, node.labels);
  const isUndefined = c.notes.count > noted || (result === false && Undefined.count > thrown);
  // A reified global is a definition of its own, in which an undefined term makes the whole model false.
  if (isUndefined && !isPosted(c, node) && !isLibrary(node.span) && isStandardFile(`fzn_${node.name}_reif.mzn`))
    throw new Unsupported(`it reifies ${node.name} with arguments for which that is undefined`);
  return result;
}

export function applyUserOperator(
  c: Context,
  node: Expression,
  name: string,
  args: readonly Value[],
): Value | undefined {
  const match = isLibrary(node.span) ? undefined : bestMatch(c, c.program.functions.get(name) ?? [], args);
  return match && match.cost < LEAST_COERCION ? invoke(c, match) : undefined;
}

export function applyLibrary(c: Context, name: string, args: readonly Value[], labels?: Call["labels"]): Value {
  const overloads = c.program.library.functions(name);
  const match = bestMatch(c, overloads, args, labels);
  if (!match) {
    if (overloads.length === 0 && !BUILTINS.has(name) && !c.program.functions.has(name)) {
      throw new Mistake(`unknown predicate or function '${name}'`);
    }
    throw new Mistake(`type error: '${name}' cannot take (${args.map(values.describe).join(", ")})`);
  }
  if (!args.every(values.isFixed)) c.sawIndirect = true;
  try {
    return invoke(c, match);
  } catch (error) {
    // The arguments fit, so the library's own code has met a gap.
    if (!(error instanceof Mistake) || error.kind !== "invalid") throw error;
    throw new Unsupported(`it uses ${name} in a way that is not supported (${error.message})`);
  }
}

/** Runs `body` in the scope of a function's parameters. */
export function enter<T>(c: Context, { item, args }: Match, body: (env: Env) => T): T {
  c.step();
  if (c.depth >= LIMITS.recursion) throw exceeded("recursion");
  const signature = c.declarations.signature(item);
  let env: Env;
  const isPar = args.every((arg) => arg === undefined || values.isFixed(arg)) && !readsVariables(c)(item);
  for (const [i, parameter] of item.parameters.entries()) {
    const arg = args[i] ?? evaluate(c, parameter.value as Expression, env);
    const type = signature.hasDomains ? resolveType(c, parameter.type, env) : signature.parameters[i];
    env = bind(env, parameter.name, conform(c, arg, type), isPar ? undefined : parameter);
  }
  c.depth++;
  try {
    return body(env);
  } finally {
    c.depth--;
  }
}

export const isTotal = ({ annotations }: FunctionItem): boolean =>
  annotations.some((node) => node.kind === "identifier" && node.name === "promise_total");

export function invoke(c: Context, match: Match): Value {
  const { name, body, result } = match.item;
  const signature = c.declarations.signature(match.item);
  if (!body) {
    const annotates = signature.result.kind === "scalar" && signature.result.base === "ann";
    if (annotates) return { kind: "annotation", name, args: match.args.filter((arg) => arg !== undefined) };
    throw new Unsupported(`it calls ${name}, which has no definition`);
  }
  return enter(c, match, (env) => {
    const value = isTotal(match.item) ? promised(c, match, body, env) : evaluatePositive(c, body, env);
    return conform(c, value, signature.hasDomains ? resolveType(c, result, env) : signature.result);
  });
}

/** Where a total function of variables is undefined after all, the compiler makes the whole model false. */
function promised(c: Context, { item, args }: Match, body: Expression, env: Env): Value {
  try {
    return atRoot(c, body, env);
  } catch (error) {
    const isVar = isLibrary(item.span) && mayVary(c.declarations.signature(item).result);
    if (!(error instanceof Undefined) || (!isVar && args.every((arg) => arg === undefined || values.isFixed(arg))))
      throw error;
    throw new Unsupported(`it calls ${item.name}, which promises to be total, where ${error.cause}`);
  }
}

/** The body of a total function, whose `let`s constrain the whole instance. */
function atRoot(c: Context, body: Expression, env: Env): Value {
  const branch = body.kind === "if" ? fixedBranch(c, body, env) : undefined;
  if (typeof branch === "object") return atRoot(c, branch, env);
  const mark = c.mark();
  const value = body.kind === "let" ? evaluateLet(c, body, env, true) : evaluatePositive(c, body, env);
  for (const condition of c.conditions.splice(mark.conditions)) c.rootConditions.push(condition);
  for (const local of c.locals.splice(mark.locals)) c.rootLocals.push(local);
  return value;
}
