/** `compare`: two models, run in turn on a real solver. */

import type { MiniZinc } from "../../minizinc/run/installed.js";
import type { Job } from "../../minizinc/run/job.js";
import type { GoalKind, Measure, Pace } from "../../minizinc/run/outcome.js";
import { differ, nodePaceOf, paceOf } from "../../minizinc/run/outcome.js";
import type { Run } from "../../minizinc/run/run.js";
import { runSolver } from "../../minizinc/run/run.js";
import { Deadline } from "../../model/deadline.js";
import { FORMAT_VERSION } from "../../proof/format/format.js";
import type { Speed } from "./timing.js";
import { areTooQuick, median, speedOf } from "./timing.js";

/** One model's figures. Times are medians, in seconds. A solver may leave any statistic out. */
export interface Measured {
  readonly status: "complete" | "unbounded" | "unsatisfiable or unbounded" | "time-out" | "error" | "not run";
  readonly error?: string;
  /** Distinct solutions; for an optimization, the improving ones. */
  readonly solutions: number;
  readonly objective: number | null;
  readonly failures: number | null;
  readonly nodes: number | null;
  readonly propagators: number | null;
  readonly compileTime: number | null;
  readonly solveTime: number | null;
  readonly runs: number;
  readonly warnings: readonly string[];
}

/** The first four are about solving time, and say that the solutions or the optimum are the same. */
export type Conclusion = Speed | "unchanged" | "different" | "time-out" | "error";

/** How the models did in the same time, where a search did not finish. */
export interface AtBudget {
  readonly seconds: number;
  readonly measure: Measure;
  /** By that measure: seconds, an objective, solutions, or nodes a second. `null` for a model that did not get there. */
  readonly original: number | null;
  readonly optimized: number | null;
  readonly conclusion: Speed;
}

/** What `compare --json` prints. `optimized` is the second model, however it came about. */
export interface Comparison {
  readonly formatVersion: number;
  readonly solver: string;
  readonly goal: GoalKind;
  readonly original: Measured;
  readonly optimized: Measured;
  readonly conclusion: Conclusion;
  readonly budget?: AtBudget;
}

const SIDES = ["original", "optimized"] as const;
type Side = (typeof SIDES)[number];

export interface Contest extends Record<Side, Job> {
  readonly goal: GoalKind;
  /** The second model is the first, so there is nothing to time. */
  readonly unchanged?: boolean;
  /** Those that the models share, if they do not share all. */
  readonly variables?: readonly string[];
}

export interface CompareOptions {
  readonly minizinc: MiniZinc;
  readonly solver: string;
  readonly deadline: Deadline;
  /** Of each model, as far as the time allows. */
  readonly runs?: number;
  readonly progress?: (activity: string) => void;
}

const DEFAULT_RUNS = 5;
/** A first run that solves for this many seconds is too long to be moved by warming up, and is timed like the rest. */
const WARM_SECONDS = 3;
/** What is left after a solver's limit, for it to stop and print its statistics. */
const STOPPING_MS = 300;
/** A solution that comes in this first share of the budget says nothing about the search that fills the rest. */
const EARLY_SHARE = 0.1;

function statusOf(first: Run | undefined): Measured["status"] {
  if (!first) return "not run";
  if (first.status === "UNBOUNDED") return "unbounded";
  if (first.status === "UNSAT_OR_UNBOUNDED") return "unsatisfiable or unbounded";
  return first.complete ? "complete" : "time-out";
}

function measured(first: Run | undefined, timed: readonly Run[]): Measured {
  const error = [first, ...timed].find((run) => run?.error)?.error;
  return {
    status: error ? "error" : statusOf(first),
    ...(error && { error }),
    solutions: first?.solutions.size ?? 0,
    objective: first?.objective ?? null,
    failures: first?.failures ?? null,
    nodes: first?.nodes ?? null,
    propagators: first?.propagators ?? null,
    compileTime: median(timed.map(({ compileTime }) => compileTime)),
    solveTime: median(timed.map(({ solveTime }) => solveTime)),
    runs: timed.length,
    warnings: first?.warnings ?? [],
  };
}

function figureOf({ measure, times, short }: Pace, run: Run, side: number): number | null {
  if (measure === "best objective") return run.objective ?? null;
  if (measure === "solutions found") return run.solutions.size;
  return side === short ? null : times[side];
}

