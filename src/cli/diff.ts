/** `propred diff`: whether two models have the same solutions, objective and propagation. */

import { dirname, join } from "node:path";
import { diffFiles } from "../api/diff.js";
import type { Z3 } from "../host/z3/session.js";
import type { Input } from "../minizinc/files.js";
import { CertainError } from "../minizinc/limits.js";
import type { Loaded } from "../minizinc/load.js";
import { InputError } from "../model/errors.js";
import { assertWritable, writeFolder } from "../proof/format/write.js";
import { diffConfirmed } from "../prover/diff/confirmed.js";
import { withOwnData } from "../prover/diff/data.js";
import { differenceBlocks, differenceOf } from "../report/difference.js";
import { printable } from "../report/document.js";
import type { Common } from "./input.js";
import { inputOf, readModel } from "./input.js";
import { print, printJson, progress, show, uninterrupted, warn } from "./output.js";

interface Options extends Common {
  readonly z3: Z3;
  readonly link?: string[];
  readonly out?: string;
}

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

export async function run(files: string[], options: Options): Promise<void> {
  const original = fileUnderGit();
  if (original !== undefined && (!/\.mzn$/i.test(original) || files.includes("/dev/null")))
    return warn(`${original}: note: skipped, since it is not a model that both revisions have`);
  const [inputs, { z3, deadline, out, link: links }] = [inputsOf(files, options), options];
  if (out !== undefined) assertWritable(out);
  const read = (input: Input, other: Input): Promise<Loaded> =>
    readModel(input, deadline).catch((error: unknown) => {
      if (!(error instanceof InputError) || error instanceof CertainError) throw error;
      return readModel(withOwnData(besideOriginal(input, original), besideOriginal(other, original)), deadline);
    });
  const [old, next] = [await read(inputs[0], inputs[1]), await read(inputs[1], inputs[0])];
  if (original !== undefined && old.inclusions.length > 0)
    warn(`${original}: note: both revisions are read with the working tree's ${old.inclusions[0].written}`);
  const compared = await diffConfirmed(old, next, { z3, links, deadline, progress, warn });
  const contents = out !== undefined && diffFiles(compared);
  if (contents) await uninterrupted(() => writeFolder(out, contents));

  if (options.json) printJson(differenceOf(compared));
  else show(differenceBlocks(compared));
  if (!options.json && out !== undefined) print(`\nEvidence: ${printable(join(out, "report.html"))}`);
  const { answers, evidence } = compared;
  const differs = evidence.examples.old || evidence.examples.new || answers.objective === "different";
  process.exitCode = differs ? 1 : answers.solutions === "unknown" || answers.objective === "unknown" ? 2 : 0;
}
