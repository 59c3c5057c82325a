/**
 * Witnesses against a target with too many rules to list, from a few of them. A subject is not redundant exactly if the
 * others miss one of its minimal rules, so each is a better lead than random decisions are.
 */

import { spend, workDone } from "../../host/work.js";
import { evaluateAgain } from "../../model/evaluate.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { directions, ruleOf } from "../../model/nogood.js";
import type { Random } from "../../model/random.js";
import type { Box, Shape } from "../../model/shape.js";
import { nearest } from "../../solver/branching.js";
import type { Engine } from "../../solver/engine.js";
import { relationOf } from "../../solver/relation.js";
import type { Attempt, VerdictMethod } from "../attempt.js";
import { maximal } from "../rules/widen.js";
import { workToEvaluate } from "./growth.js";
import { descend, mayPrune, probesIn } from "./probes.js";
import type { Refuting } from "./witness.js";
import { compiledValuation } from "./witness.js";

/** For one question about the target alone. */
const QUESTION_WORK = 20_000;
/** Of the rules of one nogood. */
const MOST_DIRECTIONS = 3;
/** The changes that one walk may make, beside so many for each cell. */
const LEAST_CHANGES = 30;
const CHANGES_PER_CELL = 2;

/** Changes one cell after another, within `domains`, until the shape is violated. */
function violating(shape: Shape, domains: Box, start: readonly number[], random: Random): Box | undefined {
  const point = [...start];
  const open = [...domains.keys()].filter((p) => !sets.isSingle(domains[p]));
  const box = (): Box => shape.domains.map((all, p) => (p < shape.arity ? sets.single(point[p]) : all));
  const hasLocals = shape.arity < shape.domains.length;
  for (let changes = 0; changes < LEAST_CHANGES + CHANGES_PER_CELL * open.length; changes++) {
    spend(workToEvaluate(shape));
    if (hasLocals ? relationOf(shape).isEmpty(box(), QUESTION_WORK) : !evaluateAgain(shape.expr, point)) return box();
    if (open.length === 0) break;
    // Tasks overlap, and sums break, where values are alike or extreme.
    const p = random.pick(open);
    const wanted = [point[random.pick(open)], random.pick([-Infinity, Infinity]), random.memberOf(domains[p])];
    point[p] = nearest(domains[p], Math.min(Math.max(random.pick(wanted), sets.min(domains[p])), sets.max(domains[p])));
  }
  return undefined;
}

function sample({ prover, others, target, shaped: { shape, scope }, budget, random }: Attempt): Refuting | undefined {
  const cells = scope.slice(0, shape.arity);
  const domains: IntSet[] | undefined = mayPrune(prover, target)
    ? prover.fixpoints.below(others, [], (engine) => cells.map((cell) => engine.domain(cell)))
    : undefined;
  const known = prover.oracle.best && compiledValuation(prover, prover.oracle.best.valuation);
  const limit = workDone() + budget.search;
  for (let round = 0; domains && round < probesIn(budget) && workDone() <= limit; round++) {
    const start = domains.map((values, p) => nearest(values, known?.[cells[p]] ?? random.memberOf(values)));
    const box = violating(shape, domains, start, random);
    const nogood = box && maximal(shape, box, QUESTION_WORK);
    for (const position of nogood ? random.shuffled(directions(nogood)).slice(0, MOST_DIRECTIONS) : []) {
      const { premise, conclusion } = ruleOf(nogood ?? [], position, scope);
      const isMissed = (engine: Engine): boolean =>
        !conclusion || !sets.isSubset(engine.domain(conclusion.cell), conclusion.values);
      if (!prover.fixpoints.roughlyBelow(others, premise, isMissed)) continue;
      const found = descend(prover, others, target, premise, { round, random, limit: 0 });
      if (found) return found;
    }
  }
  return undefined;
}

export const bySampledRules: VerdictMethod = { name: "sampled rules", seeks: "witness", run: sample };
