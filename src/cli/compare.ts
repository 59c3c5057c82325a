/** `propred compare`: a model and a variant of it side by side on a real solver. */

import type { Options } from "../api/compare.js";
import { compare } from "../api/compare.js";
import { comparisonBlocks } from "../report/comparison.js";
import { optimizationBlocks } from "../report/optimization.js";
import type { Conclusion } from "../rewrite/measure/compare.js";
import type { Common, SolverFlags } from "./input.js";
import { defaultFolder, flagsOf, inputOf, readModel } from "./input.js";
import { printJson, show } from "./output.js";

const EXIT_CODES: Partial<Record<Conclusion, number>> = { different: 1, "time-out": 2, error: 2 };

export async function run(files: string[], options: Common & SolverFlags & Options): Promise<void> {
  const input = inputOf(files, options);
  const all = { ...options, flags: flagsOf(options), reuse: defaultFolder(input) };
  const { account, comparison, solutions = [] } = await compare(input, () => readModel(input, options.deadline), all);
  if (options.json) printJson({ ...comparison, ...account });
  else show([...(account ? optimizationBlocks(account) : []), ...comparisonBlocks(comparison), ...solutions]);
  process.exitCode = EXIT_CODES[comparison.conclusion] ?? 0;
}
