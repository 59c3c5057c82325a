/**
 * `dsb` of any shape on a box, by searching for supports in the network of the shape's primitives.
 *
 * The search stops as soon as the core is empty, not when all cells are fixed. One leaf so supports whole ranges of
 * values, and a shape without cycles needs no search at all.
 */
import { Deadline } from "../host/deadline.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import { memoized } from "../model/memo.js";
import type { Random } from "../model/random.js";
import type { Box, Shape } from "../model/shape.js";
import { Core } from "./core.js";
import { Flattener } from "./flatten.js";
import { propagatorOf } from "./post.js";
import type { Network } from "./primitive.js";
import { Space } from "./space.js";
import type { Brancher, Decision } from "./tree.js";
import { Tree } from "./tree.js";

/** The work that `filter` and `solution` may do: about a tenth of a second. */
const BUDGET = 3_000_000;
/** The most work for one run of a primitive, and its part of a smaller budget. Beyond it, splitting a domain is the better way on. */
const PRIMITIVE_WORK = 100_000;
const PRIMITIVE_SHARE = 0.5;
/** A search that chooses its values takes a decision for each position, so its sums are left to their bounds. */
const CHOOSING_WORK = 0;
/** Larger domains are halved, and not tried value by value. */
const MOST_TRIED = 16;

export const networkOf = memoized((shape: Shape): Network => {
  const flattener = new Flattener(shape.domains);
  flattener.assert(shape.expr);
  return { domains: flattener.domains, primitives: flattener.primitives };
});

export const relationOf = memoized((shape: Shape): Relation => new Relation(shape));

/** A box that holds every solution within the box asked about. If `exact`, it is the least such box. */
export interface Filtered {
  readonly box: Box;
  readonly exact: boolean;
}

/** The positions to decide first, in turn, and the value to try for each. */
export interface Guide {
  readonly order: readonly number[];
  pick(position: number, values: IntSet): number;
}

export class Relation implements Brancher {
  private readonly space = new Space(Deadline.never);
  private readonly core: Core;
  private readonly effort = { perRun: PRIMITIVE_WORK };
  private satisfiable: boolean | undefined;
  /** For each position asked about, the values that some leaf has supported. */
  private supported: IntSet[] = [];
  private random: Random | undefined;
  private guide: Guide | undefined;
  /** Whether a leaf has to fix every position. */
  private fixAll = false;
  private limit = 0;
  /** The last answer of `supports`, since the instances of a shape often ask about the same box. */
  private last: { box: Box; budget: number; boundsOnly: boolean; result: Filtered | false } | undefined;

  constructor(private readonly shape: Shape) {
    const { space } = this;
    const network = networkOf(shape);
    for (const domain of network.domains) space.addCell(domain);
    for (const [id, primitive] of network.primitives.entries()) {
      space.setEnabled(id, true);
      space.add(propagatorOf(space.store, primitive, primitive.cells, this.effort), id);
    }
    space.patience = 200 + 20 * network.domains.length;
    this.core = new Core(space, network);
  }

  get work(): number {
    return this.space.store.work;
  }

  /** The values that have a support: `false` if there is no solution, and `undefined` if the budget ran out. */
  filter(box: Box, budget = BUDGET): Box | false | undefined {
    const result = this.supports(box, budget, false);
    return result && (result.exact ? result.box : undefined);
  }

  /** Whether the box is known to hold no solution. One leaf settles it, so it is cheaper than `filter`. */
  isEmpty(box: Box, budget = BUDGET): boolean {
    return this.within(box, budget, Deadline.inForce, () => this.search(() => true)) === false;
  }

  /** A value for every position: `false` if there is no solution, and `undefined` if the budget ran out. */
  solution(box: Box, random?: Random, budget = BUDGET, deadline = Deadline.inForce): number[] | false | undefined {
    return this.within(box, budget, deadline, () => this.fixed({ random }), random && CHOOSING_WORK);
  }

  /** `solution`, with the values that the guide prefers as far as they go together. */
  guided(box: Box, guide: Guide, budget: number): number[] | false | undefined {
    return this.within(box, budget, Deadline.inForce, () => this.fixed({ guide }), CHOOSING_WORK);
  }

  private fixed({ random, guide }: { random?: Random; guide?: Guide }): number[] | false | undefined {
    [this.random, this.guide, this.fixAll] = [random, guide, true];
    return this.search(() => this.shape.domains.map((_, p) => this.space.store.min(p)));
  }

