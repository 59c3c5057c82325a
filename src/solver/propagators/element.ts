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
  /** The distinct items, by least value, so that a long table of few values is read once and needs no sorting. */
  private readonly items: number[];
  /** For each place in the array, that of its item among those. */
  private readonly slots: Int32Array;
  /** For each distinct item, the last run in which the index could choose it, negated if z could not take it. */
  private readonly marks: Float64Array;
  private run = 0;

  /** `cells` is z, the index and the items. */
  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    private readonly first: number,
  ) {
    this.items = [...new Set(cells.slice(2))].sort((a, b) => store.initial[a][0] - store.initial[b][0]);
    const slotOf = new Map(this.items.map((item, slot) => [item, slot]));
    this.slots = Int32Array.from(cells.slice(2), (item) => slotOf.get(item) as number);
    this.marks = new Float64Array(this.items.length);
  }

  propagate(): Outcome {
    const { store, cells, first, items, marks } = this;
    const [result, last, run] = [cells[0], first + cells.length - 3, ++this.run];
    const chosen = store.domain(cells[1]);
    indices.start(store, cells[1]);
    const isOutside = chosen[0] < first || chosen[chosen.length - 1] > last;
    if (isOutside && this.fits(0)) indices.addRange(-Infinity, first - 1).addRange(last + 1, Infinity);
    for (let i = 0; i < chosen.length; i += 2) {
      const end = Math.min(chosen[i + 1], last);
      for (let at = Math.max(chosen[i], first); at <= end; at++) {
        const from = at;
        while (at <= end && this.fits(at - first)) at++;
        if (at > from) indices.addRange(from, at - 1);
      }
    }
    let only = NONE;
    results.start(store, result);
    store.work += items.length >> 3;
    for (let slot = 0; slot < items.length; slot++) {
      if (marks[slot] !== run) continue;
      const item = items[slot];
      if (store.isFixed(item)) results.addRange(store.min(item), store.min(item));
      else results.addDomain(item);
      only = only === NONE ? item : SEVERAL;
    }
    if (!indices.apply() || !results.apply()) return FAILED;
    if (only === SEVERAL) return FIXPOINT;
    results.start(store, only).addDomain(result).apply();
    return store.isFixed(result) ? ENTAILED : FIXPOINT;
  }

  /** Whether the item at a place has a value that z can take. */
  private fits(place: number): boolean {
    const { store, marks, run } = this;
    const slot = this.slots[place];
    store.work++;
    if (Math.abs(marks[slot]) !== run) {
      const [item, result] = [this.items[slot], this.cells[0]];
      const meets = store.isFixed(item)
        ? store.has(result, store.min(item))
        : !Number.isNaN(common(store, item, result, 0, false));
      marks[slot] = meets ? run : -run;
      store.work += 3;
    }
    return marks[slot] === run;
  }
}
