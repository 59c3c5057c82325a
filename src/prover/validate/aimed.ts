/** Domains aimed at the removed instances: the premises of their rules. The pair stands at its root fixpoint. */
import type { Condition } from "../../model/atom.js";
import * as sets from "../../model/intset.js";
import type { SparseBox } from "../../model/nogood.js";
import { directions, ruleOf } from "../../model/nogood.js";
import type { Random } from "../../model/random.js";
import type { Box, Shape } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import { relationOf } from "../../solver/relation.js";
import { rulesOf } from "../rules/rules.js";
import { randomPart } from "./domains.js";
import type { Pair } from "./pair.js";

/** What a box's cell and a listed rule cost in the engine's units, and the part of the work that listing may take. */
const WORK_PER_CELL = 30;
const WORK_PER_NOGOOD = 5000;
const LISTING_SHARE = 0.75;

/** The work of one filtering while a premise is sampled. */
const FILTER_BUDGET = 100_000;
/** What listing one shape's rules is counted as, and the widest shape for which it is tried. */
const LISTING_WORK = 5_000_000;
const MOST_LISTED_POSITIONS = 16;
/** The premises sampled for an instance whose rules are too many to list. */
const SAMPLES = 40;

/** A random premise under which the instance prunes, and from which no condition can be left out. */
function samplePremise(pair: Pair, instance: number, random: Random, limit: number): Condition[] | undefined {
  const { shape, scope } = Shapes.of(pair.model).instance(instance);
  const relation = relationOf(shape);
  const start = scope.slice(0, shape.arity).map((cell) => pair.reduced.domain(cell));
  const prunes = (box: Box): boolean => {
    const before = relation.work;
    const result = relation.supports(box, FILTER_BUDGET, false, pair.deadline);
    pair.spend(relation.work - before + WORK_PER_CELL * box.length);
    return !result || result.box.some((values, p) => !sets.equal(values, box[p]));
  };
  const box = [...start];
  while (!prunes(box)) {
    const open = [...box.keys()].filter((p) => !sets.isSingle(box[p]));
    if (open.length === 0 || pair.work >= limit) return undefined;
    // A wide instance takes several steps at a time.
    for (const p of random.shuffled(open).slice(0, 1 + (open.length >> 3))) box[p] = randomPart(box[p], random);
  }
  for (const p of random.shuffled([...box.keys()])) {
    if (box[p] !== start[p] && pair.work < limit && prunes(box.with(p, start[p]))) box[p] = start[p];
  }
  return box.flatMap((values, p) => (values === start[p] ? [] : [{ cell: scope[p], values }]));
}

/** Compares on a sampled premise of each instance in turn, `rounds` times over or until the work reaches `limit`. */
export function compareOnSampledRules(
  pair: Pair,
  instances: readonly number[],
  random: Random,
  rounds: number,
  limit: number,
): void {
  for (let round = 0; round < rounds; round++) {
    for (const instance of random.shuffled(instances)) {
      if (pair.work >= limit) return;
      const premise = samplePremise(pair, instance, random, limit);
      if (premise) pair.below(() => pair.check(premise));
    }
  }
}

/** Compares on the premise of every rule that can be listed. Returns the instances for which that was done. */
export function compareOnRules(pair: Pair, random: Random, limit: number): number {
  const shapes = Shapes.of(pair.model);
  const listed = new Map<Shape, SparseBox[] | undefined>();
  const nogoodsOf = (shape: Shape): SparseBox[] | undefined => {
    if (!listed.has(shape) && shape.domains.length <= MOST_LISTED_POSITIONS) {
      const nogoods = rulesOf(shape)?.nogoods;
      listed.set(shape, nogoods);
      pair.spend(nogoods ? Math.min(LISTING_WORK, WORK_PER_NOGOOD * nogoods.length) : LISTING_WORK);
      pair.deadline.check();
    }
    return listed.get(shape);
  };
  const listingLimit = pair.work + LISTING_SHARE * (limit - pair.work);
  const wide = random.shuffled([...pair.removed]).filter((instance) => {
    const { shape, scope } = shapes.instance(instance);
    const nogoods = pair.work < listingLimit ? nogoodsOf(shape) : undefined;
    return !nogoods?.every((nogood) => {
      for (const position of directions(nogood)) pair.below(() => pair.check(ruleOf(nogood, position, scope).premise));
      return pair.work < listingLimit;
    });
  });
  compareOnSampledRules(pair, wide, random, SAMPLES, limit);
  return pair.removed.size - wide.length;
}
