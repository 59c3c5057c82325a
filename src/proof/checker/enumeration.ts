/**
 * Some instances entail another if no valuation of their cells satisfies them and not it. For a table and the expression
 * that it lists, there are few enough valuations to try them all. A global and the constraints that spell it out need none
 * tried, since they make the same statements.
 */

import * as build from "../../model/build.js";
import { compile } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { partsOf } from "../../model/expr.js";
import { meaning } from "../../model/globals.js";
import { poll } from "../../model/host.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Instance, Model } from "../../model/model.js";
import type { Box, Shape } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import { Numbering } from "../format/numbering.js";

export const MOST_VALUATIONS = 2_000_000;

/** Visits each valuation of the domains, in one array that it reuses, for as long as `goOn` says so. */
export function everyValuation(domains: Box, goOn: (valuation: readonly number[]) => boolean): boolean {
  const [lists, valuation] = [domains.map(sets.values), [] as number[]];
  const from = (position: number): boolean => {
    if (position === lists.length) return goOn(valuation);
    poll(lists[position].length);
    return lists[position].every((value) => {
      valuation[position] = value;
      return from(position + 1);
    });
  };
  return from(0);
}

/** Instances of one shape are tried once. */
const isValid = memoized(({ expr, domains, arity }: Shape): boolean => {
  if (arity < domains.length || domains.reduce((product, domain) => product * sets.size(domain), 1) > MOST_VALUATIONS)
    return false;
  const holds = compile(expr);
  return everyValuation(domains, (valuation) => holds(valuation) === 1);
});

/** Numbers for the conjuncts of what an instance means. */
const statementsOf = memoized((_: Model) => {
  const numbering = new Numbering();
  const spelled = (part: Expr): readonly Expr[] =>
    part.op === "global" ? partsOf(meaning(part.global, part.args)) : [part];
  return memoized(
    ({ expr }: Instance) =>
      new Set(
        partsOf(expr)
          .flatMap(spelled)
          .map((part) => numbering.of(part)),
      ),
  );
});

export function entailsByEnumeration(model: Model, premises: readonly number[], conclusion: number): boolean {
  const [first, ...rest] = premises.map((id) => statementsOf(model)(model.instances[id]));
  const others = new Set(rest.flatMap((own) => [...own]));
  if ([...statementsOf(model)(model.instances[conclusion])].every((one) => first?.has(one) || others.has(one)))
    return true;
  const exprOf = (id: number): Expr => model.instances[id].expr;
  const claim = build.or([...premises.map((id) => build.not(exprOf(id))), exprOf(conclusion)]);
  const { shape, scope } = Shapes.of(model).expr(claim);
  return scope.every((cell) => !model.cells[cell].boundedBy) && isValid(shape);
}
