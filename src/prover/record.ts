/** Trials as a certificate records them. */

import type { Model } from "../model/model.js";
import { resultsOf } from "../proof/format/citation.js";
import type { Argument, Certificate, Judgement, Kept, Proof } from "../proof/format/format.js";
import { stepOf, usesOf } from "../proof/format/steps.js";
import { disturbingItem } from "../proof/format/witness.js";
import type { Plan } from "./plan.js";
import type { Prover } from "./prover.js";
import type { Trial } from "./trial.js";

function grounds({ prover, needs, proved }: Trial): Pick<Judgement, "by" | "needs" | "strengths"> {
  const strengths = needs.map(({ item, strength }) => ({ name: prover.model.items[item].name, strength }));
  const by = resultsOf(proved.flatMap((argued) => argued?.argument ?? []));
  return { by, needs: strengths.map(({ name }) => name), strengths };
}

export function judgementOf(trial: Trial, unreached: string): Judgement {
  const total = trial.targets.length;
  const redundant = trial.unprovable ? 0 : trial.proved.filter(Boolean).length;
  const counts = (notRedundant: number): Judgement["instances"] => ({
    total,
    redundant,
    notRedundant,
    unknown: total - redundant - notRedundant,
  });
  const { witness } = trial;
  if (trial.isChannel) return { verdict: "channel", instances: { total, redundant: 0, notRedundant: 0, unknown: 0 } };
  if (trial.redundant) return { verdict: "redundant", ...grounds(trial), instances: counts(0) };
  if (!witness)
    return { verdict: "unknown", instances: counts(0), reason: trial.unprovable ?? trial.reason ?? unreached };
  const disturbing = disturbingItem(trial.prover.model, trial.subject);
  if (!disturbing) return { verdict: "not-redundant", instances: counts(trial.refuted.size), witness };
  const reason = `it prunes a fixpoint of all that is understood, but ${disturbing.name} is not understood and may prune it too`;
  return { verdict: "unknown", instances: counts(0), reason, candidate: witness };
}

/** The witnesses by which the plan is maximal. None stands beside an item that is not understood. */
export const keptOf = (model: Model, plan: Plan): Kept[] =>
  [...plan.refutations].flatMap(([{ subject }, { subject: against, witness }]) =>
    witness && !disturbingItem(model, against) ? { ...subject, against, witness } : [],
  );

/** Gives table entries new numbers in order of first use, which leaves out those of attempts that came to nothing. */
function renumbering<T>(table: readonly T[]): { kept: T[]; renumber: (id: number) => number } {
  const kept: T[] = [];
  const ids = new Int32Array(table.length).fill(-1);
  const renumber = (id: number): number => {
    if (ids[id] < 0) ids[id] = kept.push(table[id]) - 1;
    return ids[id];
  };
  return { kept, renumber };
}

/** The proofs of `redundant` trials, with the tables that they cite. */
export function proofsOf(
  prover: Prover | undefined,
  trials: readonly Trial[],
): Pick<Certificate, "proofs" | "ruleSets" | "boxes"> {
  const [ruleSets, boxes] = [renumbering(prover?.ruleSets ?? []), renumbering(prover?.boxes.list ?? [])];
  const stored = (argument: Argument): Argument => {
    const steps = argument.steps?.map((step) =>
      stepOf(usesOf(step).map(({ support, box }) => ({ support, box: boxes.renumber(box) }))),
    );
    if (argument.kind === "entailment") return steps ? { ...argument, steps } : argument;
    return { ...argument, ruleSet: ruleSets.renumber(argument.ruleSet), ...(steps && { steps }) };
  };
  const proofs = trials.map(
    ({ subject, proved }): Proof => ({
      ...subject,
      arguments: proved.flatMap((argued) => (argued ? [stored(argued.argument)] : [])),
    }),
  );
  return { proofs, ruleSets: ruleSets.kept, boxes: boxes.kept };
}
