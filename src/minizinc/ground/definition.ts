/** Grounds one top-level declaration: its parameter or variables, and the constraints that it implies. */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import type { Declaration, Expression } from "../ast.js";
import { Mistake, Unsupported } from "../limits.js";
import { asArray } from "./arrays.js";
import { inverseCall, inverseOf } from "./channels.js";
import type { Context } from "./context.js";
import { Undefined } from "./context.js";
import type { Declared, Type } from "./declared.js";
import { evaluate } from "./evaluate.js";
import { asInputError, attempt, placed } from "./failure.js";
import { settle } from "./locals.js";
import { quoted } from "./show.js";
import { conform, mayVary, resolveType } from "./types.js";
import type { Value } from "./value.js";
import * as values from "./value.js";
import { declare, define } from "./variables.js";

/** A parameter beyond exact integers is an error, since everything that follows may depend on it. */
function strictly<T>(declaration: Declaration, compute: () => T): T {
  try {
    return compute();
  } catch (error) {
    throw asInputError(error, declaration.span);
  }
}

function parameter(c: Context, declaration: Declaration, type: Type, node: Expression | undefined): Value {
  const { name } = declaration;
  if (!node && type.kind !== "array" && type.optional) return values.ABSENT;
  if (!node && type.kind === "scalar" && type.base === "ann") return { kind: "annotation", name, args: [] };
  if (!node) throw new Mistake(`the parameter '${name}' has no value: give it one in a data file or with -D`);
  const value = evaluate(c, node, undefined);
  try {
    return conform(c, value, type);
  } catch (error) {
    const cause = error instanceof Undefined ? error.cause : error instanceof Mistake ? error.message : undefined;
    throw cause === undefined ? error : placed(new Mistake(`in the value of '${name}': ${cause}`), node.span);
  }
}

/** Makes variables, and takes them back if that fails. */
function atomically(c: Context, make: () => Value): Value {
  const count = c.store.variables.length;
  try {
    return make();
  } catch (error) {
    c.store.truncate(count);
    throw error;
  }
}

/** `array[…] of var …: y = inverse(x)` is the channel between `x` and new variables `y`. */
function inverted(c: Context, name: string, type: Type, argument: Expression): Value | undefined {
  const f = evaluate(c, argument, undefined);
  const inverse = type.kind === "array" && !values.isFixed(f) ? inverseOf(c, asArray(f), type) : undefined;
  if (!inverse) return undefined;
  const variables = atomically(c, () => declare(c, name, inverse.type));
  for (const part of inverse.parts(asArray(variables))) c.conditions.push(part);
  return variables;
}

function variables(c: Context, name: string, type: Type, node: Expression | undefined): Value {
  if (!node) return atomically(c, () => declare(c, name, type));
  const argument = inverseCall(c, node);
  const inverse = argument && inverted(c, name, type, argument);
  if (inverse) return inverse;
  const value = evaluate(c, node, undefined);
  return atomically(c, () => define(c, name, value, type));
}

function understood(c: Context, declaration: Declaration, type: Type, node: Expression | undefined): Declared {
  const mark = c.mark();
  const value = mayVary(type)
    ? variables(c, quoted(declaration.name), type, node)
    : strictly(declaration, () => parameter(c, declaration, type, node));
  // Constraints that share local variables are one instance.
  const constraints: Expr[] = c.hasLocalsSince(mark) ? [settle(c, mark, build.TRUE)] : c.take(mark);
  return { value, constraints };
}

export function groundDefinition(c: Context, declaration: Declaration, node: Expression | undefined): Declared {
  const { span } = declaration;
  const type = attempt(c, span, () => strictly(declaration, () => resolveType(c, declaration.type, undefined)));
  if (type instanceof Unsupported) return { value: type, constraints: node ? type : [] };
  const result = attempt(c, span, () => understood(c, declaration, type, node));
  if (!(result instanceof Unsupported)) return result;
  if (!node || !mayVary(type)) return { value: result, constraints: [] };
  // The variables still exist if their type says enough, and only the definition is not understood.
  const mark = c.mark();
  try {
    return { value: atomically(c, () => declare(c, quoted(declaration.name), type)), constraints: result };
  } catch {
    return { value: result, constraints: result };
  } finally {
    c.reset(mark);
  }
}
