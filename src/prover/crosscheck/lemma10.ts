/** Lemmas 4 and 10: whether `dsb` of one constraint, with a channel or without, implements a rule. */

import type { Condition } from "../../model/atom.js";
import { truthSet } from "../../model/atom.js";
import type { Channel } from "../../model/channel.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Rule } from "../../model/nogood.js";
import type { Box, Shaped } from "../../model/shape.js";
import { Derivation } from "../../proof/checker/derivation.js";
import type { Examiner } from "./examiner.js";

/**
 * The ways in which the constraint could bring a conclusion about. Each lists conditions on its own cells, all of which
 * it must rule out. An atom that has no image among those cells gives no condition: then it must fail outright.
 */
function routes(
  channel: Channel,
  scope: readonly number[],
  { cell, values }: Condition,
  domain: IntSet,
): (Condition | undefined)[][] {
  const [kept, gone] = [sets.intersect(domain, values), sets.subtract(domain, values)];
  if (scope.includes(cell)) return [[{ cell, values: gone }]];
  const linked = channel.linked(cell);
  const image = (value: number, equal: boolean): Condition | undefined => {
    const atoms = linked.includes(value) ? channel.atoms(channel.literal({ cell, value, equal })) : [];
    const atom = atoms.find((other) => scope.includes(other.cell));
    return atom && { cell: atom.cell, values: truthSet(atom, sets.ALL) };
  };
  const byRemoval =
    sets.size(gone) > linked.length ? [undefined] : sets.values(gone).map((value) => image(value, true));
  const byFixing = sets.isSingle(kept) && image(kept[0], false);
  return byFixing ? [[byFixing], byRemoval] : [byRemoval];
}

/** Objects with a solution of the constraint that meets the rule's premise and not its conclusion. */
export async function requireImplements(
  examiner: Examiner,
  constraint: Shaped,
  channel: Channel,
  { premise, conclusion }: Rule,
  reason: () => string,
): Promise<void> {
  const derived = new Derivation(examiner.model, channel, premise);
  if (derived.reached(conclusion)) return;
  const { scope } = constraint;
  const boxOf = (denied: Condition | undefined): Box =>
    scope.map((cell) => sets.intersect(derived.domain(cell), cell === denied?.cell ? denied.values : sets.ALL));
  const firstInhabited = async (route: readonly (Condition | undefined)[]): Promise<Box | undefined> => {
    for (const box of route.map(boxOf)) if (!(await examiner.isEmpty(constraint, box))) return box;
    return undefined;
  };

  const ways = conclusion ? routes(channel, scope, conclusion, derived.domain(conclusion.cell)) : [[undefined]];
  const inhabited = await Promise.all(ways.map(firstInhabited));
  if (inhabited.every((box) => box !== undefined)) throw examiner.solutionIn(constraint, inhabited[0], reason());
}
