/** `Σ wᵢ·xᵢ ∈ set`, plain or reified. Bounds reasoning is exact for most sums, and `knapsack.ts` does the others. */
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { common, Keeper } from "../overlap.js";
import type { Effort, Event, Outcome, Priority, Propagator } from "../propagator.js";
import { CHEAP, ENTAILED, FAILED, FIXPOINT, LINEAR, ON_BOUNDS, ON_DOMAIN, ON_FIX, UNDECIDED } from "../propagator.js";
import { memberFrom, preimage } from "../ranges.js";
import type { Store } from "../store.js";
import { costByBits, filterByBits, filterByRanges } from "./knapsack.js";
import { OpenTerms, Terms } from "./terms.js";

const terms = new OpenTerms();
const keeper = new Keeper();

/** Bounds of `2x - 2y = 1` creep, so after this many rounds the sum goes to dynamic programming as it is. */
const MOST_ROUNDS = 32;
/** Up to this cost bitsets are used without a look at ranges. */
const SMALL_COST = 2000;
/** A sum of two cells of one word each is worth this much work at any effort. */
const PAIR_EFFORT = 1000;

const isHalfLine = (set: IntSet): boolean => set.length === 2 && (set[0] === -Infinity || set[1] === Infinity);
const isOneHole = (set: IntSet): boolean =>
  set.length === 4 && set[0] === -Infinity && set[3] === Infinity && set[2] === set[1] + 2;

class Sum {
  constructor(
    private readonly store: Store,
    private readonly all: Terms,
    private readonly effort: Effort,
  ) {}

  enforce(set: IntSet): Outcome {
    for (let round = 0; ; round++) {
      terms.gather(this.store, this.all);
      const { least, most } = terms;
      let first = 0;
      let last = set.length - 2;
      while (first <= last && set[first + 1] < least) first += 2;
      while (first <= last && set[last] > most) last -= 2;
      if (first > last) return FAILED;
      const lower = Math.max(set[first], least);
      const upper = Math.min(set[last + 1], most);
      const bothEnds = lower === least && upper === most;
      if (bothEnds && first === last) return ENTAILED;
      // With two open terms, each has a second value by which to step around a single hole.
      const oneHole = bothEnds && last === first + 2 && set[last] === set[first + 1] + 2;
      if (oneHole) return terms.count > 1 ? FIXPOINT : this.avoid(set[last] - 1);
      if (terms.count === 1 && first < last) {
        return this.store.restrict(terms.cell[0], preimage(set, terms.weight[0], terms.fixed)) ? ENTAILED : FAILED;
      }
      if (lower === upper && terms.isDifference()) return this.equate((terms.fixed - lower) / terms.weight[0]);
      if (terms.widest <= Math.min(upper - least, most - lower)) {
        const interval = first === last;
        const exact = interval && (lower === least || upper === most || terms.isDense(this.store, upper - lower + 1));
        return exact ? FIXPOINT : this.filterHoles(set, upper);
      }
      if (round === MOST_ROUNDS) return this.filterHoles(set, upper);
      if (!this.tighten(upper - least, most - lower)) return FAILED;
    }
  }

  /** Whether the sum can be in the set, given that the terms are gathered and that their range meets it. */
  reaches(set: IntSet): Outcome {
    if (terms.count === 1 && terms.weight[0] === 1 && terms.fixed === 0) {
      return this.store.meets(terms.cell[0], set) ? FIXPOINT : FAILED;
    }
    if (sets.isSingle(set) && terms.isDifference()) {
      const offset = (terms.fixed - set[0]) / terms.weight[0];
      if (!Number.isInteger(offset)) return FAILED;
      return Number.isNaN(common(this.store, terms.cell[0], terms.cell[1], offset, false)) ? FAILED : FIXPOINT;
    }
    if (terms.count === 1 && sets.isSingle(set)) {
      const value = (set[0] - terms.fixed) / terms.weight[0];
      return (set[0] - terms.fixed) % terms.weight[0] === 0 && this.store.has(terms.cell[0], value) ? FIXPOINT : FAILED;
    }
    if (terms.isDense(this.store, 1)) return FIXPOINT;
    return this.budget() === 0 ? UNDECIDED : filterByRanges(this.store, terms, set, this.budget(), false);
  }

  gather(): void {
    terms.gather(this.store, this.all);
  }

  private budget(): number {
    const { width } = this.store;
    const isSmallPair = terms.count <= 2 && width[terms.cell[0]] === 1 && width[terms.cell[terms.count - 1]] === 1;
    return Math.max(isSmallPair ? PAIR_EFFORT : 0, this.effort.perRun);
  }

