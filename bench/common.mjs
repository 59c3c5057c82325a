/** What the sections share: the example models, and Markdown tables. */
import { fileURLToPath } from "node:url";
import { loadModel } from "../dist/minizinc/load.js";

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
