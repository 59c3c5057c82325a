/** Runs variants of one model on one set of data, and says how much faster one is than another. */

import { assemble } from "../../minizinc/edit/assemble.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Job } from "../../minizinc/run/job.js";
import { hasOutputItem, jobOf } from "../../minizinc/run/job.js";
import type { Measure, Pace } from "../../minizinc/run/outcome.js";
import { differ, paceOf } from "../../minizinc/run/outcome.js";
import type { Run } from "../../minizinc/run/run.js";
import { runSolver } from "../../minizinc/run/run.js";
import type { Setup } from "../../minizinc/run/setup.js";
import type { Deadline } from "../../model/deadline.js";
import type { Speed } from "../measure/timing.js";
import { median, speedOf, turnsLost } from "../measure/timing.js";
import type { Change } from "./change.js";
import { changesOf } from "./change.js";

export interface Running extends Setup {
  readonly signal?: AbortSignal;
}

/** What is timed: the first solution, all solutions, or the optimum with its proof. */
export type Task = "first solution" | "all solutions" | "optimum";

/** How the tuned model did against the original in fresh runs. Times are medians, in seconds, compiling included. */
export interface Result {
  /** The data files. */
  readonly data: readonly string[];
  /** `false` for data that took no part in choosing the changes. */
  readonly tuned: boolean;
  readonly measure: Measure | null;
  readonly before: number | null;
  readonly after: number | null;
  /** `before / after`. */
  readonly gain: number | null;
  /** The original was stopped before it got as far, so the gain is larger. */
  readonly atLeast: boolean;
  readonly runs: number;
  readonly conclusion: Speed;
}

const USUAL_RUNS = 5;
/** A small gain takes more turns to show. They go on while it loses at most two of them, and a third. */
const MOST_RUNS = 60;
const mayShow = (lost: number, turns: number): boolean => turns < MOST_RUNS && lost <= 2 + turns / 3;
/** An original that takes this many times as long as the tuned model need not be waited for. */
const LONGEST_WAIT = 30;
/** What a run may take beyond its limit, to start and to stop. */
const SLACK_SECONDS = 0.3;

export class Track {
  task: Task;

  constructor(
    readonly loaded: Loaded,
    private readonly instance: Job,
    private readonly data: readonly string[],
    private readonly running: Running,
  ) {
    this.task = loaded.model.goal.kind === "satisfy" ? "first solution" : "optimum";
  }

  run(changes: readonly Change[], seconds: number, deadline: Deadline): Promise<Run> {
    const { minizinc, solver, flags, signal } = this.running;
    const job = jobOf(assemble(this.loaded, changesOf(this.loaded, changes)), this.instance);
    const limit = deadline.earlierBy(1000 * SLACK_SECONDS).atMost(seconds + SLACK_SECONDS);
    const task = { first: this.task === "first solution", optimizes: this.task === "optimum" };
    const options = { latest: deadline, signal, flags, counts: false, stock: true, ...task };
    return runSolver(minizinc, solver.id, { ...job, outputItem: hasOutputItem(this.loaded.program) }, limit, options);
  }

  /** Nothing, if the runs do not tell. Throws `Different` if they contradict each other. */
  pace(before: Run, after: Run): Pace | undefined {
    const { kind } = this.loaded.model.goal;
    if (before.error || after.error) return undefined;
    if (differ(kind, before, after)) throw new Different();
    return paceOf(kind, [before, after]);
  }

  /** The models take turns, within the time. */
  async confirm(changes: readonly Change[], tuned: boolean, deadline: Deadline): Promise<Result> {
    const paces: Pace[] = [];
    let failure: string | undefined;
    const [befores, afters]: number[][] = [[], []];
    const isOpen = (): boolean =>
      paces.length < USUAL_RUNS ||
      (tuned && speedOf(befores, afters) === "no faster" && mayShow(turnsLost(afters, befores), paces.length));
    for (let roundMs = 0; isOpen() && deadline.remainingMs > roundMs; ) {
      const start = performance.now();
      const after = await this.run(changes, deadline.share(1 / 2).remainingMs / 1000, deadline);
      const before = await this.run([], after.complete ? LONGEST_WAIT * after.time : after.time, deadline);
      if (after.error && !before.error) failure = after.error;
      const pace = this.running.signal?.aborted ? undefined : this.pace(before, after);
      if (!pace || (paces.length > 0 && pace.measure !== paces[0].measure)) break;
      paces.push(pace);
      befores.push(pace.times[0]);
      afters.push(pace.times[1]);
      roundMs = performance.now() - start;
    }
    const [before, after] = [median(befores), median(afters)];
    const gain = before && after ? before / after : null;
    const atLeast = paces.some(({ short }) => short === 0);
    return {
      data: this.data,
      tuned,
      measure: paces[0]?.measure ?? null,
      before,
      after,
      gain,
      atLeast,
      runs: paces.length,
      conclusion: failure ? "slower" : speedOf(befores, afters),
    };
  }
}

/** Two runs disagree about the solutions or the optimum. */
export class Different extends Error {}
