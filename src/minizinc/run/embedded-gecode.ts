/** Two ways in which the embedded Gecode differs from the stock one, and what makes up for them. */
import { libraryFiles, mendedInverse } from "../../host/minizinc/mends.js";
import { readStdlib } from "../../host/minizinc/stdlib.js";
import type { Job } from "./job.js";
import { withModelFile } from "./job.js";

/**
 * It prints statistics after a solution only, so it leaves out the search after the last one. MiniZinc does give the
 * final counts to the model that it finds in an output variable of this name (`Solns2Out::checkStatistics`).
 */
export const COUNTER = "_mzn_stats_checker";
const COUNTING = `string: '${COUNTER}' :: output = "int: mzn_stats_failures; int: mzn_stats_solutions; \
int: mzn_stats_nodes; int: mzn_stats_time; output [show([mzn_stats_failures, mzn_stats_nodes])];";`;

/** Beside an output item, only an output item makes an output variable. This one prints nothing. */
const MENTION = `output :: "propred_counts" [if fix(true) then "" else '${COUNTER}' endif];`;

export const counting = (job: Job, hasOutputItem = false): Job =>
  withModelFile(job, "propred-counts.mzn", COUNTING + (hasOutputItem ? MENTION : ""));

/** From the statistic `statisticsCheck` of a job that was `counting`. */
export function countsIn(check: unknown): { failures: number; nodes: number } | undefined {
  const counts = /\[(\d+), (\d+)\]/.exec(String(check));
  return counts ? { failures: Number(counts[1]), nodes: Number(counts[2]) } : undefined;
}

/**
 * Without an annotation it makes `alldifferent` and `inverse` domain consistent, and `global_cardinality` value
 * consistent. `:: bounds` selects the stock propagator of each, and a model's own `:: domain` wins over it.
 */
function stockLibrary(): Record<string, string> {
  const own = (name: string): string => readStdlib(`gecode_presolver/fzn_${name}.mzn`) as string;
  const annotated = (name: string, call: RegExp): string => own(name).replace(call, "$& :: bounds");
  const cardinality = (name: string, ...arrays: string[]): [string, string] => {
    const parameters = `array [int] of var int: x, array [int] of int: cover, ${arrays.join(", ")}`;
    const args = parameters.replace(/array \[int\] of (var )?int: /g, "");
    const declared = `predicate gecode_${name}(${parameters});`;
    return [`fzn_${name}.mzn`, `${declared} predicate fzn_${name}(${parameters}) = gecode_${name}(${args}) :: bounds;`];
  };
  const [counts, limits] = ["array [int] of var int: counts", ["array [int] of int: low", "array [int] of int: up"]];
  return Object.fromEntries([
    ["fzn_all_different_int.mzn", annotated("all_different_int", /gecode_all_different_int\(ys\)/)],
    ["fzn_inverse.mzn", mendedInverse("gecode").replace(/gecode_inverse_offsets\(f, .*\)/, "$& :: bounds")],
    cardinality("global_cardinality", counts),
    cardinality("global_cardinality_closed", counts),
    cardinality("global_cardinality_low_up", ...limits),
    cardinality("global_cardinality_low_up_closed", ...limits),
  ]);
}

export const withStockStrengths = (job: Job): Job => ({
  ...job,
  files: { ...job.files, ...libraryFiles(stockLibrary()) },
});
