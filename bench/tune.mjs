/** What `tune` gains, measured apart from its own runs: the installed `minizinc` on the file that it wrote. */
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { markdownTable, pathOf, progress } from "./common.mjs";

const CLI = pathOf("../dist/cli/main.js");
const run = (command, args) => spawnSync(command, args, { encoding: "utf8", maxBuffer: 2 ** 30 });

/** The model less the items of these names, each of which ends at its first semicolon. */
const without = (text, names) => text.replace(new RegExp(`constraint :: "(${names.join("|")})"[^;]*;`, "g"), "");

/** `opt` is what the paper deletes, and `bare` what is left out before tuning. */
const examples = (data) => [
  { model: "all-interval", input: ["-D", "n=11"], flags: ["-a"], opt: ["IX1", "IY1", "IY2"] },
  { model: "queens", input: ["-D", "n=12"], flags: ["-a"], opt: ["QX1", "QZ1", "QZ3", "QZ4"] },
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

/** The seconds of a whole run, and what it found, if it ended within the limit. */
function solved(model, input, task, { solver, cellLimit }) {
  const flags = [
    "--solver",
    solver,
    "--time-limit",
    `${1000 * cellLimit}`,
    "--output-mode",
    "dzn",
    "--output-objective",
  ];
  const start = performance.now();
  const { stdout } = run("minizinc", [...flags, ...(task === "all solutions" ? ["-a"] : []), model, ...input]);
  const seconds = (performance.now() - start) / 1000;
  const count = stdout.split("----------").length - 1;
  const ended = /={10}|UNSATISFIABLE/.test(stdout) || (task === "first solution" && count > 0);
  const objective = [...stdout.matchAll(/_objective = (\S+);/g)].at(-1)?.[1];
  return { seconds, answer: ended ? (objective ?? count) : undefined };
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
  const { task, changes } = JSON.parse(tuned.stdout);
  const kinds = [...new Set(changes.map(({ kind }) => kind))].join(", ") || "none";
  if (changes.length === 0 && !opt) return [label, kinds, task, "", "1", ""];
  const [before, after, paper] = fastest([model, output, ...(opt ? [opt] : [])], input, task, options);
  const gain = ({ seconds, answer }) => {
    if (answer === undefined) return "over the limit";
    if (before.answer !== undefined && answer !== before.answer) return "ANOTHER ANSWER";
    return `${before.answer === undefined ? "> " : ""}${(before.seconds / seconds).toFixed(1)}`;
  };
  return [label, kinds, task, before.seconds.toFixed(1), gain(after), paper ? gain(paper) : ""];
}

export function* tune(options) {
  const folder = mkdtempSync(join(tmpdir(), "propred-bench-"));
  try {
    const rows = casesOf(options, folder).map((one, i) => rowOf(one, join(folder, `tuned-${i}.mzn`), options));
    yield markdownTable(["model", "changes", "task", "seconds before", "gain", "gain of the paper's opt"], rows, 3);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
