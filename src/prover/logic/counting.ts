/** A counting argument, whose query is a few sums. Where there is one, it takes less time than any search. */

import type { Expr } from "../../model/expr.js";
import type { ImplicationMethod } from "./reasoner.js";
import { sumsFor } from "./sums.js";
import { discharge } from "./z3.js";

/** Instances. A counting argument concludes a few totals. */
const MOST_COUNTED = 6;

const isSum = ({ op, args }: Expr): boolean => op === "in" && (args[0].op === "linear" || args[0].op === "cell");

export const byCounting: ImplicationMethod = {
  name: "counting",
  run(reasoner, conjecture, budget) {
    const [{ model }, { premises, conclusion = [] }] = [reasoner, conjecture];
    const applies = conclusion.length <= MOST_COUNTED && conclusion.every((id) => isSum(model.instances[id].expr));
    const sums = applies && sumsFor(model, premises, conclusion);
    if (!sums) return undefined;
    const stated = reasoner.stated(conjecture);
    return discharge(reasoner, { ...stated, lemmas: ["permutation", "counting"], sums, byLemmasAlone: true }, budget);
  },
};
