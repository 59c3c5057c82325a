/** `propred tune`: the user's model with the changes that make it measurably faster. */

import type { Command } from "commander";
import { Deadline } from "../model/deadline.js";
import { printable } from "../report/document.js";
import { TUNE_SECONDS } from "../rewrite/tune/account.js";
import type { InputOptions } from "./input.js";
import { collect, inputOf, parseSeconds, readModel, withExample, withInput } from "./input.js";
import { print, printJson, terminalOptions, uninterrupted, withProgress } from "./output.js";
import { earlierProofs } from "./reuse.js";

interface Options extends InputOptions {
  readonly output: string;
  readonly solver: string;
  readonly minizinc?: string;
  readonly keep?: string[];
  readonly keepSearch?: boolean;
  readonly allSolutions?: boolean;
  readonly timeout: number;
  readonly json?: boolean;
}

/** Of the time, what checking an earlier proof folder may take. Racing needs most. */
const REUSE_SHARE = 0.15;

async function run(files: string[], options: Options): Promise<void> {
  const deadline = Deadline.after(options.timeout);
  const { output, keep, keepSearch, allSolutions } = options;
  const [
    { tune, writeTuned, proofsBeside },
    { openMiniZinc, solverOf },
    { Z3 },
    { assertOutput },
    { dataSetsOf },
    { renderTuning },
  ] = await Promise.all([
    import("../api/tune.js"),
    import("../minizinc/run/installed.js"),
    import("../host/z3/session.js"),
    import("../rewrite/optimize/output.js"),
    import("../minizinc/data-sets.js"),
    import("../report/tuning.js"),
  ]);
  const stop = new AbortController();
  process.once("SIGINT", () => stop.abort());

  const account = await withProgress(async (progress) => {
    const [first, ...others] = dataSetsOf(inputOf(files, options));
    const loaded = await readModel(first.input, deadline, progress);
    assertOutput(
      output,
      [loaded, ...others].flatMap((sources) => sources.files),
    );
    const [minizinc, z3] = [await openMiniZinc(options.minizinc, deadline), new Z3()];
    try {
      const running = { minizinc, solver: solverOf(minizinc, options.solver), signal: stop.signal };
      const reused = await earlierProofs(loaded, { z3, keep, deadline: deadline.share(REUSE_SHARE), progress });
      const tuned = await tune(
        loaded,
        others,
        { ...running, z3, deadline, keep, keepSearch, allSolutions, progress },
        reused,
      );
      await uninterrupted(() => writeTuned(loaded, tuned, output));
      return tuned.account;
    } finally {
      await Promise.all([minizinc.close(), z3.close()]);
    }
  });

  if (options.json) return printJson(account);
  const proofs = account.changes.some(({ proof }) => proof) ? `, with its proofs in ${proofsBeside(output)}` : "";
  print(`${renderTuning(account, terminalOptions())}\n${printable(`Written: ${output}${proofs}`)}`);
}

export function register(program: Command): void {
  const command = withInput(
    program.command("tune").description("write the model with the changes that make it measurably faster"),
  )
    .requiredOption("-o, --output <file>", "the model to write; never one of the inputs")
    .option("--solver <id>", "gecode, chuffed, or any solver of the --minizinc", "gecode")
    .option("--minizinc <path>", "an installed MiniZinc to run, in place of the embedded one")
    .option("--keep <name>", "leave this constraint as it is (repeatable)", collect)
    .option("--keep-search", "leave the search annotations as they are")
    .option("-a, --all-solutions", "time the search for all solutions, not for the first")
    .option("--timeout <seconds>", "limit for the whole run", parseSeconds, TUNE_SECONDS)
    .option("--json", "print the changes and their gains as JSON")
    .action((files, options) => Deadline.never.enforce(() => run(files, options)));
  withExample(command, 'propred tune examples/all-interval.mzn -D "n=11" -o fast.mzn');
}
