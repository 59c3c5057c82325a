/**
 * What symmetry breaking and dominance gain, and how much of the corpus's own breaking is judged. Each step keeps its results in
 * a folder, and resumes there.
 *
 * - `cases`: `tune` on four models, against the lines that an expert would add, on other data.
 * - `judge`: each model of a corpus that has symmetry breaking of its own, with it and without it.
 * - `time`: for those, the first candidates against the author's breaking, on other data.
 */
import { spawnSync } from "node:child_process";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { Command } from "commander";
import { parseCount, parseSeconds } from "../dist/cli/input.js";
import { Deadline, inTime } from "../dist/host/deadline.js";
import { withZ3 } from "../dist/host/z3/session.js";
import { textOf } from "../dist/minizinc/ast.js";
import { assemble } from "../dist/minizinc/edit/assemble.js";
import { replacement } from "../dist/minizinc/edit/edits.js";
import { loadChanged } from "../dist/minizinc/edit/reload.js";
import { loadModel } from "../dist/minizinc/load.js";
import { InputError } from "../dist/model/errors.js";
import { Random } from "../dist/model/random.js";
import { findingOf } from "../dist/proof/findings/table.js";
import { judgementsOf } from "../dist/proof/symmetry/results.js";
import { budgetAt } from "../dist/prover/budget.js";
import { Oracle } from "../dist/prover/logic/oracle.js";
import { SymmetryInquiry } from "../dist/prover/symmetry/inquiry.js";
import { Reading } from "../dist/prover/symmetry/source/reading.js";
import { breakings } from "../dist/rewrite/candidates/symmetry.js";
import { originalOf } from "../dist/rewrite/tune/propose.js";
import { cpuSeconds, markdownTable, pathOf, progress } from "./common.mjs";
import { fastest, tuned } from "./minizinc.mjs";

const MOST_TIMED = 2;
const random = new Random(1);
const list = (length, least, most) => Array.from({ length }, () => least + random.below(most - least + 1));

function graph(n, k) {
  const edges = list(n * n, 0, 1).flatMap((bit, e) =>
    bit && e % n < Math.floor(e / n) ? `${1 + (e % n)}, ${1 + Math.floor(e / n)}` : [],
  );
  return `n = ${n}; k = ${k}; m = ${edges.length}; edge = [|${edges.join("|")}|];`;
}

const vans = (n) =>
  `n = ${n}; nb = ${n - 3}; size = [${list(n, 5, 9).sort().reverse()}]; capacity = [${list(n - 4, 14, 14)}, 12];`;
const items = (n) =>
  `n = ${n}; w = [${list(n, 5, 40)}]; vol = [${list(n, 5, 40)}]; p = [${list(n, 5, 40)}]; W = ${11 * n}; V = ${11 * n};`;

/** The data to tune on, other data, and what an expert would add. */
const CASES = {
  colouring: [graph(32, 12), graph(38, 14), 'include "seq_precede_chain.mzn"; constraint seq_precede_chain(c);'],
  vans: [
    vans(11),
    vans(13),
    `include "value_precede_chain.mzn"; constraint forall(v in 2..nb where capacity[v - 1] = capacity[v])(value_precede_chain([v - 1, v], van));
    constraint forall(i in 2..n where size[i - 1] = size[i])(van[i - 1] <= van[i]);`,
  ],
  design: ["v = 13; k = 3; lambda = 1;", "v = 15; k = 3; lambda = 1;", 'include "lex2.mzn"; constraint lex2(m);'],
  knapsack: [
    items(33),
    items(36),
    `constraint forall(i, j in I where i != j /\\ w[i] <= w[j] /\\ vol[i] <= vol[j] /\\ p[i] > p[j])(x[i] >= x[j]);`,
  ],
};

async function kept(file, compute) {
  if (!existsSync(file)) writeFileSync(file, JSON.stringify(await compute()));
  return JSON.parse(readFileSync(file, "utf8"));
}

