/** What `tune` gains, measured apart from its own runs: the installed `minizinc` on the file that it wrote. */
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { markdownTable, pathOf, progress } from "./common.mjs";
import { run, solved } from "./minizinc.mjs";

const CLI = pathOf("../dist/cli/main.js");

/** The model less the items of these names, each of which ends at its first semicolon. */
const without = (text, names) => text.replace(new RegExp(`constraint :: "(${names.join("|")})"[^;]*;`, "g"), "");

/** `opt` is what the paper deletes, and `bare` what is left out before tuning. */
const examples = (data) => [
  { model: "all-interval", input: ["-D", "n=11"], flags: ["-a"], opt: ["IX1", "IY1", "IY2"] },
  { model: "all-interval-alldifferent", input: ["-D", "n=13"], flags: ["-a"], opt: ["IY1", "IY2"] },
  { model: "queens", input: ["-D", "n=11"], flags: ["-a"], opt: ["QX1", "QZ1", "QZ3", "QZ4"] },
  ...data.slice(-1).map((file) => ({ model: "curriculum", input: [file], opt: ["BX1", "BX2", "BS1", "BS4"] })),
  { model: "knight", input: ["-D", "n=6"] },
  { model: "implied/magic-sequence", input: ["-D", "n=100"], bare: ["known", "weighted"] },
];

function casesOf({ models, data }, folder) {
  if (models) {
    const lines = readFileSync(models, "utf8").trim().split("\n");
    return lines.map((line) => line.trim().split(" ")).map(([model, ...input]) => ({ model, input }));
  }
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

/** The models take turns, and the fastest run of each counts. One that did not end is not run again. */
function fastest(models, input, task, options) {
  const best = models.map((model) => solved(model, input, task, options));
  for (let round = 1; round < options.runs; round++) {
    for (const [i, model] of models.entries()) {
      const again = best[i].answer !== undefined && solved(model, input, task, options);
      if (again && again.seconds < best[i].seconds) best[i] = again;
    }
  }
  return best;
}

function rowOf({ model, input, flags = [], opt }, output, options) {
  const label = [model, ...input.filter((word) => word !== "-D")].map((word) => basename(word)).join(", ");
  progress(`tune ${label}`);
  const on = ["--minizinc", "minizinc", "--solver", options.solver, "--timeout", `${options.tuneLimit}`];
  const tuned = run(process.execPath, [CLI, "tune", model, ...input, ...flags, ...on, "-o", output, "--json"]);
  if (tuned.status !== 0) return [label, `failed: ${tuned.stderr.trim().split("\n").at(-1)}`, "", "", "", ""];
  const { task, changes, candidates } = JSON.parse(tuned.stdout);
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

/** A model that `tune` failed on stays as it is. One that got slower than the limit has no gain, and is counted apart. */
function summaryOf(cells) {
  const gains = cells.map((cell) => Number(cell.replace("> ", "") || 1)).filter(Number.isFinite);
  const mean = Math.exp(gains.reduce((total, gain) => total + Math.log(gain), 0) / gains.length);
  const [faster, slower] = [gains.filter((gain) => gain >= 1.5), gains.filter((gain) => gain < 1 / 1.1)];
  return `Of ${cells.length} models, ${faster.length} gain 1.5 times or more, ${slower.length} are over 10% slower, and ${cells.length - gains.length} have no figure. The geometric mean is ${mean.toFixed(2)}.`;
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
    yield summaryOf(rows.map((row) => row[4]));
  } finally {
    rmSync(folder, { recursive: true });
  }
}
