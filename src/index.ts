/** The library: all of propred's public API. No function here prints, ends the process or leaves a thread behind. */

import type { Asking } from "./api/asked.js";
import type { CheckedAll as Checked } from "./api/check-all.js";
import { checkFolders } from "./api/check-all.js";
import { compare as compareModels } from "./api/compare.js";
import { certifyConfirmed } from "./api/confirmed.js";
import { diffFiles } from "./api/diff.js";
import { optimize as optimizeModel } from "./api/optimize.js";
import { writeModel } from "./api/output.js";
import { folderFiles, folderFor, summaryOf } from "./api/prove.js";
import { solve as solveModel } from "./api/solve.js";
import { tune as tuneModel } from "./api/tune.js";
import { Deadline } from "./host/deadline.js";
import { withZ3 } from "./host/z3/session.js";
import type { Input, Loaded } from "./minizinc/load.js";
import { loadModel } from "./minizinc/load.js";
import type { SolverOptions } from "./minizinc/run/setup.js";
import { InputError } from "./model/errors.js";
import type { Summary } from "./proof/format/format.js";
import { plainSummary } from "./proof/format/json.js";
import { assertWritable, writeFolder } from "./proof/format/write.js";
import { diffConfirmed } from "./prover/diff/confirmed.js";
import type { Difference } from "./report/difference.js";
import { differenceOf } from "./report/difference.js";
import type { Comparison } from "./rewrite/measure/compare.js";
import type { Optimization } from "./rewrite/optimize/optimize.js";
import type { Tuning } from "./rewrite/tune/account.js";
import { RUNNING_SECONDS } from "./rewrite/tune/account.js";
import type { Selection } from "./rewrite/tune/select.js";
import type { Solved } from "./solver/solve.js";

export { Timeout } from "./host/deadline.js";
export { Fault, InputError } from "./model/errors.js";
export type { ConstraintResult, Finding, Judgement, Logic, Summary, Verdict, Witness } from "./proof/format/format.js";
export type { Checked, Comparison, Difference, Input, Optimization, Solved, Tuning };

/** A model with its data, as `load` gives it. */
export interface LoadedModel {
  /** The names by which the other functions know its constraints, in source order. */
  readonly constraints: readonly string[];
}

export interface Limits {
  /** In seconds. There is no limit by default. */
  readonly timeout?: number;
}

export interface ProveOptions extends Limits, Asking {
  /** Judge only these. */
  readonly constraints?: readonly string[];
  /** Leave these out of the removal plan. */
  readonly keep?: readonly string[];
  /** Also try to prove each redundancy for all data. */
  readonly allSizes?: boolean;
  /** Whose propagators the verdicts are about. The default is `ideal`. */
  readonly solver?: "ideal" | "gecode" | "chuffed";
  /** The path of an installed MiniZinc, whose solver then settles what the profile leaves open. */
  readonly minizinc?: string;
  /** The work that roles may take, and again findings, in seconds of a typical machine. The defaults are 10 and 4. */
  readonly roles?: number;
  /** Ends the run as a time-out does. */
  readonly signal?: AbortSignal;
  /** Write the proof folder here. By default nothing is written. */
  readonly out?: string;
}

export interface DiffOptions extends Limits {
  /** Constraints over the names of both models, such as `inverse(x, y)`. */
  readonly links?: readonly string[];
  /** Write the proof folder here. By default nothing is written. */
  readonly out?: string;
}

export interface CheckOptions extends Limits {
  /** The path of an installed MiniZinc, on whose solver observed witnesses are replayed. */
  readonly minizinc?: string;
}

export interface SolveOptions extends Limits {
  readonly all?: boolean;
  /** The constraints and conjuncts to leave out. */
  readonly without?: readonly string[];
  /** First-fail over these arrays, in place of the model's annotations. */
  readonly search?: readonly string[];
}

export interface OptimizeOptions extends Limits {
  /** The file to write. It is never one of the inputs. */
  readonly output: string;
  readonly keep?: readonly string[];
  /** `false` deletes outright, so that other data may get other solutions. */
  readonly guards?: boolean;
  /** Plan for this solver's propagators. */
  readonly solver?: "gecode" | "chuffed";
  /** Ends the run, which then throws and writes nothing. */
  readonly signal?: AbortSignal;
}

export interface CompareOptions extends Limits, SolverOptions {
  /** The second model is the first less these constraints, or is in this file. By default it is the optimized one. */
  readonly without?: readonly string[];
  readonly with?: string;
  readonly keep?: readonly string[];
  /** Timed runs of each. */
  readonly runs?: number;
  /** Ends the run, which then throws. */
  readonly signal?: AbortSignal;
}

