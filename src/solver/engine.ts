/** `solv(F, D)` for any subset F of a model's instances, each propagating as `dsb`. */
import { Deadline } from "../host/deadline.js";
import { Fault } from "../model/errors.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import { isLocal } from "../model/model.js";
import type { Budgets } from "./compile.js";
import { Compiler } from "./compile.js";
import type { Effort } from "./propagator.js";
import { UNDECIDED } from "./propagator.js";
import { Space } from "./space.js";
import { DECISION, ENTRY } from "./store.js";

/** For a search, where a propagator that gives up costs more than its work, and for a proof, where it only loses a lead. */
const THOROUGH: Budgets = { primitive: { perRun: 5e6 }, general: { perRun: 1e8 }, diagram: 2e6, diagrams: 6e6 };
const USUAL = { diagram: 2e4, diagrams: 2e5 };
/** For one run of a sum or a product, but at most so many times what a general propagator gets. */
const PRIMITIVE_WORK = 2e5;
const PRIMITIVE_FACTOR = 7;

/** An instance removed values from a cell, or, with `cell` -1 and nothing removed, it failed. */
export interface TraceEvent {
  readonly instance: number;
  readonly cell: number;
  readonly removed: IntSet;
}

export interface EngineOptions {
  /** All of them by default. */
  readonly instances?: Iterable<number>;
  readonly deadline?: Deadline;
  /** Spend far more on compiling and on each run, as suits a long search. */
  readonly thorough?: boolean;
}

/** The general propagators of one `propagate` share this many runs' budget, and then get a small part of one each. */
const GENERAL_RUNS = 8;
/** The same for the primitives, in the same unit. */
const PRIMITIVE_RUNS = 300;
const SMALL_PART = 1 / 32;

export class Engine {
  /** When it is an array, `propagate` appends to it. Local cells are left out. */
  trace: TraceEvent[] | undefined;
  /** The work of one run of a general propagator. With less, more instances are left `undecided`. */
  generalWork = 1e6;
  private readonly inner: Space;
  private readonly compiler: Compiler;
  private readonly posted: Uint8Array;
  private prepared = false;
  /** The depth at which the domain became false. */
  private failedAt = Infinity;
  private workAtStart = 0;

  constructor(
    readonly model: Model,
    options: EngineOptions = {},
  ) {
    this.inner = new Space(options.deadline ?? Deadline.never);
    for (const { domain } of model.cells) this.inner.addCell(domain);
    this.compiler = new Compiler(model, this.inner, this.budgets(options.thorough === true));
    this.posted = new Uint8Array(model.instances.length);
    const chosen = options.instances && new Set(options.instances);
    this.enable((instance) => !chosen || chosen.has(instance));
  }

  private budgets(thorough: boolean): Budgets {
    if (thorough) return THOROUGH;
    const effort = (perRun: () => number): Effort => ({
      get perRun(): number {
        return perRun();
      },
    });
    const share = (runs: number): number => (this.work - this.workAtStart < runs * this.generalWork ? 1 : SMALL_PART);
    return {
      ...USUAL,
      general: effort(() => this.generalWork * share(GENERAL_RUNS)),
      primitive: effort(() => Math.min(PRIMITIVE_WORK, PRIMITIVE_FACTOR * this.generalWork * share(PRIMITIVE_RUNS))),
    };
  }

  /** A deterministic count of effort. A second is some tens of millions. */
  get work(): number {
    return this.inner.store.work;
  }

  get depth(): number {
    return this.inner.depth;
  }

  get deadline(): Deadline {
    return this.inner.deadline;
  }

  set deadline(deadline: Deadline) {
    this.inner.deadline = deadline;
  }

  /** The space with the enabled instances posted, for a search to run on. The model's cells come first in it. */
  get space(): Space {
    if (!this.prepared) {
      const { enabled } = this.inner;
      const fresh: number[] = [];
      for (let id = this.posted.indexOf(0); id >= 0; id = this.posted.indexOf(0, id + 1))
        if (enabled[id]) fresh.push(id);
      this.compiler.post(fresh, (instance) => {
        this.posted[instance] = 1;
      });
      this.workAtStart = this.work;
      this.inner.sortOutRestless();
      this.prepared = true;
    }
    return this.inner;
  }