  private avoid(sum: number): Outcome {
    const rest = sum - terms.fixed;
    return rest % terms.weight[0] !== 0 || this.store.remove(terms.cell[0], rest / terms.weight[0]) ? ENTAILED : FAILED;
  }

  /** The second open cell is the first plus `offset`. */
  private equate(offset: number): Outcome {
    const { store } = this;
    const x = terms.cell[0];
    const y = terms.cell[1];
    if (!Number.isInteger(offset) || !keeper.start(store, x).addDomain(y, offset).apply()) return FAILED;
    keeper.start(store, y).addDomain(x, -offset).apply();
    return store.isFixed(x) ? ENTAILED : FIXPOINT;
  }

  /** No term may add more than `rise` to the least sum, or take more than `fall` from the greatest. */
  private tighten(rise: number, fall: number): boolean {
    const { cell, weight, lo, hi } = terms;
    const slack = Math.min(rise, fall);
    for (let i = 0; i < terms.count; i++) {
      const size = Math.abs(weight[i]);
      if (size * (hi[i] - lo[i]) <= slack) continue;
      const up = Math.floor((weight[i] > 0 ? rise : fall) / size);
      const down = Math.floor((weight[i] > 0 ? fall : rise) / size);
      if (!this.store.clamp(cell[i], hi[i] - down, lo[i] + up)) return false;
    }
    return true;
  }

  private filterHoles(set: IntSet, upper: number): Outcome {
    const { store } = this;
    const budget = this.budget();
    if (budget === 0) return UNDECIDED;
    const cost = costByBits(store, terms, upper);
    if (cost > Math.min(budget, SMALL_COST)) {
      const outcome = filterByRanges(store, terms, set, Math.min(cost, budget), true);
      if (outcome !== UNDECIDED) return outcome;
      // It may have pruned before it gave up, so a sum that is now fixed has still to be checked.
      this.gather();
      if (terms.count < 2) return this.enforce(set);
      if (upper < terms.least) return FAILED;
      if (cost > budget) return UNDECIDED;
    }
    store.work += cost;
    return filterByBits(store, terms, set, upper);
  }
}

export class Linear implements Propagator {
  readonly event: Event;
  readonly priority: Priority;
  private readonly sum: Sum;

  constructor(
    store: Store,
    readonly cells: readonly number[],
    weights: readonly number[],
    private readonly set: IntSet,
    effort: Effort,
  ) {
    this.sum = new Sum(store, new Terms(store, cells, weights), effort);
    const boundsOnly = isHalfLine(set) || (effort.perRun === 0 && cells.length > 2);
    this.event = isOneHole(set) ? ON_FIX : boundsOnly ? ON_BOUNDS : ON_DOMAIN;
    this.priority = cells.length <= 3 ? CHEAP : LINEAR;
  }

  propagate(): Outcome {
    return this.sum.enforce(this.set);
  }
}

/** `cells[0] = 1` exactly when the sum of the others is in the set. While both can happen, every value has a support. */
export class ReifiedLinear implements Propagator {
  readonly event: Event;
  readonly priority: Priority;
  private readonly sum: Sum;
  private readonly outside: IntSet;

  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    weights: readonly number[],
    private readonly inside: IntSet,
    effort: Effort,
  ) {
    this.sum = new Sum(store, new Terms(store, cells.slice(1), weights), effort);
    this.outside = sets.complement(inside);
    this.event = isHalfLine(inside) ? ON_BOUNDS : ON_DOMAIN;
    this.priority = cells.length <= 4 ? CHEAP : LINEAR;
  }

  propagate(): Outcome {
    const { store, sum } = this;
    const flag = this.cells[0];
    if (store.isFixed(flag)) return sum.enforce(store.min(flag) === 1 ? this.inside : this.outside);
    sum.gather();
    const atLeast = memberFrom(this.inside, terms.least) === terms.least;
    if (atLeast !== (memberFrom(this.inside, terms.most) === terms.most)) return FIXPOINT;
    // The least sum shows one truth value. The other needs a sum between the least and the greatest.
    const other = atLeast ? this.outside : this.inside;
    const outcome = memberFrom(other, terms.least) <= terms.most ? sum.reaches(other) : FAILED;
    if (outcome !== FAILED) return outcome;
    store.remove(flag, atLeast ? 0 : 1);
    return ENTAILED;
  }
}
