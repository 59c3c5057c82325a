/**
 * What `tune` gains on data that it has not seen: it tunes each problem on two data files, and plain `minizinc` then runs the
 * original and the written file on two others. Results are appended to a file, so a run resumes where the last one stopped.
 */
import { appendFileSync, existsSync, mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { basename, join } from "node:path";
import { Command } from "commander";
import { parseCount, parseSeconds } from "../dist/cli/input.js";
import { markdownTable, progress } from "./common.mjs";
import { fastest, tuned } from "./minizinc.mjs";
import { problemsIn } from "./problems.mjs";

function measured({ name, model, tuning, heldOut }, options) {
  const folder = mkdtempSync(join(tmpdir(), "propred-bench-"));
  try {
    const output = join(folder, "tuned.mzn");
    const { failure, changes = [], advice = [], results } = tuned(model, tuning, output, options);
    const goal = /^[^%\n]*\bmaximize\b/m.test(readFileSync(model, "latin1")) ? 1 : -1;
    const runs = (changes.length > 0 ? heldOut : []).map((file) => {
      const [before, after] = fastest([model, output], [file], "any", options);
      return { data: basename(file), before, after };
    });
    return { name, failure, goal, changes, advice, results, runs };
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** A run that did not end counts as the limit, so a speed-up is a lower bound, and is 1 where neither ended. */
function gainOf({ runs }, { cellLimit }) {
  const secondsOf = ({ seconds, answer }) => (answer === undefined ? cellLimit : Math.min(seconds, cellLimit));
  return runs.reduce(
    (total, { before, after }) => total * (secondsOf(before) / secondsOf(after)) ** (1 / runs.length),
    1,
  );
}

/** What a time does not tell. */
function remarkOn({ before, after }, goal) {
  if (after.isRefused && !before.isRefused) return "FAILS";
  if (before.answer !== undefined && after.answer !== undefined)
    return before.answer === after.answer ? "" : "ANOTHER ANSWER";
  if (before.count > 0 && after.count === 0) return "LOSES ALL SOLUTIONS";
  if (before.answer !== undefined || after.answer !== undefined)
    return after.answer === undefined ? "no longer ends" : "now ends";
  if (before.objective === after.objective) return "neither ends";
  const isBetter = before.objective === undefined || goal * (after.objective - before.objective) > 0;
  return `${isBetter ? "better" : "worse"}: ${after.objective} against ${before.objective ?? "none"}`;
}

function* report(all, options) {
  const done = all.filter(({ failure }) => !failure);
  const kindsOf = ({ changes }) => [...new Set(changes.map(({ kind }) => kind))];
  const classOf = (one) =>
    ["unchanged", "search", "proved", "both"][
      +kindsOf(one).includes("search") + 2 * kindsOf(one).some((kind) => kind !== "search")
    ];
  const changed = done.filter(({ changes }) => changes.length > 0);
  const row = (one) => [
    one.name,
    kindsOf(one).join(", "),
    one.runs.map((run) => remarkOn(run, one.goal) || "both end").join("; "),
    gainOf(one, options).toFixed(2),
  ];
  yield markdownTable(["problem", "changes", "on the two other files", "speed-up"], changed.map(row), 3);

  const bands = [
    [0, 1 / 1.2],
    [1 / 1.2, 1.2],
    [1.2, 2],
    [2, 10],
    [10, Infinity],
  ];
  const summary = (title, members) => {
    const gains = members.map((one) => gainOf(one, options));
    const mean = Math.exp(gains.reduce((total, gain) => total + Math.log(gain), 0) / gains.length);
    const counts = bands.map(([low, high]) => gains.filter((gain) => low <= gain && gain < high).length);
    return [title, members.length, ...counts, members.length > 0 ? mean.toFixed(2) : ""];
  };
  const classes = ["search", "proved", "both", "unchanged"].map((title) =>
    summary(
      title,
      done.filter((one) => classOf(one) === title),
    ),
  );
  const header = [
    "changes",
    "problems",
    "over 20% worse",
    "about the same",
    "1.2 to 2",
    "2 to 10",
    "over 10",
    "geometric mean",
  ];
  yield markdownTable(header, [...classes, summary("all", done)]);
  yield `${done.filter(({ advice }) => advice.length > 0).length} of ${done.length} problems got advice.`;
  for (const { name, failure } of all) if (failure) yield `${name} was not tuned: ${failure}`;
}

const program = new Command("node bench/held-out.mjs")
  .argument("<corpus>", "a checkout of minizinc-benchmarks")
  .argument("<results>", "the file of results, one for each solver")
  .option("--solver <id>", "a solver of the installed minizinc", "gecode")
  .option("-f, --free-search", "tune and run with free search")
  .option("--every <n>", "take every nth problem", parseCount, 1)
  .option("--tune-limit <seconds>", "the --timeout of tune", parseSeconds, 120)
  .option("--cell-limit <seconds>", "the limit for one run of minizinc", parseSeconds, 10)
  .option("--runs <n>", "runs of which the fastest counts, where they take under a second", parseCount, 3)
  .option("--stop-after <seconds>", "start no problem after this", parseSeconds, Infinity)
  .parse();
const [[corpus, file], options] = [program.args, program.opts()];

const results = existsSync(file)
  ? readFileSync(file, "utf8")
      .trim()
      .split("\n")
      .map((line) => JSON.parse(line))
  : [];
const problems = problemsIn(corpus).filter((_, i) => i % options.every === 0);
for (const problem of problems) {
  if (results.some(({ name }) => name === problem.name) || performance.now() > 1000 * options.stopAfter) continue;
  progress(problem.name);
  results.push(measured(problem, options));
  appendFileSync(file, `${JSON.stringify(results.at(-1))}\n`);
}
console.log(`${results.length} of ${problems.length} problems\n`);
for (const block of report(results, options)) console.log(`${block}\n`);
