/**
 * Witnesses from valuations. One that satisfies the others and violates a target is a witness as it stands, and one
 * that every propagator can be shown to leave alone, however hard its constraint.
 */
import * as build from "../../model/build.js";
import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { isLocal } from "../../model/model.js";
import type { Random } from "../../model/random.js";
import type { Target } from "../../model/subject.js";
import { findValuation } from "../../solver/valuation.js";
import type { Context, Lead } from "../context.js";
import type { Effort } from "../effort.js";
import type { Others } from "../others/parts.js";
import { dive } from "./probes.js";
import { confirms } from "./witness.js";

/** The numbers of cells that are freed around a target, in turn. */
const NEIGHBOURHOODS = [0, 4, 16, 64, 256];

function valuationOf(
  context: Context,
  others: Others,
  also: Expr | undefined,
  effort: Effort,
  random: Random,
): number[] | undefined {
  const instances = context.parts.all.flatMap((part) => (others.has(part) ? part.instances : []));
  const budget = effort.valuationWork;
  const options = { also, near: context.valuation, budget, seed: random.below(1 << 30), deadline: context.deadline };
  const valuation = findValuation(context.model, instances, options);
  context.charge(valuation === undefined ? budget : instances.length * 100);
  if (!valuation) return undefined;
  context.valuation = valuation;
  return valuation;
}

const fixing = (context: Context, valuation: readonly number[], free?: ReadonlySet<number>): Lead =>
  valuation.flatMap((value, cell) =>
    isLocal(context.model, cell) || free?.has(cell) ? [] : [{ cell, values: sets.single(value) }],
  );

/** A confirmed lead for one of the targets, with that target's place among them. */
export function violation(
  context: Context,
  others: Others,
  targets: readonly Target[],
  effort: Effort,
  random: Random,
): { lead: Lead; place: number } | undefined {
  const valuation = valuationOf(context, others, build.or(targets.map(({ expr }) => build.not(expr))), effort, random);
  if (!valuation) return undefined;
  const place = targets.findIndex(({ expr }) => evaluate(expr, valuation) === 0);
  const lead = fixing(context, valuation);
  // With local cells, other values of those may satisfy the target after all.
  return confirms(context, others, targets[place], lead) ? { lead, place } : undefined;
}

/** The target's cells and about `size` more, found by a random walk along the instances that they share. */
function neighbourhood(context: Context, target: Target, size: number, random: Random): Set<number> {
  const cells = [...context.shapes.expr(target.expr).scope];
  for (let step = 0; step < size && cells.length > 0; step++) {
    const from = random.pick(cells);
    const instances = context.parts.instancesOver(from);
    if (instances.length > 0) cells.push(random.pick(context.shapes.instance(random.pick(instances)).scope));
  }
  return new Set(cells);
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
): Lead | undefined {
  const valuation = valuationOf(context, others, undefined, effort, random);
  const limit = context.work + effort.probeWork;
  for (let round = 0; valuation && round < effort.probes && context.work <= limit; round++) {
    const free = neighbourhood(context, target, NEIGHBOURHOODS[round % NEIGHBOURHOODS.length], random);
    const lead = dive(context, others, target, fixing(context, valuation, free), { round, random, limit });
    if (lead) return lead;
  }
  return undefined;
}
