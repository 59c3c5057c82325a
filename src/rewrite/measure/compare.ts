/** `compare`: two models, run in turn on a real solver. */

import type { Deadline } from "../../host/deadline.js";
import type { Job } from "../../minizinc/run/job.js";
import type { GoalKind, Measure, Pace } from "../../minizinc/run/outcome.js";
import { differ, nodePaceOf, paceOf } from "../../minizinc/run/outcome.js";
import type { Run } from "../../minizinc/run/run.js";
import { runSolver } from "../../minizinc/run/run.js";
import type { Setup } from "../../minizinc/run/setup.js";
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
  /** The solver cannot list all solutions with these flags, so only the first was timed, and the others were not compared. */
  readonly firstSolutionOnly?: true;
}

/** How the second model came about. */
export interface Against {
  /** The constraints that it lacks. */
  readonly without?: readonly string[];
  /** The file that it is in. */
  readonly with?: string;
  /** The variables on which solutions were compared, if not all. */
  readonly variables?: readonly string[];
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

export interface CompareOptions extends Setup {
  readonly deadline: Deadline;
  readonly signal?: AbortSignal;
  /** Of each model, as far as the time allows. */
  readonly runs?: number;
  readonly progress?: (activity: string) => void;
}

const DEFAULT_RUNS = 5;
/** A first run that solves for this many seconds is too long to be moved by warming up, and is timed like the rest. */
const WARM_SECONDS = 3;
/** What is left after a solver's limit, for it to stop and print its statistics. */
const STOPPING_MS = 300;
/** Of the time, for a first try at the original. If it ends in that, all the rest is the other model's. */
const FIRST_TRY_SHARE = 0.1;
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

function atBudget(goal: GoalKind, runs: [Run, Run]): AtBudget | undefined {
  const seconds = Math.max(...runs.map(({ time }) => time));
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

type Runs = Partial<Record<Side, Run>>;

/**
 * One run of each model. Where one ends, the other gets the share `alone` of all the time that is left, and where neither
 * does, they get the same.
 */
async function runBoth(run: (side: Side, limit: Deadline) => Promise<Run>, end: Deadline, alone = 1): Promise<Runs> {
  const tried = await run("original", end.share(FIRST_TRY_SHARE));
  if (tried.error) return { original: tried };
  const optimized = await run("optimized", tried.complete ? end.share(alone) : end.earlierBy(STOPPING_MS).share(1 / 2));
  if (tried.complete || optimized.error) return { original: tried, optimized };
  const again = await run("original", end.share(optimized.complete ? alone : 1));
  return { original: again.complete || again.error || again.time > tried.time ? again : tried, optimized };
}

/**
 * The first run of each model gives its counts, and warms the solver up. In the timed runs that follow the models take
 * turns, and turns to go first, so that a change in the machine's load falls on both. All of these have the model's output
 * item. As that may show only a part of a solution, the solutions are then listed in a run of their own.
 */
async function compareOn(contest: Contest, options: CompareOptions, isFirstOnly: boolean): Promise<Comparison> {
  const { minizinc, solver, flags, deadline, signal, progress, runs: most = DEFAULT_RUNS } = options;
  const { goal, variables } = contest;
  const [soft, latest] = [deadline.earlierBy(STOPPING_MS), deadline.earlierBy(-STOPPING_MS)];
  const run = async (side: Side, limit: Deadline, round = 0, job: Job = contest[side]): Promise<Run> => {
    const activity = `running the ${side === "original" ? side : "other"} model${round ? ` (run ${round} of ${most})` : ""}`;
    progress?.(activity);
    const done = await runSolver(minizinc, solver.id, job, limit, {
      ...{ latest, signal, flags, variables, counts: !round, first: isFirstOnly, optimizes: goal !== "satisfy" },
      progress: (count) => progress?.(`${activity}: ${count} solutions`),
    });
    signal?.throwIfAborted();
    return done;
  };

  const needsListing = goal === "satisfy" && !isFirstOnly && SIDES.some((side) => contest[side].outputItem);
  const first = await runBoth(run, soft, needsListing ? 1 / 2 : 1);
  const list = (side: Side, limit: Deadline): Promise<Run> =>
    run(side, limit, 0, { ...contest[side], outputItem: false });
  const mayList =
    needsListing && SIDES.some((side) => first[side]?.complete) && !SIDES.some((side) => first[side]?.error);
  const listed = mayList ? await runBoth(list, soft) : first;
  const timed: Record<Side, Run[]> = { original: [], optimized: [] };
  const result = (conclusion: Conclusion, budget?: AtBudget): Comparison => {
    const [original, optimized] = SIDES.map((side) => {
      const [own, listing = own] = [first[side], listed[side]];
      const complete = !!(own?.complete && listing?.complete);
      const both = own &&
        listing && { ...own, solutions: listing.solutions, error: own.error ?? listing.error, complete };
      return measured(both, timed[side].length > 0 || !own ? timed[side] : [own]);
    });
    return {
      ...{ formatVersion: FORMAT_VERSION, solver: solver.id, goal, original, optimized, conclusion },
      ...(budget && { budget }),
      ...(isFirstOnly && { firstSolutionOnly: true }),
    };
  };

  const all = [first, listed].flatMap(({ original, optimized }) => [original, optimized]);
  if (all.some((one) => !one || one.error)) return result("error");
  const [before, after, ...listings] = all as [Run, Run, Run, Run];
  if (differ(goal, ...listings)) return result("different");
  if (!before.complete || !after.complete)
    return result("time-out", contest.unchanged ? undefined : atBudget(goal, [before, after]));
  if (!listings.every(({ complete }) => complete)) return result("time-out");
  if (contest.unchanged) return result("unchanged");

  let roundMs = 1000 * (before.time + after.time);
  const keepFirst = (): void => void [timed.original.push(before), timed.optimized.push(after)];
  if ([before, after].some(({ solveTime = 0 }) => solveTime >= WARM_SECONDS)) keepFirst();
  for (let round = timed.original.length + 1; round <= most && soft.remainingMs > roundMs; round++) {
    const seen = (side: Side): number[] => [first[side], ...timed[side]].flatMap((one) => one?.solveTime ?? []);
    if (options.runs === undefined && areTooQuick(...SIDES.map(seen))) break;
    const began = performance.now();
    const again: [Side, Run][] = [];
    for (const side of round % 2 ? SIDES.toReversed() : SIDES) again.push([side, await run(side, soft, round)]);
    if (!again.every(([, { complete, error }]) => complete || error)) break;
    for (const [side, each] of again) timed[side].push({ ...each, solutions: new Set(), arrivals: [] });
    if (again.some(([, { error }]) => error)) return result("error");
    roundMs = performance.now() - began;
  }
  if (timed.original.length === 0) keepFirst();
  const [original, optimized] = SIDES.map((side) => timed[side].flatMap(({ solveTime }) => solveTime ?? []));
  return result(speedOf(original, optimized));
}

/** A MIP solver cannot list all solutions, nor can CP-SAT with free search or threads. The first is then timed. */
export async function compare(contest: Contest, options: CompareOptions): Promise<Comparison> {
  const lists = contest.goal === "satisfy" && options.solver.flags.includes("-a");
  const comparison = await compareOn(contest, options, contest.goal === "satisfy" && !lists);
  return lists && options.flags.length > 0 && comparison.original.error
    ? compareOn(contest, options, true)
    : comparison;
}
