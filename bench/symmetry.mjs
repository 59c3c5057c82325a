/**
 * What symmetry breaking and dominance gain, and how much of the corpus's own breaking is judged. Each step keeps its results in
 * a folder, and resumes there.
 *
 * - `cases`: `tune` on four models, against the lines that an expert would add, on other data.
 * - `judge`: each model of a corpus that has symmetry breaking of its own, with it and without it.
 * - `time`: `judge`, and then the first candidates for all data against the author's breaking, on larger data.
 */
import { spawnSync } from "node:child_process";
import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join, relative } from "node:path";
import { Command } from "commander";
import { parseSeconds } from "../dist/cli/input.js";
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
import { cpuSeconds, kept, markdownTable, pathOf, progress, withRunOptions } from "./common.mjs";
import { fastest, secondsOf, shown, tuned } from "./minizinc.mjs";

const MOST_TIMED = 2;
/** Runs in the search for data that is worth timing. */
const MOST_PROBES = 3;
/** A smaller gain of the author's is taken for noise. */
const LEAST_GAIN = 1.2;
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

const written = (file, text) => writeFileSync(file, text) ?? file;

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
  const proved = [];
  await inTime(Deadline.after(options.limit), async () => {
    const candidates = (await breakings(originalOf(bare, { z3 }))).flat();
    // A guarded one does nothing on other data, so it counts only if there is no other.
    for (const change of candidates.toSorted((a, b) => Math.sign(a.guard.length) - Math.sign(b.guard.length))) {
      const isWanted = proved.length === 0 || (proved.length < MOST_TIMED && change.guard.length === 0);
      if (isWanted && (await change.justification.prove(z3))) proved.push(change);
    }
  });
  const texts = [{ appendix: [] }, ...proved].map(({ appendix }) => assemble(loaded, { ...changes, appendix }));
  const files = texts.map((text, k) => written(join(folder, `${name}-${k}.mzn`), text));
  return {
    seconds,
    files,
    own: own.map(
      ({ name, instances }) =>
        `${loaded.model.instances[instances[0]].wrapper ? "wrapped" : "plain"} ${judgements.get(name) ?? "unknown"}`,
    ),
    candidate: proved[0] && (proved[0].guard.length > 0 ? "guarded" : "for all data"),
    losses: told.map((finding) => ({
      message: finding.message,
      isConfirmed: isConfirmed(finding, [files[0], model], data.slice(0, 1), folder, options),
    })),
  };
}

/** The largest data file that bisection finds on which the author's model ends in half the limit. */
function dataFor({ model, data }, options) {
  let [low, high] = [0, data.length - 1];
  for (let probes = 0; probes < MOST_PROBES && low < high; probes++) {
    const middle = Math.ceil((low + high) / 2);
    const [{ answer }] = fastest([model], [data[middle]], "any", {
      ...options,
      runs: 1,
      cellLimit: options.cellLimit / 2,
    });
    [low, high] = answer === undefined ? [low, middle - 1] : [middle, high];
  }
  return data.slice(low, low + 1);
}

/** The share of the author's gain is one of logarithms: 10 times as fast is half of 100 times. */
function timed(problem, { files }, options) {
  const data = dataFor(problem, options);
  const [author, bare, ...ours] = fastest([problem.model, ...files], data, "any", options);
  const [best] = ours.toSorted((a, b) => secondsOf(a, options) - secondsOf(b, options));
  const [authors, own] = [author, best].map((run) => secondsOf(bare, options) / secondsOf(run, options));
  const none = author.answer === undefined ? "the author's run does not end" : "the author gains nothing";
  const share = authors < LEAST_GAIN ? none : (Math.log(own) / Math.log(authors)).toFixed(2);
  return [data.map((file) => basename(file)).join(), ...[bare, author, best].map(shown), share];
}

async function corpus(step, folder, root, options) {
  const [rows, results] = [[], []];
  await withZ3(async (z3) => {
    for (const problem of problemsIn(root).filter(({ name }) => options.only?.includes(name) ?? true)) {
      progress(problem.name);
      const result = await kept(join(folder, `${problem.name}.json`), () =>
        judged(problem, folder, z3, options).catch((error) => {
          if (error instanceof InputError || error.name === "Timeout") return {};
          throw error;
        }),
      );
      if (!result.own) continue;
      const isTimed = step === "time" && result.candidate === "for all data";
      const times = isTimed
        ? await kept(join(folder, `${problem.name}-times.json`), () => timed(problem, result, options))
        : [];
      const confirmed = result.losses.map(({ isConfirmed }) => (isConfirmed ? "yes" : "NO")).join();
      rows.push([problem.name, result.own.join(", "), confirmed, result.candidate ?? "", ...times]);
      results.push(result);
    }
  });
  const header = ["problem", "its own breaking", "loss confirmed", "candidate"];
  console.log(
    markdownTable([...header, ...(step === "time" ? ["data", "without", "author", "tuned", "share"] : [])], rows, 9),
  );
  const judgedOnes = results.filter(({ own }) => own.some((judgement) => !judgement.endsWith("unknown")));
  const [general, guarded] = ["for all data", "guarded"].map((kind) =>
    results.filter(({ candidate }) => candidate === kind),
  );
  console.log(
    `\n${judgedOnes.length} of ${results.length} are judged. ${general.length} get a candidate for all data, and ${guarded.length} a guarded one.`,
  );
}

const program = withRunOptions(new Command("node bench/symmetry.mjs"))
  .argument("<step>", "cases, judge or time")
  .argument("<results>", "a folder")
  .argument("[corpus]", "a checkout of minizinc-benchmarks")
  .option("--limit <seconds>", "for loading, for judging and for proposing", parseSeconds, 20)
  .option("--only <problems...>", "folders of the corpus")
  .parse();
const [step, folder, root] = program.args;
mkdirSync(folder, { recursive: true });
await (step === "cases" ? cases(folder, program.opts()) : corpus(step, folder, root, program.opts()));
