/** `x ≤lex y` and `x <lex y`. Only the first pair that is not fixed to one value can lose values. */
import type { Event, Outcome, Priority, Propagator } from "../propagator.js";
import { ENTAILED, FAILED, FIXPOINT, LINEAR, ON_BOUNDS } from "../propagator.js";
import type { Store } from "../store.js";

export class Lex implements Propagator {
  readonly event: Event = ON_BOUNDS;
  readonly priority: Priority = LINEAR;

  /** `cells` is x, then y. */
  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    private readonly strict: boolean,
  ) {}

  propagate(): Outcome {
    const { store, cells } = this;
    const half = cells.length / 2;
    store.work += half;
    for (let i = 0; i < half; i++) {
      const x = cells[i];
      const y = cells[half + i];
      if (store.isFixed(x) && store.isFixed(y) && store.min(x) === store.min(y)) continue;
      const gap = this.canHoldFrom(i + 1) ? 0 : 1;
      if (!store.clamp(x, -Infinity, store.max(y) - gap) || !store.clamp(y, store.min(x) + gap, Infinity))
        return FAILED;
      if (store.max(x) < store.min(y)) return ENTAILED;
      if (store.min(x) < store.max(y)) return FIXPOINT;
    }
    return this.strict ? FAILED : ENTAILED;
  }

  /** Whether the least x and the greatest y from `start` on are in order. */
  private canHoldFrom(start: number): boolean {
    const { store, cells } = this;
    const half = cells.length / 2;
    for (let i = start; i < half; i++) {
      const room = store.max(cells[half + i]) - store.min(cells[i]);
      if (room !== 0) return room > 0;
    }
    return !this.strict;
  }
}
