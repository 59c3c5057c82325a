/** `compare` from end to end: makes the second model, and runs both on the user's solver. */

import { Deadline } from "../host/deadline.js";
import type { Changes } from "../minizinc/edit/assemble.js";
import { assemble, NO_CHANGES } from "../minizinc/edit/assemble.js";
import { loadChanged } from "../minizinc/edit/reload.js";
import { changesWithout } from "../minizinc/edit/without.js";
import type { Input, Loaded } from "../minizinc/load.js";
import { loadModel } from "../minizinc/load.js";
import { hasOutputItem, jobOf } from "../minizinc/run/job.js";
import type { SolverOptions } from "../minizinc/run/setup.js";
import { withSetup } from "../minizinc/run/setup.js";
import type { Difference } from "../report/difference.js";
import type { Block } from "../report/document.js";
import type { Against, CompareOptions, Comparison, Contest } from "../rewrite/measure/compare.js";
import { compare as runInTurn } from "../rewrite/measure/compare.js";
import { pairOf } from "../rewrite/measure/pair.js";
import type { Optimization } from "../rewrite/optimize/optimize.js";
import { planned } from "./optimize.js";
import type { Reusing } from "./reuse.js";

export interface Options extends SolverOptions, Reusing, Pick<CompareOptions, "runs" | "signal" | "progress"> {
  readonly deadline: Deadline;
  /** The second model is the first less these constraints, or is in this file. By default it is the optimized one. */
  readonly without?: readonly string[];
  readonly with?: string;
  readonly keep?: readonly string[];
}

/** The optimized model's `account` is there if it is the second. */
export interface Compared {
  readonly comparison: Comparison & Against & Pick<Difference, "lost" | "gained" | "objectives">;
  /** Where the models differ: the solutions that show it. */
  readonly solutions?: readonly Block[];
  readonly account?: Optimization;
}

/** The rest of the time is the solver's. */
const OPTIMIZING_SHARE = 0.4;

function contestOf(loaded: Loaded, changes: Changes): Contest {
  const outputItem = hasOutputItem(loaded.program);
  return {
    original: { ...jobOf(assemble(loaded, NO_CHANGES), loaded), outputItem },
    // Its lines are not those of the user's file.
    optimized: { ...jobOf(assemble(loaded, changes), loaded), names: undefined, outputItem },
    goal: loaded.model.goal.kind,
    unchanged: changes.edits.length === 0,
  };
}

/** `load` is not called for two files, which only MiniZinc needs to understand. */
export const compare = (input: Input, load: () => Promise<Loaded>, options: Options): Promise<Compared> =>
  withSetup(options, async (setup) => {
    const { deadline, keep, progress, signal, reuse, warn } = options;
    const running = { ...options, ...setup };
    const run = async (contest: Contest, both: () => Promise<Loaded[]>, against?: Against): Promise<Compared> => {
      const comparison = { ...(await runInTurn(contest, running)), ...against };
      if (comparison.conclusion !== "different") return { comparison };
      const shown = await (await import("./diff.js")).shownDifference(both, deadline);
      return { comparison: { ...comparison, ...shown?.fields }, solutions: shown?.blocks };
    };
    if (options.with !== undefined) {
      const contest = await pairOf(input, options.with, running);
      const both = (): Promise<Loaded[]> =>
        Promise.all(
          [input.model, options.with as string].map((model) => loadModel({ ...input, model }, Deadline.inForce)),
        );
      return run(contest, both, { with: options.with, variables: contest.variables });
    }
    const loaded = await load();
    if (options.without) {
      const { changes, names } = changesWithout(loaded, options.without);
      return run(contestOf(loaded, changes), async () => [loaded, loadChanged(loaded, changes)], { without: names });
    }
    const proving = { keep, progress, signal, reuse, warn, deadline: deadline.share(OPTIMIZING_SHARE) };
    const { account, changes } = await planned(loaded, proving);
    return { ...(await run(contestOf(loaded, changes), async () => [loaded, loadChanged(loaded, changes)])), account };
  });
