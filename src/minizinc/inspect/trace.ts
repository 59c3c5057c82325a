/** Evaluates the source again, over the same cells, while an observer sees or changes the value of each expression. */

import { Deadline } from "../../host/deadline.js";
import { Overflow } from "../../model/build.js";
import { InputError } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import type { Expression } from "../ast.js";
import type { Context, Env } from "../ground/context.js";
import { Undefined } from "../ground/context.js";
import { evaluatePositive, orFalse } from "../ground/evaluate.js";
import { settle } from "../ground/locals.js";
import { truthOf } from "../ground/operators.js";
import { Notes } from "../ground/undefined.js";
import type { Value } from "../ground/value.js";
import { Mistake, Unsupported } from "../limits.js";

/** `evaluate` gives the expression's own value. */
export type Observer = (node: Expression, env: Env, evaluate: () => Value) => Value;

/** What the task gives in a context that is observed, or nothing if the changed source cannot be evaluated. */
export function observed<T>(c: Context, observer: Observer, task: (traced: Context) => T): T | undefined {
  const { evaluator } = c;
  const expression: typeof evaluator.expression = (own, node, env) =>
    observer(node, env, () => evaluator.expression(own, node, env));
  // It shares the cells and the declarations, and leaves no trace in the context that made the model.
  const traced: Context = Object.assign(Object.create(c), {
    evaluator: { ...evaluator, expression },
    deadline: Deadline.inForce,
    conditions: [],
    locals: [],
    rootConditions: [],
    rootLocals: [],
    reads: [],
    revised: new Map(),
    notes: new Notes(),
  });
  traced.restart();
  try {
    return task(traced);
  } catch (error) {
    if ([Unsupported, Undefined, Mistake, InputError, Overflow].some((kind) => error instanceof kind)) return undefined;
    throw error;
  } finally {
    c.store.declared.forget();
    c.store.reflected.forget();
  }
}

/** The formula of a constraint. */
export const formulaIn = (c: Context, node: Expression): Expr =>
  settle(
    c,
    c.mark(),
    truthOf(
      orFalse(c, () => evaluatePositive(c, node, undefined)),
      true,
    ),
  );

/** Whether it has only cells of the model. The local variables of a second evaluation are not among those. */
export const isClosed = (expr: Expr): boolean => cellsOf(expr).every((cell) => cell >= 0);
