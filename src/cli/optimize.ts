/** `propred optimize`: the user's model with the removal plan applied. */

import type { Command } from "commander";
import { Option } from "commander";
import { Deadline } from "../model/deadline.js";
import { printable } from "../report/document.js";
import type { RealSolver } from "../rewrite/optimize/strength.js";
import type { InputOptions } from "./input.js";
import {
  collect,
  DEFAULT_TIMEOUT,
  hasOwnTimeout,
  inputOf,
  parseCount,
  parseSeconds,
  readModel,
  withExample,
  withInput,
} from "./input.js";
import { print, printJson, terminalOptions, uninterrupted, withProgress } from "./output.js";
import { earlierProofs } from "./reuse.js";
import { tuneForShortRuns } from "./v8.js";

/** Of the time, what checking an earlier proof folder may take. If that fails, the rest must do for proving. */
const REUSE_SHARE = 0.4;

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
  const { output, keep, guards } = options;
  const deadline = Deadline.after(options.timeout);
  const input = inputOf(files, options);
  const { Z3 } = await import("../host/z3/session.js");
  const z3 = new Z3(options.jobs);
  const [{ optimizeFor }, { writeAtomically }, { renderOptimization }] = await Promise.all([
    import("../rewrite/optimize/file.js"),
    import("../rewrite/optimize/output.js"),
    import("../report/optimization.js"),
  ]);

  const account = await withProgress(async (progress) => {
    const loaded = await readModel(input, deadline, progress);
    const { provedIn } = await import("../api/reuse.js");
    const reused = await earlierProofs(loaded, { z3, keep, deadline: deadline.share(REUSE_SHARE), progress });
    const { account, bytes } = await optimizeFor(loaded, output, {
      z3,
      keep,
      guards,
      proved: reused && provedIn(reused),
      solver: options.solver,
      deadline,
      persist: hasOwnTimeout(command),
      progress,
    });
    await uninterrupted(() => writeAtomically(output, bytes));
    return account;
  }).finally(() => z3.close());

  if (options.json) printJson(account);
  else print(`${renderOptimization(account, terminalOptions())}\nWritten: ${printable(output)}`);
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
