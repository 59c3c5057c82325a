/**
 * Witnesses against a target with too many rules to list, from a few of them. A subject is not redundant exactly if the
 * others miss one of its minimal rules, so each is a better lead than random decisions are.
 */

import { evaluateAgain } from "../../model/evaluate.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { directions, ruleOf } from "../../model/nogood.js";
import type { Random } from "../../model/random.js";
import type { Box, Shape } from "../../model/shape.js";
import type { Target } from "../../model/subject.js";
import { nearest } from "../../solver/branching.js";
import type { Engine } from "../../solver/engine.js";
import { relationOf } from "../../solver/relation.js";
import type { Context } from "../context.js";
import type { Effort } from "../effort.js";
import { workToEvaluate } from "../effort.js";
import type { Others } from "../others/parts.js";
import { maximal } from "../rules/widen.js";
import { dive, mayPrune } from "./probes.js";
import type { Refuting } from "./witness.js";
import { compiledValuation } from "./witness.js";

/** For one question about the target alone. */
const QUESTION_WORK = 20_000;
/** Of the rules of one nogood. */
const MOST_DIRECTIONS = 3;
const MANY_RULES = 12;
/** The changes that one walk may make, beside so many for each cell. */
const LEAST_CHANGES = 30;
const CHANGES_PER_CELL = 2;

/** Changes one cell after another, within `domains`, until the shape is violated. */
function violating(
  context: Context,
  shape: Shape,
  domains: Box,
  start: readonly number[],
  random: Random,
): Box | undefined {
  const point = [...start];
  const open = [...domains.keys()].filter((p) => !sets.isSingle(domains[p]));
  const box = (): Box => shape.domains.map((all, p) => (p < shape.arity ? sets.single(point[p]) : all));
  const hasLocals = shape.arity < shape.domains.length;
  for (let changes = 0; changes < LEAST_CHANGES + CHANGES_PER_CELL * open.length; changes++) {
    context.charge(workToEvaluate(shape));
    if (hasLocals ? relationOf(shape).isEmpty(box(), QUESTION_WORK) : !evaluateAgain(shape.expr, point)) return box();
    if (open.length === 0) break;
    // Tasks overlap, and sums break, where values are alike or extreme.
    const p = random.pick(open);
    const wanted = [point[random.pick(open)], random.pick([-Infinity, Infinity]), random.memberOf(domains[p])];
    point[p] = nearest(domains[p], Math.min(Math.max(random.pick(wanted), sets.min(domains[p])), sets.max(domains[p])));
  }
  return undefined;
}

/** `false`: the others implement each of many rules that were drawn, so a proof is likelier than a witness. */
export function bySampledRules(
  context: Context,
  others: Others,
  target: Target,
  { probes, probeWork }: Effort,
  random: Random,
): Refuting | false | undefined {
  const { shape, scope } = context.shapes.expr(target.expr);
  const cells = scope.slice(0, shape.arity);
  const domains: IntSet[] | undefined = mayPrune(context, target)
    ? context.fixpoints.below(others, [], (engine) => cells.map((cell) => engine.domain(cell)))
    : undefined;
  const known = context.oracle.best && compiledValuation(context, context.oracle.best.valuation);
  const [relation, limit] = [relationOf(shape), context.work + probeWork];
  let [implemented, missed] = [0, 0];
  for (let round = 0; domains && round < probes && context.work <= limit; round++) {
    const before = relation.work;
    const start = domains.map((values, p) => nearest(values, known?.[cells[p]] ?? random.memberOf(values)));
    const box = violating(context, shape, domains, start, random);
    const nogood = box && maximal(shape, box, QUESTION_WORK);
    context.charge(relation.work - before);
    for (const position of nogood ? random.shuffled(directions(nogood)).slice(0, MOST_DIRECTIONS) : []) {
      const { premise, conclusion } = ruleOf(nogood ?? [], position, scope);
      const isMissed = (engine: Engine): boolean =>
        !conclusion || !sets.isSubset(engine.domain(conclusion.cell), conclusion.values);
      if (!context.fixpoints.roughlyBelow(others, premise, isMissed)) {
        implemented++;
        continue;
      }
      missed++;
      const found = dive(context, others, target, premise, { round, random, limit: 0 });
      if (found) return found;
    }
  }
  return missed === 0 && implemented >= MANY_RULES ? false : undefined;
}
