/** Whether a solution of one model is one of the other: the private values that make it so, or what rejects it. */

import { Deadline, inTime } from "../../host/deadline.js";
import type { Z3 } from "../../host/z3/session.js";
import { evaluate } from "../../model/evaluate.js";
import { cellsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { assignmentOf } from "../../proof/format/encode.js";
import type { Facing } from "../../proof/pair/facing.js";
import type { Example } from "../../proof/pair/format.js";
import { fixedAt, isViolated } from "../../proof/pair/inclusion.js";
import { connected } from "../../proof/pair/strength.js";
import type { Budget } from "../budget.js";
import { Clash } from "../findings/clash.js";
import { isFound, Oracle } from "../logic/oracle.js";

/** The violated instances that are kept of one item. */
const MOST_PER_ITEM = 10;

/** Of the time. The example stands however many instances reject it. */
const SHRINKING_SHARE = 0.5;

/** An example, if evaluation shows one. `own` is the model that faces, and the valuation is a solution of it. */
export function violation(own: Model, faced: Facing, valuation: readonly number[]): Example | undefined {
  const [{ model, wanted, origins }, fixed] = [faced, fixedAt(faced, valuation)];
  const violated = wanted.filter((id) => isViolated(faced, fixed, id, valuation));
  // An instance means nothing outside the domains that its model declares.
  const outside = violated.filter((id) => origins[model.instances[id].item].kind === "declaration");
  const byItem = groupBy(outside.length > 0 ? outside : violated, (id) => model.instances[id].item);
  const rejecting = [...byItem.values()].flatMap((ids) => ids.slice(0, MOST_PER_ITEM));
  return rejecting.length > 0 ? { solution: assignmentOf(own, valuation), rejecting } : undefined;
}

/** The valuation has some value for each private cell. Only those round a violated instance are sought anew. */
export async function examine(
  own: Model,
  faced: Facing,
  valuation: readonly number[],
  z3: Z3,
  budget: Budget,
): Promise<{ example?: Example; extension?: number[] }> {
  const example = violation(own, faced, valuation);
  if (example) return { example };
  const [model, isPrivate] = [fixedAt(faced, valuation), (cell: number): boolean => cell >= faced.firstPrivate];
  const failing = connected(model, faced.wanted, isPrivate).filter((group) =>
    group.some((id) => evaluate(model.instances[id].expr, valuation) !== 1),
  );
  const [oracle, premises] = [new Oracle(model, z3), failing.flat().sort((a, b) => a - b)];
  const answer = await oracle.decide({ premises }, budget);
  if (!answer) return {};
  if (isFound(answer)) {
    const chosen = new Set(premises.flatMap((id) => cellsOf(model.instances[id].expr)));
    return { extension: valuation.map((value, cell) => (chosen.has(cell) ? answer.valuation[cell] : value)) };
  }
  const clash = new Clash(oracle, [], sets.values(answer.implication.premises), answer.implication);
  await inTime(Deadline.inForce.share(SHRINKING_SHARE), () => clash.shrink(budget));
  const implication = clash.proof ?? answer.implication;
  return {
    example: { solution: assignmentOf(own, valuation), rejecting: sets.values(implication.premises), implication },
  };
}
