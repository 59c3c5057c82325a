/**
 * The bounds of integer variables, with the history of how each rose.
 *
 * Variable `v` has two **views**: `2v` is its value and `2v + 1` its negation. So every bound is a lower bound, and every
 * **literal** says `view ≥ least`. A Boolean is a variable over 0..1.
 */

export interface Literal {
  readonly view: number;
  readonly least: number;
}

export const negated = ({ view, least }: Literal): Literal => ({ view: view ^ 1, least: 1 - least });

/** Variable 0 is the constant 0. */
export const TRUE: Literal = { view: 0, least: 0 };
export const FALSE: Literal = negated(TRUE);

/** The reason of a decision, and of a fact that the search starts from. */
export const GIVEN = -1;

export function grown<T extends Int32Array | Float64Array | Uint8Array>(array: T, length: number): T {
  if (length <= array.length) return array;
  const larger = new (array.constructor as new (size: number) => T)(2 * length);
  larger.set(array);
  return larger;
}

export class Trail {
  variables = 0;
  /** For each view: its lower bound, and the event that set it, or -1. */
  lower: Int32Array = new Int32Array(0);
  latest: Int32Array = new Int32Array(0);
  /** For each event: the view, its bound before and after, its event before, the reason and the level. */
  view: Int32Array = new Int32Array(0);
  from: Int32Array = new Int32Array(0);
  to: Int32Array = new Int32Array(0);
  previous: Int32Array = new Int32Array(0);
  reason: Int32Array = new Int32Array(0);
  level: Int32Array = new Int32Array(0);
  length = 0;
  /** The first event of each level above the root. */
  readonly starts: number[] = [];

  /** Only while the trail is empty. */
  addVariable(lo: number, hi: number): number {
    const view = 2 * this.variables;
    this.lower = grown(this.lower, view + 2);
    this.latest = grown(this.latest, view + 2);
    this.lower[view] = lo;
    this.lower[view + 1] = -hi;
    this.latest[view] = this.latest[view + 1] = -1;
    return this.variables++;
  }

  /** The literal is neither true nor false. */
  raise(view: number, least: number, reason: number): void {
    const event = this.length++;
    if (event === this.view.length)
      for (const field of ["view", "from", "to", "previous", "reason", "level"] as const)
        this[field] = grown(this[field], event + 1);
    this.view[event] = view;
    this.from[event] = this.lower[view];
    this.to[event] = this.lower[view] = least;
    this.previous[event] = this.latest[view];
    this.latest[view] = event;
    this.reason[event] = reason;
    this.level[event] = this.starts.length;
  }

  /** Takes back the last event. */
  undo(): void {
    const event = --this.length;
    this.lower[this.view[event]] = this.from[event];
    this.latest[this.view[event]] = this.previous[event];
  }

  /** The event that made a true literal so, or -1 if it always was. */
  eventOf(view: number, least: number): number {
    let event = this.latest[view];
    while (event >= 0 && this.from[event] >= least) event = this.previous[event];
    return event;
  }

  /** The view's bound just before an event. */
  lowerBefore(view: number, end: number): number {
    let bound = this.lower[view];
    for (let event = this.latest[view]; event >= end; event = this.previous[event]) bound = this.from[event];
    return bound;
  }
}
