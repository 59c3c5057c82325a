/** Assignments by the search that learns from its conflicts. Where there is none, it names the premises that it needed. */

import type { Expr } from "../../model/expr.js";
import { memoized } from "../../model/memo.js";
import { nodesIn } from "../../model/size.js";
import { Learner, type Learnt } from "../../solver/learning/learner.js";
import type { AssignmentMethod, Conjecture, Reasoner } from "./reasoner.js";

/** To encode a node of the model. */
const WORK_PER_NODE = 400;
/** A core is sought again within itself while it shrinks by this factor. */
const SHRINKING = 0.8;

const learnerFor = memoized(({ model }: Reasoner) => new Learner(model.cells.map(({ domain }) => domain)));
const wastedBy = memoized((_: Reasoner) => ({ work: 0 }));

/** Encoding waits until the other methods have wasted as much work as it takes. This much is still to go. */
export const untilLearning = (reasoner: Reasoner, premises: readonly number[]): number =>
  WORK_PER_NODE * premises.reduce((total, id) => total + nodesIn(reasoner.model.instances[id]), 0) -
  wastedBy(reasoner).work;

function learn(reasoner: Reasoner, premises: readonly number[], also: Expr | undefined, budget: number): Learnt {
  const { model, best, random } = reasoner;
  const formulas = premises.map((id) => model.instances[id].expr);
  const learnt = learnerFor(reasoner).find(formulas, {
    also,
    near: best?.valuation,
    budget,
    seed: random.below(1 << 30),
  });
  return learnt && "core" in learnt ? { core: learnt.core.map((place) => premises[place]) } : learnt;
}

export const byLearning: AssignmentMethod = {
  name: "learning",
  run(reasoner, premises, also, work) {
    wastedBy(reasoner).work += work;
    return untilLearning(reasoner, premises) > 0 ? undefined : learn(reasoner, premises, also, work);
  },
};

/** Few of the premises that leave no counterexample, if a search has found that there is none. That is no proof. */
export function smallCore(reasoner: Reasoner, conjecture: Conjecture, work: number): readonly number[] | undefined {
  let core = reasoner.knownCore(conjecture);
  const goal = core && reasoner.goalOf(conjecture);
  for (let last = Infinity; core && core.length < SHRINKING * last; ) {
    const learnt = learn(reasoner, core, goal, work);
    last = core.length;
    if (learnt && "core" in learnt) core = learnt.core;
  }
  if (core) reasoner.noteCore(conjecture, core);
  return core;
}