const written = (file, text) => writeFileSync(file, text) ?? file;
const shown = ({ seconds, answer, isRefused }) =>
  isRefused ? "fails" : answer === undefined ? "unfinished" : `${seconds.toFixed(2)} s, ${answer}`;
const secondsOf = ({ seconds, answer }, { cellLimit }) =>
  answer === undefined ? cellLimit : Math.min(seconds, cellLimit);

async function cases(folder, options) {
  const rows = [];
  for (const [name, [tuning, other, expert]] of Object.entries(CASES)) {
    const [model, at] = [pathOf(`../test/fixtures/symmetry/${name}.mzn`), (suffix) => join(folder, name + suffix)];
    const row = await kept(at(".json"), () => {
      const flags = ["--try", "symmetry,dominance", "--break-symmetry"];
      const { changes = [], failure } = tuned(
        model,
        [written(at("-1.dzn"), tuning), ...flags],
        at("-tuned.mzn"),
        options,
      );
      const files = [model, written(at("-expert.mzn"), readFileSync(model, "utf8") + expert), at("-tuned.mzn")];
      return [
        name,
        failure ?? changes.map(({ kind }) => kind).join(),
        ...fastest(files, [written(at("-2.dzn"), other)], "any", options).map(shown),
      ];
    });
    rows.push(row);
  }
  console.log(markdownTable(["model", "change", "original", "expert", "tuned"], rows, 5));
}

/** A short file can state a large instance, so its greatest number counts too. */
const weightOf = (file) =>
  statSync(file).size < 200
    ? Math.max(...(readFileSync(file, "latin1").replace(/%.*/g, "").match(/\d+/g) ?? [])) / 1000
    : statSync(file).size;

/** The models that speak of symmetry, each with its data files from the smallest up. */
function problemsIn(root) {
  const files = readdirSync(root, { recursive: true })
    .map((file) => join(root, file))
    .sort();
  const models = files.filter((file) => file.endsWith(".mzn") && /symmetr/i.test(readFileSync(file, "latin1")));
  return models.flatMap((model) => {
    const data = files.filter((file) => file.startsWith(`${dirname(model)}/`) && file.endsWith(".dzn"));
    const isFirst = models.find((other) => dirname(other) === dirname(model)) === model;
    return isFirst
      ? [
          {
            name: relative(root, dirname(model)).replaceAll("/", "-"),
            model,
            data: data.sort((a, b) => weightOf(a) - weightOf(b)),
          },
        ]
      : [];
  });
}

/** The items that are wrapped, or have the word in their text or in the comment before them. */
function ownBreaking({ model, program, files }) {
  return model.items.filter(({ kind, span }) => {
    const before = program.items.findLast((item) => item.span.file === span.file && item.span.end <= span.start);
    const text =
      span.file.text
        .slice(before?.span.end ?? 0, span.start)
        .split(/\n\s*\n/)
        .at(-1) + textOf(span);
    return kind === "constraint" && span.file === files[0].file && /symmetr/i.test(text);
  });
}

/** Whether the official compiler takes the lost solution without the breaking, and refuses it with it. */
function isConfirmed({ solution }, models, data, folder, options) {
  const fixed = Object.entries(solution).map(
    ([name, value]) => `constraint ${name} = ${Array.isArray(value) ? `{${value}}` : value};`,
  );
  const extra = written(join(folder, "lost.mzn"), fixed.join("\n"));
  const [without, own] = models.map(
    (model) => spawnSync("minizinc", ["--solver", options.solver, model, extra, ...data], { encoding: "utf8" }).stdout,
  );
  return /^-{10}$/m.test(without) && own.includes("UNSATISFIABLE");
}

