/** What two runs say about each other: whether their solutions agree, and which got further sooner. */
import type { Goal } from "../../model/model.js";
import type { Run } from "./run.js";
import { UNBOUNDED } from "./run.js";

export type GoalKind = Goal["kind"];

/** Whether `other` found what the complete run `whole` rules out. It need not have finished to do so. */
function contradicts(goal: GoalKind, whole: Run, other: Run): boolean {
  if (!whole.complete) return false;
  if (whole.status === "UNSATISFIABLE") return other.solutions.size > 0 || other.status === "UNBOUNDED";
  if (UNBOUNDED.includes(whole.status)) return other.status === "OPTIMAL_SOLUTION";
  if (goal === "satisfy")
    return whole.status !== undefined && [...other.solutions].some((solution) => !whole.solutions.has(solution));
  if (whole.objective === undefined || other.objective === undefined) return false;
  // Solvers reach a real-valued optimum only within their tolerance.
  const isReal = !Number.isInteger(whole.objective) || !Number.isInteger(other.objective);
  const tolerance = isReal ? REAL_TOLERANCE * Math.max(1, Math.abs(whole.objective)) : 0;
  return (goal === "minimize" ? 1 : -1) * (whole.objective - other.objective) > tolerance;
}
const REAL_TOLERANCE = 1e-6;

export const differ = (goal: GoalKind, a: Run, b: Run): boolean => contradicts(goal, a, b) || contradicts(goal, b, a);

export type Measure =
  | "time to finish"
  | "best objective"
  | "time to the same objective"
  | "solutions found"
  | "time to the same number of solutions"
  | "nodes a second";

/** The seconds that each of two runs needed for the same progress. */
export interface Pace {
  readonly measure: Measure;
  readonly times: readonly [number, number];
  /** The run that never got there, whose time is therefore only a lower bound. */
  readonly short?: 0 | 1;
}

/** How good each solution is, in rising order: its objective, or its number. */
export const levelsOf = (goal: GoalKind, { objectives, arrivals }: Run): number[] =>
  goal === "satisfy"
    ? arrivals.map((_, i) => i + 1)
    : objectives.map((value) => (goal === "minimize" ? -value : value));

/**
 * Where one run got further, and did so before the other's time was up, that decides. Otherwise it is the time to the
 * best that both reached. There is no answer if they have no solution in common to go by.
 */
export function paceOf(goal: GoalKind, runs: readonly [Run, Run]): Pace | undefined {
  const times = [runs[0].time, runs[1].time] as const;
  if (runs[0].complete && runs[1].complete) return { measure: "time to finish", times };
  const levels = runs.map((run) => levelsOf(goal, run));
  const best = levels.map((list) => list.at(-1) ?? Number.NEGATIVE_INFINITY);
  const timeTo = (side: number, isThere: (level: number) => boolean): number =>
    runs[side].arrivals[levels[side].findIndex(isThere)] ?? Number.POSITIVE_INFINITY;
  for (const [ahead, short] of [[0, 1] as const, [1, 0] as const]) {
    if (runs[short].complete) continue;
    if (runs[ahead].complete && times[ahead] < times[short]) return { measure: "time to finish", times, short };
    const passed = timeTo(ahead, (level) => level > best[short]);
    // A steady flow of solutions is judged below, by its rate.
    if (passed < times[short] && (goal !== "satisfy" || levels[short].length === 0)) {
      const measure = goal === "satisfy" ? "solutions found" : "best objective";
      return { measure, times: ahead === 0 ? [passed, times[1]] : [times[0], passed], short };
    }
  }
  const shared = Math.min(...best);
  if (shared === Number.NEGATIVE_INFINITY) return undefined;
  return {
    measure: goal === "satisfy" ? "time to the same number of solutions" : "time to the same objective",
    times: [timeTo(0, (level) => level >= shared), timeTo(1, (level) => level >= shared)],
  };
}

/** The solving time of each for as many nodes as the slower one visited. It is a gain only if the trees are alike. */
export function nodePaceOf(runs: readonly [Run, Run]): Pace | undefined {
  const [a, b] = runs.map(({ nodes, time, solveTime = 0, compileTime = 0 }) => ({
    nodes: nodes ?? 0,
    time: (time * solveTime) / (solveTime + compileTime),
  }));
  const nodes = Math.min(a.nodes, b.nodes);
  if (!(nodes > 0 && a.time > 0 && b.time > 0)) return undefined;
  return { measure: "nodes a second", times: [(a.time * nodes) / a.nodes, (b.time * nodes) / b.nodes] };
}
