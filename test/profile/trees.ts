import { execFile } from "node:child_process";
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { promisify } from "node:util";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { oneLine, replacement } from "../../src/minizinc/edit/edits.js";
import { changesWithout } from "../../src/minizinc/edit/without.js";
import { jobOf } from "../../src/minizinc/run/job.js";
import { EXECUTABLE } from "../support/stock-gecode.js";

/** Search on native stock Gecode. A model is compiled once, and its FlatZinc is then run under each branching. */

const BRANCHINGS = [
  "input_order,indomain_min",
  "first_fail,indomain_min",
  "anti_first_fail,indomain_max",
  "smallest,indomain_split",
];
const MOST_NODES = 20_000;
const MOST_MS = 150_000;
const run = promisify(execFile);

/** The model without these constraints, and with another search. With further items, its objective is only a term. */
export function variant(loaded, without, search, items = "") {
  const { solve } = loaded.program;
  const objective = solve?.objective && oneLine(solve.objective.span);
  const goal = objective && !items ? `${solve.goal} ${objective}` : "satisfy";
  const term = objective && items ? `any: propred_objective :: add_to_output = ${objective};` : "";
  const edits = [...changesWithout(loaded, without).changes.edits, ...(solve ? [replacement(solve.span, "")] : [])];
  const appendix = [items, term, `solve :: seq_search([${search}]) ${goal};`];
  return jobOf(assemble(loaded, { edits, appendix }), loaded);
}

async function inFolder(configuration, { files, args }, use, nodes = MOST_NODES) {
  const cwd = mkdtempSync(join(tmpdir(), "propred-"));
  try {
    for (const [name, text] of Object.entries(files)) writeFileSync(join(cwd, name), text);
    await run("minizinc", ["--solver", configuration, "-c", "--no-output-ozn", "--fzn", "m.fzn", ...args], {
      cwd,
      timeout: MOST_MS,
    });
    // MiniZinc 2.6 sometimes puts these on a literal, where Gecode cannot read them.
    const flat = readFileSync(join(cwd, "m.fzn"), "utf8").replace(/:: *mzn_\w+_name\("[^"]*"\)/g, "");
    return await use(async (branching) => {
      writeFileSync(
        join(cwd, "run.fzn"),
        flat.replace(/(int_search\([^()]*)input_order,indomain_min/, `$1${branching}`),
      );
      const flags = ["-a", "-s", "-node", `${nodes}`, "run.fzn"];
      const { stdout } = await run(EXECUTABLE, flags, { cwd, maxBuffer: 2 ** 28, timeout: MOST_MS });
      const count = (name) => Number(new RegExp(`${name}=(\\d+)`).exec(stdout)[1]);
      return { solutions: count("solutions"), failures: count("failures") };
    });
  } finally {
    rmSync(cwd, { recursive: true });
  }
}

/** The solutions and failures under each branching over all the variables. */
export function trees(configuration, loaded, without, nodes = MOST_NODES) {
  const named = (isSet) =>
    [...loaded.model.arrays].flatMap(([name, [first]]) => {
      const variable = loaded.model.variables[first];
      if (!variable || (variable.kind === "set") !== isSet || !variable.name.startsWith(name)) return [];
      const each = (term) => (variable.kind === "bool" ? `bool2int(${term})` : term);
      return variable.name === name ? `[${each(name)}]` : `[${each("propred_v")} | propred_v in ${name}]`;
    });
  const search = [
    ...(named(false).length > 0 ? [`int_search(${named(false).join(" ++ ")}, input_order, indomain_min)`] : []),
    ...(named(true).length > 0 ? [`set_search(${named(true).join(" ++ ")}, input_order, indomain_min)`] : []),
  ];
  return inFolder(
    configuration,
    variant(loaded, without, search),
    async (solve) => {
      const results = [];
      for (const branching of BRANCHINGS) results.push(await solve(branching));
      return results;
    },
    nodes,
  );
}

export const runOnGecode = (configuration, job) => inFolder(configuration, job, (solve) => solve(BRANCHINGS[0]));
