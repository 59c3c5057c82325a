/** `propred diff`: whether two models have the same solutions, objective and propagation. */

import { dirname, join } from "node:path";
import type { Command } from "commander";
import { Deadline } from "../host/deadline.js";
import type { Input } from "../minizinc/files.js";
import { CertainError } from "../minizinc/limits.js";
import type { Loaded } from "../minizinc/load.js";
import { InputError } from "../model/errors.js";
import { printable } from "../report/document.js";
import type { InputOptions } from "./input.js";
import { collect, defaultJobs, inputOf, parseSeconds, readModel, withExample, withInput } from "./input.js";
import { print, printJson, terminalOptions, uninterrupted, warn, withProgress } from "./output.js";
import { tuneForShortRuns } from "./v8.js";

interface Options extends InputOptions {
  readonly link?: string[];
  readonly out?: string;
  readonly timeout: number;
  readonly json?: boolean;
}

const DIFF_SECONDS = 60;

/** The first two files that are not data are the models. Both get all else. */
function inputsOf(files: readonly string[], options: Options): [Input, Input] {
  const models = [...(options.model ?? []), ...files.filter((file) => !/\.(dzn|json|mzc|mzc\.mzn)$/i.test(file))];
  if (models.length < 2) throw new InputError("expected two models, the old and the new, and then their data");
  const rest = [...models.slice(2), ...files.filter((file) => !models.includes(file))];
  const [old, next] = models.slice(0, 2).map((model) => inputOf([model, ...rest], { ...options, model: undefined }));
  return [old, next];
}

/** `git difftool` runs the command on each file that changed, names that in BASE, and passes copies of it last. */
const fileUnderGit = (): string | undefined => (process.env.GIT_DIFF_PATH_COUNTER ? process.env.BASE : undefined);

/** A copy that git made has nothing beside it, so it includes the working tree's files. */
const besideOriginal = (input: Input, original: string | undefined): Input =>
  original === undefined ? input : { ...input, includePaths: [...(input.includePaths ?? []), dirname(original)] };

async function run(files: string[], options: Options): Promise<void> {
  const original = fileUnderGit();
  if (original !== undefined && (!/\.mzn$/i.test(original) || files.includes("/dev/null")))
    return warn(`${original}: note: skipped, since it is not a model that both revisions have`);
  tuneForShortRuns();
  const [deadline, inputs, { out, link: links }] = [Deadline.after(options.timeout), inputsOf(files, options), options];
  const z3 = new (await import("../host/z3/session.js")).Z3(defaultJobs());
  const compared = await withProgress(async (progress) => {
    const [{ diffConfirmed }, { assertWritable, writeFolder }] = await Promise.all([
      import("../prover/diff/confirmed.js"),
      import("../proof/format/write.js"),
    ]);
    if (out !== undefined) assertWritable(out);
    const read = (input: Input, other: Input): Promise<Loaded> =>
      readModel(input, deadline, progress).catch(async (error: unknown) => {
        if (!(error instanceof InputError) || error instanceof CertainError) throw error;
        const { withOwnData } = await import("../prover/diff/data.js");
        return readModel(
          withOwnData(besideOriginal(input, original), besideOriginal(other, original)),
          deadline,
          progress,
        );
      });
    const [old, next] = [await read(inputs[0], inputs[1]), await read(inputs[1], inputs[0])];
    if (original !== undefined && old.inclusions.length > 0)
      warn(`${original}: note: both revisions are read with the working tree's ${old.inclusions[0].written}`);
    const result = await diffConfirmed(old, next, { z3, links, deadline, progress, warn });
    const contents = out !== undefined && (await import("../api/diff.js")).diffFiles(result);
    if (contents) await uninterrupted(() => writeFolder(out, contents));
    return result;
  }).finally(() => z3.close());

  const [{ differenceBlocks, differenceOf }, { renderSections }] = await Promise.all([
    import("../report/difference.js"),
    import("../report/terminal.js"),
  ]);
  if (options.json) printJson(differenceOf(compared));
  else print(renderSections(differenceBlocks(compared), terminalOptions()));
  if (!options.json && out !== undefined) print(`\nEvidence: ${printable(join(out, "report.html"))}`);
  const { answers, evidence } = compared;
  const differs = evidence.examples.old || evidence.examples.new || answers.objective === "different";
  process.exitCode = differs ? 1 : answers.solutions === "unknown" || answers.objective === "unknown" ? 2 : 0;
}

export function register(program: Command): void {
  const command = withInput(
    program
      .command("diff")
      .description("prove that two models are the same, or show where they differ")
      .usage("[options] OLD.mzn NEW.mzn [DATA...]"),
  )
    .option("--link <expr>", 'a constraint that relates the two, such as "inverse(x, y)" (repeatable)', collect)
    .option("--out <folder>", "write the proof folder here")
    .option(
      "--timeout <seconds>",
      "limit for the whole run; what is undecided by then is unknown",
      parseSeconds,
      DIFF_SECONDS,
    )
    .option("--json", "print the answers as JSON")
    // What was decided in time is printed whatever the clock says.
    .action((files, options) => Deadline.never.enforce(() => run(files, options)));
  withExample(command, 'propred diff before.mzn after.mzn -D "n=8"');
}
