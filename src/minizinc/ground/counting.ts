/**
 * The compiler rewrites `count(i in S)(x[i] = v) <= n` as `count_geq([x[i] | i in S], v, n)`, and likewise the other
 * comparisons. So an undefined `x[i]` or `v` makes the whole comparison false, where in a `sum` it makes one term 0.
 */
import * as build from "../../model/build.js";
import { memoized } from "../../model/memo.js";
import type { Binary, Comprehension, Expression } from "../ast.js";
import { mentions } from "../walk.js";
import { sum } from "./builtins/numbers.js";
import { equal } from "./compare.js";
import type { Context, Env } from "./context.js";
import { Undefined } from "./context.js";
import { evaluate } from "./evaluate.js";
import { comprehension } from "./generators.js";
import { declaredType, isVar } from "./inst.js";
import { userOverloads } from "./overload.js";
import { asCompiled } from "./reified.js";
import type { Value } from "./value.js";
import * as values from "./value.js";

interface Counting {
  readonly list: Comprehension;
  readonly test: Binary;
  /** The side of the test that is the same for all bindings. */
  readonly sought: Expression;
}

const countingIn = memoized(({ operator, left, right }: Binary): Counting | false => {
  const call = left.kind === "call" ? left : right;
  const isCount = call.kind === "call" && call.name === "count" && call.args.length === 1;
  const list = isCount && /^(?:[<>]=?|!?=)$/.test(operator) ? call.args[0] : undefined;
  if (list?.kind !== "comprehension" || list.body.kind !== "binary" || list.body.operator !== "=") return false;
  const names = list.generators.flatMap((generator) => generator.names);
  const sought = [list.body.right, list.body.left].find((side) => !mentions(side, names));
  return !!sought && { list, test: list.body, sought };
});

function isDeclaredOtherwise(c: Context, node: Expression, env: Env): boolean {
  const type = declaredType(c, node, env);
  return !!type && (type.kind !== "scalar" || type.set || type.optional || !/^(?:int|any)$/.test(type.base));
}

function counted(c: Context, call: Expression, { list, test, sought }: Counting, env: Env): Value {
  const mark = c.mark();
  const fixed = evaluate(c, sought, env);
  if (values.kindOf(fixed) !== "int") {
    c.reset(mark);
    return evaluate(c, call, env);
  }
  const tested = (_: Context, __: Expression, scope: Env): Value => {
    const conditions = c.conditions.length;
    const [a, b] = [test.left, test.right].map((side) => (side === sought ? fixed : evaluate(c, side, scope)));
    const result = asCompiled(c, test, a, b, values.formula(equal(a, b)));
    if (values.kindOf(a) === values.kindOf(b)) return result;
    return values.formula(build.and([...c.conditions.splice(conditions), values.asFormula(result)]));
  };
  return sum(comprehension(c, list, env, tested), c);
}

/** One side of a binary expression. */
export function operand(c: Context, node: Binary, side: Expression, env: Env): Value {
  const counting = side.kind === "call" && side.name === "count" && countingIn(node);
  const isRewritten =
    counting &&
    counting.list === side.args[0] &&
    !userOverloads(c, side) &&
    !c.program.functions.has("=") &&
    ![counting.test.left, counting.test.right, node.left, node.right].some((part) =>
      isDeclaredOtherwise(c, part, env),
    ) &&
    isVar(c, side, env);
  if (!isRewritten) return evaluate(c, side, env);
  const conditions = c.conditions.length;
  const revise = (): void => c.revise(node.span, "a comparison of a count is false if a counted term is undefined");
  try {
    const value = counted(c, side, counting, env);
    if (c.conditions.length > conditions) revise();
    return value;
  } catch (error) {
    if (error instanceof Undefined) revise();
    throw error;
  }
}
