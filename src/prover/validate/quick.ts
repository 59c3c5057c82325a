/** The short validation that `prove` runs on its own removal plan. */

import type { Deadline } from "../../host/deadline.js";
import { Fault } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Validation } from "../../proof/format/format.js";
import { DEFAULT_SEED, validate } from "./validate.js";

/** For each stage: a part for any model, and a part for each instance, since each domain of a large model costs more. */
const BUDGET = 500_000;
const BUDGET_PER_INSTANCE = 500;
const MOST_BUDGET = 20_000_000;

/** Throws `Fault` on a difference: the plan was proved, so either the prover or the solver is wrong. */
export function quickValidation(model: Model, removed: ReadonlySet<number>, deadline: Deadline): Validation {
  if (removed.size === 0) return { seed: DEFAULT_SEED, domains: 0, nodes: 0, note: "the plan removes nothing" };
  const budget = Math.min(MOST_BUDGET, BUDGET + BUDGET_PER_INSTANCE * model.instances.length);
  const { seed, domains, search, notes, witness, prunedBy } = validate(model, removed, {
    quick: true,
    budget,
    deadline,
  });
  if (witness) {
    const { assume, constraint, pruned } = witness;
    const where = assume.join(" ∧ ") || "D_init";
    throw new Fault(`the plan removes ${prunedBy}, yet at ${where} only ${constraint} concludes ${pruned.atom}`);
  }
  const note = notes.join("; ");
  return {
    seed,
    domains: domains.rules + domains.random + domains.exhaustive,
    nodes: search.nodes,
    ...(note && { note }),
  };
}
