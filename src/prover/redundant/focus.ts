/** The few operands of a long conjunction, such as a `cumulative`, that entail a target. Z3 is far quicker with those alone. */
import * as build from "../../model/build.js";
import { partsOf } from "../../model/expr.js";
import type { Shaped } from "../../model/shape.js";
import { nodesIn } from "../../model/size.js";

import { learnerOf } from "../../solver/learning/learner.js";
import type { Prover } from "../prover.js";

/** Nodes. Z3 takes a shorter support whole. */
const LONG = 400;
/** Of so few operands, each is tried without, down to a pair. */
const FEW = 6;
const WORK = 1_000_000;

/** Their places. `false`: the support does not entail the target. Nothing, if it is short or the search does not end. */
export function focus(prover: Prover, target: Shaped, support: number): number[] | false | undefined {
  const { shape, scope } = prover.shapes.instance(support);
  const [operands, positions] = [partsOf(shape.expr), target.scope.map((cell) => scope.indexOf(cell))];
  if (operands.length < 2 || nodesIn(shape) < LONG || positions.includes(-1)) return undefined;
  const learner = learnerOf(shape);
  const also = build.not(build.renamed(target.shape.expr, (p) => positions[p]));
  const among = (places: readonly number[]): number[] | false | undefined => {
    const learnt = learner.find(
      places.map((place) => operands[place]),
      { also, budget: WORK, seed: 0 },
    );
    return learnt && "core" in learnt && learnt.core.map((i) => places[i]);
  };
  const first = among([...operands.keys()]);
  if (!first) return first;
  let core = among(first) || first;
  for (const place of core.length > FEW ? [] : core.toReversed())
    if (core.length > 2) core = among(core.filter((other) => other !== place)) || core;
  return core;
}
