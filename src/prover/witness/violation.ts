/**
 * Witnesses from valuations. One that satisfies the others and violates a target is a witness as it stands, and one
 * that every propagator can be shown to leave alone, however hard its constraint.
 */

import * as build from "../../model/build.js";
import { evaluate } from "../../model/evaluate.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { isLocal } from "../../model/model.js";
import type { Random } from "../../model/random.js";
import type { Target } from "../../model/subject.js";
import { violatedBy } from "../../model/violations.js";
import type { Context, Lead } from "../context.js";
import type { Effort } from "../effort.js";
import type { Found } from "../logic/oracle.js";
import { neighbourhood } from "../logic/repair.js";
import type { Others } from "../others/parts.js";
import { WHOLE_MODEL } from "../others/parts.js";
import { dive, mayPrune } from "./probes.js";
import type { Fixpoint, Refuting } from "./witness.js";
import { compiledValuation, pruning } from "./witness.js";

/** The numbers of cells that are freed around a target, in turn. */
const NEIGHBOURHOODS = [0, 2, 0, 6, 16, 2, 64];

const groundIds = ({ model }: Context, instances: readonly number[]): number[] =>
  model.compiled ? [...new Set(instances.flatMap((id) => model.instances[id].source ?? []))] : [...instances];

export const premisesOf = (context: Context, others: Others): number[] =>
  groundIds(
    context,
    context.parts.all.flatMap((part) => (others.has(part) ? part.instances : [])),
  );

/** The cells that are not local have the same numbers under every profile. */
export const fixing = ({ oracle }: Context, valuation: readonly number[], free?: ReadonlySet<number>): Lead =>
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
  context: Context,
  others: Others,
  targets: readonly Target[],
  found: Found,
): Violation | undefined {
  const { model, parts } = context;
  const valuation = compiledValuation(context, found.valuation);
  const falsified = model.compiled ? violatedBy(model, valuation) : found.falsified;
  if ([...falsified].some((id) => others.has(parts.of[id]) && model.instances[id].floor !== "none")) return undefined;
  const domain = (cell: number): IntSet => sets.single(valuation[cell]);
  for (const [place, target] of targets.entries()) {
    const pruned =
      falsified.has(target.instance) && evaluate(target.expr, valuation) === 0 && pruning(context, target, { domain });
    if (pruned) return { lead: fixing(context, found.valuation), place, found, point: { domain, pruned } };
  }
  return undefined;
}

export function violation(
  context: Context,
  others: Others,
  targets: readonly Target[],
  effort: Effort,
): Violation | undefined {
  const { model, oracle } = context;
  const own = targets.filter(({ instance }) => !model.instances[instance].tie);
  if (own.length === 0 || (effort.level === 0 && context.isTight)) return undefined;
  // That holds of the whole model. A plan has fewer others.
  if (others.pool === WHOLE_MODEL && context.isImplied(model.instances[targets[0].instance].item)) return undefined;
  const premises = premisesOf(context, others);
  const whole = oracle.model.items[model.instances[targets[0].instance].item].instances;
  // A disequation of an `alldifferent` is no instance.
  const areInstances = own.every(({ instance, expr }) => model.instances[instance].expr === expr);
  if (areInstances && oracle.seemsImplied({ premises, conclusion: whole })) return undefined;
  const conclusion = groundIds(
    context,
    own.map(({ instance }) => instance),
  );
  // A search that the deadline ends is fruitless too.
  context.fruitless++;
  const found = areInstances
    ? oracle.search({ premises, conclusion }, effort.valuationWork)
    : !model.compiled &&
      oracle.solve(premises, build.or(targets.map(({ expr }) => build.not(expr))), effort.valuationWork);
  if (found !== undefined) context.fruitless--;
  return found ? asViolation(context, others, targets, found) : undefined;
}

/**
 * For a target that no valuation violates, or where exact propagation is out of reach until most cells are fixed:
 * keeps a solution of the others, but for the cells around the target, and probes there.
 */
export function probeNearSolution(
  context: Context,
  others: Others,
  target: Target,
  effort: Effort,
  random: Random,
): Refuting | undefined {
  if (!mayPrune(context, target)) return undefined;
  const { valuation } =
    context.oracle.search({ premises: premisesOf(context, others) }, effort.level > 0 ? effort.valuationWork : 0) || {};
  const limit = context.work + effort.probeWork;
  for (let round = 0; valuation && round < effort.probes && context.work <= limit; round++) {
    const size = NEIGHBOURHOODS[round % NEIGHBOURHOODS.length];
    const free = new Set(
      neighbourhood(context.model, target.expr, size, (id) => others.has(context.parts.of[id]), random),
    );
    const found = dive(context, others, target, fixing(context, valuation, free), {
      round,
      random,
      limit,
      base: valuation,
    });
    if (found) return found;
  }
  return undefined;
}
