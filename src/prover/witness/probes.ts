/** Searching for a witness with the native solver. A probe that finds nothing shows nothing. */

import { Deadline } from "../../host/deadline.js";
import { workDone } from "../../host/work.js";
import type { Condition } from "../../model/atom.js";
import * as build from "../../model/build.js";
import { compile } from "../../model/evaluate.js";
import { cellsOf } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { isLocal } from "../../model/model.js";
import type { Random } from "../../model/random.js";
import { nodesIn } from "../../model/size.js";
import type { Target } from "../../model/subject.js";
import type { Engine } from "../../solver/engine.js";
import type { VerdictMethod } from "../attempt.js";
import type { Budget } from "../budget.js";
import type { Others } from "../others/parts.js";
import type { Lead, Prover } from "../prover.js";
import { grown } from "./growth.js";
import type { Refuting } from "./witness.js";
import { confirms, pruning } from "./witness.js";

/** Narrows a domain of two values or more. */
type Decision = (domain: IntSet, random: Random) => IntSet;

const lowerHalf = (domain: IntSet): IntSet =>
  sets.intersect(domain, [-Infinity, sets.nth(domain, Math.floor(sets.size(domain) / 2) - 1)]);

const FIXING: readonly Decision[] = [
  (domain, random) => sets.single(random.memberOf(domain)),
  (domain) => sets.single(sets.min(domain)),
  (domain) => sets.single(sets.max(domain)),
];
const fixing = (round: number): Decision => FIXING[round % FIXING.length];

const STYLES: readonly Decision[] = [
  ...FIXING,
  (domain, random) => (sets.size(domain) > 16 ? lowerHalf(domain) : sets.without(domain, random.memberOf(domain))),
  (domain, random) => (random.below(2) ? lowerHalf(domain) : sets.subtract(domain, lowerHalf(domain))),
  (domain, random) =>
    sets.of([random.memberOf(domain), sets.size(domain) > 2 ? random.memberOf(domain) : sets.min(domain)]),
  (domain, random) => STYLES[random.below(STYLES.length - 1)](domain, random),
];

/** The failed decisions after which a descent gives up. */
const MOST_FAILURES = 8;
const LARGEST_VIEW = 2000;
/** For the target after each decision. With more of its cells fixed, it is soon easy. */
const STEP_WORK = 100_000;
/** In nodes. */
const LONG_TARGET = 5000;

export interface Probing {
  /** It chooses the style of the decisions. */
  readonly round?: number;
  readonly random: Random;
  /** The work at which to give up. */
  readonly limit: number;
  /** A valuation of the ground model that violates little. */
  readonly base?: readonly number[];
}

export const mayPrune = ({ model }: Prover, { instance }: Target): boolean =>
  model.instances[instance].floor !== "none";

/** A path of decisions below a fixpoint of the others. */
class Descent {
  readonly decisions: Condition[] = [];
  private failures = 0;

  constructor(
    private readonly engine: Engine,
    private readonly random: Random,
    /** The work at which it gives up. */
    private readonly limit: number,
  ) {}

  /** Narrows one of the cells, unless the result fails or is not `wanted`. False if there is no point in going on. */
  step(cells: readonly number[], style: Decision, wanted: () => boolean = () => true): boolean {
    const { engine, random } = this;
    Deadline.inForce.check();
    const open = cells.filter((cell) => engine.size(cell) > 1);
    if (open.length === 0 || this.failures >= MOST_FAILURES || workDone() > this.limit) return false;
    const cell = random.pick(open);
    const size = engine.size(cell);
    const values = (this.failures > MOST_FAILURES / 2 ? STYLES[0] : style)(engine.domain(cell), random);
    engine.push();
    if (engine.restrict(cell, values) && engine.propagate() && engine.size(cell) < size && wanted()) {
      this.decisions.push({ cell, values });
    } else {
      engine.pop();
      this.failures++;
    }
    return true;
  }

  undo(): void {
    for (const _ of this.decisions) this.engine.pop();
  }
}

/**
 * From `start`, narrows the target's cells until the target prunes. Where some other instance is too hard to be shown
 * at its fixpoint there, a fixpoint is grown.
 */
