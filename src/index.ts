/** The library: all of propred's public API. No function here prints, ends the process or leaves a thread behind. */

import type { Asking } from "./api/asked.js";
import type { CheckOptions as Checking } from "./api/check.js";
import type { CheckedAll as Checked } from "./api/check-all.js";
import { checkFolders } from "./api/check-all.js";
import type { Options as Comparing } from "./api/compare.js";
import { compare as compareModels } from "./api/compare.js";
import { certifyConfirmed } from "./api/confirmed.js";
import { diffFiles } from "./api/diff.js";
import type { Options as Optimizing } from "./api/optimize.js";
import { optimize as optimizeModel } from "./api/optimize.js";
import { writeModel } from "./api/output.js";
import type { CertifyOptions as Proving } from "./api/prove.js";
import { folderFiles, folderFor, summaryOf } from "./api/prove.js";
import { solve as solveModel } from "./api/solve.js";
import type { Options as Racing } from "./api/tune.js";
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
import type { DiffOptions as Diffing } from "./prover/diff/diff.js";
import type { Difference } from "./report/difference.js";
import { differenceOf } from "./report/difference.js";
import type { Comparison } from "./rewrite/measure/compare.js";
import type { Optimization } from "./rewrite/optimize/optimize.js";
import type { Tuning } from "./rewrite/tune/account.js";
import { RUNNING_SECONDS } from "./rewrite/tune/account.js";
import type { Selection } from "./rewrite/tune/select.js";
import type { Solved, SolveOptions as Solving } from "./solver/solve.js";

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

interface Stored {
  /** Write the proof folder here. By default nothing is written. */
  readonly out?: string;
}

interface Rewriting {
  /** The file to write, which is never one of the inputs. Its proofs go into a folder beside it. */
  readonly output: string;
}

/** The options of a workflow that the library passes on. It supplies the others itself, or does without. */
type Public<Options, Names extends keyof Options> = Limits & Pick<Options, Names>;

export type ProveOptions = Asking &
  Stored &
  Public<Proving, "constraints" | "keep" | "allSizes" | "solver" | "minizinc" | "roles" | "signal">;
export type DiffOptions = Stored & Public<Diffing, "links">;
export type CheckOptions = Public<Checking, "minizinc">;
export type SolveOptions = Public<Solving, "all" | "without" | "search">;
export type OptimizeOptions = Rewriting & Public<Optimizing, "keep" | "guards" | "solver" | "signal">;
export type CompareOptions = SolverOptions & Public<Comparing, "without" | "with" | "keep" | "runs" | "signal">;
export interface TuneOptions
  extends Rewriting,
    SolverOptions,
    Selection,
    Public<Racing, "keep" | "keepSearch" | "signal"> {
  /** The same model with other data. A change stays only if it is not clearly worse on any. */
  readonly others?: readonly LoadedModel[];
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
