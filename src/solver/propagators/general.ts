/** Any constraint at all, by the search for supports of `relation.ts`. It is the slowest propagator. */
import type { Consistency } from "../../model/consistency.js";
import { examined } from "../../model/consistency.js";
import * as sets from "../../model/intset.js";
import type { Effort, Event, Outcome, Priority, Propagator } from "../propagator.js";
import { FAILED, FIXPOINT, ON_DOMAIN, SEARCHING, UNDECIDED } from "../propagator.js";
import type { Relation } from "../relation.js";
import type { Space } from "../space.js";

export class General implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority = SEARCHING;

  /** `cells` is the scope without its local cells. */
  constructor(
    private readonly space: Space,
    readonly cells: readonly number[],
    private readonly relation: Relation,
    private readonly consistency: Consistency,
    private readonly effort: Effort,
  ) {}

  propagate(): Outcome {
    const { cells, relation } = this;
    const { store, deadline } = this.space;
    const before = relation.work;
    const box = cells.map((cell) => store.domain(cell));
    if (cells.length > 0 && examined(this.consistency, box).every(sets.isEmpty)) return FIXPOINT;
    const boundsOnly = this.consistency === "bounds";
    const result = relation.supports(box, this.effort.perRun, boundsOnly, deadline);
    store.work += relation.work - before + 10 * cells.length;
    this.space.metered += relation.work - before;
    if (!result) return FAILED;
    for (const [p, cell] of cells.entries()) {
      if (boundsOnly) store.clamp(cell, sets.min(result.box[p]), sets.max(result.box[p]));
      else store.restrict(cell, result.box[p]);
    }
    return result.exact ? FIXPOINT : UNDECIDED;
  }
}
