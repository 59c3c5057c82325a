/** `z = max(x₁, …, xₙ)` and `z = min(x₁, …, xₙ)`. The comments speak of the maximum. */
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Event, Outcome, Priority, Propagator } from "../propagator.js";
import { FAILED, FIXPOINT, LINEAR, ON_DOMAIN } from "../propagator.js";
import type { Store } from "../store.js";

export class Extremum implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority = LINEAR;

  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    private readonly isMax: boolean,
  ) {}

  propagate(): Outcome {
    const { store, cells } = this;
    const domains = cells.map((cell) => this.oriented(store.domain(cell)));
    store.work += 15 * cells.length;
    let floor = -Infinity;
    for (let i = 1; i < cells.length; i++) floor = Math.max(floor, domains[i][0]);
    const candidates = sets.intersect(domains[0], [floor, Infinity]);

    // The values that some operand can give z, the operand that can give the greatest, and the best of the others.
    let reached = sets.EMPTY;
    let [leader, best, second] = [-1, -Infinity, -Infinity];
    for (let i = 1; i < cells.length; i++) {
      const offered = sets.intersect(domains[i], candidates);
      if (sets.isEmpty(offered)) continue;
      reached = sets.union(reached, offered);
      second = Math.max(second, Math.min(best, sets.max(offered)));
      if (sets.max(offered) > best) [leader, best] = [i, sets.max(offered)];
    }
    if (!store.restrict(cells[0], this.oriented(reached))) return FAILED;
    // An operand is either the maximum itself, or at most a maximum that another gives.
    for (let i = 1; i < cells.length; i++) {
      if (i !== leader && sets.max(domains[i]) <= best) continue;
      const below = i !== leader ? [-Infinity, best] : second === -Infinity ? sets.EMPTY : [-Infinity, second];
      if (!store.restrict(cells[i], this.oriented(sets.union(reached, below)))) return FAILED;
    }
    return FIXPOINT;
  }

  private oriented(set: IntSet): IntSet {
    return this.isMax ? set : sets.negate(set);
  }
}
