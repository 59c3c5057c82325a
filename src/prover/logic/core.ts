/** Where a search has shown that there is no counterexample, Z3 is first given only the premises that it needed. */

import { boundersOf } from "../../model/model.js";
import { Shapes } from "../../model/shape.js";
import { smallCore } from "./learning.js";
import { type ImplicationMethod, sizeOf } from "./reasoner.js";
import { askZ3 } from "./z3.js";

/** Characters. Z3 takes a shorter query whole. */
export const LONG_QUERY = 3000;

export const byCore: ImplicationMethod = {
  name: "Z3 on a core",
  run(reasoner, conjecture, budget) {
    const [{ model }, { premises, conclusion }] = [reasoner, conjecture];
    const core = conclusion && sizeOf(model, premises) > LONG_QUERY && smallCore(reasoner, conjecture, budget.search);
    if (!core) return undefined;
    // The search took the inferred bounds for granted, so the items that give them are needed too.
    const cells = [...core, ...conclusion].flatMap((id) => Shapes.of(model).instance(id).scope);
    const [own, bounding] = [new Set(core), new Set(cells.flatMap((cell) => boundersOf(model.cells[cell])))];
    const needed = premises.filter((id) => own.has(id) || bounding.has(model.instances[id].item));
    return needed.length < premises.length
      ? askZ3(reasoner, { ...conjecture, premises: needed }, budget, 0)
      : undefined;
  },
};
