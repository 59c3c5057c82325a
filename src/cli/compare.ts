/** `propred compare`: a model and a variant of it side by side on a real solver. */

import type { Command } from "commander";
import { Option } from "commander";
import { Deadline } from "../host/deadline.js";
import type { Conclusion } from "../rewrite/measure/compare.js";
import { RUNNING_SECONDS } from "../rewrite/tune/account.js";
import type { InputOptions } from "./input.js";
import {
  collect,
  defaultFolder,
  inputOf,
  parseCount,
  parseSeconds,
  readModel,
  withExample,
  withInput,
} from "./input.js";
import { print, printJson, terminalOptions, warn, withProgress } from "./output.js";
import type { SolverFlags } from "./rewriting.js";
import { flagsOf, withSolverFlags } from "./rewriting.js";

interface Options extends InputOptions, SolverFlags {
  readonly without?: string[];
  readonly with?: string;
  readonly keep?: string[];
  readonly runs?: number;
  readonly timeout: number;
  readonly json?: boolean;
}

const EXIT_CODES: Partial<Record<Conclusion, number>> = { different: 1, "time-out": 2, error: 2 };

async function run(files: string[], options: Options): Promise<void> {
  const deadline = Deadline.after(options.timeout);
  const input = inputOf(files, options);
  const [{ compare }, { renderComparison }, { renderOptimization }, { renderSections }] = await Promise.all([
    import("../api/compare.js"),
    import("../report/comparison.js"),
    import("../report/optimization.js"),
    import("../report/terminal.js"),
  ]);
  const {
    account,
    comparison,
    solutions = [],
  } = await withProgress((progress) => {
    const all = { ...options, flags: flagsOf(options), reuse: defaultFolder(input), deadline, progress, warn };
    return compare(input, () => readModel(input, deadline, progress), all);
  });

  const view = terminalOptions();
  if (options.json) printJson({ ...comparison, ...account });
  else print(`${account ? `${renderOptimization(account, view)}\n` : ""}${renderComparison(comparison, view)}`);
  if (!options.json && solutions.length > 0) print(`\n${renderSections(solutions, view)}`);
  process.exitCode = EXIT_CODES[comparison.conclusion] ?? 0;
}

export function register(program: Command): void {
  const without = new Option("--without <names>", "compare with the model less these constraints (repeatable)");
  const other = new Option("--with <model>", "compare with this model, on the same data");
  const command = withInput(
    program.command("compare").description("run a model and its optimized form, or another variant, on a real solver"),
  )
    .addOption(without.argParser<string[]>(collect).conflicts("keep"))
    .addOption(other.conflicts(["without", "keep"]));
  withSolverFlags(command)
    .option("--keep <name>", "do not remove this constraint (repeatable)", collect)
    .option("--runs <n>", "timed runs of each model, as far as the time allows (default: 5)", parseCount)
    .option("--timeout <seconds>", "limit for the whole run", parseSeconds, RUNNING_SECONDS)
    .option("--json", "print the figures as JSON")
    .action(run);
  withExample(command, 'propred compare examples/all-interval.mzn -D "n=11" --without IY3');
}
