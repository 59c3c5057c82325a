/** Timed runs of the installed `minizinc`, and `tune` on that. */
import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { pathOf } from "./common.mjs";

const run = (command, args) => spawnSync(command, args, { encoding: "utf8", maxBuffer: 2 ** 30 });

const solverFlags = ({ solver, freeSearch }) => ["--solver", solver, ...(freeSearch ? ["-f"] : [])];

/** 1 if more is better, and otherwise -1. */
export const goalOf = (model) => (/^[^%\n]*\bmaximize\b/m.test(readFileSync(model, "latin1")) ? 1 : -1);

/** A run that did not end counts as the limit. */
export const secondsOf = ({ seconds, answer }, { cellLimit }) =>
  answer === undefined ? cellLimit : Math.min(seconds, cellLimit);

export function shown({ seconds, answer, objective, isRefused }) {
  if (isRefused) return "fails";
  return answer === undefined ? `unfinished, at ${objective ?? "none"}` : `${seconds.toFixed(2)} s, ${answer}`;
}

/** What `tune --json` prints, or the last line of its `failure`. */
export function tuned(model, input, output, options) {
  const on = ["--minizinc", "minizinc", ...solverFlags(options), "--timeout", `${options.tuneLimit}`];
  const command = [pathOf("../dist/cli/main.js"), "tune", model, ...input, ...on, "-o", output, "--json"];
  const { status, stdout, stderr } = run(process.execPath, command);
  return status === 0
    ? JSON.parse(stdout)
    : { failure: stderr.match(/^propred: .*/m)?.[0] ?? stderr.trim().split("\n").at(-1) };
}

/**
 * The seconds of a whole run, with the model's own output. Its `answer`, if it ended within the limit, is the optimum or the
 * number of solutions.
 */
function solved(model, input, task, options) {
  const text = readFileSync(model, "latin1");
  const optimizes = /^[^%\n]*\b(minimize|maximize)\b/m.test(text);
  const hasOutput = /^[^%\n]*(^|;)\s*output\b/m.test(text);
  const objective = optimizes ? ["--intermediate", hasOutput ? pathOf("objective.mzn") : "--output-objective"] : [];
  const flags = [...solverFlags(options), "--time-limit", `${1000 * options.cellLimit}`, ...objective];
  const start = performance.now();
  const { stdout, status } = run("minizinc", [...flags, ...(task === "all solutions" ? ["-a"] : []), model, ...input]);
  const seconds = (performance.now() - start) / 1000;
  const count = stdout.match(/^-{10}$/gm)?.length ?? 0;
  const best = [...stdout.matchAll(/_objective = ([^;]+);/g)].at(-1)?.[1];
  const ended = /^={10}$|=UNSATISFIABLE=/m.test(stdout) || (task !== "all solutions" && !optimizes && count > 0);
  return { seconds, count, objective: best, answer: ended ? (best ?? count) : undefined, isRefused: status !== 0 };
}

/** The models take turns, and the fastest run of each counts. One that took over a second is not run again. */
export function fastest(models, input, task, options) {
  const best = models.map((model) => solved(model, input, task, options));
  for (let round = 1; round < options.runs; round++) {
    for (const [i, model] of models.entries()) {
      const again = best[i].seconds < 1 && solved(model, input, task, options);
      if (again && again.seconds < best[i].seconds) best[i] = again;
    }
  }
  return best;
}
