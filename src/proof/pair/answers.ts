/** The three answers that the evidence gives, and the check of that evidence. */

import type { Deadline } from "../../host/deadline.js";
import * as sets from "../../model/intset.js";
import { checkSolution } from "../checker/assignment.js";
import { checkCertificate } from "../checker/certificate.js";
import type { Decider } from "../checker/discharge.js";
import { discharge } from "../checker/discharge.js";
import { reject } from "../checker/rejection.js";
import type { Obligation, Query } from "../format/obligations.js";
import { obligationsOf } from "../format/obligations.js";
import { checkBreaking } from "./breaking.js";
import type { About } from "./cancel.js";
import { uncancelled } from "./cancel.js";
import { facing } from "./facing.js";
import type { Answers, Evidence, ObjectiveEvidence, Step, Strength } from "./format.js";
import {
  aliasesOf,
  assumingBoth,
  checkExample,
  checkInclusion,
  checkSteps,
  obligationsFrom,
  withObjective,
} from "./inclusion.js";
import type { Pair, Side } from "./pair.js";
import { otherThan, SIDES } from "./pair.js";
import { isTree, strengthModel } from "./strength.js";

/** Whether the other model's propagation alone rejects the example, which is a fixpoint of its own model. */
function isPruned(pair: Pair, from: Side, { examples }: Evidence): boolean {
  const example = examples[from];
  if (!example || pair.links.length > 0) return false;
  if (!example.implication) return true;
  const { model, origins, firstPrivate } = facing(pair, from);
  const rejecting = example.rejecting.map((id) => model.instances[id]);
  const proper = rejecting.filter(({ item }) => origins[item].kind !== "declaration");
  return isTree(proper, (cell) => cell >= firstPrivate);
}

/** Lemma 5: whether the inclusion concludes each instance from a single one, which then prunes all that it does. */
function isEntailedSingly(pair: Pair, from: Side, { inclusions }: Evidence): boolean {
  const inclusion = inclusions[from];
  if (!inclusion || inclusion.definitions.length + pair.links.length > 0) return false;
  const [{ instances }, aliases] = [pair.models[from], new Map(inclusion.aliases)];
  const isOne = (ids: readonly number[]): boolean =>
    ids.length <= 1 && ids.every((id) => id >= instances.length || instances[id].floor === "domain");
  const isSingle = (step: Step): boolean =>
    "enumerated" in step
      ? step.enumerated.every((list) => isOne(list.slice(1)))
      : "premises" in step && isOne(sets.values(step.premises));
  const left = (about: About): string => uncancelled(pair, otherThan(from), about, aliases).join();
  return inclusion.steps.every(isSingle) && left("solutions") === left("propagation");
}

/** Whether this model propagates at least as much as the other, if that is known. */
export function isAsStrong(pair: Pair, from: Side, evidence: Evidence): boolean | undefined {
  if (isEntailedSingly(pair, from, evidence)) return true;
  const strength = evidence.strengths[from];
  const verdict = strength && (strength.certificate?.constraints[0].verdict ?? "redundant");
  if (verdict === "redundant") return pair.unread[otherThan(from)].every(({ cancels }) => cancels) || undefined;
  return verdict === "not-redundant" || isPruned(pair, from, evidence) ? false : undefined;
}

/** From whether the old side has a property against the new, and the new against the old. */
function relation<T>(
  [old, next]: (boolean | undefined)[],
  [both, onlyNew, onlyOld, neither]: readonly T[],
): T | "unknown" {
  if (old === undefined || next === undefined) return "unknown";
  return next ? (old ? both : onlyNew) : old ? onlyOld : neither;
}

function objectiveOf(
  { models, objectivesCancel }: Pair,
  evidence: ObjectiveEvidence | undefined,
): Answers["objective"] {
  const lacking = SIDES.filter((side) => models[side].goal.kind === "satisfy").length;
  if (lacking > 0) return lacking === 1 ? "different" : undefined;
  if (!evidence) return objectivesCancel ? "same" : "unknown";
  return evidence.kind === "different" ? "different" : "same";
}

