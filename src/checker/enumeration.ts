import * as build from "../model/build.js";
import { poll } from "../model/deadline.js";
import { compile } from "../model/evaluate.js";
import type { Expr } from "../model/expr.js";
import * as sets from "../model/intset.js";
import { memoized } from "../model/memo.js";
import type { Model } from "../model/model.js";
import type { Shape } from "../model/shape.js";
import { Shapes } from "../model/shape.js";

/**
 * Some instances entail another if no valuation of their cells satisfies them and not it. For a table and the expression
 * that it lists, there are few enough valuations to try them all.
 */

const MOST_VALUATIONS = 2_000_000;

/** Instances of one shape are tried once. */
const isValid = memoized(({ expr, domains, arity }: Shape): boolean => {
  if (arity < domains.length || domains.reduce((product, domain) => product * sets.size(domain), 1) > MOST_VALUATIONS)
    return false;
  const [holds, lists, valuation] = [compile(expr), domains.map(sets.values), [] as number[]];
  const from = (position: number): boolean => {
    if (position === lists.length) return holds(valuation) === 1;
    poll(lists[position].length);
    return lists[position].every((value) => {
      valuation[position] = value;
      return from(position + 1);
    });
  };
  return from(0);
});

export function entailsByEnumeration(model: Model, premises: readonly number[], conclusion: number): boolean {
  const exprOf = (id: number): Expr => model.instances[id].expr;
  const claim = build.or([...premises.map((id) => build.not(exprOf(id))), exprOf(conclusion)]);
  const { shape, scope } = Shapes.of(model).expr(claim);
  return scope.every((cell) => !model.cells[cell].boundedBy) && isValid(shape);
}