  /** Filters the first `box.length` positions. With `boundsOnly`, `exact` speaks of their least and greatest values. */
  supports(box: Box, budget: number, boundsOnly: boolean, deadline = Deadline.inForce): Filtered | false {
    const { last } = this;
    const same = last?.box.length === box.length && box.every((values, p) => sets.equal(values, last.box[p]));
    if (same && last.boundsOnly === boundsOnly && (last.budget >= budget || !last.result || last.result.exact)) {
      return last.result;
    }
    const result = this.within(box, budget, deadline, () => {
      this.supported = box.map(() => sets.EMPTY);
      const found = this.search(() => this.noteSupports());
      let exact = found;
      for (let p = 0; exact && p < box.length; p++) exact = this.settle(p, boundsOnly);
      return found !== false && { box: box.map((_, p) => this.space.store.domain(p)), exact: exact === true };
    });
    this.last = { box: [...box], budget, boundsOnly, result };
    return result;
  }

  choose(decision: Decision): boolean {
    const { store } = this.space;
    const guided = this.guide?.order.find((position) => !store.isFixed(position));
    if (this.guide && guided !== undefined) {
      const value = this.guide.pick(guided, store.domain(guided));
      store.work += 20 + this.guide.order.length / 16;
      return decision.set(guided, value, value);
    }
    let cell = this.core.bestCell();
    if (cell < 0) {
      cell = this.fixAll ? this.shape.domains.findIndex((_, p) => !store.isFixed(p)) : -1;
      if (cell < 0) return false;
    } else if (store.size(cell) > MOST_TRIED) {
      const middle = store.min(cell) + Math.floor((store.max(cell) - store.min(cell)) / 2);
      const value = this.promising(cell);
      return value <= middle ? decision.set(cell, -Infinity, middle) : decision.set(cell, middle + 1, Infinity);
    }
    const value = this.promising(cell);
    return decision.set(cell, value, value);
  }

  /** A value that no leaf has supported yet, so that the next leaf supports as many new ones as it can. */
  private promising(cell: number): number {
    const domain = this.space.store.domain(cell);
    if (this.random) return this.random.memberOf(domain);
    return sets.subtract(domain, this.supported[cell] ?? sets.EMPTY)[0] ?? domain[0];
  }

  private within<T>(
    box: Box,
    budget: number,
    deadline: Deadline,
    compute: () => T,
    primitiveWork = PRIMITIVE_SHARE * budget,
  ): T | false {
    const { space } = this;
    space.deadline = deadline;
    if (this.satisfiable === undefined) {
      // A time-out may have cut an earlier attempt short.
      space.reset();
      this.effort.perRun = PRIMITIVE_WORK;
      this.satisfiable = space.propagate();
    }
    if (!this.satisfiable) return false;
    [this.random, this.guide, this.fixAll] = [undefined, undefined, false];
    [this.supported, this.limit] = [[], this.work + budget];
    this.effort.perRun = Math.min(PRIMITIVE_WORK, primitiveWork);
    space.push();
    try {
      return box.every((values, p) => space.store.restrict(p, values)) && space.propagate() && compute();
    } finally {
      space.popTo(0);
    }
  }

  /** What `atLeaf` gives at the first leaf. The first node is always visited, so a fixed box is always decided. */
  private search<T>(atLeaf: () => T): T | false | undefined {
    const tree = new Tree(this.space, this);
    try {
      do {
        const kind = tree.step();
        if (kind === "leaf") return atLeaf();
        if (kind === "exhausted") return false;
        if (kind === "failure") this.core.weights[this.space.culprit]++;
      } while (this.work < this.limit);
      return undefined;
    } finally {
      tree.close();
    }
  }

  private noteSupports(): true {
    const { store } = this.space;
    store.work += 10 * this.supported.length;
    this.supported = this.supported.map((values, p) => sets.union(values, store.domain(p)));
    return true;
  }

  /** Finds a support for each value of a position, or removes it. There is a solution, so this cannot fail. */
  private settle(position: number, boundsOnly: boolean): true | undefined {
    const { space } = this;
    for (;;) {
      const known = this.supported[position];
      const settled = boundsOnly ? [sets.min(known), sets.max(known)] : known;
      const doubtful = sets.subtract(space.store.domain(position), settled);
      if (sets.isEmpty(doubtful)) return true;
      if (this.work >= this.limit) return undefined;
      space.store.work += doubtful.length;
      space.push();
      space.store.restrict(position, doubtful);
      const found = this.search(() => this.noteSupports());
      space.pop();
      if (found === undefined) return undefined;
      if (found) continue;
      space.store.restrict(position, settled);
      space.propagate();
    }
  }
}
