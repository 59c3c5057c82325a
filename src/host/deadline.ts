/**
 * Time limits. A loop that has a deadline at hand polls it. All other long work passes through `poll`, as every
 * traversal of an expression does, and so obeys the deadline that is in force around it.
 */
import { AsyncLocalStorage } from "node:async_hooks";
import { InputError } from "../model/errors.js";
import { host, poll } from "../model/host.js";
import { isMemoryShort, OUT_OF_MEMORY } from "./memory.js";

export class Timeout extends Error {
  override readonly name: string = "Timeout";
}

/** In milliseconds: how long after its limit a command or library call may go on handing in what it has. */
export const LAST_CALL_MS = 600;
/** A reading of the clock costs about as much as a dozen steps of an inner loop. */
const STEPS_PER_READING = 256;
const HEAP_INTERVAL_MS = 10;

const enforced = new AsyncLocalStorage<Deadline>();
let nextLookAtHeap = 0;
let outermost: Deadline | undefined;

export class Deadline {
  static readonly never: Deadline = new Deadline(Number.POSITIVE_INFINITY);
  private calls = 0;

  private constructor(
    private readonly end: number,
    readonly signal?: AbortSignal,
  ) {}

  static after(seconds: number | undefined): Deadline {
    return seconds === undefined ? Deadline.never : new Deadline(performance.now() + seconds * 1000);
  }

  /** That of the innermost `enforce` around the caller. */
  static get inForce(): Deadline {
    return enforced.getStore() ?? outermost ?? Deadline.never;
  }

  /** Runs a task, which may be asynchronous, with this deadline in force in place of any other. */
  enforce<T>(task: () => T): T {
    return this === Deadline.inForce ? task() : enforced.run(this, task);
  }

  /** Puts it in force wherever no other is. Only the command line may, since a library's host owns its process. */
  enforceThroughout(): void {
    outermost = this;
  }

  /** The deadline that leaves `1 - fraction` of the remaining time unused. */
  share(fraction: number): Deadline {
    return this === Deadline.never ? this : new Deadline(performance.now() + this.remainingMs * fraction, this.signal);
  }

  /** This one, or so many seconds from now if that is sooner. */
  atMost(seconds: number): Deadline {
    return this.remainingMs <= seconds * 1000 ? this : Deadline.after(seconds).until(this.signal);
  }

  /** This one, but over as soon as the signal aborts. */
  until(signal: AbortSignal | undefined): Deadline {
    return signal ? new Deadline(this.end, signal) : this;
  }

  earlierBy(ms: number): Deadline {
    return this === Deadline.never ? this : new Deadline(this.end - ms, this.signal);
  }

  /** The end of the time for handing in. */
  get lastCall(): Deadline {
    return this.earlierBy(-LAST_CALL_MS);
  }

  get remainingMs(): number {
    return this.signal?.aborted ? 0 : Math.max(0, this.end - performance.now());
  }

  get expired(): boolean {
    return this.remainingMs === 0;
  }

  /** All long work comes by here, so it also refuses to go on where the heap is about to run out. */
  check(): void {
    const now = performance.now();
    if (now >= this.end || this.signal?.aborted) throw new Timeout("time-out");
    if (now < nextLookAtHeap) return;
    nextLookAtHeap = now + HEAP_INTERVAL_MS;
    if (isMemoryShort("working")) throw new InputError(OUT_OF_MEMORY);
  }

  /** `check`, for inner loops. */
  tick(): void {
    if (++this.calls % STEPS_PER_READING === 0) this.check();
  }
}

host.check = () => Deadline.inForce.check();

/** What the task gives, or nothing if the deadline, which is in force meanwhile, ends it. */
export async function inTime<T>(deadline: Deadline, task: () => T | Promise<T>): Promise<T | undefined> {
  try {
    return await deadline.enforce(task);
  } catch (error) {
    if (error instanceof Timeout) return undefined;
    throw error;
  }
}

const STEPS_PER_TICK = 4;

export type Clock = Pick<Deadline, "check" | "tick">;

/** For what outlives one task: it reads whichever deadline is in force. */
export const IN_FORCE: Clock = { check: host.check, tick: () => poll(STEPS_PER_TICK) };
