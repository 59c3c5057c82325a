/** The calls that do not evaluate their arguments first. */
import type { Expression } from "../../ast.js";
import { textOf } from "../../ast.js";
import { isLibrary } from "../../library.js";
import { Mistake, Unsupported } from "../../limits.js";
import { WRAPPERS } from "../../splitting.js";
import type { Context, Env } from "../context.js";
import { condition, evaluate, evaluatePositive, orFalse } from "../evaluate.js";
import { comprehension } from "../generators.js";
import { connective, quantified } from "../operators.js";
import { connected } from "../reified.js";
import type { Value } from "../value.js";
import * as values from "../value.js";
import { sum } from "./numbers.js";

type SpecialForm = (c: Context, args: readonly Expression[], env: Env) => Value | undefined;

/** For the calls that pass an argument through: how many arguments come before it. */
const PASSING = new Map([
  ["assert", 2],
  ["trace", 1],
  ["trace_stdout", 1],
  ["trace_logstream", 1],
  ["trace_exp", 0],
  ["trace_to_section", 2],
  ["assert_dbg", 2],
  ["trace_dbg", 1],
  ["output_to_section", 2],
  ["output_to_json_section", 2],
  ["trace_to_json_section", 2],
]);

/** What a wrapper wraps: `true` if the model has it dropped, and `undefined` if the call is none. */
export function wrapped(c: Context, name: string, args: readonly Expression[]): Expression | true | undefined {
  const parameter = WRAPPERS.get(name);
  if (!parameter || args.length !== 1) return undefined;
  if (!isLibrary(args[0].span)) c.sawWrapper = true;
  const setting = c.program.settings.get(parameter);
  if (!setting || evaluate(c, setting, undefined) !== true) return args[0];
  c.ignoredBy = parameter;
  return true;
}

/** The message as it is written, if it cannot be computed. */
function messageOf(c: Context, node: Expression, env: Env): string {
  try {
    return values.asString(evaluate(c, node, env));
  } catch (error) {
    if (error instanceof Unsupported) return textOf(node.span);
    throw error;
  }
}

/** Checks an `assert`, and gives its last argument or that of a `trace`: `true` if there is none. */
export function passedThrough(
  c: Context,
  name: string,
  args: readonly Expression[],
  env: Env,
): Expression | true | undefined {
  const before = PASSING.get(name);
  if (before === undefined || args.length < before || args.length > before + 1) return undefined;
  if (name === "assert") {
    const test = values.formula(condition(c, args[0], env));
    if (typeof test !== "boolean") throw values.expected("a fixed condition", test);
    if (!test) throw new Mistake(`assertion failed: ${messageOf(c, args[1], env)}`, "assertion");
  }
  return args[before] ?? true;
}

const resultOf = (c: Context, inner: Expression | true | undefined, env: Env): Value | undefined =>
  typeof inner === "object" ? evaluatePositive(c, inner, env) : inner;

const positiveElement = (c: Context, node: Expression, env: Env): Value =>
  connected(
    c,
    node,
    orFalse(c, () => evaluatePositive(c, node, env)),
  );

/** The elements of `forall` and `exists` are Boolean and positive, which an array of them would not know. */
const quantifier =
  (every: boolean): SpecialForm =>
  (c, [argument, ...rest], env) => {
    if (!argument || rest.length > 0) return undefined;
    if (argument.kind === "array") return connective(c, every ? "/\\" : "\\/", argument.elements, env);
    return argument.kind === "comprehension"
      ? quantified(every, comprehension(c, argument, env, positiveElement))
      : undefined;
  };

export const SPECIAL_FORMS: ReadonlyMap<string, SpecialForm> = new Map<string, SpecialForm>([
  ["forall", quantifier(true)],
  ["exists", quantifier(false)],
  [
    "sum",
    (c, [list, ...rest], env) =>
      list?.kind === "comprehension" && rest.length === 0
        ? sum(comprehension(c, list, env, evaluate, !list.set), c)
        : undefined,
  ],
  ...[...WRAPPERS.keys()].map((name): [string, SpecialForm] => [
    name,
    (c, args, env) => resultOf(c, wrapped(c, name, args), env),
  ]),
  ...[...PASSING.keys()].map((name): [string, SpecialForm] => [
    name,
    (c, args, env) => resultOf(c, passedThrough(c, name, args, env), env),
  ]),
]);
