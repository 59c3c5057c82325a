/** What the benchmarks share: their options, the example models, and Markdown tables. */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { parseCount, parseSeconds } from "../dist/cli/input.js";
import { loadModel } from "../dist/minizinc/load.js";
import { solve } from "../dist/solver/solve.js";

export const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const loadExample = (name, input) => loadModel({ model: pathOf(`../examples/${name}.mzn`), ...input });

/** Adds the options that `minizinc.mjs` reads. */
export const withRunOptions = (command) =>
  command
    .option("--solver <id>", "a solver of the installed minizinc", "gecode")
    .option("-f, --free-search", "tune and run with free search")
    .option("--tune-limit <seconds>", "the --timeout of tune", parseSeconds, 120)
    .option("--cell-limit <seconds>", "the limit for one cell of a table", parseSeconds, 10)
    .option("--runs <n>", "runs of which the fastest counts, where they take under a second", parseCount, 3);

/** The result in the file, computed first if it is not there. So a run resumes where the last one stopped. */
export async function kept(file, compute) {
  mkdirSync(dirname(file), { recursive: true });
  if (!existsSync(file)) writeFileSync(file, JSON.stringify(await compute()));
  return JSON.parse(readFileSync(file, "utf8"));
}

export const count = (value) => value.toLocaleString("en-US");

/** The first `textColumns` columns are aligned left, and the rest right. */
export function markdownTable(header, rows, textColumns = 1) {
  const rule = header.map((_, column) => (column < textColumns ? "---" : "---:"));
  const line = (cells) => `| ${cells.map((cell) => String(cell).replaceAll("|", "\\|")).join(" | ")} |`;
  return [header, rule, ...rows].map(line).join("\n");
}

export const progress = (activity) => process.stderr.write(`${activity}\n`);

/** Of all threads. Unlike the clock, it does not count the time that other processes take. */
export function cpuSeconds() {
  const { user, system } = process.cpuUsage();
  return (user + system) / 1e6;
}

/** `solve`, with the processor time of its search as `seconds`. */
export function timedSolve(model, options) {
  let start;
  const noteStart = () => {
    start ??= cpuSeconds();
  };
  return { ...solve(model, { ...options, progress: noteStart }), seconds: cpuSeconds() - start };
}
