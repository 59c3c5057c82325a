/** `npm run bench`: runs sections of the benchmark, and prints them as Markdown. */
import { cpus } from "node:os";
import { Argument, Command } from "commander";
import { parseCount, parseSeconds } from "../dist/cli/input.js";
import { InputError } from "../dist/model/errors.js";
import { gecode } from "./gecode.mjs";
import { growth, prove } from "./prove.mjs";
import { table1, table2 } from "./tables.mjs";
import { tune } from "./tune.mjs";
import { views } from "./views.mjs";

/** Each takes the options, and yields blocks of Markdown. */
const SECTIONS = { prove, growth, table1, table2, gecode, tune, views };

const program = new Command("npm run bench --")
  .description("Benchmarks of propred. Table 2 and the curriculum on Gecode need data for examples/curriculum.mzn.")
  .addArgument(
    new Argument("[words...]", `data files (.dzn), and sections: ${Object.keys(SECTIONS).join(", ")} (default: all)`),
  )
  .option("--cell-limit <seconds>", "time limit for one cell of a table", parseSeconds, 10)
  .option("--runs <n>", "runs of which the fastest counts, where solvers are compared", parseCount, 3)
  .option("--solver <id>", "for tune: a solver of the installed minizinc", "gecode")
  .option("--tune-limit <seconds>", "for tune: its --timeout", parseSeconds, 120)
  .parse();

const named = program.args.filter((word) => Object.hasOwn(SECTIONS, word));
const data = program.args.filter((word) => !named.includes(word));
const stray = data.find((word) => !/\.(dzn|json)$/i.test(word));
if (stray !== undefined) program.error(`${stray} is neither a section nor a data file`, { exitCode: 2 });

try {
  console.log(`Node ${process.version}, ${cpus().length} cores of ${cpus()[0].model.trim()}.\n`);
  for (const name of named.length > 0 ? named : Object.keys(SECTIONS)) {
    console.log(`## ${name}\n`);
    for await (const block of SECTIONS[name]({ ...program.opts(), data })) console.log(`${block}\n`);
  }
} catch (error) {
  if (!(error instanceof InputError)) throw error;
  program.error(error.message, { exitCode: 2 });
}