  /** Chooses F, and returns to D_init. */
  enable(isEnabled: (instance: number) => boolean): void {
    if (this.inner.depth > 0) throw new Fault("instances can be enabled only at depth 0");
    this.inner.reset();
    for (let id = this.posted.length - 1; id >= 0; id--) this.inner.setEnabled(id, isEnabled(id));
    this.prepared = false;
    this.failedAt = Infinity;
  }

  /**
   * Changes F where the engine stands. The domain is still a fixpoint that F reaches, provided that none of the
   * `authors` goes off, and that what comes on went off at this very domain.
   */
  switchInstances(instances: readonly number[], enabled: boolean): void {
    for (const id of instances) this.inner.setEnabled(id, enabled);
  }

  /** The first call after `enable`, of this or of `restrict` or `propagate`, compiles, and may throw `Timeout`. */
  push(): void {
    this.space.push();
  }

  pop(): void {
    this.inner.pop();
    if (this.failedAt > this.inner.depth) this.failedAt = Infinity;
  }

  /** Back to depth 0, from wherever a `Timeout` left it. What has been compiled is kept. */
  unwind(): void {
    while (this.inner.depth > 0) this.pop();
    this.trace = undefined;
  }

  /** Keeps only these values of the cell. `false`: none is left, and the domain is false until the next `pop`. */
  restrict(cell: number, values: IntSet): boolean {
    return this.note(this.failedAt === Infinity && this.space.store.restrict(cell, values));
  }

  /** Once `isEnough` holds it may stop short of the fixpoint, and a `pop` must come next. */
  propagate(isEnough?: () => boolean): boolean {
    if (this.failedAt !== Infinity) return false;
    const { space, trace } = this;
    const { store } = space;
    const from = store.top;
    this.workAtStart = this.work;
    const consistent = space.propagate(isEnough);
    for (let at = from; trace && at < store.top; at += ENTRY) {
      const [cell, instance] = [store.cellAt[store.trail[at]], store.trail[at + 3]];
      if (this.isVisible(cell) && instance !== DECISION) trace.push({ instance, cell, removed: store.removedAt(at) });
    }
    if (!consistent) trace?.push({ instance: space.culprit, cell: -1, removed: sets.EMPTY });
    return this.note(consistent);
  }

  domain(cell: number): IntSet {
    return this.inner.store.domain(cell);
  }

  size(cell: number): number {
    return this.inner.store.size(cell);
  }

  /** The cells, other than local ones, that differ from D_init, ascending. */
  changed(): number[] {
    const { store } = this.inner;
    const cells = new Set<number>();
    for (let at = 0; at < store.top; at += ENTRY) cells.add(store.cellAt[store.trail[at]]);
    return [...cells].filter((cell) => this.isVisible(cell)).sort((a, b) => a - b);
  }

  /** After `propagate`: the instances that have pruned since D_init, and the one that failed. Some occur twice. */
  authors(): number[] {
    const { store, culprit } = this.inner;
    const authors = this.failedAt === Infinity ? [] : [culprit];
    for (let at = 0; at < store.top; at += ENTRY) {
      const cell = store.cellAt[store.trail[at]];
      if (cell >= 0 && cell < this.model.cells.length) authors.push(store.trail[at + 3]);
    }
    return authors.filter((author) => author !== DECISION);
  }

  /** After `propagate`: the instances that are not known to be at their fixpoint. Without any, the fixpoint is exact. */
  undecided(): number[] {
    const { inner } = this;
    const owners = [...inner.everUndecided].flatMap((id) => (inner.stateOf(id) === UNDECIDED ? inner.ownerOf(id) : []));
    return [...new Set(owners)]
      .filter((owner) => owner < this.posted.length && inner.enabled[owner])
      .sort((a, b) => a - b);
  }

  private isVisible(cell: number): boolean {
    return cell >= 0 && cell < this.model.cells.length && !isLocal(this.model, cell);
  }

  private note(consistent: boolean): boolean {
    if (!consistent) this.failedAt = Math.min(this.failedAt, this.inner.depth);
    return consistent;
  }
}
