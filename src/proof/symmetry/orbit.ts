/** The symmetric copies of a solution. */

import { evaluateAgain } from "../../model/evaluate.js";
import { poll } from "../../model/host.js";
import type { Model } from "../../model/model.js";
import { localsOf } from "../../model/violations.js";
import type { Family } from "./format.js";
import { goalsOf } from "./leaders.js";
import type { Images } from "./moves.js";
import { generatorsOf, imagesOf, moved } from "./moves.js";

/** The values of all the copies that are listed, times the generators. About a second. */
export const MOST_ORBIT_WORK = 20_000_000;

/** Whether the breakers reject every copy, or nothing if the copies are too many. One with local cells rejects none. */
export function rejectsAllCopies(
  model: Model,
  families: readonly Family[],
  breakers: readonly number[],
  solution: readonly number[],
  work: number,
): boolean | undefined {
  const generators = families
    .flatMap((family) => generatorsOf(model, family))
    .map((move) => imagesOf(model, move) as Images);
  const goals = breakers.flatMap((id) =>
    goalsOf(model, id).filter((goal) => goal !== model.instances[id].expr || localsOf(model, id).length === 0),
  );
  const copies = new Map([[`${solution}`, solution]]);
  for (const copy of copies.values()) {
    if (goals.every((goal) => evaluateAgain(goal, copy) === 1)) return false;
    if (copies.size * generators.length * solution.length > work) return undefined;
    poll(generators.length * solution.length);
    for (const image of generators.map((images) => moved(images, copy))) copies.set(`${image}`, image);
  }
  return true;
}
