/** Tests by experiment that a removal changes no fixpoint and no search tree. Only a difference is a proof. */

import { Deadline, Timeout } from "../../host/deadline.js";
import { cellsOf } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import { Random } from "../../model/random.js";
import type { Witness } from "../../proof/format/format.js";
import { NOT_VALIDATED } from "../../proof/format/format.js";
import { compareOnRules, compareOnSampledRules } from "./aimed.js";
import { compareAtRandom, compareExhaustively } from "./domains.js";
import { Difference, Pair } from "./pair.js";
import { refutationOf } from "./shrink.js";
import type { Trees } from "./trees.js";
import { compareTrees } from "./trees.js";

export const DEFAULT_SEED = 1;

export interface ValidateOptions {
  readonly seed?: number;
  readonly deadline?: Deadline;
  /** The work that each of the four stages may do, in the units of `Engine.work`. */
  readonly budget?: number;
  /** Samples rules in place of listing them, and leaves out the exhaustive stage. */
  readonly quick?: boolean;
  /** Told what is about to be done. */
  readonly progress?: (activity: string) => void;
}

export interface Validated {
  /** No difference was found. */
  agree: boolean;
  seed: number;
  /** The domains of each stage on which both models reached the same fixpoint. */
  domains: { rules: number; random: number; exhaustive: number };
  /** The removed instances, and those of them for which the premise of every rule was tried. */
  instances: { removed: number; everyRule: number };
  /** Every domain of each removed instance's cells was tried, so the two agree on all domains. */
  exhaustive: boolean;
  search: Trees;
  /** What qualifies these figures. */
  notes: string[];
  /** After a difference: a fixpoint of the reduced model, and the removed item that prunes it. */
  witness?: Witness;
  prunedBy?: string;
}

/** With fewer consistent domains and nodes than this, agreement would be no news. */
const LEAST_TRIED = 50;

const BUDGET = 80_000_000;
const RANDOM_DOMAINS = 20_000;
const QUICK_DOMAINS = 200;
const QUICK_NODES = 300;
/** Quick validation samples the rules of this many removed instances. */
const QUICK_INSTANCES = 100;

function compareFixpoints(pair: Pair, result: Validated, options: ValidateOptions): void {
  const { model } = pair;
  const { quick, budget = BUDGET, progress } = options;
  const random = new Random(result.seed);
  const removed = [...pair.removed];
  const scopeOf = (instance: number): number[] =>
    cellsOf(model.instances[instance].expr).filter((cell) => !isLocal(model, cell));
  const stage = (name: keyof Validated["domains"], activity: string, run: (limit: number) => void): void => {
    const before = pair.agreed;
    progress?.(activity);
    try {
      run(pair.work + budget);
    } finally {
      result.domains[name] += pair.agreed - before;
    }
  };

  let root = false;
  stage("exhaustive", "comparing the initial fixpoints", () => {
    root = pair.check([]);
  });
  result.exhaustive = !root && pair.unclear === 0;
  if (result.exhaustive) result.notes.push("propagation alone shows that the model has no solution");
  if (!root || removed.length === 0) return;
  stage("rules", "comparing on the premises of the removed rules", (limit) => {
    if (quick) compareOnSampledRules(pair, random.shuffled(removed).slice(0, QUICK_INSTANCES), random, 1, limit);
    else result.instances.everyRule = compareOnRules(pair, random, limit);
  });
  stage("random", "comparing on random domains", (limit) =>
    compareAtRandom(pair, () => scopeOf(random.pick(removed)), random, quick ? QUICK_DOMAINS : RANDOM_DOMAINS, limit),
  );
  if (quick) return;
  stage("exhaustive", "comparing on every domain", (limit) => {
    result.exhaustive = compareExhaustively(pair, removed.map(scopeOf), limit);
  });
}

/** What the comparison could not take into account. */
function gapsOf({ items, goal, cells, variables }: Model): string[] {
  const open = cells.find(({ boundedBy }) => boundedBy === "open");
  return [
    ...items.flatMap(({ name, unsupported }) => (unsupported ? [`${name} is not understood, and took no part`] : [])),
    ...(goal.unsupported ? ["the objective is not understood, so the search was for all solutions"] : []),
    ...(open ? [`nothing bounds ${variables[open.variable].name}, so only a window of its values was tried`] : []),
  ];
}

/** Compares the model with the model less the instances `removed`. Items that are not understood take no part. */
export function validate(model: Model, removed: ReadonlySet<number>, options: ValidateOptions = {}): Validated {
  const { seed = DEFAULT_SEED, deadline = Deadline.never, budget = BUDGET } = options;
  const pair = new Pair(model, removed, deadline);
  const result: Validated = {
    agree: true,
    seed,
    domains: { rules: 0, random: 0, exhaustive: 0 },
    instances: { removed: removed.size, everyRule: 0 },
    exhaustive: false,
    search: { nodes: 0, complete: false },
    notes: [],
  };
  try {
    pair.below(() => compareFixpoints(pair, result, options));
    options.progress?.("comparing the search trees");
    compareTrees(pair, result.search, pair.work + budget, options.quick ? QUICK_NODES : Infinity);
  } catch (error) {
    if (error instanceof Difference) {
      options.progress?.("shrinking the witness");
      // A difference is worth showing even if the time is up, and the work on it is bounded.
      pair.full.deadline = pair.reduced.deadline = Deadline.never;
      Object.assign(result, { agree: false }, refutationOf(pair, error.conditions, pair.work + budget));
    } else if (error instanceof Timeout) result.notes.push("the time limit ended it early");
    else throw error;
  }
  const tried = pair.consistent + result.search.nodes;
  if (result.agree && removed.size > 0 && tried < LEAST_TRIED && !result.exhaustive && !result.search.complete)
    result.notes.unshift(`${NOT_VALIDATED}: only ${tried} consistent domains and search nodes were tried`);
  if (pair.unclear > 0)
    result.notes.push(`some instance was too costly to propagate as dsb on ${pair.unclear} further domains`);
  if (!options.quick) result.notes.push(...gapsOf(model));
  return result;
}