export function descend(
  prover: Prover,
  others: Others,
  target: Target,
  start: Lead,
  probing: Probing,
): Refuting | undefined {
  if (!mayPrune(prover, target)) return undefined;
  const { round = 0, random, limit } = probing;
  const { shape, scope } = prover.shapes.expr(target.expr);
  const own = scope.slice(0, shape.arity);
  const { floor } = prover.model.instances[target.instance];
  return prover.fixpoints.roughlyBelow(others, start, (engine) => {
    const path = new Descent(engine, random, limit);
    const prunes = (): boolean => pruning(prover, target, engine, floor, STEP_WORK) !== undefined;
    // Where only its `dsb` prunes, the target is violated once that value is taken, and sees so when enough is fixed.
    const forces = (): boolean => {
      const doomed = floor !== "domain" && pruning(prover, target, engine, "domain", STEP_WORK);
      if (!doomed) return false;
      path.step([doomed.cell], () => sets.single(doomed.value));
      while (!prunes()) if (!path.step(own, fixing(round))) return false;
      return true;
    };
    let found = prunes() || forces();
    while (!found && path.step(own, STYLES[round % STYLES.length])) found = prunes() || forces();
    // Z3 takes long over a large table, and on a valuation of the target it is not needed.
    if (found && nodesIn(prover.model.instances[target.instance]) > LONG_TARGET)
      while (path.step(own, fixing(round), prunes));
    const lead = [...start, ...path.decisions];
    const isExact = found && engine.undecided().length === 0;
    const refuting = isExact ? { lead } : found && grown(prover, others, target, lead, engine, probing);
    path.undo();
    return refuting || undefined;
  });
}

/** Crowds two or three arguments of a global into as many values: a Hall set, which a descent would seldom meet. */
function crowd(prover: Prover, target: Target, engine: Engine, random: Random): Lead {
  const terms = target.expr.op === "global" ? target.expr.args : cellsOf(target.expr).map(build.cell);
  const views = random
    .shuffled(terms)
    .map((term) => ({ term, cells: cellsOf(term) }))
    .filter(({ cells }) => cells.length === 1 && !isLocal(prover.model, cells[0]))
    .filter(({ cells }) => engine.size(cells[0]) > 1 && engine.size(cells[0]) <= LARGEST_VIEW)
    .slice(0, 2 + random.below(2))
    .map(({ term, cells: [cell] }) => {
      const evaluate = compile(term);
      return {
        cell,
        image: new Map(sets.values(engine.domain(cell)).map((v) => [v, evaluate({ length: 0, [cell]: v })])),
      };
    });
  const common = views
    .map(({ image }) => sets.of(image.values()))
    .reduce(sets.intersect, views.length > 0 ? sets.ALL : sets.EMPTY);
  // On bounds, only a run of values is seen to be crowded.
  const values = sets.values(common);
  const chosen =
    prover.model.instances[target.instance].floor === "bounds"
      ? values.slice(random.below(Math.max(1, values.length - views.length + 1))).slice(0, views.length)
      : random.shuffled(values).slice(0, views.length);
  return views.map(({ cell, image }) => ({
    cell,
    values: sets.of([...image.keys()].filter((v) => chosen.includes(image.get(v) as number))),
  }));
}

/** The most probes of one method: 15 at level 1. */
export const probesIn = ({ level }: Budget): number => 3 * 5 ** level;

/** Random decisions from the root, until the target prunes. */
export const byProbes: VerdictMethod = {
  name: "probes",
  seeks: "witness",
  run({ prover, others, target, budget, random }) {
    if (!mayPrune(prover, target)) return undefined;
    const limit = workDone() + budget.search;
    for (let round = 0; round < probesIn(budget) && workDone() <= limit; round++) {
      const crowds = target.expr.op === "global" || round % 4 === 3;
      const crowded = crowds && prover.fixpoints.below(others, [], (engine) => crowd(prover, target, engine, random));
      if (crowded && crowded.length > 0 && confirms(prover, others, target, crowded)) return { lead: crowded };
      const found = descend(prover, others, target, [], { round, random, limit });
      if (found) return found;
    }
    return undefined;
  },
};
