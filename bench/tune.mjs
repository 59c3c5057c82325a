/** What `tune` gains on the examples, measured apart from its own runs: the installed `minizinc` on the file that it wrote. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { markdownTable, pathOf, progress } from "./common.mjs";
import { fastest, tuned } from "./minizinc.mjs";

/** The model less the items of these names, each of which ends at its first semicolon. */
export const without = (text, names) => text.replace(new RegExp(`constraint :: "(${names.join("|")})"[^;]*;`, "g"), "");

/** `opt` is what the paper deletes, and `bare` what is left out before tuning. */
const examples = (data) => [
  { model: "all-interval", input: ["-D", "n=11"], flags: ["-a"], opt: ["IX1", "IY1", "IY2"] },
  { model: "all-interval-alldifferent", input: ["-D", "n=13"], flags: ["-a"], opt: ["IY1", "IY2"] },
  { model: "queens", input: ["-D", "n=11"], flags: ["-a"], opt: ["QX1", "QZ1", "QZ3", "QZ4"] },
  ...data.slice(-1).map((file) => ({ model: "curriculum", input: [file], opt: ["BX1", "BX2", "BS1", "BS4"] })),
  { model: "knight", input: ["-D", "n=6"] },
  { model: "implied/magic-sequence", input: ["-D", "n=100"], bare: ["known", "weighted"] },
];

function casesOf({ data }, folder) {
  return examples(data).map(({ model, opt, bare, ...rest }) => {
    const text = readFileSync(pathOf(`../examples/${model}.mzn`), "utf8");
    const written = (name, content) => {
      writeFileSync(join(folder, name), content);
      return join(folder, name);
    };
    const own = written(`${basename(model)}.mzn`, bare ? without(text, bare) : text);
    return { ...rest, model: own, opt: opt && written(`${basename(model)}-opt.mzn`, without(text, opt)) };
  });
}

function rowOf({ model, input, flags = [], opt }, output, options) {
  const label = [model, ...input.filter((word) => word !== "-D")].map((word) => basename(word)).join(", ");
  progress(`tune ${label}`);
  const { failure, task, changes, candidates } = tuned(model, [...input, ...flags], output, options);
  if (failure) return [label, `failed: ${failure}`, "", "", "", ""];
  progress(
    `${candidates.proposed} candidates, ${candidates.raced} races; kept: ${changes.map(({ what }) => what).join("; ")}`,
  );
  const kinds = [...new Set(changes.map(({ kind }) => kind))].join(", ") || "none";
  if (changes.length === 0 && !opt) return [label, kinds, task, "", "1", ""];
  const [before, after, paper] = fastest([model, output, ...(opt ? [opt] : [])], input, task, options);
  const gain = ({ seconds, answer }) => {
    if (answer === undefined) return "over the limit";
    if (before.answer !== undefined && answer !== before.answer) return "ANOTHER ANSWER";
    return `${before.answer === undefined ? "> " : ""}${(before.seconds / seconds).toFixed(2)}`;
  };
  return [label, kinds, task, before.seconds.toFixed(1), gain(after), paper ? gain(paper) : ""];
}

export function* tune(options) {
  const folder = mkdtempSync(join(tmpdir(), "propred-bench-"));
  try {
    const rows = casesOf(options, folder).map((one, i) => {
      const row = rowOf(one, join(folder, `tuned-${i}.mzn`), options);
      progress(row.join(" | "));
      return row;
    });
    yield markdownTable(["model", "changes", "task", "seconds before", "gain", "gain of the paper's opt"], rows, 3);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
