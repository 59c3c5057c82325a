/** `z = max(x₁, …, xₙ)` and `z = min(x₁, …, xₙ)`. The comments speak of the maximum. */
import { common, Keeper } from "../overlap.js";
import type { Event, Outcome, Priority, Propagator } from "../propagator.js";
import { FAILED, FIXPOINT, LINEAR, ON_DOMAIN } from "../propagator.js";
import type { Store } from "../store.js";

const keeper = new Keeper();

export class Extremum implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority = LINEAR;

  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    private readonly isMax: boolean,
  ) {}

  propagate(): Outcome {
    const { store, cells, isMax } = this;
    const z = cells[0];
    const sign = isMax ? 1 : -1;
    store.work += 6 * cells.length;
    let floor = -Infinity;
    keeper.start(store, z);
    for (let i = 1; i < cells.length; i++) {
      floor = Math.max(floor, isMax ? store.min(cells[i]) : -store.max(cells[i]));
      keeper.addDomain(cells[i]);
    }
    if (!keeper.apply() || !(isMax ? store.clamp(z, floor, Infinity) : store.clamp(z, -Infinity, -floor)))
      return FAILED;

    // An operand is the maximum itself, or at most a maximum that another gives. So only the operand that alone can
    // give the greatest value of z may lose more than what lies above that.
    const best = isMax ? store.max(z) : store.min(z);
    let leader = -1;
    let second = -Infinity;
    for (let i = 1; i < cells.length; i++) {
      if (isMax) store.clamp(cells[i], -Infinity, best);
      else store.clamp(cells[i], best, Infinity);
      if (second === sign * best) continue;
      const offered = common(store, z, cells[i], 0, isMax);
      if (offered === best && leader < 0) leader = cells[i];
      else if (sign * offered > second) second = sign * offered;
    }
    if (second === sign * best) return FIXPOINT;
    keeper.start(store, leader).addDomain(z);
    if (second > -Infinity) keeper.addRange(isMax ? -Infinity : -second, isMax ? second : Infinity);
    keeper.apply();
    return FIXPOINT;
  }
}
