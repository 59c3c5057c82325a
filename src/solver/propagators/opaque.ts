/** `z = expr`, for an expression that is only evaluated: it fixes `z` once the bounds of its cells do. */

import type { Interval } from "../../model/bounds.js";
import { nodeBounds } from "../../model/bounds.js";
import type { Expr } from "../../model/expr.js";
import { fold } from "../../model/expr.js";
import type { Event, Outcome, Priority, Propagator } from "../propagator.js";
import { COSTLY, ENTAILED, FAILED, ON_BOUNDS, UNDECIDED } from "../propagator.js";
import type { Store } from "../store.js";

export class Opaque implements Propagator {
  readonly event: Event = ON_BOUNDS;
  readonly priority: Priority = COSTLY;

  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    private readonly expr: Expr,
  ) {}

  propagate(): Outcome {
    const { store, cells } = this;
    const [lo, hi] = fold<Interval>(this.expr, (node, args) => {
      store.work += 30;
      return nodeBounds(node, args, (position) => store.domain(cells[position + 1]));
    });
    if (lo !== hi) return UNDECIDED;
    return store.clamp(cells[0], lo, hi) ? ENTAILED : FAILED;
  }
}
