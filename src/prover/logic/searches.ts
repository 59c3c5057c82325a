/** The two native searches for a valuation, in turn, and a memory of the questions that they found to have none. */

import { Deadline } from "../../model/deadline.js";
import type { Expr } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import { Random } from "../../model/random.js";
import { nodesIn } from "../../model/size.js";

import type { Learnt } from "../../solver/learning/learner.js";
import { Learner } from "../../solver/learning/learner.js";
import { findValuation, type ValuationOptions } from "../../solver/valuation.js";

/** What it costs to encode a node for the learning search. That waits until the plain one has wasted as much. */
const WORK_PER_NODE = 400;
/** Once both are in use, the plain search gets this part of a budget. */
const PLAIN_SHARE = 0.2;
const WORK_PER_PREMISE = 100;
/** A core is sought again within itself while it shrinks by this factor. */
const SHRINKING = 0.8;
const MOST_REMEMBERED = 4;

export interface Search {
  readonly premises: readonly number[];
  /** One more formula to satisfy. */
  readonly also?: Expr;
  /** Searches with the same key have the same further formula, or a later one has a stronger. */
  readonly key?: string;
  readonly near?: readonly number[];
  readonly budget: number;
}

export class Searches {
  /** In the native solver's units, roughly. */
  work = 0;
  private wasted = 0;
  private learner: Learner | undefined;
  private readonly random = new Random(1);
  /** By key, the latest premises that had no solution. */
  private readonly refuted = new Map<string, (readonly number[])[]>();

  constructor(private readonly model: Model) {}

  private options({ also, near }: Search, budget: number): ValuationOptions {
    return { also, near, budget, seed: this.random.below(1 << 30), deadline: Deadline.inForce };
  }

  /** Some of the premises that are known to have no solution. */
  known({ premises, key }: Pick<Search, "premises" | "key">): readonly number[] | undefined {
    const cores = key === undefined ? undefined : this.refuted.get(key);
    const given = new Set(cores ? premises : []);
    return cores?.find((core) => core.every((id) => given.has(id)));
  }

  private note(key: string | undefined, core: readonly number[]): false {
    if (key !== undefined) this.refuted.set(key, [core, ...(this.refuted.get(key) ?? [])].slice(0, MOST_REMEMBERED));
    return false;
  }

  private learn(search: Search, premises: readonly number[]): Learnt {
    const { cells, instances } = this.model;
    this.learner ??= new Learner(cells.map(({ domain }) => domain));
    const { learnt, work } = this.learner.find(
      premises.map((id) => instances[id].expr),
      this.options(search, search.budget),
    );
    this.work += work;
    return learnt && "core" in learnt ? { core: learnt.core.map((place) => premises[place]) } : learnt;
  }

  /** `false`: there is none within D_init. */
  find(search: Search): number[] | false | undefined {
    const { model } = this;
    const { premises, key, budget } = search;
    if (this.known(search)) return false;
    const price = WORK_PER_NODE * premises.reduce((total, id) => total + nodesIn(model.instances[id]), 0);
    const plain = Math.min(budget, Math.max(PLAIN_SHARE * budget, price - this.wasted));
    const valuation = findValuation(model, premises, this.options(search, plain));
    this.work += valuation === undefined ? plain : WORK_PER_PREMISE * premises.length;
    if (valuation !== undefined) return valuation || this.note(key, premises);
    this.wasted += plain;
    const learnt = this.wasted >= price && budget > 0 ? this.learn(search, premises) : undefined;
    return learnt && ("core" in learnt ? this.note(key, learnt.core) : learnt.valuation);
  }

  /** Few of the premises that have no solution, if a search has found that they have none. */
  core(search: Search): readonly number[] | undefined {
    let core = this.known(search);
    for (let last = Infinity; core && core.length < SHRINKING * last; ) {
      const learnt = this.learn(search, core);
      last = core.length;
      if (learnt && "core" in learnt) core = learnt.core;
    }
    if (core) this.note(search.key, core);
    return core;
  }
}
