/** What can be judged: an item, one of its conjuncts, or an `alldifferent` propagated by value. */

import type { Expr } from "./expr.js";
import { partsOf } from "./expr.js";
import { meaning } from "./globals.js";
import { groupBy } from "./group.js";
import { memoized } from "./memo.js";
import type { Item, Model } from "./model.js";

export interface Subject {
  readonly item: number;
  readonly conjunct?: number;
  /** Each `alldifferent` stands for its pairwise disequations. */
  readonly byValue?: boolean;
}

/** One constraint to be judged: an instance, or a disequation of it. */
export interface Target {
  readonly instance: number;
  readonly expr: Expr;
}

export const isAlldifferent = (expr: Expr): boolean => expr.op === "global" && expr.global.name === "alldifferent";

/** An item can have thousands of conjuncts, each of which is asked for. */
const byConjunct = memoized((model: Model) =>
  memoized(({ instances }: Item) => groupBy(instances, (id) => model.instances[id].conjunct)),
);

export function instancesOf(model: Model, { item, conjunct }: Subject): readonly number[] {
  const whole = model.items[item];
  return conjunct === undefined ? whole.instances : (byConjunct(model)(whole).get(conjunct) ?? []);
}

export function targetsOf(model: Model, subject: Subject): Target[] {
  return instancesOf(model, subject).flatMap((instance) => {
    const { tie, auxiliary, expr: own } = model.instances[instance];
    const expr = tie?.expr ?? own;
    if (auxiliary) return [];
    if (!subject.byValue || expr.op !== "global" || !isAlldifferent(expr)) return [{ instance, expr }];
    const pairs = meaning(expr.global, expr.args);
    return partsOf(pairs).map((pair) => ({ instance, expr: pair }));
  });
}

/** `IX1`, or `IX1#2` for its second conjunct. */
export function nameOf(model: Model, { item, conjunct }: Subject): string {
  return model.items[item].name + (conjunct === undefined ? "" : `#${conjunct + 1}`);
}

/** Why no proof shows that a real solver propagates as much without the subject, if none does. */
export const entanglementOf = (model: Model, subject: Subject): string | undefined =>
  instancesOf(model, subject).flatMap((id) => model.instances[id].entangled ?? [])[0];
