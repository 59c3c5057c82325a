/** `regular`: a value stays if it labels an edge of the unrolled automaton from the start to an accepting state. */
import type { Global } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { roomy, smallArray } from "../arrays.js";
import type { Event, Outcome, Priority, Propagator } from "../propagator.js";
import { COSTLY, FAILED, FIXPOINT, ON_DOMAIN } from "../propagator.js";
import type { Store } from "../store.js";

type Automaton = Extract<Global, { name: "regular" }>;

const REACHED = 1;
const USEFUL = 2;

/** For each layer and state, how far it has got. Shared, since no propagator runs inside this one. */
let marks = smallArray();

export class Regular implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority = COSTLY;
  private readonly stride: number;

  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    private readonly automaton: Automaton,
  ) {
    this.stride = automaton.next.length + 1;
  }

  propagate(): Outcome {
    const { store, cells, stride } = this;
    const { first, next, start, accepting } = this.automaton;
    const last = first + (next[0]?.length ?? 0) - 1;
    marks = roomy(marks, (cells.length + 1) * stride).fill(0, 0, (cells.length + 1) * stride);
    marks[start] = REACHED;
    for (let layer = 0; layer < cells.length; layer++) {
      if (!store.clamp(cells[layer], first, last)) return FAILED;
      this.sweep(layer, false);
    }
    const end = cells.length * stride;
    for (let state = 1; state < stride; state++) {
      if (marks[end + state] === REACHED && sets.has(accepting, state)) marks[end + state] = USEFUL;
    }
    for (let layer = cells.length - 1; layer >= 0; layer--) if (!this.sweep(layer, true)) return FAILED;
    return FIXPOINT;
  }

  /** Follows the edges of one layer: forward to mark what they reach, or backward to prune. */
  private sweep(layer: number, backward: boolean): boolean {
    const { store, stride } = this;
    const { first, next } = this.automaton;
    const cell = this.cells[layer];
    const from = layer * stride;
    const hi = store.max(cell);
    for (let value = store.min(cell); ; value = store.next(cell, value)) {
      let supported = !backward;
      for (let state = 1; state < stride; state++) {
        if (marks[from + state] === 0) continue;
        const target = from + stride + next[state - 1][value - first];
        if (!backward) marks[target] = REACHED;
        else if (marks[target] === USEFUL) {
          marks[from + state] = USEFUL;
          supported = true;
        }
      }
      store.work += 1 + (stride >> 2);
      if (!supported && !store.remove(cell, value)) return false;
      if (value === hi) return true;
    }
  }
}