async function judged({ name, model, data }, folder, z3, options) {
  const loaded = await loadModel({ model, data: data.slice(0, 1) }, Deadline.after(options.limit));
  const own = ownBreaking(loaded).filter(({ instances }) => instances.length > 0);
  if (own.length === 0) return {};
  const start = cpuSeconds();
  const oracle = new Oracle(loaded.model, z3);
  const inquiry = new SymmetryInquiry(oracle, new Reading(loaded));
  await inTime(Deadline.after(options.limit), async () => {
    oracle.search({ premises: [...loaded.model.instances.keys()] }, budgetAt(0).search);
    for (let level = 0; level <= 1 && inquiry.isOpen; level++) await inquiry.advance(budgetAt(level));
  });
  const told = inquiry.evidence.map((evidence) => findingOf(loaded.model, evidence));
  const judgements = inquiry.results ? judgementsOf(loaded.model, inquiry.results, told) : new Map();
  const seconds = cpuSeconds() - start;
  const changes = { edits: own.map(({ span }) => replacement(span, "")), appendix: [] };
  const bare = loadChanged(loaded, changes);
  const candidates = await inTime(Deadline.after(options.limit), () => breakings(originalOf(bare, { z3 })));
  const texts = [[], ...(candidates ?? []).slice(0, MOST_TIMED).map(([{ appendix }]) => appendix)].map((appendix) =>
    assemble(loaded, { ...changes, appendix }),
  );
  const files = texts.map((text, k) => written(join(folder, `${name}-${k}.mzn`), text));
  return {
    seconds,
    files,
    own: own.map(
      ({ name, instances }) =>
        `${loaded.model.instances[instances[0]].wrapper ? "wrapped" : "plain"} ${judgements.get(name) ?? "unknown"}`,
    ),
    isGuarded: candidates?.every(([{ guard }]) => guard.length > 0),
    losses: told.map((finding) => ({
      message: finding.message,
      isConfirmed: isConfirmed(finding, [files[0], model], data.slice(0, 1), folder, options),
    })),
  };
}

/** On the data file a third of the way up by size. */
function timed({ model, data }, { files }, options) {
  const [author, bare, ...ours] = fastest(
    [model, ...files],
    data.slice(Math.ceil(data.length / 3)).slice(0, 1),
    "any",
    options,
  );
  const [best] = ours.toSorted((a, b) => secondsOf(a, options) - secondsOf(b, options));
  return [bare, author, best].map(shown);
}

async function corpus(step, folder, root, options) {
  const rows = [];
  await withZ3(async (z3) => {
    for (const problem of problemsIn(root)) {
      progress(basename(problem.model));
      const result = await kept(join(folder, `${problem.name}.json`), () =>
        judged(problem, folder, z3, options).catch((error) => {
          if (error instanceof InputError || error.name === "Timeout") return {};
          throw error;
        }),
      );
      if (!result.own) continue;
      const isTimed = step === "time" && result.files.length > 1 && !result.isGuarded;
      const times = isTimed
        ? await kept(join(folder, `${problem.name}-times.json`), () => timed(problem, result, options))
        : [];
      const candidate = result.files.length > 1 ? (result.isGuarded ? "guarded" : "for all data") : "";
      rows.push([
        problem.name,
        result.own.join(", "),
        result.losses.map(({ isConfirmed }) => (isConfirmed ? "yes" : "NO")).join(),
        candidate,
        ...times,
      ]);
    }
  });
  console.log(
    markdownTable(
      ["problem", "its own breaking", "loss confirmed", "candidate", "without", "author", "candidate"],
      rows,
      7,
    ),
  );
}

const program = new Command("node bench/symmetry.mjs")
  .argument("<step>", "cases, judge or time")
  .argument("<results>", "a folder")
  .argument("[corpus]", "a checkout of minizinc-benchmarks")
  .option("--solver <id>", "a solver of the installed minizinc", "gecode")
  .option("--limit <seconds>", "for loading, for judging and for proposing", parseSeconds, 20)
  .option("--tune-limit <seconds>", "the --timeout of tune", parseSeconds, 60)
  .option("--cell-limit <seconds>", "the limit for one run of minizinc", parseSeconds, 10)
  .option("--runs <n>", "runs of which the fastest counts", parseCount, 3)
  .parse();
const [step, folder, root] = program.args;
mkdirSync(folder, { recursive: true });
await (step === "cases" ? cases(folder, program.opts()) : corpus(step, folder, root, program.opts()));
