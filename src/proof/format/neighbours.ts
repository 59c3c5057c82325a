/**
 * Most implied instances follow from their **neighbours**: what the premises say about the instance's own cells alone.
 * `x[i] + x[j] + x[k] >= 6` follows from three disequations, and one proof serves all instances of that shape.
 */

import type { DomainOf } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, partsOf } from "../../model/expr.js";
import { meaning } from "../../model/globals.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Instance, Model } from "../../model/model.js";
import { Shapes } from "../../model/shape.js";
import { instancesByCell } from "../../model/violations.js";

/** An `alldifferent` of more arguments is left whole. */
const MOST_PAIRED = 100;

export interface Conjunct {
  readonly expr: Expr;
  readonly cells: readonly number[];
}

export const conjunct = (expr: Expr): Conjunct => ({ expr, cells: cellsOf(expr) });

/** The conjuncts of an instance, with an `alldifferent` as its disequations. */
export const conjunctsOf = memoized(({ expr }: Instance): Conjunct[] =>
  partsOf(expr)
    .flatMap((part) =>
      part.op === "global" && part.global.name === "alldifferent" && part.args.length <= MOST_PAIRED
        ? partsOf(meaning(part.global, part.args))
        : part,
    )
    .map(conjunct),
);

/** The neighbours of an instance, each with the premise that states it. */
export function neighboursOf(model: Model, premises: IntSet, instance: number): { premise: number; expr: Expr }[] {
  const own = new Set(cellsOf(model.instances[instance].expr));
  const near = new Set([...own].flatMap((cell) => instancesByCell(model)[cell]));
  return [...near].flatMap((premise) =>
    (sets.has(premises, premise) ? conjunctsOf(model.instances[premise]) : [])
      .filter(({ cells }) => cells.every((cell) => own.has(cell)))
      .map(({ expr }) => ({ premise, expr })),
  );
}

/** That some instance is false beside its neighbours. Of cases that differ only in the names of their cells, one is stated. */
export function localDenial(model: Model, premises: IntSet, conclusion: readonly number[], domainOf: DomainOf): Expr {
  const [shapes, cases] = [Shapes.of(model), new Map<string, Expr>()];
  for (const id of conclusion) {
    const given = neighboursOf(model, premises, id).map(({ expr }) => expr);
    const denied = build.and([...given, build.not(model.instances[id].expr)]);
    const { shape, scope } = shapes.expr(denied);
    cases.set(`${shapes.idOf(shape)} ${scope.map(domainOf).join(";")}`, denied);
  }
  return build.or([...cases.values()]);
}
