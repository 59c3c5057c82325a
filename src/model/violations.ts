/** Which instances a valuation violates. One valuation is mostly like the last, so only what changed is evaluated. */

import { evaluatorOf } from "./evaluate.js";
import type { Expr } from "./expr.js";
import { cellsOf, fold } from "./expr.js";
import { memoized } from "./memo.js";
import type { Model } from "./model.js";
import { isLocal } from "./model.js";
/** For each cell, the instances over it. */
export const instancesByCell = memoized((model: Model): number[][] => {
  const over = model.cells.map((): number[] => []);
  for (const [id, { expr }] of model.instances.entries()) for (const cell of cellsOf(expr)) over[cell].push(id);
  return over;
});

const lastOf = memoized((_: Model) => ({ valuation: [] as readonly number[], violated: new Set<number>() }));

/** The valuation gives every cell a value, the local ones too. */
export function violatedBy(model: Model, valuation: readonly number[]): ReadonlySet<number> {
  const [last, over] = [lastOf(model), instancesByCell(model)];
  const stale = new Set(last.valuation.length === 0 ? model.instances.keys() : []);
  for (const [cell, value] of last.valuation.entries())
    if (value !== valuation[cell]) for (const id of over[cell]) stale.add(id);
  const violated = new Set(last.violated);
  for (const id of stale) {
    if (evaluatorOf(model.instances[id])(valuation) === 1) violated.delete(id);
    else violated.add(id);
  }
  return Object.assign(last, { valuation: [...valuation], violated }).violated;
}

export const localsOf = (model: Model, instance: number): number[] =>
  model.variables.at(-1)?.local
    ? cellsOf(model.instances[instance].expr)
        .filter((cell) => isLocal(model, cell))
        .sort((a, b) => a - b)
    : [];

/** What it costs to read the instance once. */
export const nodesIn = memoized(({ expr }: { readonly expr: Expr }): number => {
  let count = 0;
  fold<void>(expr, (node) => {
    count += node.args.length * (node.op === "global" && node.global.name === "table" ? node.global.rows.length : 1);
  });
  return count;
});
