/** What two runs show: whether the second is clearly better than the first, or clearly worse. */

import type { GoalKind, Measure, Pace } from "../../minizinc/run/outcome.js";
import { differ, levelsOf, paceOf } from "../../minizinc/run/outcome.js";
import type { Run } from "../../minizinc/run/run.js";

/** The least gain of a run that finished, and of one that only got further. */
export const LEAST_GAIN = 1.15;
export const LEAST_PARTIAL_GAIN = 1.6;
/** In seconds. A smaller gain is noise, and is not worth an edit. */
export const LEAST_SAVING = 0.06;
/** A run is clearly worse if it takes so many times as long, and so many seconds more. */
const CLEAR_LOSS = 1.2;
const CLEAR_LOSS_SECONDS = 0.2;

/** One model against another. Times are in seconds, compiling included. */
export interface Figures {
  readonly measure: Measure | null;
  /** The times to finish. Where neither did, the time that each had. */
  readonly before: number | null;
  readonly after: number | null;
  /** `before / after`, or `null` where neither finished. */
  readonly gain: number | null;
  /** The first model was stopped before it finished, so the gain is larger. */
  readonly atLeast: boolean;
  /** Where neither finished: the best objective of each, or its number of solutions. */
  readonly reached?: { readonly before: number | null; readonly after: number | null };
  /** Why the second model's run does not count. */
  readonly error?: string;
}

export class Margin {
  readonly pace?: Pace;
  readonly error?: string;

  /** Where solutions are `removed` by design, the runs need agree only on the optimum, or on whether there is a solution. */
  constructor(
    private readonly goal: GoalKind,
    readonly before: Run,
    readonly after: Run,
    private readonly removed = false,
  ) {
    const comparable = (run: Run): Run =>
      removed && goal === "satisfy" ? { ...run, solutions: new Set(run.solutions.size > 0 ? [""] : []) } : run;
    if (after.error) this.error = `MiniZinc failed: ${after.error}`;
    else if (before.error) return;
    else if (differ(goal, comparable(before), comparable(after)))
      this.error = `the solver gave ${goal === "satisfy" ? "other solutions" : "another optimum"}`;
    else this.pace = paceOf(goal, [before, after]);
  }

  /** How many times sooner the second got as far. 1 if the runs do not tell. It ranks runs, and need not be a speed-up. */
  get factor(): number {
    const [before, after] = this.pace?.times.map((time) => Math.max(time, LEAST_SAVING / 10)) ?? [1, 1];
    return this.error ? 0 : before / after;
  }

  /** How far the second got: its best objective, as one to be maximized, or its number of solutions. */
  get level(): number {
    return this.after.complete ? Infinity : (levelsOf(this.goal, this.after).at(-1) ?? -Infinity);
  }

  /** To reach the same objective sooner is no gain while the search goes on, nor is it a loss to list fewer symmetric copies. */
  get times(): readonly [number, number] | undefined {
    const { measure, times } = this.pace ?? {};
    const isIdle =
      measure === "time to the same objective" || (this.removed && measure === "time to the same number of solutions");
    return isIdle ? undefined : times;
  }

  isBetter(least = LEAST_GAIN): boolean {
    const { times, factor, before, after } = this;
    if (!times || (before.complete && !after.complete)) return false;
    return times[0] - times[1] >= LEAST_SAVING && factor >= Math.max(least, after.complete ? 1 : LEAST_PARTIAL_GAIN);
  }

  get isWorse(): boolean {
    const { times, before, after } = this;
    if (!times) return this.error !== undefined;
    const hasLostAll = before.solutions.size > 0 && after.solutions.size === 0;
    const least = before.complete || hasLostAll ? CLEAR_LOSS : LEAST_PARTIAL_GAIN;
    return times[1] - times[0] >= CLEAR_LOSS_SECONDS && times[1] >= least * times[0];
  }

  get figures(): Figures {
    const { goal, before, after, pace, error } = this;
    const none = { measure: null, before: null, after: null, gain: null, atLeast: false };
    if (error) return { ...none, error };
    if (pace?.measure === "time to finish") {
      const [first, second] = pace.times;
      return { measure: pace.measure, before: first, after: second, gain: this.factor, atLeast: pace.short === 0 };
    }
    const seconds = Math.min(before.time, after.time);
    const [first, second] = [before, after].map(({ arrivals, objectives }) => {
      const count = arrivals.findLastIndex((time) => time <= seconds) + 1;
      return goal === "satisfy" ? count : (objectives[count - 1] ?? null);
    });
    const measure = goal === "satisfy" ? "solutions found" : "best objective";
    return { ...none, measure, before: seconds, after: seconds, reached: { before: first, after: second } };
  }
}
