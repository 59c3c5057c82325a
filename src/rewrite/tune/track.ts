/** Runs variants of one model on one set of data, as the user would run them. */

import type { Deadline } from "../../host/deadline.js";
import { assemble } from "../../minizinc/edit/assemble.js";
import { isParameter } from "../../minizinc/edit/syntax.js";
import type { Sources } from "../../minizinc/files.js";
import type { Loaded } from "../../minizinc/load.js";
import { hasOutputItem, jobOf } from "../../minizinc/run/job.js";
import type { Run } from "../../minizinc/run/run.js";
import { runSolver } from "../../minizinc/run/run.js";
import type { Setup } from "../../minizinc/run/setup.js";
import type { Change } from "./change.js";
import { changesOf, removesSolutions } from "./change.js";
import { Margin } from "./margin.js";

/** What is timed: the first solution, all solutions, or the optimum with its proof. */
export type Task = "first solution" | "all solutions" | "optimum";

/** The model with these changes. A track knows a variant by identity. */
export type Variant = readonly Change[];
export const ORIGINAL: Variant = [];

/** What all runs of one `tune` share. */
export interface Conditions {
  readonly loaded: Loaded;
  readonly setup: Setup;
  /** How many runs may go side by side. */
  readonly lanes: number;
  readonly signal?: AbortSignal;
  task: Task;
  /** The seconds that a second of a run has lately taken, which are more on a busy machine. */
  slowdown: number;
}

export interface Attempt {
  /** By the run's own clock, compiling included. */
  readonly seconds: number;
  readonly deadline: Deadline;
  /** Repeated runs have other seeds, so that a lucky one shows. 0 is the default of most solvers. */
  readonly seed?: number;
  /** In place of the user's. */
  readonly setup?: Setup;
}

/** What a run may take beyond its limit, to stop. */
export const STOPPING_MS = 300;
/** In seconds. A shorter run says little about the load. */
const LEAST_SAMPLE = 0.2;

/** Of its limit, what a run must have had not to be made again. */
const ENOUGH_SHARE = 0.7;

/** By a run's own clock, how long it can go on. None, once the user has ended the race. */
export const secondsUntil = (deadline: Deadline, { signal, slowdown }: Conditions): number =>
  signal?.aborted ? 0 : Math.max(0, deadline.remainingMs - STOPPING_MS) / 1000 / slowdown;

/** The results of the tasks, of which so many run at a time. */
export async function inLanes<T>(lanes: number, tasks: readonly (() => Promise<T>)[]): Promise<T[]> {
  const results: T[] = [];
  const queue = tasks.entries();
  const lane = async (): Promise<void> => {
    for (const [i, task] of queue) results[i] = await task();
  };
  await Promise.all(Array.from({ length: lanes }, lane));
  return results;
}

export class Track {
  /** The data files. */
  readonly data: readonly string[];
  /** The original's, once a run has told it. */
  private compileTime: number | undefined;
  private runs = new WeakMap<Variant, Run>();

  constructor(
    private readonly conditions: Conditions,
    private readonly sources: Sources,
  ) {
    this.data = sources.input.data ?? [];
  }

  /** The variant's latest run that ended, or else its longest. */
  known(variant: Variant): Run | undefined {
    return this.runs.get(variant);
  }

  /** Why a change goes, in words that name the data. */
  told(reason = "it was clearly worse"): string {
    return this.data.length > 0 ? `on ${this.data.join(", ")}, ${reason}` : reason;
  }

  /** For another task. */
  forget(): void {
    this.runs = new WeakMap();
  }

  /** The limit that leaves so many seconds for the search, even to a variant that is slower to compile. */
  withCompiling(seconds: number): number {
    return seconds + 2 * (this.compileTime ?? 0);
  }

  async run(variant: Variant, { seconds, deadline, seed = 0, setup }: Attempt): Promise<Run> {
    const { conditions } = this;
    const { loaded, task, signal } = conditions;
    const { minizinc, solver, flags } = setup ?? conditions.setup;
    const { program } = loaded;
    const job = jobOf(assemble(loaded, changesOf(loaded, variant)), this.sources);
    // A change may bring variables of its own.
    const variables = [...program.declarations].filter(([, one]) => !isParameter(program, one.declaration.type));
    // Unless it ticks, MiniZinc stops by its own time limit, which is by the clock on the wall.
    const limit = deadline.earlierBy(STOPPING_MS).atMost(minizinc.ticks ? Infinity : seconds * conditions.slowdown);
    const start = performance.now();
    const run = await runSolver(minizinc, solver.id, { ...job, outputItem: hasOutputItem(program) }, limit, {
      ...{ latest: deadline, signal, flags, seed, seconds, counts: false, stock: true },
      ...{
        first: task === "first solution",
        optimizes: task === "optimum",
        variables: variables.map(([name]) => name),
      },
    });
    const slowdown = Math.max(1, (performance.now() - start) / 1000 / run.time);
    if (run.time >= LEAST_SAMPLE) conditions.slowdown = (conditions.slowdown + slowdown) / 2;
    if (variant === ORIGINAL && !setup && run.compileTime)
      this.compileTime = Math.min(run.compileTime, this.compileTime ?? Infinity);
    const known = this.known(variant);
    if (!setup && (!known || run.complete || (!known.complete && run.time > known.time))) this.runs.set(variant, run);
    return run;
  }

  /** A run that ended, or had about so long. An earlier one serves. */
  async runOnce(variant: Variant, attempt: Attempt): Promise<Run> {
    const known = this.known(variant);
    const seconds = Math.min(attempt.seconds, secondsUntil(attempt.deadline, this.conditions));
    if (!known || !(known.complete || known.error || known.time >= ENOUGH_SHARE * seconds))
      await this.run(variant, attempt);
    return this.known(variant) as Run;
  }

  /** The `variants` are those that were run. */
  margin(before: Run, after: Run, ...variants: Variant[]): Margin {
    return new Margin(this.conditions.loaded.model.goal.kind, before, after, variants.flat().some(removesSolutions));
  }
}
