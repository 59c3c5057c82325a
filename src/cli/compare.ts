/** `propred compare`: the original and the optimized model side by side on a real solver. */
import type { Command } from "commander";
import { Option } from "commander";
import { Deadline } from "../model/deadline.js";
import type { Conclusion } from "../optimize/compare.js";
import type { InputOptions } from "./input.js";
import { collect, inputOf, parseCount, parseSeconds, readModel, withExample, withInput } from "./input.js";
import { print, printJson, terminalOptions, withProgress } from "./output.js";

interface Options extends InputOptions {
  readonly solver: string;
  readonly minizinc?: string;
  readonly keep?: string[];
  readonly runs?: number;
  readonly timeout: number;
  readonly json?: boolean;
}

const DEFAULT_TIMEOUT = 120;
/** The rest of the time is the solver's. */
const OPTIMIZING_SHARE = 0.5;
const EXIT_CODES: Partial<Record<Conclusion, number>> = { different: 1, "time-out": 2, error: 2 };

async function run(files: string[], options: Options): Promise<void> {
  const { solver, keep, runs } = options;
  const deadline = Deadline.after(options.timeout);
  const input = inputOf(files, options);
  const [{ Z3 }, { optimize }, { compare }, { openMiniZinc }, report] = await Promise.all([
    import("../smt/session.js"),
    import("../optimize/optimize.js"),
    import("../optimize/compare.js"),
    import("../optimize/solvers.js"),
    import("../report/optimization.js"),
  ]);

  const { account, comparison } = await withProgress(async (progress) => {
    const minizinc = await openMiniZinc(options.minizinc, deadline);
    const loaded = await readModel(input, deadline, progress);
    const z3 = new Z3();
    const proving = { z3, keep, progress, deadline: deadline.share(OPTIMIZING_SHARE) };
    const { account, changes } = await optimize(loaded, proving).finally(() => z3.close());
    const running = compare(loaded, changes, { minizinc, solver, runs, deadline, progress });
    return { account, comparison: await running.finally(() => minizinc.close()) };
  });

  const view = terminalOptions();
  if (options.json) printJson({ ...comparison, ...account });
  else print(`${report.renderOptimization(account, view)}\n${report.renderComparison(comparison, view)}`);
  process.exitCode = EXIT_CODES[comparison.conclusion];
}

export function register(program: Command): void {
  const command = withInput(
    program.command("compare").description("run the original and the optimized model on a real solver"),
  )
    .addOption(new Option("--solver <name>", "the solver").choices(["gecode", "chuffed"]).default("gecode"))
    .option("--minizinc <path>", "an installed MiniZinc to run, in place of the embedded one")
    .option("--keep <name>", "do not remove this constraint (repeatable)", collect)
    .option("--runs <n>", "runs of each model, as far as the time allows (default: 5)", parseCount)
    .option("--timeout <seconds>", "limit for the whole run", parseSeconds, DEFAULT_TIMEOUT)
    .option("--json", "print the figures as JSON")
    .action(run);
  withExample(command, 'propred compare examples/all-interval.mzn -D "n=11"');
}
