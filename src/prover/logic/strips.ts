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

export const byStrips: ImplicationMethod = {
  name: "strips",
  run(reasoner, conjecture, budget) {
    const [{ model }, { premises, conclusion }] = [reasoner, conjecture];
    if (!conclusion?.every((id) => model.instances[id].global === "cumulative")) return undefined;
    const strips = conclusion.map((id) => stripFor(model, premises, id));
    if (strips.includes(undefined)) return undefined;
    const stated = reasoner.stated({ ...conjecture, premises: (strips as number[][]).flat() });
    return discharge(reasoner, { ...stated, lemmas: stated.premises.length > 0 ? ["packing"] : [] }, budget);
  },
};
