/** What the sections share: the example models, and Markdown tables. */
import { fileURLToPath } from "node:url";
import { loadModel } from "../dist/minizinc/load.js";
import { solve } from "../dist/solver/solve.js";

export const pathOf = (relative) => fileURLToPath(new URL(relative, import.meta.url));

export const loadExample = (name, input) => loadModel({ model: pathOf(`../examples/${name}.mzn`), ...input });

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
