/**
 * The only difference between two models is sound symmetry breaking if one is the other with further instances, and each
 * solution of the rest has an image that is as good and satisfies those too.
 */

import * as build from "../../model/build.js";
import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Instance } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import { reject } from "../checker/rejection.js";
import type { Query } from "../format/obligations.js";
import { checkSoundness } from "../symmetry/check.js";
import type { Soundness } from "../symmetry/format.js";
import { Given } from "../symmetry/given.js";
import { uncancelled } from "./cancel.js";
import { facing } from "./facing.js";
import type { Pair, Side } from "./pair.js";
import { otherThan, SIDES } from "./pair.js";

/** The instances that this side adds, if the two have the same declarations, objective and all else. */
export function addedBy(pair: Pair, side: Side): readonly number[] | undefined {
  const [own, other] = [facing(pair, side), facing(pair, otherThan(side))];
  // A local cell's declaration is part of the instance that has it.
  const locals = new Set(other.cellOf.filter((_, cell) => isLocal(pair.models[side], cell)));
  const declares = ({ item, expr }: Instance): boolean =>
    other.origins[item].kind === "declaration" && !cellsOf(expr).some((cell) => locals.has(cell));
  const isAlike =
    own.wanted.length === 0 &&
    !other.model.instances.some(declares) &&
    SIDES.every((one) => pair.unread[one].every(({ cancels }) => cancels)) &&
    (own.objective === undefined
      ? SIDES.every((one) => pair.models[one].goal.kind === "satisfy")
      : own.model.instances[own.objective].expr === build.TRUE);
  return isAlike ? uncancelled(pair, side, "solutions") : undefined;
}

/** Throws `Rejection`, or gives the obligations. */
export function checkBreaking(pair: Pair, side: Side, soundness: Soundness): Query[] {
  const model = pair.models[side];
  const breakers = sets.of(addedBy(pair, side) ?? reject("the models differ in more than added constraints"));
  const rest = sets.subtract(sets.range(0, model.instances.length - 1), breakers);
  if (!sets.equal(soundness.breakers, breakers) || !sets.equal(soundness.given, rest))
    reject("it is about other instances");
  return checkSoundness(Given.of(model, rest), soundness);
}
