/** A finished run as a certificate, with its obligations. */

import type { Solver } from "../minizinc/profile/profile.js";
import { Fault } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Subject } from "../model/subject.js";
import { instancesOf, nameOf } from "../model/subject.js";
import { auditLogic } from "../proof/audit/logic.js";
import { Rejection } from "../proof/checker/rejection.js";
import type { Certificate, ConjunctResult, ConstraintResult, Findings, Judgement } from "../proof/format/format.js";
import { FORMAT_VERSION } from "../proof/format/format.js";
import type { Obligation } from "../proof/format/obligations.js";
import { obligationsOf } from "../proof/format/obligations.js";
import { judgementOf, keptOf, proofsOf } from "./record.js";
import type { Run } from "./run.js";
import type { Trial } from "./trial.js";

export interface Proved {
  readonly certificate: Omit<Certificate, "source">;
  /** Z3 discharged each. */
  readonly obligations: readonly Obligation[];
  /** The instances that the plan removes. */
  readonly removed: ReadonlySet<number>;
}

function judgementOn(run: Run, subject: Subject): Judgement {
  const [trial, total] = [run.trial(subject), instancesOf(run.model, subject).length];
  const reason = run.isLate ? "time-out" : "the work that is allowed for such questions went to others";
  if (trial) return judgementOf(trial, reason);
  return {
    verdict: "unknown",
    instances: { total, redundant: 0, notRedundant: 0, unknown: total },
    reason,
  };
}

function resultOn(run: Run, subject: Subject): ConjunctResult {
  const { item, conjunct } = subject;
  const { span, conjuncts } = run.model.items[item];
  const { verdict, ...judgement } = judgementOn(run, subject);
  const remove = run.isRemoved(subject) || run.isRemoved({ item });
  const planned = run.plan.keptBecause.get(run.trial(subject) as Trial);
  const keptBecause = run.exemption(subject) ?? planned ?? "the plan did not get to it";
  const line = (conjunct === undefined ? span : conjuncts[conjunct]).line;
  return {
    name: nameOf(run.model, subject),
    line,
    verdict,
    remove,
    ...judgement,
    ...(verdict === "redundant" && !remove && { keptBecause }),
  };
}

function withObservation(run: Run, item: number, result: ConjunctResult): ConstraintResult {
  const { observed } = run.trial({ item }) ?? {};
  if (observed && result.verdict === "redundant")
    throw new Fault(
      `${result.name} is proved redundant, yet the solver concludes ${observed.pruned.atom} only with it`,
    );
  if (result.verdict !== "unknown") return result;
  if (!observed)
    return run.refusal && result.reason !== "time-out"
      ? { ...result, reason: `${result.reason}; ${run.refusal}` }
      : result;
  const { reason: _reason, candidate: _candidate, ...rest } = result;
  return { ...rest, verdict: "not-redundant", observed };
}

function constraintResult(run: Run, item: number): ConstraintResult {
  const conjuncts = run.conjunctsOf(item).map((subject) => resultOn(run, subject));
  const [channel, countermodel] = [run.channels.get(item), run.countermodels.get(item)?.countermodel];
  return {
    ...withObservation(run, item, resultOn(run, { item })),
    ...(countermodel && { countermodel }),
    ...(channel && { channel }),
    ...(conjuncts.length > 0 && { conjuncts }),
    ...(run.trial({ item, byValue: true }) && { byValue: judgementOn(run, { item, byValue: true }) }),
  };
}

/** A conjunct of a redundant item shares the item's proof, unless the plan removes it alone. */
function hasOwnProof(run: Run, { subject, redundant }: Trial): boolean {
  const shares =
    subject.conjunct !== undefined && run.trial({ item: subject.item })?.redundant && !run.isRemoved(subject);
  return redundant && !shares;
}

export function provedBy(run: Run): Proved {
  const { model } = run;
  run.close();
  const subjects = run.items.flatMap((item): Subject[] => [
    { item },
    ...run.conjunctsOf(item),
    { item, byValue: true },
  ]);
  const removed = subjects.filter((subject) => run.isRemoved(subject));
  const { evidence, breaking, ...summary } = run.diagnosis.results();
  const roles = new Map([...run.roles].map(([item, role]) => [item, role.record()]));
  const constraints = run.items.map((item) => ({
    ...constraintResult(run, item),
    logic: roles.get(item)?.logic,
    symmetryBreaking: breaking.get(model.items[item].name),
  }));
  const trials = subjects.flatMap((subject) => run.trial(subject) ?? []);
  const tables = proofsOf(
    run.prover,
    trials.filter((trial) => hasOwnProof(run, trial)),
  );
  const certificate: Proved["certificate"] = {
    formatVersion: FORMAT_VERSION,
    solver: (model.compiled?.solver ?? "ideal") as Solver,
    ...summary,
    constraints,
    plan: removed.map((subject) => nameOf(model, subject)),
    grounding: { cells: model.cells.length, instances: model.items.map(({ instances }) => instances.length) },
    ...tables,
    obligations: [],
    logic: { ...evidence, roles: [...roles.values()].flatMap((role) => role.evidence ?? []) },
    kept: run.hasNoSolution ? [] : keptOf(model, run.plan),
    countermodels: [...run.countermodels.values()].flatMap((explained) => explained?.about ?? []),
  };
  const obligations = [...obligationsOf(model, certificate), ...logicObligations(model, certificate)];
  certificate.obligations = obligations.map(({ text: _, ...record }) => record);
  return {
    certificate,
    obligations,
    removed: new Set(removed.flatMap((subject) => instancesOf(model, subject))),
  };
}

/** The audit lists them, so roles and findings are replayed before they are handed in. */
function logicObligations(model: Model, certificate: Findings): Obligation[] {
  try {
    return auditLogic(model, certificate).obligations;
  } catch (error) {
    throw error instanceof Rejection ? new Fault(`a role or finding does not replay: ${error.message}`) : error;
  }
}
