/** Starts from no premises, and adds an item that each counterexample violates, until those few imply the conclusion. */

import { budgetAt } from "../budget.js";
import { LONG_QUERY } from "./core.js";
import { type ImplicationMethod, isFound, sizeOf } from "./reasoner.js";
import { askZ3 } from "./z3.js";

const MOST_ROUNDS = 24;

export const byFewItems: ImplicationMethod = {
  name: "Z3 on a few items",
  async run(reasoner, conjecture, budget) {
    const [{ model }, { premises, conclusion }] = [reasoner, conjecture];
    if (!conclusion || sizeOf(model, premises) <= LONG_QUERY) return undefined;
    const items = new Set<number>();
    for (let round = 0; round < MOST_ROUNDS; round++) {
      const few = { ...conjecture, premises: premises.filter((id) => items.has(model.instances[id].item)) };
      if (few.premises.length === premises.length) break;
      const found = reasoner.search(few, budget.search);
      const answer = found || (await askZ3(reasoner, few, found === false ? budgetAt(budget.level) : budget));
      if (!isFound(answer)) return answer;
      const culprits = new Set(premises.flatMap((id) => (answer.falsified.has(id) ? model.instances[id].item : [])));
      if (culprits.size === 0) return answer;
      for (const item of [...culprits].slice(0, 1 + (round >> 1))) items.add(item);
    }
    return undefined;
  },
};
