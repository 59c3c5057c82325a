/** Proves each instance of a conclusion from the premises over its own cells, with one case for each shape. */

import { spend } from "../../host/work.js";
import * as sets from "../../model/intset.js";
import { boundersOf } from "../../model/model.js";
import { Shapes } from "../../model/shape.js";
import { localsOf } from "../../model/violations.js";
import { neighboursOf } from "../../proof/format/neighbours.js";
import { type Answer, type ImplicationMethod, sizeOf } from "./reasoner.js";
import { discharge } from "./z3.js";

/** So many instances are tried before all are. */
const SAMPLE = 3;
/** Characters of the neighbours of one instance. With more, they are not few. */
const LONGEST = 5000;
const WORK_PER_NEIGHBOUR = 1000;

export const byNeighbours: ImplicationMethod = {
  name: "neighbours",
  async run(reasoner, { premises, conclusion = [] }, budget) {
    const [{ model }, given] = [reasoner, sets.of(premises)];
    if (conclusion.length < 2 || conclusion.some((id) => localsOf(model, id).length > 0)) return undefined;
    const prove = (some: readonly number[]): Promise<Answer> | undefined => {
      const [needed, bounding] = [new Set<number>(), new Set<number>()];
      for (const id of some) {
        const neighbours = neighboursOf(model, given, id);
        spend(WORK_PER_NEIGHBOUR * neighbours.length);
        if (sizeOf(model, [id]) * (1 + neighbours.length) > LONGEST * (1 + budget.level)) return undefined;
        for (const { premise } of neighbours) needed.add(premise);
        for (const cell of Shapes.of(model).instance(id).scope)
          for (const item of boundersOf(model.cells[cell])) bounding.add(item);
      }
      const few = premises.filter((id) => needed.has(id) || bounding.has(model.instances[id].item));
      return discharge(reasoner, { ...reasoner.stated({ premises: few, conclusion: some }), local: true }, budget);
    };
    return (await prove(reasoner.random.shuffled(conclusion).slice(0, SAMPLE))) && prove(conclusion);
  },
};
