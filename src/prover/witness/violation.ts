/**
 * Witnesses from valuations. One that satisfies the others and violates a target is a witness as it stands, and one
 * that every propagator can be shown to leave alone, however hard its constraint.
 */

import { workDone } from "../../host/work.js";
import * as build from "../../model/build.js";
import { evaluate } from "../../model/evaluate.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { isLocal } from "../../model/model.js";
import type { Target } from "../../model/subject.js";
import { violatedBy } from "../../model/violations.js";
import type { VerdictMethod } from "../attempt.js";
import type { Found } from "../logic/reasoner.js";
import { neighbourhood } from "../logic/repair.js";
import type { Others } from "../others/parts.js";
import { isLinked } from "../others/parts.js";
import type { Lead, Prover } from "../prover.js";
import { isListable } from "../redundant/theorem12.js";
import { hasCopy } from "../redundant/theorem17.js";
import { descend, mayPrune, probesIn } from "./probes.js";
import type { Fixpoint } from "./witness.js";
import { compiledValuation, pruning } from "./witness.js";

/** The numbers of cells that are freed around a target, in turn. */
const NEIGHBOURHOODS = [0, 2, 0, 6, 16, 2, 64];

const groundIds = ({ model }: Prover, instances: readonly number[]): number[] =>
  model.compiled ? [...new Set(instances.flatMap((id) => model.instances[id].source ?? []))] : [...instances];

const premisesOf = (prover: Prover, others: Others): number[] =>
  groundIds(
    prover,
    prover.parts.all.flatMap((part) => (others.has(part) ? part.instances : [])),
  );

/** The cells that are not local have the same numbers under every profile. */
const fixing = ({ oracle }: Prover, valuation: readonly number[], free?: ReadonlySet<number>): Lead =>
  valuation.flatMap((value, cell) =>
    isLocal(oracle.model, cell) || free?.has(cell) ? [] : [{ cell, values: sets.single(value) }],
  );

export interface Violation {
  readonly lead: Lead;
  /** The place, among the targets, of one that prunes it. */
  readonly place: number;
  readonly found: Found;
  readonly point: Fixpoint;
}

/** Replays a valuation as a witness by evaluating the instances, which takes no propagation. */
export function asViolation(
  prover: Prover,
  others: Others,
  targets: readonly Target[],
  found: Found,
): Violation | undefined {
  const { model, parts } = prover;
  const valuation = compiledValuation(prover, found.valuation);
  const falsified = model.compiled ? violatedBy(model, valuation) : found.falsified;
  if ([...falsified].some((id) => others.has(parts.of[id]) && model.instances[id].floor !== "none")) return undefined;
  const domain = (cell: number): IntSet => sets.single(valuation[cell]);
  for (const [place, target] of targets.entries()) {
    const pruned =
      falsified.has(target.instance) && evaluate(target.expr, valuation) === 0 && pruning(prover, target, { domain });
    if (pruned) return { lead: fixing(prover, found.valuation), place, found, point: { domain, pruned } };
  }
  return undefined;
}

/** Before the rules are tried, the search is made only where it is likely to succeed, and to cost less than they would. */
export function isWorthwhile(prover: Prover, others: Others, { instance, expr }: Target): boolean {
  const first = prover.shapes.expr(expr);
  const { budget, isLarge, isWide, hasManyItems, fixpoints } = prover;
  // Beside a copy, or across a channel, an item is more likely to be redundant than not.
  if (hasCopy(prover, others, first)) return false;
  if (budget.level > 0 && fixpoints.costly) return true;
  if (hasManyItems || isLinked(others, first)) return false;
  if (budget.level > 0 && prover.parts.of[instance].links) return false;
  return isLarge || isWide || (budget.level > 0 && !isListable(prover, first.shape));
}

/** Most items remove solutions, and one that they remove is a witness. It takes no exact propagation to find one. */
export const byViolation = {
  name: "violating assignment",
  run(prover: Prover, others: Others, targets: readonly Target[]): Violation | undefined {
    const { model, oracle, budget } = prover;
    const own = targets.filter(({ instance }) => !model.instances[instance].tie);
    if (own.length === 0) return undefined;
    const [premises, ids] = [premisesOf(prover, others), own.map(({ instance }) => instance)];
    const whole = oracle.model.items[model.instances[ids[0]].item].instances;
    // A disequation of an `alldifferent` is no instance.
    const found = own.every(({ instance, expr }) => model.instances[instance].expr === expr)
      ? !oracle.knownCore({ premises, conclusion: whole }) &&
        oracle.search({ premises, conclusion: groundIds(prover, ids) }, budget.search)
      : !model.compiled && oracle.solve(premises, build.or(own.map(({ expr }) => build.not(expr))), budget.search);
    return found ? asViolation(prover, others, targets, found) : undefined;
  },
};

/** Where exact propagation is dear until most cells are fixed: keeps a solution of the others, but for the cells round the target. */
export const byProbesNearSolution: VerdictMethod = {
  name: "probes near a solution",
  seeks: "witness",
  run({ prover, others, target, budget, random }) {
    const isDear = prover.isLarge || prover.fixpoints.costly;
    if (!mayPrune(prover, target) || (budget.level < 2 && !isDear)) return undefined;
    const { valuation } =
      prover.oracle.search({ premises: premisesOf(prover, others) }, budget.level > 1 ? budget.search : 1) || {};
    const [limit, isGiven] = [workDone() + budget.search, (id: number) => others.has(prover.parts.of[id])];
    for (let round = 0; valuation && round < probesIn(budget) && workDone() <= limit; round++) {
      const size = NEIGHBOURHOODS[round % NEIGHBOURHOODS.length];
      const lead = fixing(prover, valuation, new Set(neighbourhood(prover.model, target.expr, size, isGiven, random)));
      const found = descend(prover, others, target, lead, { round, random, limit, base: valuation });
      if (found) return found;
    }
    return undefined;
  },
};
