/** `z = items[index - first]`, where an index out of range chooses the first item. */
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Event, Outcome, Priority, Propagator } from "../propagator.js";
import { ENTAILED, FAILED, FIXPOINT, LINEAR, ON_DOMAIN } from "../propagator.js";
import { merged } from "../ranges.js";
import type { Store } from "../store.js";

export class Element implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority = LINEAR;
  /** The one item that can be chosen: -1 while there is none, and -2 once there are several. */
  private only = -1;
  private offered: [number, number][] = [];

  /** `cells` is z, the index and the items. */
  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    private readonly first: number,
  ) {}

  propagate(): Outcome {
    const { store, cells, first } = this;
    const [result, index] = cells;
    const last = first + cells.length - 3;
    const wanted = store.domain(result);
    this.only = -1;
    this.offered = [];
    const outOfRange = store.min(index) < first || store.max(index) > last;
    if (outOfRange && !this.offer(cells[2], wanted) && !store.clamp(index, first, last)) return FAILED;

    const indices = sets.intersect(store.domain(index), [first, last]);
    const useless: number[] = [];
    for (let i = 0; i < indices.length; i += 2) {
      store.work += 8 * (indices[i + 1] - indices[i] + 1);
      for (let at = indices[i]; at <= indices[i + 1]; at++) {
        if (!this.offer(cells[2 + at - first], wanted)) useless.push(at);
      }
    }
    if (useless.length > 0 && !store.restrict(index, sets.complement(sets.of(useless)))) return FAILED;
    if (!store.restrict(result, merged(this.offered))) return FAILED;
    if (this.only < 0) return FIXPOINT;
    store.restrict(this.only, store.domain(result));
    return store.isFixed(result) ? ENTAILED : FIXPOINT;
  }

  /** Notes the values that an item can give z, and says whether there are any. */
  private offer(item: number, wanted: IntSet): boolean {
    const values = this.store.domain(item);
    if (!sets.overlaps(values, wanted)) return false;
    for (let i = 0; i < values.length; i += 2) this.offered.push([values[i], values[i + 1]]);
    this.only = this.only === -1 || this.only === item ? item : -2;
    return true;
  }
}
