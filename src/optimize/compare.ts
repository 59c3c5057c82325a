/** `compare`: the original and the optimized model, run in turn on a real solver. */
import { FORMAT_VERSION } from "../certificate/format.js";
import { isJson } from "../minizinc/files.js";
import type { Loaded } from "../minizinc/load.js";
import type { Deadline } from "../model/deadline.js";
import type { Goal } from "../model/model.js";
import type { Changes } from "./assemble.js";
import { assemble } from "./assemble.js";
import type { Job, MiniZinc, Run } from "./solvers.js";
import { runSolver } from "./solvers.js";

/** One model's figures. Times are medians, in seconds. A solver may leave any statistic out. */
export interface Measured {
  readonly status: "complete" | "time-out" | "error" | "not run";
  readonly error?: string;
  /** Distinct solutions; for an optimization, the improving ones. */
  readonly solutions: number;
  readonly objective: number | null;
  readonly failures: number | null;
  readonly propagators: number | null;
  readonly compileTime: number | null;
  readonly solveTime: number | null;
  readonly runs: number;
}

/** The first four are about solving time, and say that the solutions or the optimum are the same. */
export type Conclusion = "faster" | "no faster" | "slower" | "unchanged" | "different" | "time-out" | "error";

/** What `compare --json` prints. */
export interface Comparison {
  readonly formatVersion: number;
  readonly solver: string;
  readonly goal: Goal["kind"];
  readonly original: Measured;
  readonly optimized: Measured;
  readonly conclusion: Conclusion;
}

export interface CompareOptions {
  readonly minizinc: MiniZinc;
  readonly solver: string;
  readonly deadline: Deadline;
  /** Of each model, as far as the time allows. */
  readonly runs?: number;
  readonly progress?: (activity: string) => void;
}

const SIDES = ["original", "optimized"] as const;
type Side = (typeof SIDES)[number];
/** The first run of each holds its solutions. */
type Runs = Record<Side, Run[]>;

const DEFAULT_RUNS = 5;
/** Medians that differ by less than this ratio, or by less than this many seconds, count as the same. */
const LEAST_RATIO = 1.1;
const LEAST_SECONDS = 0.005;

/** One file in UTF-8 and its data, whatever the encodings and folders of the user's files. */
function jobOf(loaded: Loaded, changes: Changes = { edits: [], appendix: [] }): Job {
  const files: Record<string, string> = { "model.mzn": assemble(loaded, changes) };
  for (const [i, { file }] of loaded.files.filter(({ role }) => role === "data").entries()) {
    const extension = isJson(file) ? "json" : /\.mzn$/i.test(file.name) ? "mzn" : "dzn";
    files[`data${i + 1}.${extension}`] = file.text;
  }
  const definitions = (loaded.input.definitions ?? []).flatMap((text) => ["-D", text]);
  return { files, args: [...Object.keys(files), ...definitions] };
}

function median(values: readonly (number | undefined)[]): number | null {
  const sorted = values.filter((value) => value !== undefined).sort((a, b) => a - b);
  return sorted.length === 0 ? null : (sorted[(sorted.length - 1) >> 1] + sorted[sorted.length >> 1]) / 2;
}

function measured(runs: readonly Run[]): Measured {
  const first: Run | undefined = runs[0];
  const error = runs.find((run) => run.error)?.error;
  return {
    status: error ? "error" : !first ? "not run" : first.complete ? "complete" : "time-out",
    ...(error && { error }),
    solutions: first?.solutions.size ?? 0,
    objective: first?.objective ?? null,
    failures: first?.failures ?? null,
    propagators: first?.propagators ?? null,
    compileTime: median(runs.map(({ compileTime }) => compileTime)),
    solveTime: median(runs.map(({ solveTime }) => solveTime)),
    runs: runs.length,
  };
}

/** Whether `other` found what the complete run `whole` rules out. It need not have finished to do so. */
function contradicts(goal: Goal["kind"], whole: Run, other: Run): boolean {
  if (!whole.complete || other.solutions.size === 0) return false;
  if (goal === "satisfy") return [...other.solutions].some((solution) => !whole.solutions.has(solution));
  if (whole.objective === undefined || other.objective === undefined) return whole.solutions.size === 0;
  return goal === "minimize" ? other.objective < whole.objective : other.objective > whole.objective;
}

/** A side is ahead if its median is clearly lower, and below the other side's best run. */
function isAhead(own: readonly Run[], other: readonly Run[]): boolean {
  const [time, otherTime] = [measured(own).solveTime, measured(other).solveTime];
  if (time === null || otherTime === null) return false;
  const isClear = otherTime >= time * LEAST_RATIO && otherTime >= time + LEAST_SECONDS;
  return isClear && other.every(({ solveTime = Infinity }) => time < solveTime);
}

function conclusionOf(goal: Goal["kind"], { original, optimized }: Runs, isChanged: boolean): Conclusion {
  if ([...original, ...optimized].some(({ error }) => error)) return "error";
  const [[before], [after]] = [original, optimized];
  if (contradicts(goal, before, after) || contradicts(goal, after, before)) return "different";
  if (!before.complete || !after.complete) return "time-out";
  if (!isChanged) return "unchanged";
  return isAhead(optimized, original) ? "faster" : isAhead(original, optimized) ? "slower" : "no faster";
}

/** The models take turns, so that a change in the machine's load falls on both. */
export async function compare(loaded: Loaded, changes: Changes, options: CompareOptions): Promise<Comparison> {
  const { minizinc, solver, deadline, progress, runs: most = DEFAULT_RUNS } = options;
  const goal = loaded.model.goal.kind;
  const jobs = { original: jobOf(loaded), optimized: jobOf(loaded, changes) };
  const runs: Runs = { original: [], optimized: [] };
  const run = (side: Side, round: number, limit: Deadline): Promise<Run> => {
    const activity = `running the ${side} model (run ${round} of ${most})`;
    progress?.(activity);
    return runSolver(minizinc, solver, jobs[side], limit, (count) => progress?.(`${activity}: ${count} solutions`));
  };

  const start = deadline.remainingMs;
  runs.original.push(await run("original", 1, deadline.share(0.5)));
  if (!runs.original[0].error) runs.optimized.push(await run("optimized", 1, deadline));
  const roundMs = start - deadline.remainingMs || 0;
  const conclusion = (): Conclusion => conclusionOf(goal, runs, changes.edits.length > 0);
  const isTimed = (): boolean => ["faster", "no faster", "slower"].includes(conclusion());
  for (let round = 2; round <= most && isTimed() && deadline.remainingMs > roundMs; round++) {
    for (const side of SIDES) {
      const again = await run(side, round, deadline);
      if (again.complete || again.error) runs[side].push({ ...again, solutions: new Set() });
    }
  }
  const [original, optimized] = SIDES.map((side) => measured(runs[side]));
  return { formatVersion: FORMAT_VERSION, solver, goal, original, optimized, conclusion: conclusion() };
}
