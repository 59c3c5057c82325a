/** `propred crosscheck`: checks a person's own argument, step by step. */

import type { Command } from "commander";
import { Deadline } from "../host/deadline.js";
import { FORMAT_VERSION } from "../proof/format/format.js";
import type { InputOptions } from "./input.js";
import { DEFAULT_TIMEOUT, inputOf, parseSeconds, readModel, withExample, withInput } from "./input.js";
import { print, printJson, terminalOptions, withProgress } from "./output.js";

interface Options extends InputOptions {
  readonly proof: string;
  readonly timeout: number;
  readonly allSizes?: boolean;
  readonly json?: boolean;
}

async function run(files: string[], options: Options): Promise<void> {
  const deadline = Deadline.after(options.timeout);
  const input = inputOf(files, options);
  const [{ crosscheck }, { renderCrosscheck }] = await Promise.all([
    import("../api/crosscheck.js"),
    import("../report/crosscheck.js"),
  ]);
  const { model, result } = await withProgress(async (progress) => {
    const loaded = await readModel(input, deadline, progress);
    const result = await crosscheck(loaded, options.proof, { deadline, progress, allSizes: options.allSizes });
    return { model: loaded.model, result };
  });

  if (options.json) printJson({ formatVersion: FORMAT_VERSION, claims: result.claims });
  else print(renderCrosscheck(model, result, terminalOptions()));
  const statuses = new Set(result.claims.map(({ status }) => status));
  if (statuses.has("refuted") || statuses.has("incomplete")) process.exitCode = 1;
  else if (statuses.has("unknown")) process.exitCode = 2;
}

export function register(program: Command): void {
  const command = withInput(program.command("crosscheck").description("check your own argument, step by step"))
    .requiredOption("--proof <file>", "the argument, as a hand proof")
    .option("--all-sizes", "also check the argument for all data")
    .option("--timeout <seconds>", "limit for the whole run", parseSeconds, DEFAULT_TIMEOUT)
    .option("--json", "print each step's outcome as JSON")
    .action(run);
  withExample(
    command,
    'propred crosscheck examples/all-interval.mzn -D "n=8" --proof examples/hand-proofs/example-19.proof',
  );
}
