/**
 * What `tune` gains on data that it has not seen: it tunes each problem on two data files, and plain `minizinc` then runs the
 * original and the written file on two others. The folder of results keeps each written file, and a run resumes there.
 */
import { basename, join } from "node:path";
import { Command } from "commander";
import { parseCount, parseSeconds } from "../dist/cli/input.js";
import { CHANGE_KINDS } from "../dist/rewrite/tune/change.js";
import { kept, markdownTable, progress, withRunOptions } from "./common.mjs";
import { fastest, goalOf, secondsOf, tuned } from "./minizinc.mjs";
import { problemsIn } from "./problems.mjs";

const LEAST_GAIN = 1.5;
const PROVED = CHANGE_KINDS.filter((kind) => kind !== "search");
/** The kinds that are also counted together. */
const GROUPS = {
  "views and implied constraints": ["view", "global", "addition", "bounds"],
  "symmetry and dominance": ["symmetry", "dominance"],
  "all proved changes": PROVED,
};

function measured({ name, model, tuning, heldOut }, output, options) {
  const start = performance.now();
  const { changes = [], ...account } = tuned(model, tuning, output, options);
  const seconds = (performance.now() - start) / 1000;
  const runs = (changes.length > 0 ? heldOut : []).map((file) => {
    const [before, after] = fastest([model, output], [file], "any", options);
    return { data: basename(file), before, after };
  });
  return { name, goal: goalOf(model), seconds, cellLimit: options.cellLimit, changes, ...account, runs };
}

/** It is a lower bound where the original did not end, and 1 where neither did. */
function gainOf({ runs, cellLimit }) {
  const gains = runs.map(({ before, after }) => secondsOf(before, { cellLimit }) / secondsOf(after, { cellLimit }));
  return gains.reduce((total, gain) => total * gain ** (1 / runs.length), 1);
}

/** Counts problems, not candidates. */
function kindsTable(done) {
  const row = ([title, kinds]) => {
    const having = (stage) => done.filter(({ candidates }) => kinds.some((kind) => candidates.kinds[kind]?.[stage]));
    const written = done.filter(({ changes }) => changes.some(({ kind }) => kinds.includes(kind)));
    const gaining = written.filter((one) => gainOf(one) >= LEAST_GAIN);
    const alone = gaining.filter(({ changes }) => changes.every(({ kind }) => kinds.includes(kind)));
    return [title, ...[having("proposed"), having("tried"), written, gaining, alone].map(({ length }) => length)];
  };
  const rows = [...CHANGE_KINDS.map((kind) => [kind, [kind]]), ...Object.entries(GROUPS)].map(row);
  return markdownTable(["problems with", "proposed", "tried", "kept", `gain ${LEAST_GAIN} times`, "by it alone"], rows);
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
    gainOf(one).toFixed(2),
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
    const gains = members.map((one) => gainOf(one));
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
  yield kindsTable(done);
  yield `The longest tune took ${Math.max(...done.map(({ seconds }) => seconds)).toFixed(1)} s of ${options.tuneLimit}.`;
  yield `${done.filter(({ advice }) => advice.length > 0).length} of ${done.length} problems got advice.`;
  for (const { name, failure } of all) if (failure) yield `${name} was not tuned: ${failure}`;
}

const program = withRunOptions(new Command("node bench/held-out.mjs"))
  .argument("<corpus>", "a checkout of minizinc-benchmarks")
  .argument("<results>", "a folder, one for each solver")
  .option("--every <n>", "take every nth problem", parseCount, 1)
  .option("--only <names...>", "take only these of them")
  .option("--stop-after <seconds>", "start no problem after this", parseSeconds, Infinity)
  .parse();
const [[corpus, folder], options] = [program.args, program.opts()];

const problems = problemsIn(corpus).filter(
  ({ name }, i) => i % options.every === 0 && (options.only?.includes(name) ?? true),
);
const results = [];
for (const problem of problems) {
  if (performance.now() > 1000 * options.stopAfter) break;
  progress(problem.name);
  const stem = join(folder, problem.name);
  results.push(await kept(`${stem}.json`, () => measured(problem, `${stem}.mzn`, options)));
}
console.log(`${results.length} of ${problems.length} problems\n`);
for (const block of report(results, options)) console.log(`${block}\n`);
