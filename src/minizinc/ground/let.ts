/** `let` expressions. */

import type { Expr } from "../../model/expr.js";
import type { Expression, Let } from "../ast.js";
import { requireTotal } from "./annotations.js";
import type { Context, Env } from "./context.js";
import { bind } from "./context.js";
import { evaluate, evaluatePositive, orFalse } from "./evaluate.js";
import { placed } from "./failure.js";
import { eliminateLocals } from "./locals.js";
import { conform, resolveType } from "./types.js";
import type { Value } from "./value.js";
import * as values from "./value.js";
import { declareLocal } from "./variables.js";

/** A Boolean expression in a place where making it true can only help. */
function positiveFormula(c: Context, node: Expression, env: Env): Expr {
  const value = orFalse(c, () => evaluatePositive(c, node, env));
  try {
    return values.asFormula(value);
  } catch (error) {
    throw placed(error, node.span);
  }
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
      env = bind(env, item.name, value, item);
      requireTotal(c, item.annotations, env);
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