function atBudget(goal: GoalKind, runs: [Run, Run], seconds: number): AtBudget | undefined {
  const [bySolutions, byNodes] = [paceOf(goal, runs), nodePaceOf(runs)];
  const isEarly = runs.every(({ time }, side) => bySolutions && bySolutions.times[side] < EARLY_SHARE * time);
  const pace = isEarly ? (byNodes ?? bySolutions) : (bySolutions ?? byNodes);
  if (!pace) return undefined;
  const nodes = Math.min(...runs.map((run) => run.nodes ?? 0));
  const [original, optimized] = runs.map((run, side) =>
    pace === byNodes ? Math.round(nodes / pace.times[side]) : figureOf(pace, run, side),
  );
  return { seconds, measure: pace.measure, original, optimized, conclusion: speedOf([pace.times[0]], [pace.times[1]]) };
}

/**
 * The first run of each model gives its solutions and counts, and warms the solver up. In the timed runs that follow the
 * models take turns, and turns to go first, so that a change in the machine's load falls on both.
 */
export async function compare(contest: Contest, options: CompareOptions): Promise<Comparison> {
  const { minizinc, solver, deadline, progress, runs: most = DEFAULT_RUNS } = options;
  const { goal, variables } = contest;
  const [soft, latest] = [deadline.earlierBy(STOPPING_MS), deadline.earlierBy(-STOPPING_MS)];
  const run = (side: Side, round: number, limit: Deadline, end: Deadline = latest): Promise<Run> => {
    const activity = `running the ${side === "original" ? side : "other"} model${round ? ` (run ${round} of ${most})` : ""}`;
    progress?.(activity);
    const told = (count: number): void => progress?.(`${activity}: ${count} solutions`);
    return runSolver(minizinc, solver, contest[side], limit, {
      latest: end,
      variables,
      counts: !round,
      progress: told,
    });
  };

  const start = performance.now();
  const budgetMs = Math.max(0, soft.remainingMs - STOPPING_MS) / 2;
  const before = await run("original", 0, Deadline.after(budgetMs / 1000), deadline.share(0.5).earlierBy(-STOPPING_MS));
  const equal = Deadline.after(Math.min(budgetMs, soft.remainingMs) / 1000);
  const after = before.error ? undefined : await run("optimized", 0, before.complete ? soft : equal);
  const first = { original: before, optimized: after };
  const timed: Record<Side, Run[]> = { original: [], optimized: [] };
  const result = (conclusion: Conclusion, budget?: AtBudget): Comparison => {
    const [original, optimized] = SIDES.map((side) => {
      const own = first[side];
      return measured(own, timed[side].length > 0 || !own ? timed[side] : [own]);
    });
    return { formatVersion: FORMAT_VERSION, solver, goal, original, optimized, conclusion, ...(budget && { budget }) };
  };

  if (!after || after.error) return result("error");
  if (differ(goal, before, after)) return result("different");
  if (!before.complete || !after.complete)
    return result("time-out", contest.unchanged ? undefined : atBudget(goal, [before, after], budgetMs / 1000));
  if (contest.unchanged) return result("unchanged");

  let roundMs = performance.now() - start;
  const keepFirst = (): void => void [timed.original.push(before), timed.optimized.push(after)];
  if ([before, after].some(({ solveTime = 0 }) => solveTime >= WARM_SECONDS)) keepFirst();
  for (let round = timed.original.length + 1; round <= most && soft.remainingMs > roundMs; round++) {
    const seen = (side: Side): number[] => [first[side], ...timed[side]].flatMap((one) => one?.solveTime ?? []);
    if (options.runs === undefined && areTooQuick(...SIDES.map(seen))) break;
    const began = performance.now();
    const again: [Side, Run][] = [];
    for (const side of round % 2 ? SIDES.toReversed() : SIDES) again.push([side, await run(side, round, soft)]);
    if (!again.every(([, { complete, error }]) => complete || error)) break;
    for (const [side, each] of again) timed[side].push({ ...each, solutions: new Set(), arrivals: [] });
    if (again.some(([, { error }]) => error)) return result("error");
    roundMs = performance.now() - began;
  }
  if (timed.original.length === 0) keepFirst();
  const [original, optimized] = SIDES.map((side) => timed[side].flatMap(({ solveTime }) => solveTime ?? []));
  return result(speedOf(original, optimized));
}
