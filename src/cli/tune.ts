/** `propred tune`: the user's model with the changes that make it measurably faster. */

import type { Command } from "commander";
import { Deadline } from "../host/deadline.js";
import { RUNNING_SECONDS } from "../rewrite/tune/account.js";
import type { Selection } from "../rewrite/tune/select.js";
import type { InputOptions } from "./input.js";
import { collect, defaultFolder, inputOf, parseSeconds, readModel, withExample, withInput } from "./input.js";
import { print, printJson, terminalOptions, warn, withProgress } from "./output.js";
import type { SolverFlags } from "./rewriting.js";
import { flagsOf, withSolverFlags, write, writtenLine } from "./rewriting.js";

interface Options extends InputOptions, SolverFlags, Selection {
  readonly output: string;
  readonly keep?: string[];
  readonly keepSearch?: boolean;
  readonly timeout: number;
  readonly json?: boolean;
}

async function run(files: string[], options: Options): Promise<void> {
  const [deadline, stop] = [Deadline.after(options.timeout), new AbortController()];
  process.once("SIGINT", () => stop.abort());
  const { output } = options;
  const [{ tune }, { proofsBeside }, { dataSetsOf }, { renderTuning }] = await Promise.all([
    import("../api/tune.js"),
    import("../api/output.js"),
    import("../minizinc/data-sets.js"),
    import("../report/tuning.js"),
  ]);

  const { account, written } = await withProgress(async (progress) => {
    const [{ input }, ...others] = dataSetsOf(inputOf(files, options));
    const loaded = await readModel(input, deadline, progress);
    const all = { ...options, flags: flagsOf(options), reuse: defaultFolder(input), signal: stop.signal };
    const tuned = await tune(loaded, others, output, { ...all, deadline, progress, warn });
    return { ...tuned, written: await write(loaded, tuned, output) };
  });

  if (options.json) return printJson({ ...account, written: written === "written" });
  const hasProofs = written === "written" && [...account.changes, account.combined].some((one) => one?.proof);
  const place = hasProofs ? `${output}, with its proofs in ${proofsBeside(output)}` : output;
  print(`${renderTuning(account, terminalOptions())}\n${writtenLine(written, place)}`);
}

export function register(program: Command): void {
  const command = withInput(
    program.command("tune").description("write the model with the changes that make it measurably faster"),
  ).requiredOption("-o, --output <file>", "the model to write; never one of the inputs");
  withSolverFlags(command)
    .option("--keep <name>", "leave this constraint as it is (repeatable)", collect)
    .option("--keep-search", "leave the search annotations as they are")
    .option("--try <kinds>", "race only these kinds of change, such as table,symmetry,lns (repeatable)", collect)
    .option("--break-symmetry", "in a satisfaction problem too, leave out solutions that are symmetric to others")
    .option("--keep-solutions", "remove no solution, even where the optimum stays")
    .option("-a, --all-solutions", "time the search for all solutions, not for the first")
    .option("--timeout <seconds>", "limit for the whole run", parseSeconds, RUNNING_SECONDS)
    .option("--json", "print the changes and their gains as JSON")
    .action((files, options) => Deadline.never.enforce(() => run(files, options)));
  withExample(command, 'propred tune examples/all-interval.mzn -D "n=11" -o fast.mzn');
}