export function answersOf(pair: Pair, evidence: Evidence): Answers {
  const included = SIDES.map((side) =>
    evidence.inclusions[side] ? true : evidence.examples[side] ? false : undefined,
  );
  const strong = SIDES.map((side) => isAsStrong(pair, side, evidence));
  const objective = objectiveOf(pair, evidence.objective);
  return {
    solutions: relation(included, ["same", "fewer", "more", "different"] as const),
    ...(objective && { objective }),
    propagation: relation(strong, ["equivalent", "stronger", "weaker", "incomparable"] as const),
    ...(evidence.breaking && { symmetryBreaking: "sound" }),
  };
}

function checkObjective(pair: Pair, evidence: ObjectiveEvidence): Query[] {
  if (evidence.kind === "matched") return SIDES.flatMap((side) => checkInclusion(pair, side, evidence[side], true));
  const faced = facing(pair, evidence.kind === "equal" ? "old" : evidence.from);
  if (evidence.kind === "equal") return checkSteps(assumingBoth(faced), evidence.steps);
  const { from, example, partner } = evidence;
  if (pair.unread[otherThan(from)].length > 0) reject("an item that is not understood may reject the solution");
  const queries = checkExample(pair, from, withObjective(faced), example);
  const holding = new Set([...faced.given, ...faced.wanted]);
  checkSolution(faced.model, { ...partner, ...example.solution }, (id) => holding.has(id));
  return queries;
}

const modelOf = (pair: Pair, from: Side, { aliases }: Strength): ReturnType<typeof strengthModel>["model"] =>
  strengthModel(pair, from, aliasesOf(pair, from, aliases)).model;

const INCLUDED = { old: "no solution is lost", new: "no solution is gained" };
const SHOWN = { old: "the lost solution", new: "the gained solution" };
const strengthOf = (side: Side): string => `how much the ${side} model propagates`;

/** Checks all about solutions and the objective that needs no Z3, and gives the obligations of that. Throws `Rejection`. */
function logicObligations(pair: Pair, { inclusions, examples, objective, breaking }: Evidence): Obligation[] {
  const listed = <T>(
    stem: string,
    subject: string,
    evidence: T | undefined,
    check: (given: T) => Query[],
  ): Obligation[] => (evidence ? obligationsFrom(stem, subject, () => check(evidence)) : []);
  return [
    ...SIDES.flatMap((side) => [
      ...listed(`${side}-included`, INCLUDED[side], inclusions[side], (one) => checkInclusion(pair, side, one)),
      ...listed(`${side}-example`, SHOWN[side], examples[side], (one) =>
        checkExample(pair, side, facing(pair, side), one),
      ),
    ]),
    ...listed("objective", "the objective", objective, (one) => checkObjective(pair, one)),
    ...listed("breaking", "the symmetry breaking", breaking, (one) => checkBreaking(pair, one.side, one.soundness)),
  ];
}

const filed = (side: Side, obligations: readonly Obligation[]): Obligation[] =>
  obligations.map((one, i) => ({
    ...one,
    subject: strengthOf(side),
    file: `obligations/${side}-${one.kind}-${i + 1}.smt2`,
  }));

/** For evidence that the prover has just made. */
export function pairObligations(pair: Pair, evidence: Evidence): Obligation[] {
  const verdicts = SIDES.flatMap((side) => {
    const strength = evidence.strengths[side];
    return strength?.certificate ? filed(side, obligationsOf(modelOf(pair, side, strength), strength.certificate)) : [];
  });
  return [...logicObligations(pair, evidence), ...verdicts];
}

/** Throws `Rejection` at the first step that does not hold. Z3 has discharged the obligations that it gives. */
export async function checkEvidence(
  pair: Pair,
  evidence: Evidence,
  z3: Decider,
  deadline: Deadline,
): Promise<Obligation[]> {
  const obligations = logicObligations(pair, evidence);
  await discharge(obligations, z3, deadline);
  for (const side of SIDES) {
    const strength = evidence.strengths[side];
    if (!strength) continue;
    const [model, { certificate }] = [modelOf(pair, side, strength), strength];
    const { name, instances } = model.items[model.items.length - 1];
    const [judged, ...others] = certificate?.constraints ?? [];
    if (certificate ? judged?.name !== name || others.length > 0 || judged.observed : instances.length > 0)
      reject(`${strengthOf(side)}: there is no verdict on ${name}`);
    if (certificate)
      obligations.push(...filed(side, (await checkCertificate(model, certificate, z3, deadline)).obligations));
  }
  return obligations;
}
