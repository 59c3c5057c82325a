/** Where neither a proof nor a witness is found for a real solver's propagators, that solver is asked. */

import type { Deadline } from "../../model/deadline.js";
import type { Model } from "../../model/model.js";
import { nameOf } from "../../model/subject.js";
import type { Observation } from "../../proof/format/format.js";
import { disturbingItem } from "../../proof/format/witness.js";
import type { Oracle } from "../logic/oracle.js";
import type { Trial } from "../trial.js";

export interface Observing {
  /** Why the solver shows nothing, once it has refused the model. */
  readonly refusal: string | undefined;
  /** By name, those of the items that the solver has shown to prune, twice. `model` has its propagators, and the oracle supplies solutions. */
  round(
    model: Model,
    items: readonly number[],
    oracle: Oracle,
    deadline: Deadline,
  ): Promise<ReadonlyMap<string, Observation>>;
}

/** Only a whole item is observed, and none for which a proof is under way. */
function isWanted(model: Model, trial: Trial): boolean {
  const { subject, witness } = trial;
  if (subject.conjunct !== undefined || subject.byValue || trial.observed || trial.redundant) return false;
  return witness ? !!disturbingItem(model, subject) : !trial.isPromising;
}

export async function observe(
  observing: Observing,
  model: Model,
  oracle: Oracle,
  trials: readonly Trial[],
  deadline: Deadline,
): Promise<void> {
  const open = trials.filter((trial) => isWanted(oracle.model, trial));
  const items = open.map(({ subject }) => subject.item);
  const seen = await observing.round(model, items, oracle, deadline);
  for (const trial of open) trial.observed = seen.get(nameOf(oracle.model, trial.subject));
}
