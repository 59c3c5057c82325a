/** The full and the reduced model side by side, and the comparison of their fixpoints. */

import type { Deadline } from "../../host/deadline.js";
import type { Condition } from "../../model/atom.js";
import { Fault } from "../../model/errors.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { visibleCells } from "../../model/model.js";
import { Engine } from "../../solver/engine.js";

/** In the engine's units, beside its own work. */
const WORK_PER_DOMAIN = 100;
const WORK_PER_CONDITION = 10;

/** The two models reach different fixpoints from D_init under these conditions, and the reduced one's is exact. */
export class Difference extends Error {
  constructor(readonly conditions: readonly Condition[]) {
    super("the full and the reduced model differ");
  }
}

/** `unclear`: they differ, but the weaker of the two was not propagated to its exact fixpoint. */
export type Comparison = "same" | "both fail" | "differ" | "unclear";

export class Pair {
  readonly full: Engine;
  readonly reduced: Engine;
  /** The cells that are not local. */
  readonly cells: readonly number[];
  /** Domains on which the two agreed, and those on which the comparison was unclear. */
  agreed = 0;
  unclear = 0;
  /** Those of `agreed` on which neither failed. That both fail says little. */
  consistent = 0;
  private ownWork = 0;

  constructor(
    readonly model: Model,
    readonly removed: ReadonlySet<number>,
    readonly deadline: Deadline,
  ) {
    this.full = new Engine(model, { deadline });
    this.reduced = new Engine(model, { deadline });
    this.reduced.enable((instance) => !removed.has(instance));
    this.cells = visibleCells(model);
  }

  get work(): number {
    return this.full.work + this.reduced.work + this.ownWork;
  }

  spend(work: number): void {
    this.ownWork += work;
  }

  push(): void {
    this.full.push();
    this.reduced.push();
  }

  pop(): void {
    this.full.pop();
    this.reduced.pop();
  }

  /** Runs a step one level down. */
  below<T>(step: () => T): T {
    this.push();
    try {
      return step();
    } finally {
      this.pop();
    }
  }

  /** Imposes the conditions on both models, and propagates. */
  compare(conditions: readonly Condition[]): Comparison {
    const reach = (engine: Engine): boolean =>
      conditions.every(({ cell, values }) => engine.restrict(cell, values)) && engine.propagate();
    const [full, reduced] = [reach(this.full), reach(this.reduced)];
    this.spend(WORK_PER_DOMAIN + WORK_PER_CONDITION * conditions.length);
    if (!full && !reduced) return "both fail";
    if (full && reduced && this.haveEqualDomains()) return "same";
    const isPrunedMore = (cell: number): boolean => !sets.isSubset(this.reduced.domain(cell), this.full.domain(cell));
    if (reduced && (!full || this.cells.some(isPrunedMore)))
      return this.reduced.undecided().length > 0 ? "unclear" : "differ";
    if (this.full.undecided().length > 0) return "unclear";
    throw new Fault("the native solver prunes more with a part of a model than with the whole");
  }

  /** `compare`, counted. Throws `Difference` with the reduced model's fixpoint. Says if both can go on from here. */
  check(conditions: readonly Condition[]): boolean {
    const comparison = this.compare(conditions);
    if (comparison === "differ") throw new Difference(this.reducedDomain());
    if (comparison === "unclear") this.unclear++;
    else this.agreed++;
    if (comparison === "same") this.consistent++;
    return comparison === "same";
  }

  reducedDomain(): Condition[] {
    return this.reduced.changed().map((cell) => ({ cell, values: this.reduced.domain(cell) }));
  }

  haveEqualDomains(): boolean {
    const [a, b] = [this.full.space.store, this.reduced.space.store];
    this.spend(this.cells.length / 2);
    for (const cell of this.cells) if (!a.agreesWith(b, cell)) return false;
    return true;
  }
}
