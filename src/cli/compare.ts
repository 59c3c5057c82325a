/** `propred compare`: a model and a variant of it side by side on a real solver. */

import type { Command } from "commander";
import { Option } from "commander";
import type { Changes } from "../minizinc/edit/assemble.js";
import type { Input, Loaded } from "../minizinc/load.js";
import { Deadline } from "../model/deadline.js";
import type { Against } from "../report/comparison.js";
import type { CompareOptions, Comparison, Contest } from "../rewrite/measure/compare.js";
import type { Optimization } from "../rewrite/optimize/optimize.js";
import type { InputOptions } from "./input.js";
import { collect, inputOf, parseCount, parseSeconds, readModel, withExample, withInput } from "./input.js";
import { print, printJson, terminalOptions, withProgress } from "./output.js";
import { earlierProofs } from "./reuse.js";

interface Options extends InputOptions {
  readonly solver: string;
  readonly minizinc?: string;
  readonly without?: string[];
  readonly with?: string;
  readonly keep?: string[];
  readonly runs?: number;
  readonly timeout: number;
  readonly json?: boolean;
}

/** The two models, and how the second came about. */
interface Prepared {
  readonly contest: Contest;
  readonly against?: Against;
  readonly account?: Optimization;
}

const DEFAULT_TIMEOUT = 120;
/** The rest of the time is the solver's. */
const OPTIMIZING_SHARE = 0.5;

async function contestOf(loaded: Loaded, changes: Changes): Promise<Contest> {
  const [{ assemble }, { instanceOf, jobOf }] = await Promise.all([
    import("../minizinc/edit/assemble.js"),
    import("../minizinc/run/job.js"),
  ]);
  const instance = instanceOf(loaded);
  return {
    original: jobOf(assemble(loaded, { edits: [], appendix: [] }), instance),
    // Its lines are not those of the user's file.
    optimized: jobOf(assemble(loaded, changes), { ...instance, names: undefined }),
    goal: loaded.model.goal.kind,
    unchanged: changes.edits.length === 0,
  };
}

async function prepare(input: Input, options: Options, running: CompareOptions): Promise<Prepared> {
  const { deadline, progress } = running;
  if (options.with !== undefined) {
    const { pairOf } = await import("../rewrite/measure/pair.js");
    const contest = await pairOf(input, options.with, running);
    return { contest, against: { with: options.with, variables: contest.variables } };
  }
  const loaded = await readModel(input, deadline, progress);
  if (options.without) {
    const { changesWithout } = await import("../minizinc/edit/without.js");
    const { changes, names } = changesWithout(loaded, options.without);
    return { contest: await contestOf(loaded, changes), against: { without: names } };
  }
  const [{ Z3 }, { optimize }] = await Promise.all([
    import("../host/z3/session.js"),
    import("../rewrite/optimize/optimize.js"),
  ]);
  const z3 = new Z3();
  const proving = { z3, keep: options.keep, progress, deadline: deadline.share(OPTIMIZING_SHARE) };
  const { provedIn } = await import("../api/reuse.js");
  const reused = await earlierProofs(loaded, proving);
  const { account, changes } = await optimize(loaded, { ...proving, proved: reused && provedIn(reused) }).finally(() =>
    z3.close(),
  );
  return { contest: await contestOf(loaded, changes), account };
}

/** A comparison at an equal budget answers `--without` and `--with`. It does not vouch for an optimized model. */
function exitCodeOf({ conclusion, budget }: Comparison, against: Against | undefined): number {
  if (conclusion === "different") return 1;
  return conclusion === "error" || (conclusion === "time-out" && !(budget && against)) ? 2 : 0;
}

async function run(files: string[], options: Options): Promise<void> {
  const deadline = Deadline.after(options.timeout);
  const input = inputOf(files, options);
  const [{ compare }, { openMiniZinc, solverOf }, { renderComparison }, { renderOptimization }] = await Promise.all([
    import("../rewrite/measure/compare.js"),
    import("../minizinc/run/installed.js"),
    import("../report/comparison.js"),
    import("../report/optimization.js"),
  ]);

  const { account, against, comparison } = await withProgress(async (progress) => {
    const minizinc = await openMiniZinc(options.minizinc, deadline);
    try {
      const running = { minizinc, solver: solverOf(minizinc, options.solver), runs: options.runs, deadline, progress };
      const prepared = await prepare(input, options, running);
      return { ...prepared, comparison: await compare(prepared.contest, running) };
    } finally {
      await minizinc.close();
    }
  });

  const [view, shown] = [terminalOptions(), { ...comparison, ...against }];
  if (options.json) printJson({ ...shown, ...account });
  else print(`${account ? `${renderOptimization(account, view)}\n` : ""}${renderComparison(shown, view)}`);
  process.exitCode = exitCodeOf(comparison, against);
}

export function register(program: Command): void {
  const without = new Option("--without <names>", "compare with the model less these constraints (repeatable)");
  const other = new Option("--with <model>", "compare with this model, on the same data");
  const command = withInput(
    program.command("compare").description("run a model and its optimized form, or another variant, on a real solver"),
  )
    .addOption(without.argParser<string[]>(collect).conflicts("keep"))
    .addOption(other.conflicts(["without", "keep"]))
    .option("--solver <id>", "gecode, chuffed, or any solver of the --minizinc", "gecode")
    .option("--minizinc <path>", "an installed MiniZinc to run, in place of the embedded one")
    .option("--keep <name>", "do not remove this constraint (repeatable)", collect)
    .option("--runs <n>", "timed runs of each model, as far as the time allows (default: 5)", parseCount)
    .option("--timeout <seconds>", "limit for the whole run", parseSeconds, DEFAULT_TIMEOUT)
    .option("--json", "print the figures as JSON")
    .action(run);
  withExample(command, 'propred compare examples/all-interval.mzn -D "n=11" --without IY3');
}
