/**
 * What the implied constraints gain on other data than they were made for. Each step keeps its results in a folder, and
 * resumes there.
 *
 * - `cases`: `tune` on three models, against the line that an expert would add.
 * - `propose`, then `time`: how many problems of a corpus get such a candidate, and how many gain from one.
 */
import { existsSync, mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { parseCount, parseSeconds } from "../dist/cli/input.js";
import { Deadline, inTime, Timeout } from "../dist/host/deadline.js";
import { withZ3 } from "../dist/host/z3/session.js";
import { assemble } from "../dist/minizinc/edit/assemble.js";
import { loadModel } from "../dist/minizinc/load.js";
import { InputError } from "../dist/model/errors.js";
import { changesOf, combined } from "../dist/rewrite/tune/change.js";
import { originalOf, propose } from "../dist/rewrite/tune/propose.js";
import { markdownTable, pathOf, progress } from "./common.mjs";
import { fastest, tuned } from "./minizinc.mjs";
import { problemsIn } from "./problems.mjs";

const KINDS = ["global", "addition", "bounds"];
const LEAST_GAIN = 1.5;
const MOST_TIMED = 3;
const fixture = (name) => pathOf(`../test/fixtures/implied/${name}`);

const CASES = {
  strip: {
    tuning: [],
    larger: [],
    // Its data is in its text.
    enlarge: (text) => text.replace("n = 10", "n = 11").replace("5,7];", "5,7,4];").replace("6,2];", "6,2,3];"),
    expert: 'include "cumulative.mzn"; constraint cumulative(x, w, h, top) /\\ cumulative(y, h, w, W);',
  },
  roster: {
    tuning: [fixture("roster-week.dzn")],
    larger: [fixture("roster-larger.dzn")],
    expert: "constraint sum(load) = days * sum(demand);",
  },
  shop: {
    tuning: [fixture("shop-5x3.dzn")],
    larger: [fixture("shop-6x4.dzn")],
    expert: `int: longest = sum(j in JOB, o in OP)(max(p[j, o, ..]));
      constraint makespan in 0..longest /\\ forall(j in JOB, o in OP)(s[j, o] <= longest /\\ d[j, o] in 1..max(p));
      constraint forall(k in MACHINE)(cumulative(array1d(s), array1d(d), [bool2int(v = k) | v in array1d(m)], 1));`,
  },
};

async function kept(file, compute) {
  if (!existsSync(file)) writeFileSync(file, JSON.stringify(await compute()));
  return JSON.parse(readFileSync(file, "utf8"));
}

const shown = ({ seconds, answer, objective, isRefused }) =>
  isRefused
    ? "fails"
    : answer === undefined
      ? `unfinished, at ${objective ?? "none"}`
      : `${seconds.toFixed(2)} s, ${answer}`;

async function cases(folder, options) {
  const rows = [];
  for (const [name, { tuning, larger, expert, enlarge = (text) => text }] of Object.entries(CASES)) {
    const [model, output] = [fixture(`${name}.mzn`), join(folder, `${name}-tuned.mzn`)];
    const row = await kept(join(folder, `${name}.json`), () => {
      const { changes = [], failure } = tuned(model, tuning, output, options);
      const original = readFileSync(model, "utf8");
      const files = [original, original + expert, readFileSync(output, "utf8")].map((text, k) => {
        writeFileSync(join(folder, `${name}-${k}.mzn`), enlarge(text));
        return join(folder, `${name}-${k}.mzn`);
      });
      return [
        name,
        failure ?? changes.map(({ kind }) => kind).join(", "),
        ...fastest(files, larger, "any", options).map(shown),
      ];
    });
    rows.push(row);
  }
  console.log(markdownTable(["model", "changes", "original", "expert", "tuned"], rows, 5));
}

/** The files of the candidates that hold for all data. */
async function proposed({ name, model, tuning }, folder, z3) {
  try {
    const loaded = await loadModel({ model, data: [tuning[0]] }, Deadline.after(10));
    const candidates = await inTime(Deadline.after(20), () =>
      propose(originalOf(loaded, { z3 }), Deadline.inForce, KINDS),
    );
    const general = (candidates ?? []).filter((changes) =>
      changes.every(({ justification }) => justification.argument),
    );
    return general.map((changes, k) => {
      const file = join(folder, `${name}-${k + 1}.mzn`);
      writeFileSync(file, assemble(loaded, changesOf(loaded, combined([], changes))));
      return file;
    });
  } catch (error) {
    if (error instanceof InputError || error instanceof Timeout) return [];
    throw error;
  }
}

/** The first few candidates run on the larger file for tuning, and the best of them on the larger of the others. */
function timed({ model, tuning, heldOut }, files, options) {
  const goal = /^[^%\n]*\bmaximize\b/m.test(readFileSync(model, "latin1")) ? 1 : -1;
  const secondsOf = ({ seconds, answer }) =>
    answer === undefined ? options.cellLimit : Math.min(seconds, options.cellLimit);
  const reached = ({ objective }) => (objective === undefined ? -Number.MAX_VALUE : goal * objective);
  const trials =
    files.length > 1 ? fastest(files.slice(0, MOST_TIMED), [tuning[1]], "any", { ...options, runs: 1 }) : [{}];
  const best = trials.toSorted(
    (a, b) => +a.isRefused - +b.isRefused || secondsOf(a) - secondsOf(b) || reached(b) - reached(a),
  )[0];
  const [before, after] = fastest([model, files[trials.indexOf(best)]], [heldOut[1]], "any", options);
  return { before, after, gain: secondsOf(before) / secondsOf(after) };
}

async function corpus(step, folder, root, options) {
  const [problems, rows] = [problemsIn(root), []];
  await withZ3(async (z3) => {
    for (const problem of problems) {
      progress(problem.name);
      const files = await kept(join(folder, `${problem.name}.json`), () => proposed(problem, folder, z3));
      const result = join(folder, `${problem.name}-${options.solver.replace(/.*\//, "")}.json`);
      if (files.length === 0) continue;
      rows.push({
        ...problem,
        files,
        ...(step === "time" && (await kept(result, () => timed(problem, files, options)))),
      });
    }
  });
  const row = ({ name, files, before, after, gain }) => [
    name,
    files.length,
    ...(before ? [shown(before), shown(after), gain.toFixed(2)] : []),
  ];
  console.log(markdownTable(["problem", "candidates", "original", "best candidate", "speed-up"], rows.map(row)));
  const gaining = rows.filter(({ gain }) => gain >= LEAST_GAIN).length;
  console.log(
    `\n${rows.length} of ${problems.length} problems get a candidate${step === "time" ? `, and ${gaining} gain ${LEAST_GAIN} times` : ""}.`,
  );
}

const program = new Command("node bench/implied.mjs")
  .argument("<step>", "cases, propose or time")
  .argument("<results>", "a folder")
  .argument("[corpus]", "a checkout of minizinc-benchmarks")
  .option("--solver <id>", "a solver of the installed minizinc", "gecode")
  .option("-f, --free-search", "run with free search")
  .option("--tune-limit <seconds>", "the --timeout of tune", parseSeconds, 120)
  .option("--cell-limit <seconds>", "the limit for one run of minizinc", parseSeconds, 10)
  .option("--runs <n>", "runs of which the fastest counts", parseCount, 3)
  .parse();
const [step, folder, root] = program.args;
mkdirSync(folder, { recursive: true });
await (step === "cases" ? cases(folder, program.opts()) : corpus(step, folder, root, program.opts()));
