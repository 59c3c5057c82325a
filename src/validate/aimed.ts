/** Domains aimed at the removed instances: the premises of their rules. The pair stands at its root fixpoint. */
import type { Condition } from "../model/atom.js";
import * as sets from "../model/intset.js";
import type { Random } from "../model/random.js";
import type { Box } from "../model/shape.js";
import { Shapes } from "../model/shape.js";
import { relationOf } from "../solver/relation.js";
import { randomPart } from "./domains.js";
import type { Pair } from "./pair.js";

/** The work of one filtering while a premise is sampled. */
const FILTER_BUDGET = 100_000;

/** A random premise under which the instance prunes, and from which no condition can be left out. */
function samplePremise(pair: Pair, instance: number, random: Random, limit: number): Condition[] | undefined {
  const { shape, scope } = Shapes.of(pair.model).instance(instance);
  const relation = relationOf(shape);
  const start = scope.slice(0, shape.arity).map((cell) => pair.reduced.domain(cell));
  const prunes = (box: Box): boolean => {
    const before = relation.work;
    const result = relation.supports(box, FILTER_BUDGET, false, pair.deadline);
    pair.spend(relation.work - before + 30 * box.length);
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
