/** `guard → Σ weights[i] · views[i] ≤ bound`. The weights are positive, and no variable occurs twice. */
import { grown, type Literal, type Trail } from "./trail.js";

export interface Sum {
  readonly guard: Literal;
  readonly views: readonly number[];
  readonly weights: readonly number[];
  readonly bound: number;
}

/** The reasons below `GIVEN` name a sum, and say whether it falsified its guard or bounded a term. */
const reasonOf = (sum: number, isGuard: boolean): number => -2 - 2 * sum - +isGuard;

export class Sums {
  work = 0;
  private readonly sums: Sum[] = [];
  private readonly over: (number[] | undefined)[] = [];
  private queued: Uint8Array = new Uint8Array(0);
  private queue: number[] = [];
  private head = 0;

  constructor(private readonly trail: Trail) {}

  add(sum: Sum): void {
    const id = this.sums.push(sum) - 1;
    this.queued = grown(this.queued, id + 1);
    while (this.over.length < 2 * this.trail.variables) this.over.push(undefined);
    for (const view of [sum.guard.view, ...sum.views]) if (!this.over[view]?.push(id)) this.over[view] = [id];
  }

  get isIdle(): boolean {
    return this.head === this.queue.length;
  }

  wakeAll(): void {
    this.queue = [...this.sums.keys()];
    this.head = 0;
    this.queued.fill(1);
  }

  wake(view: number): void {
    const ids = this.over[view];
    if (!ids) return;
    const { queued, queue } = this;
    this.work += ids.length >> 1;
    for (let i = 0; i < ids.length; i++) {
      if (queued[ids[i]]) continue;
      queued[ids[i]] = 1;
      queue.push(ids[i]);
    }
  }

  clear(): void {
    while (!this.isIdle) this.queued[this.queue[this.head++]] = 0;
    this.queue.length = this.head = 0;
  }

  /** Runs the sums in the queue until one raises a bound. Says whether all hold; otherwise `conflict` gains the cause. */
  propagate(conflict: number[]): boolean {
    const { trail } = this;
    const { lower, length } = trail;
    while (!this.isIdle && trail.length === length) {
      const id = this.queue[this.head++];
      this.queued[id] = 0;
      const { guard, views, weights, bound } = this.sums[id];
      this.work++;
      if (lower[guard.view ^ 1] > -guard.least) continue;
      let slack = bound;
      for (let i = 0; i < views.length; i++) slack -= weights[i] * lower[views[i]];
      this.work += 1 + (views.length >> 1);
      if (lower[guard.view] < guard.least) {
        if (slack < 0) trail.raise(guard.view ^ 1, 1 - guard.least, reasonOf(id, true));
      } else if (slack < 0) {
        conflict.push(guard.view, guard.least);
        this.exceeding(this.sums[id], -1, 0, trail.length, conflict);
        return false;
      } else {
        for (let i = 0; i < views.length; i++) {
          const view = views[i];
          if (weights[i] * (-lower[view ^ 1] - lower[view]) > slack)
            trail.raise(view ^ 1, -lower[view] - Math.floor(slack / weights[i]), reasonOf(id, false));
        }
      }
    }
    if (this.isIdle) this.clear();
    return true;
  }

  /** The terms of the sum that is the event's reason. */
  lengthOf(event: number): number {
    return this.sums[(-2 - this.trail.reason[event]) >> 1].views.length;
  }

  /** Appends what made the event's view reach `least`. */
  explain(event: number, least: number, into: number[]): void {
    const code = -2 - this.trail.reason[event];
    const sum = this.sums[code >> 1];
    if (code & 1) this.exceeding(sum, -1, 0, event, into);
    else {
      into.push(sum.guard.view, sum.guard.least);
      this.exceeding(sum, this.trail.view[event] ^ 1, 1 - least, event, into);
    }
  }

  /** Appends bounds from before `end` that take the sum over its own, given `own ≥ assumed`. Each is as weak as it can be. */
  private exceeding({ views, weights, bound }: Sum, own: number, assumed: number, end: number, into: number[]): void {
    const { trail } = this;
    const first = into.length;
    let spare = -bound - 1;
    for (let i = 0; i < views.length; i++) {
      const least = views[i] === own ? assumed : trail.lowerBefore(views[i], end);
      spare += weights[i] * least;
      into.push(views[i], least);
    }
    this.work += 2 * views.length;
    let kept = first;
    for (let i = 0; i < views.length; i++) {
      if (views[i] === own || trail.latest[views[i]] < 0) continue;
      const least = into[first + 2 * i + 1];
      const gained = least - trail.lowerBefore(views[i], 0);
      const dropped = Math.min(gained, Math.floor(spare / weights[i]));
      spare -= dropped * weights[i];
      if (dropped === gained) continue;
      into[kept++] = views[i];
      into[kept++] = least - dropped;
    }
    into.length = kept;
  }
}
