/** Whether the constraints stay true as one cell rises, or falls. The compiler can then never remove that end of it. */
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { BOTH, DOWN, UP, walk } from "../profile/pushes.js";

const pushesOn = memoized(({ cells, instances, items, variables }: Model): number[] => {
  const all = cells.map(({ variable }): number => (variables[variable].absent === undefined ? 0 : BOTH));
  for (const { unsupported } of items) for (const cell of unsupported?.cells ?? []) all[cell] = BOTH;
  for (const { expr } of instances)
    for (const [node, push] of walk(expr).pushes) if (node.op === "cell") all[node.cell] |= push;
  return all;
});

export const keepsEnd = (model: Model, cell: number, end: "min" | "max"): boolean =>
  cell >= 0 && (pushesOn(model)[cell] & (end === "max" ? DOWN : UP)) === 0;
