/** The native solver beside the Gecode of the `minizinc` npm package, on the same model text. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { OfficialSession } from "../dist/host/minizinc/toolchain.js";
import { loadText } from "../dist/minizinc/load.js";
import { count, cpuSeconds, loadExample, markdownTable, pathOf, progress, timedSolve } from "./common.mjs";
import { CURRICULUM_MODELS } from "./paper.mjs";

function intervalCases() {
  const text = `${readFileSync(pathOf("all-interval-table.mzn"), "utf8")}\nn = 13;\n`;
  return [
    { title: "all-interval opt, n = 13", text },
    { title: "the same, `inverse :: domain`", text: text.replaceAll(/(inverse\(\w, \w\))/g, "$1 :: domain") },
  ];
}

async function curriculumCase(file) {
  const { model } = await loadExample("curriculum", { data: [file] });
  const spans = model.items.filter(({ name }) => CURRICULUM_MODELS.opt.without.includes(name)).map(({ span }) => span);
  const reduced = spans.reduceRight(
    (text, { start, end }) => text.slice(0, start) + text.slice(end),
    spans[0].file.text,
  );
  return { title: `curriculum opt, ${basename(file)}`, text: `${reduced}\n${readFileSync(file, "utf8")}` };
}

async function runGecode(session, text, flags) {
  const start = cpuSeconds();
  const { code, messages, stderr } = await session.run(["--solver", "gecode", ...flags, "model.mzn"], {
    "model.mzn": text,
  });
  const seconds = cpuSeconds() - start;
  if (code !== 0) throw new Error(`Gecode gave no result: ${stderr}`);
  const { failures } = Object.assign({}, ...messages.map((message) => message.statistics));
  return { seconds, failures, solutions: messages.filter(({ type }) => type === "solution").length };
}

/**
 * This build of Gecode reports no time of its own. So its time is that of a whole run, less that of compiling the model
 * alone, and less that of printing as many solutions of a trivial model.
 */
async function measure(session, text, runs) {
  const { model } = await loadText(text);
  const all = model.goal.kind === "satisfy";
  const flags = ["--statistics", ...(all ? ["--all-solutions", "--non-unique"] : [])];
  const trivial = (solutions) => `var 1..${solutions}: k; solve satisfy; output [];`;
  const best = {};
  const steps = {
    ours: () => timedSolve(model, { all }),
    whole: () => runGecode(session, text, flags),
    compiling: () => runGecode(session, text, ["--compile"]),
    printing: () => runGecode(session, trivial(best.whole.solutions), flags),
    idle: () => runGecode(session, trivial(1), flags),
  };
  for (let run = 0; run < runs; run++) {
    for (const [name, step] of Object.entries(steps)) {
      const result = await step();
      if (!best[name] || result.seconds < best[name].seconds) best[name] = result;
    }
  }
  const { ours, whole, compiling, printing, idle } = best;
  if (all && ours.solutions !== whole.solutions) throw new Error("the solvers find different numbers of solutions");
  const seconds = whole.seconds - compiling.seconds - Math.max(0, printing.seconds - idle.seconds);
  return [ours, { failures: whole.failures, seconds }];
}

/** Below this, the difference that stands for Gecode's time is mostly noise. */
const LEAST_SECONDS = 0.1;

export async function* gecode({ data, runs }) {
  const curricula = await Promise.all(data.filter((file) => /\.dzn$/i.test(file)).map(curriculumCase));
  const session = new OfficialSession();
  const rows = [];
  try {
    for (const { title, text } of [...intervalCases(), ...curricula]) {
      progress(`Gecode and the native solver: ${title}`);
      const [ours, theirs] = await measure(session, text, runs);
      const [seconds, ratio] =
        theirs.seconds < LEAST_SECONDS
          ? [`under ${LEAST_SECONDS}`, "—"]
          : [theirs.seconds.toFixed(2), (ours.seconds / theirs.seconds).toFixed(2)];
      rows.push([title, count(ours.failures), ours.seconds.toFixed(2), count(theirs.failures), seconds, ratio]);
    }
  } finally {
    await session.close();
  }
  yield `Processor seconds of search, the least of ${runs} runs that take turns.`;
  yield markdownTable(
    ["model", "failures", "seconds", "Gecode's failures", "Gecode's seconds", "time / Gecode's"],
    rows,
  );
}
