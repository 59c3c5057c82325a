/** `propred validate`: compares the full model with the reduced one on the native solver. */

import type { Command } from "commander";
import { InvalidArgumentError } from "commander";
import { Deadline } from "../host/deadline.js";
import type { Solver } from "../minizinc/profile/profile.js";
import type { InputOptions } from "./input.js";
import {
  collect,
  DEFAULT_TIMEOUT,
  inputOf,
  parseSeconds,
  readModel,
  solverOption,
  withExample,
  withInput,
} from "./input.js";
import { print, printJson, terminalOptions, withProgress } from "./output.js";

interface Options extends InputOptions {
  readonly without?: string[];
  readonly solver: Solver;
  readonly seed?: number;
  readonly timeout: number;
  readonly json?: boolean;
}

function parseSeed(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError("Expected a whole number of at most nine digits.");
  return Number(text);
}

async function run(files: string[], options: Options): Promise<void> {
  const deadline = Deadline.after(options.timeout);
  const input = inputOf(files, options);
  const [{ validate }, { renderValidation }] = await Promise.all([
    import("../api/validate.js"),
    import("../report/validation.js"),
  ]);
  const { model, result } = await withProgress(async (progress) =>
    validate(await readModel(input, deadline, progress), { ...options, deadline, progress }),
  );
  if (options.json) printJson(result);
  else print(renderValidation(model, result, terminalOptions()));
  if (result.witness) process.exitCode = 1;
}

export function register(program: Command): void {
  const command = withInput(
    program.command("validate").description("test by experiment that a removal changes no propagation"),
  )
    .option(
      "--without <names>",
      "remove these constraints or conjuncts, between commas (default: the removal plan)",
      collect,
    )
    .addOption(solverOption("whose propagators to run"))
    .option("--seed <n>", "seed of the random domains (default: 1)", parseSeed)
    .option("--timeout <seconds>", "limit for the whole run", parseSeconds, DEFAULT_TIMEOUT)
    .option("--json", "print the result as JSON")
    .action(run);
  withExample(command, 'propred validate examples/queens.mzn -D "n=8" --without QZ1,QZ3,QZ4');
}
