/** One timed run of the installed `minizinc`. */
import { spawnSync } from "node:child_process";

export const run = (command, args) => spawnSync(command, args, { encoding: "utf8", maxBuffer: 2 ** 30 });

/**
 * The seconds of a whole run and, if it ended within the limit, the optimum or the number of solutions. These are printed
 * as JSON, because MiniZinc 2.6 takes longer to lay out a matrix as text than Gecode takes to find it.
 */
export function solved(model, input, task, { solver, cellLimit }) {
  const flags = [
    "--solver",
    solver,
    "--time-limit",
    `${1000 * cellLimit}`,
    "--output-mode",
    "json",
    "--output-objective",
  ];
  const start = performance.now();
  const { stdout, status } = run("minizinc", [...flags, ...(task === "all solutions" ? ["-a"] : []), model, ...input]);
  const seconds = (performance.now() - start) / 1000;
  const count = stdout.split("----------").length - 1;
  const objective = [...stdout.matchAll(/"_objective" *: ([^\s,}]+)/g)].at(-1)?.[1];
  const needsOne = task !== "all solutions" && objective === undefined;
  const ended = /={10}|UNSATISFIABLE/.test(stdout) || (needsOne && count > 0);
  return { seconds, answer: ended ? (objective ?? count) : undefined, isRefused: status !== 0 };
}
