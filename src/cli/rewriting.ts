/** What `optimize`, `compare` and `tune` share. */
import type { Command } from "commander";
import { InvalidArgumentError, Option } from "commander";
import type { Rewritten, Written } from "../api/output.js";
import type { Loaded } from "../minizinc/load.js";
import type { SolverOptions } from "../minizinc/run/setup.js";
import { printable } from "../report/document.js";
import { collect, parseCount } from "./input.js";
import { uninterrupted, warn } from "./output.js";

export interface SolverFlags extends Pick<SolverOptions, "solver" | "minizinc"> {
  readonly freeSearch?: boolean;
  readonly parallel?: number;
  readonly randomSeed?: string;
  readonly O?: string;
  readonly fznFlags?: string[];
  /** The settings of `.mpc` files that are no option of the command. */
  readonly otherSettings?: Record<string, unknown>;
}

function parseSeed(text: string): string {
  if (!/^\d{1,10}$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return text;
}

/** Adds the solver, and MiniZinc's flags for solving. */
export const withSolverFlags = (command: Command): Command =>
  command
    .option("--solver <id>", "gecode, chuffed, highs, coin-bc, or any solver of the --minizinc", "gecode")
    .option("--minizinc <path>", "an installed MiniZinc to run, in place of the embedded one")
    .option("-f, --free-search", "the solver may ignore the search annotation")
    .option("-p, --parallel <n>", "the solver's threads", parseCount)
    .option("-r, --random-seed <n>", "the solver's seed", parseSeed)
    .addOption(new Option("-O <level>", "the compiler's level of optimization").choices([..."012345"]))
    .option("--fzn-flags <flags>", "flags for the solver itself (repeatable)", collect);

export function flagsOf({
  otherSettings,
  freeSearch,
  parallel,
  randomSeed,
  O,
  fznFlags,
}: SolverFlags): SolverOptions["flags"] {
  return { ...otherSettings, "-f": freeSearch, "-p": parallel, "-r": randomSeed, "-O": O, "--fzn-flags": fznFlags };
}

/** Writes the model. A script must not go on with one that was made before the last edit, so that exits 2. */
export async function write(loaded: Loaded, rewritten: Rewritten, output: string): Promise<Written> {
  const { writeModel } = await import("../api/output.js");
  let written = "kept" as Written;
  await uninterrupted(() => {
    written = writeModel(loaded, rewritten, output);
  });
  if (written === "outdated") {
    warn(`${output}: this output of an earlier run is older than the model; delete it, or choose another -o`);
    process.exitCode = 2;
  }
  return written;
}

export const writtenLine = (written: Written, output: string): string =>
  printable(written === "written" ? `Written: ${output}` : `Not written: ${output} stays as an earlier run left it.`);
