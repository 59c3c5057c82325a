/** `propred crosscheck`: checks a person's own argument, step by step. */

import { FORMAT_VERSION } from "../proof/format/format.js";
import type { CrosscheckOptions } from "../prover/crosscheck/crosscheck.js";
import { crosscheck } from "../prover/crosscheck/crosscheck.js";
import { readHandProof } from "../prover/crosscheck/parse.js";
import { renderCrosscheck } from "../report/crosscheck.js";
import type { Common } from "./input.js";
import { inputOf, readModel } from "./input.js";
import { print, printJson, terminalOptions } from "./output.js";

export async function run(files: string[], options: Common & CrosscheckOptions & { proof: string }): Promise<void> {
  const loaded = await readModel(inputOf(files, options), options.deadline);
  const result = await crosscheck(loaded, readHandProof(options.proof), options);
  if (options.json) printJson({ formatVersion: FORMAT_VERSION, claims: result.claims });
  else print(renderCrosscheck(loaded.model, result, terminalOptions()));
  const statuses = new Set(result.claims.map(({ status }) => status));
  if (statuses.has("refuted") || statuses.has("incomplete")) process.exitCode = 1;
  else if (statuses.has("unknown")) process.exitCode = 2;
}
