/** Which instances a valuation violates. One valuation is mostly like the last, so only what changed is evaluated. */

import { evaluateAgain } from "./evaluate.js";
import { cellsOf } from "./expr.js";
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
  const stale = new Uint8Array(model.instances.length).fill(+(last.valuation.length === 0));
  for (const [cell, value] of last.valuation.entries())
    if (value !== valuation[cell]) for (const id of over[cell]) stale[id] = 1;
  const violated = new Set(last.violated);
  for (let id = stale.indexOf(1); id >= 0; id = stale.indexOf(1, id + 1)) {
    if (evaluateAgain(model.instances[id].expr, valuation) === 1) violated.delete(id);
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
