/** The few premises from which the lemma `packing` may give a `cumulative`. */

import { cellsOf } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import { nodesIn } from "../../model/size.js";
import { instancesByCell } from "../../model/violations.js";
import { axisAcross } from "../../proof/format/packing.js";
import type { ImplicationMethod } from "./reasoner.js";
import { discharge } from "./z3.js";

/** Nodes. That a rectangle lies within the strip is mostly said in a few words. */
const SHORT = 12;
/** As in `top = max(ends)`, with `ends` defined from the rectangles. */
const MOST_STEPS = 2;

/** A `diffn` among the premises, and then the short ones that may keep its rectangles within a strip. */
export function stripFor(model: Model, premises: readonly number[], cumulative: number): number[] | undefined {
  for (const diffn of model.instances[cumulative].call ? premises : []) {
    const across = axisAcross(model, diffn, cumulative);
    if (!across) continue;
    const near = new Set(across.flatMap(cellsOf).flatMap((cell) => instancesByCell(model)[cell]));
    return [diffn, ...premises.filter((id) => id !== diffn && near.has(id) && nodesIn(model.instances[id]) <= SHORT)];
  }
  return undefined;
}

/** The instances of any form, but calls of globals, that are so many steps from the rectangles' other axis or the capacity. */
function surroundings(
  model: Model,
  premises: readonly number[],
  cumulative: number,
  steps: number,
): number[] | undefined {
  const [diffn] = stripFor(model, premises, cumulative) ?? [];
  if (diffn === undefined) return undefined;
  const given = new Set(premises.filter((id) => !model.instances[id].call));
  let terms = [
    ...(axisAcross(model, diffn, cumulative) ?? []),
    ...(model.instances[cumulative].call?.slice(2).flat() ?? []),
  ];
  let near: number[] = [];
  for (let step = 0; step < steps; step++) {
    near = [...new Set(terms.flatMap(cellsOf).flatMap((cell) => instancesByCell(model)[cell]))].filter((id) =>
      given.has(id),
    );
    terms = near.map((id) => model.instances[id].expr);
  }
  return [diffn, ...near];
}

export const byStrips: ImplicationMethod = {
  name: "strips",
  async run(reasoner, conjecture, budget) {
    const [{ model }, { premises, conclusion }] = [reasoner, conjecture];
    if (!conclusion?.length || conclusion.some((id) => model.instances[id].global !== "cumulative")) return undefined;
    for (let steps = 0; steps <= MOST_STEPS; steps++) {
      const strips = conclusion.map((id) =>
        steps > 0 ? surroundings(model, premises, id, steps) : stripFor(model, premises, id),
      );
      if (strips.includes(undefined)) return undefined;
      const few = { ...conjecture, premises: (strips as number[][]).flat() };
      // Z3 takes seconds to refute a wrong guess.
      if (reasoner.search(few, budget.search)) continue;
      const answer = await discharge(reasoner, { ...reasoner.stated(few), lemmas: ["packing"] }, budget);
      if (answer) return answer;
    }
    return undefined;
  },
};
