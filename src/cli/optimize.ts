/** `propred optimize`: the user's model with the removal plan applied. */

import type { Command } from "commander";
import { Option } from "commander";
import { Deadline } from "../host/deadline.js";
import type { RealSolver } from "../rewrite/optimize/strength.js";
import type { InputOptions } from "./input.js";
import {
  alternativesOf,
  collect,
  DEFAULT_TIMEOUT,
  defaultFolder,
  hasOwnTimeout,
  inputOf,
  parseCount,
  parseSeconds,
  readModel,
  withExample,
  withInput,
} from "./input.js";
import { print, printJson, terminalOptions, warn, withProgress } from "./output.js";
import { write, writtenLine } from "./rewriting.js";
import { tuneForShortRuns } from "./v8.js";

interface Options extends InputOptions {
  readonly output: string;
  readonly keep?: string[];
  readonly guards: boolean;
  readonly solver?: RealSolver;
  readonly jobs?: number;
  readonly timeout: number;
  readonly json?: boolean;
}

async function run(files: string[], options: Options, command: Command): Promise<void> {
  tuneForShortRuns();
  const deadline = Deadline.after(options.timeout);
  const [input, ...further] = await alternativesOf(inputOf(files, options));
  const [{ optimize }, { renderOptimization }] = await Promise.all([
    import("../api/optimize.js"),
    import("../report/optimization.js"),
  ]);
  const { account, written } = await withProgress(async (progress) => {
    const loaded = await readModel(input, deadline, progress);
    const others = [];
    for (const other of further) others.push(await readModel(other, deadline, progress));
    const all = {
      ...options,
      others,
      reuse: defaultFolder(input),
      persist: hasOwnTimeout(command),
      deadline,
      progress,
      warn,
    };
    const optimized = await optimize(loaded, options.output, all);
    return { ...optimized, written: await write(loaded, optimized, options.output) };
  });

  if (options.json) printJson({ ...account, written: written === "written" });
  else print(`${renderOptimization(account, terminalOptions())}\n${writtenLine(written, options.output)}`);
}

export function register(program: Command): void {
  const command = withInput(
    program.command("optimize").description("write the model without its redundant constraints"),
  )
    .requiredOption("-o, --output <file>", "the model to write; never one of the inputs")
    .option("--keep <name>", "do not remove this constraint (repeatable)", collect)
    .addOption(new Option("--solver <name>", "plan for this solver's propagators").choices(["gecode", "chuffed"]))
    .option("--jobs <n>", "threads for Z3 (default: 1)", parseCount)
    .option("--no-guards", "delete outright; other data may then get other solutions")
    .option(
      "--timeout <seconds>",
      "limit for the whole run; what is undecided by then stays",
      parseSeconds,
      DEFAULT_TIMEOUT,
    )
    .option("--json", "print what was changed as JSON")
    .action(run);
  withExample(command, 'propred optimize examples/all-interval.mzn -D "n=10" -o fast.mzn');
}
