/** What `compare` shows in a terminal. */
import type { Against, AtBudget, Comparison, Measured } from "../rewrite/measure/compare.js";
import type { Block } from "./document.js";
import { grouped, headedList, heading, rowOf } from "./document.js";

type Shown = Comparison & Against;

const seconds = (time: number): string => `${time.toFixed(3)} s`;
const columnOf = (shown: Shown): string => (shown.without ? "without" : shown.with ? "other" : "optimized");
const nameOf = (shown: Shown): string =>
  shown.without ? `model without ${shown.without.join(", ")}` : `${columnOf(shown)} model`;

function rowsOf(shown: Shown): string[][] {
  const { goal, original, optimized } = shown;
  const row = (title: string, field: keyof Measured, show: (value: number) => string, hasRatio = true): string[] => {
    const [before, after] = [original, optimized].map((side) =>
      side.runs > 0 ? (side[field] as number | null) : null,
    );
    const isComparable = hasRatio && original.status === "complete" && optimized.status === "complete";
    const ratio = isComparable && before && after !== null ? (after / before).toFixed(2) : "";
    return [title, ...[before, after].map((value) => (value === null ? "-" : show(value))), ratio];
  };
  return [
    ["", "original", columnOf(shown), "ratio"],
    ["status", original.status, optimized.status, ""],
    goal === "satisfy" ? row("solutions", "solutions", grouped, false) : row("objective", "objective", String, false),
    row("failures", "failures", grouped),
    row("nodes", "nodes", grouped),
    row("propagators", "propagators", grouped),
    row("compile time", "compileTime", seconds),
    row("solve time", "solveTime", seconds),
  ];
}

function speedOf(shown: Shown): string {
  const { conclusion, original, optimized } = shown;
  const [before, after] = [original.solveTime ?? 0, optimized.solveTime ?? 0];
  if (conclusion === "unchanged") return "Nothing was removed, so the optimized model is the original.";
  if (conclusion === "no faster")
    return `The ${nameOf(shown)} is no faster and no slower: these runs show no difference beyond noise.`;
  const factor = (Math.max(before, after) / Math.max(Math.min(before, after), 0.001)).toFixed(1);
  if (conclusion === "slower") return `The ${nameOf(shown)} is slower: solving takes ${factor} times as long.`;
  const isOutweighed = (optimized.compileTime ?? 0) - (original.compileTime ?? 0) > before - after;
  return `The ${nameOf(shown)} solves ${factor} times faster${isOutweighed ? ", but loses that in compiling" : ""}.`;
}

function budgetOf(shown: Shown, { seconds: budget, measure, original, optimized, conclusion }: AtBudget): string {
  const show = measure.startsWith("time") ? seconds : measure === "best objective" ? String : grouped;
  const [before, after] = [original, optimized].map((value) =>
    value === null ? (measure === "best objective" ? "none" : "not reached") : show(value),
  );
  const verdict = conclusion === "no faster" ? "no difference beyond the noise of one run" : `it is ${conclusion}`;
  const caution = measure === "nodes a second" ? " That is a gain or a loss only if the search trees are alike." : "";
  const figures = `the original has ${before} and the ${nameOf(shown)} ${after}`;
  return `At an equal budget of ${budget.toFixed(1)} s, by ${measure}, ${figures}: ${verdict}.${caution}`;
}

function conclusionOf(shown: Shown): string {
  const { conclusion, goal, original, optimized, variables } = shown;
  const on = variables ? ` for ${variables.join(", ")}` : "";
  const what = goal === "satisfy" ? `solutions${on}` : "optimum";
  if (conclusion === "error") {
    const [side, { error }] = original.error ? ["original model", original] : [nameOf(shown), optimized];
    return `MiniZinc failed on the ${side}: ${error?.replace(/\s+/g, " ")}`;
  }
  if (conclusion === "different") {
    const advice = shown.with || shown.without ? "Their times cannot be compared." : "Do not use the optimized model.";
    return `The two models have different ${goal === "satisfy" ? what : "optima"}. ${advice}`;
  }
  if (conclusion === "time-out") {
    const one = original.status === "time-out" ? "original model" : nameOf(shown);
    const late = original.status === optimized.status ? "either model" : `the ${one}`;
    const advice = shown.budget ? budgetOf(shown, shown.budget) : "Raise --timeout, or use smaller data.";
    return `Time-out: the search did not finish for ${late}, so the ${what} could not be compared. ${advice}`;
  }
  const firstOnly = "Both have a solution. As it is run, this solver cannot list them all, so they were not compared.";
  const same = shown.firstSolutionOnly ? firstOnly : `Same ${what}.`;
  const isEmpty = original.solutions === 0 ? "Neither model has a solution." : same;
  return `${original.status === "complete" ? isEmpty : `Both are ${original.status}.`} ${speedOf(shown)}`;
}

/** One that both models raise is shown once, at the original's line. */
function warningsOf(shown: Shown): Block[] {
  const unplaced = (warning: string): string => warning.replace(/^.*?:\d+: /, "");
  const known = new Set(shown.original.warnings.map(unplaced));
  const added = shown.optimized.warnings.filter((warning) => !known.has(unplaced(warning)));
  const entries = [...shown.original.warnings, ...added.map((warning) => `in the ${nameOf(shown)}: ${warning}`)];
  return headedList(
    "MiniZinc warns",
    entries.map((entry) => [entry]),
  );
}

export const comparisonBlocks = (shown: Shown): Block[] => [
  ...warningsOf(shown),
  heading(`On ${shown.solver}${shown.optimized.runs > 1 ? `, median of ${shown.optimized.runs} runs` : ""}`),
  { kind: "table", rows: rowsOf(shown).map(rowOf), figures: true },
  heading(conclusionOf(shown)),
];
