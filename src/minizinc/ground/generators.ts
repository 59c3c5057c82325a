/** Generators and comprehensions. */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import type { Comprehension, Expression, Generator } from "../ast.js";
import { exceeded, LIMITS } from "../limits.js";
import { keyed, membersOf } from "./arrays.js";
import type { Context, Env } from "./context.js";
import { bind } from "./context.js";
import { condition, evaluate } from "./evaluate.js";
import { placed } from "./failure.js";
import { setOf } from "./sets.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

/** `guard` says when the binding exists: it depends on variables if a `where` or a generator's set does. */
type Visit = (env: Env, guard: Expr) => void;

interface Source {
  readonly members: readonly Value[];
  /** For a set variable: when each member is in it. */
  readonly guards?: readonly Expr[];
}

function sourceOf(c: Context, { source, assigns }: Generator, env: Env): Source {
  const value = evaluate(c, source, env);
  if (assigns) return { members: [value] };
  if (values.is(value, "array")) return { members: value.elements };
  try {
    if (!values.is(value, "var-set")) return { members: membersOf(values.asSet(value)) };
    return { members: membersOf(value).map(values.contentOf), guards: [...value.members.values()] };
  } catch (error) {
    throw placed(error, source.span);
  }
}

/** Visits each binding of the generators' names, in order. Its conditions count only where its guard holds. */
export function generate(c: Context, generators: readonly Generator[], outer: Env, visit: Visit): void {
  const enter = (g: number, env: Env, guard: Expr): void => {
    if (g === generators.length) visit(env, guard);
    else assign(g, sourceOf(c, generators[g], env), 0, env, guard);
  };
  const assign = (g: number, source: Source, n: number, env: Env, guard: Expr): void => {
    const { names, where } = generators[g];
    for (let i = 0; i < source.members.length; i++) {
      c.step();
      const scope = bind(env, names[n], source.members[i]);
      let inner = source.guards ? build.and([guard, source.guards[i]]) : guard;
      if (n + 1 < names.length) {
        assign(g, source, n + 1, scope, inner);
        continue;
      }
      const test = where ? condition(c, where, scope) : build.TRUE;
      if (test.op !== "const") inner = build.and([inner, test]);
      else if (!test.value) continue;
      // In `i, j in S`, the guard of `i` is not yet in force, and that of `j` may be the same.
      if (inner === guard && (n === 0 || !source.guards)) enter(g + 1, scope, guard);
      else c.guarded(inner, () => enter(g + 1, scope, inner));
    }
  };
  enter(0, outer, build.TRUE);
}

/** An element whose binding may not exist is optional. */
export function comprehension(
  c: Context,
  node: Comprehension,
  outer: Env,
  evaluateBody: (c: Context, node: Expression, env: Env) => Value,
): Value {
  const keys: Value[] = [];
  const elements: Value[] = [];
  generate(c, node.generators, outer, (env, guard) => {
    if (node.index) keys.push(evaluate(c, node.index, env));
    const element = evaluateBody(c, node.body, env);
    if (elements.push(guard.op === "const" ? element : values.optional(guard, element)) > LIMITS.elements) {
      throw exceeded("elements");
    }
  });
  if (node.set) return setOf(c, elements);
  return node.index ? keyed(keys, elements) : values.list(elements);
}
