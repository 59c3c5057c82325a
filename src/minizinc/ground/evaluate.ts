import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import type { Conditional, Expression } from "../ast.js";
import { Unsupported } from "../limits.js";
import type { Context, Env } from "./context.js";
import { Undefined } from "./context.js";
import { eliminateLocals } from "./locals.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

/**
 * The value of an expression that may be used in any way. A Boolean is then closed: it is not existential in any
 * local variable, since that would mean something else under a negation.
 */
export function evaluate(c: Context, node: Expression, env: Env): Value {
  const locals = c.locals.length;
  const value = c.evaluator.expression(c, node, env);
  return c.locals.length > locals && values.isBoolean(value) ? closed(c, value, locals) : value;
}

function closed(c: Context, value: Value, locals: number): Value {
  const result = eliminateLocals(c, { ...c.mark(), locals }, value);
  const free = new Set(c.locals.splice(locals));
  if (!cellsOf(values.asFormula(result)).some((cell) => free.has(cell))) return result;
  throw new Unsupported("it reifies or negates a constraint that has free local variables");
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
export const evaluatePositive = (c: Context, node: Expression, env: Env): Value => c.evaluator.expression(c, node, env);

export const evaluateAll = (c: Context, nodes: readonly Expression[], env: Env): Value[] =>
  nodes.map((node) => evaluate(c, node, env));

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
