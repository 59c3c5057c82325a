/** `propred optimize`: the user's model with the removal plan applied. */

import type { Options } from "../api/optimize.js";
import { optimize } from "../api/optimize.js";
import { optimizationBlocks } from "../report/optimization.js";
import type { Common } from "./input.js";
import { alternativesOf, defaultFolder, inputOf, readModel } from "./input.js";
import { handIn } from "./rewriting.js";
import { tuneForShortRuns } from "./v8.js";

export async function run(files: string[], options: Common & Options & { output: string }): Promise<void> {
  tuneForShortRuns();
  const inputs = await alternativesOf(inputOf(files, options));
  const models = [];
  for (const input of inputs) models.push(await readModel(input, options.deadline));
  const [loaded, ...others] = models;
  const optimized = await optimize(loaded, options.output, { ...options, others, reuse: defaultFolder(inputs[0]) });
  await handIn(loaded, optimized, optimizationBlocks(optimized.account), options);
}
