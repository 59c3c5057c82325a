/** Whether some instances are sound symmetry breaking, or dominance, for all the other instances of their model. */

import type { Z3 } from "../../host/z3/session.js";
import type { Loaded } from "../../minizinc/load.js";
import * as sets from "../../model/intset.js";
import type { Key, Soundness } from "../../proof/symmetry/format.js";
import { Given } from "../../proof/symmetry/given.js";
import { budgetAt } from "../budget.js";
import { familiesOf, WORK } from "./find.js";
import type { Symmetric } from "./mappings.js";
import { SoundnessSearch } from "./soundness.js";
import { Reading } from "./source/reading.js";

/** The sorts and symmetries of the other instances, and perhaps the order that the breaking follows. */
export type Known = Omit<Symmetric, "given"> & { readonly order?: Key[] };

/** `checkSoundness` verifies the result. Throws `Timeout` at the deadline in force. */
export async function proveAdded(
  loaded: Loaded,
  breakers: readonly number[],
  { z3, lastLevel, known }: { z3: Z3; lastLevel: number; known?: Known },
): Promise<Soundness | undefined> {
  const [{ model }, reading] = [loaded, new Reading(loaded)];
  const given = Given.of(model, sets.subtract(sets.range(0, model.instances.length - 1), sets.of(breakers)));
  const sorts = known?.sorts ?? reading.sorts([...new Set(breakers.map((id) => model.instances[id].item))]);
  const families = known?.families ?? (await familiesOf(given, sorts, { reading, work: WORK.judging }));
  const search = new SoundnessSearch({ given, sorts, families }, breakers, z3, known?.order);
  for (let level = 0; level <= lastLevel && search.isOpen; level++) await search.advance(budgetAt(level));
  return search.proof;
}
