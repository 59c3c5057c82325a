/** `z = items[index - first]`, where an index out of range chooses the first item. */
import { common, Keeper } from "../overlap.js";
import type { Event, Outcome, Priority, Propagator } from "../propagator.js";
import { ENTAILED, FAILED, FIXPOINT, LINEAR, ON_DOMAIN } from "../propagator.js";
import type { Store } from "../store.js";

const indices = new Keeper();
const results = new Keeper();

const NONE = -1;
const SEVERAL = -2;

export class Element implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority = LINEAR;
  /** The one item that can be chosen, if there is just one. */
  private only = NONE;

  /** `cells` is z, the index and the items. */
  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    private readonly first: number,
  ) {}

  propagate(): Outcome {
    const { store, cells, first } = this;
    const result = cells[0];
    const index = cells[1];
    const last = first + cells.length - 3;
    const lo = store.min(index);
    const hi = store.max(index);
    this.only = NONE;
    indices.start(store, index);
    results.start(store, result);
    if ((lo < first || hi > last) && this.offer(cells[2]))
      indices.addRange(-Infinity, first - 1).addRange(last + 1, Infinity);
    if (hi >= first) {
      for (let at = lo >= first ? lo : store.next(index, first - 1); at <= last; at = store.next(index, at)) {
        if (this.offer(cells[2 + at - first])) indices.addRange(at, at);
        if (at === hi) break;
      }
    }
    if (!indices.apply() || !results.apply()) return FAILED;
    if (this.only === SEVERAL) return FIXPOINT;
    results.start(store, this.only).addDomain(result).apply();
    return store.isFixed(result) ? ENTAILED : FIXPOINT;
  }

  /** Notes the values that an item can give z, and says whether there are any. */
  private offer(item: number): boolean {
    const { store } = this;
    store.work += 4;
    if (store.isFixed(item)) {
      const value = store.min(item);
      if (!store.has(this.cells[0], value)) return false;
      results.addRange(value, value);
    } else if (Number.isNaN(common(store, item, this.cells[0], 0, false))) return false;
    else results.addDomain(item);
    this.only = this.only === NONE || this.only === item ? item : SEVERAL;
    return true;
  }
}
