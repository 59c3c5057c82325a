/** What `tune` makes of three models, against the lines that an expert would add, on larger data. It resumes in its folder. */
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { kept, markdownTable, pathOf, withRunOptions } from "./common.mjs";
import { fastest, shown, tuned } from "./minizinc.mjs";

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

const program = withRunOptions(new Command("node bench/implied.mjs").argument("<results>", "a folder")).parse();
mkdirSync(program.args[0], { recursive: true });
await cases(program.args[0], program.opts());
