/** The native solver beside the Gecode of the `minizinc` npm package, on the same model text. */
import { readFileSync } from "node:fs";
import { basename } from "node:path";
import { loadText } from "../dist/minizinc/load.js";
import { OfficialSession } from "../dist/minizinc/official/toolchain.js";
import { solve } from "../dist/solver/solve.js";
import { count, loadExample, markdownTable, pathOf, progress } from "./common.mjs";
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

/** Gecode's own clock for its search, which leaves out starting, compiling and posting. */
async function runGecode(session, text, all) {
  const args = ["--solver", "gecode", "--statistics", ...(all ? ["--all-solutions"] : []), "model.mzn"];
  const { code, messages, stderr } = await session.run(args, { "model.mzn": text });
  const statistics = Object.assign({}, ...messages.map((message) => message.statistics));
  if (code !== 0 || statistics.solveTime === undefined) throw new Error(`Gecode gave no result: ${stderr}`);
  return { solutions: statistics.solutions, failures: statistics.failures, seconds: statistics.solveTime };
}

const faster = (a, b) => (a && a.seconds <= b.seconds ? a : b);

export async function* gecode({ data, runs }) {
  const cases = [
    ...intervalCases(),
    ...(await Promise.all(data.filter((file) => /\.dzn$/i.test(file)).map(curriculumCase))),
  ];
  const session = new OfficialSession();
  const rows = [];
  try {
    for (const { title, text } of cases) {
      progress(`Gecode and the native solver: ${title}`);
      const { model } = await loadText(text);
      const all = model.goal.kind === "satisfy";
      let [ours, theirs] = [];
      for (let run = 0; run < runs; run++) {
        ours = faster(ours, solve(model, { all }));
        theirs = faster(theirs, await runGecode(session, text, all));
      }
      if (all && ours.solutions !== theirs.solutions) throw new Error(`the solvers disagree on ${title}`);
      const figures = [ours, theirs].flatMap(({ failures, seconds }) => [count(failures), seconds.toFixed(3)]);
      rows.push([title, ...figures, (ours.seconds / theirs.seconds).toFixed(2)]);
    }
  } finally {
    await session.close();
  }
  yield "## Beside Gecode";
  yield `Seconds of search, the fastest of ${runs} runs that take turns.`;
  yield markdownTable(
    ["model", "failures", "seconds", "Gecode's failures", "Gecode's seconds", "time / Gecode's"],
    rows,
  );
}
