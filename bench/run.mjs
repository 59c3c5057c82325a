/** `npm run bench`: runs sections of the benchmark, and prints them as Markdown. */
import { cpus } from "node:os";
import { Argument, Command } from "commander";
import { InputError } from "../dist/model/errors.js";
import { withRunOptions } from "./common.mjs";
import { gecode } from "./gecode.mjs";
import { growth, prove } from "./prove.mjs";
import { table1, table2 } from "./tables.mjs";
import { tune } from "./tune.mjs";
import { views } from "./views.mjs";

/** Each takes the options, and yields blocks of Markdown. */
const SECTIONS = { prove, growth, table1, table2, gecode, tune, views };

const program = withRunOptions(new Command("npm run bench --"))
  .description("Benchmarks of propred. Table 2 and the curriculum on Gecode need data for examples/curriculum.mzn.")
  .addArgument(
    new Argument("[words...]", `data files (.dzn), and sections: ${Object.keys(SECTIONS).join(", ")} (default: all)`),
  )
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
