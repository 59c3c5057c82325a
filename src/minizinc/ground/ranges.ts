import * as sets from "../../model/intset.js";
import type { OpenRange, RangeOperator } from "../ast.js";
import { arithmetic } from "./arithmetic.js";
import type { Context, Env } from "./context.js";
import { evaluate } from "./evaluate.js";
import { rangeOf } from "./sets.js";
import type { FixedSet, Value } from "./value.js";
import * as values from "./value.js";

/** The range between two values, without the ends that the operator excludes. */
export function between(c: Context, operator: RangeOperator, from: Value, to: Value): Value {
  const moved = (end: Value, by: number): Value => {
    const next = arithmetic(c, "+", end, by);
    return values.is(end, "int") ? values.term(values.asExpr(next), end.type) : next;
  };
  return rangeOf(c, operator.startsWith("<") ? moved(from, 1) : from, operator.endsWith("<") ? moved(to, -1) : to);
}

/** A missing end is that of the index set being sliced, else that of the other end's enum, else infinite. */
export function openRange(c: Context, node: OpenRange, env: Env, indexSet?: FixedSet): Value {
  const [from, to] = [node.from, node.to].map((end) => end && evaluate(c, end, env));
  const type = indexSet?.type ?? values.enumOf(from ?? to ?? 0);
  const whole = indexSet?.members ?? (type ? sets.range(1, type.labels.length) : sets.ALL);
  if (sets.isEmpty(whole)) return values.fixedSet(whole, type);
  return between(c, node.operator, from ?? values.typed(whole[0], type), to ?? values.typed(whole[1], type));
}
