/** `propred tune`: the user's model with the changes that make it measurably faster. */

import type { Options } from "../api/tune.js";
import { tune } from "../api/tune.js";
import { dataSetsOf } from "../minizinc/data-sets.js";
import { tuningBlocks } from "../report/tuning.js";
import type { Common, SolverFlags } from "./input.js";
import { defaultFolder, flagsOf, inputOf, readModel } from "./input.js";
import { handIn } from "./rewriting.js";

export async function run(
  files: string[],
  options: Common & SolverFlags & Options & { output: string },
): Promise<void> {
  const stop = new AbortController();
  process.once("SIGINT", () => stop.abort());
  const [{ input }, ...others] = dataSetsOf(inputOf(files, options));
  const loaded = await readModel(input, options.deadline);
  const all = { ...options, flags: flagsOf(options), reuse: defaultFolder(input), signal: stop.signal };
  const tuned = await tune(loaded, others, options.output, all);
  await handIn(loaded, tuned, tuningBlocks(tuned.account), options);
}