export interface TuneOptions extends Limits, SolverOptions, Selection {
  /** The file to write. Its proofs go into a folder beside it. */
  readonly output: string;
  /** The same model with other data. A change stays only if it is not clearly worse on any. */
  readonly others?: readonly LoadedModel[];
  readonly keep?: readonly string[];
  /** Leave the search annotations as they are. */
  readonly keepSearch?: boolean;
  /** Ends the run, which then writes the best so far. */
  readonly signal?: AbortSignal;
}

/** What a `LoadedModel` stands for, kept out of reach so that it can change from one release to the next. */
const innards = new WeakMap<LoadedModel, Loaded>();

function opened(model: LoadedModel): Loaded {
  const loaded = innards.get(model);
  if (!loaded) throw new InputError("expected a model that load() gave");
  return loaded;
}

function deadlineOf({ timeout }: Limits): Deadline {
  if (timeout !== undefined && !(timeout > 0)) throw new InputError("timeout must be a positive number of seconds");
  return Deadline.after(timeout);
}

/** Reads and grounds a model. Throws `InputError` for bad input, and `Timeout`. */
export async function load(input: Input, limits: Limits = {}): Promise<LoadedModel> {
  const loaded = await loadModel(input, deadlineOf(limits));
  const model = { constraints: loaded.model.items.flatMap(({ kind, name }) => (kind === "constraint" ? [name] : [])) };
  innards.set(model, loaded);
  return model;
}

/** The verdicts and the removal plan, as `prove --json` prints them. What is undecided in time is `unknown`. */
export async function prove(model: LoadedModel, options: ProveOptions = {}): Promise<Summary> {
  const [loaded, deadline] = [opened(model), deadlineOf(options).until(options.signal)];
  const { constraints, keep, allSizes, out, solver, minizinc, roles, claims, expect } = options;
  if (out !== undefined) assertWritable(out);
  const certified = await withZ3((z3) =>
    certifyConfirmed(loaded, { z3, deadline, constraints, keep, allSizes, solver, minizinc, roles, claims, expect }),
  );
  if (out !== undefined) writeFolder(folderFor(out, loaded, certified), folderFiles(loaded, certified));
  return plainSummary(summaryOf(certified.certificate));
}

/** How the new model differs from the old, as `diff --json` prints it. What is undecided in time is `unknown`. */
export async function diff(old: LoadedModel, next: LoadedModel, options: DiffOptions = {}): Promise<Difference> {
  const [before, after, deadline, { links, out }] = [opened(old), opened(next), deadlineOf(options), options];
  if (out !== undefined) assertWritable(out);
  const compared = await withZ3((z3) => diffConfirmed(before, after, { z3, links, deadline }));
  if (out !== undefined) writeFolder(out, diffFiles(compared));
  return differenceOf(compared);
}

/** Verifies a proof folder, or all those of a `tune`. Throws `InputError` for one that is damaged or of a newer format, and `Timeout`. */
export async function check(folder: string, options: CheckOptions = {}): Promise<Checked> {
  const deadline = deadlineOf(options);
  return withZ3((z3) => checkFolders(folder, { z3, deadline, minizinc: options.minizinc }));
}

/** Searches with the native solver, on the calling thread. The result is what `solve --json` prints. */
export async function solve(model: LoadedModel, options: SolveOptions = {}): Promise<Solved> {
  const { all, without, search } = options;
  return (await solveModel(opened(model), { all, without, search, deadline: deadlineOf(options) })).solved;
}

/** Whether the file was written. The output of an earlier run stays where this one was cut short, or found nothing. */
export interface Written {
  readonly written: boolean;
}

/** Writes the model with the removal plan applied. The result is what `optimize --json` prints. */
export async function optimize(model: LoadedModel, options: OptimizeOptions): Promise<Optimization & Written> {
  const [loaded, deadline] = [opened(model), deadlineOf(options)];
  const { output, keep, guards, solver, signal } = options;
  const optimized = await optimizeModel(loaded, output, { deadline, keep, guards, solver, signal });
  return { ...optimized.account, written: writeModel(loaded, optimized, output) === "written" };
}

/** Runs the model and a second one on a real solver, within 120 seconds by default. The result is what `compare --json` prints. */
export async function compare(model: LoadedModel, options: CompareOptions = {}): Promise<Comparison> {
  const [loaded, deadline] = [opened(model), deadlineOf({ timeout: options.timeout ?? RUNNING_SECONDS })];
  const { comparison, account } = await compareModels(loaded.input, async () => loaded, { ...options, deadline });
  return { ...comparison, ...account };
}

/** Writes the model with the changes that make it measurably faster, within 120 seconds by default. The result is what `tune --json` prints. */
export async function tune(model: LoadedModel, options: TuneOptions): Promise<Tuning & Written> {
  const [loaded, deadline] = [opened(model), deadlineOf({ timeout: options.timeout ?? RUNNING_SECONDS })];
  const tuned = await tuneModel(loaded, (options.others ?? []).map(opened), options.output, { ...options, deadline });
  return { ...tuned.account, written: writeModel(loaded, tuned, options.output) === "written" };
}
