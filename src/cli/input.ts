/** From what the commands share on the command line to the model and its data. */

import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, extname, join } from "node:path";
import { InvalidArgumentError } from "commander";
import type { Deadline } from "../host/deadline.js";
import type { Input, Loaded } from "../minizinc/load.js";
import type { SolverOptions } from "../minizinc/run/setup.js";
import { warningsOf } from "../minizinc/warnings.js";
import { InputError } from "../model/errors.js";
import { progress, warn } from "./output.js";

/** What every command is given beside its own options. */
export interface Common extends InputOptions {
  readonly deadline: Deadline;
  /** A limit that the user gave is time to be used. The default is only a bound. */
  readonly persist: boolean;
  readonly progress: typeof progress;
  readonly warn: typeof warn;
  readonly json?: boolean;
}

export interface SolverFlags {
  readonly freeSearch?: boolean;
  readonly parallel?: number;
  readonly randomSeed?: number;
  readonly O?: string;
  readonly fznFlags?: string[];
  /** The settings of `.mpc` files that are no option of the command. */
  readonly otherSettings?: Record<string, unknown>;
}

export function flagsOf(given: SolverFlags): SolverOptions["flags"] {
  const { otherSettings, freeSearch, parallel, randomSeed, O, fznFlags } = given;
  return { ...otherSettings, "-f": freeSearch, "-p": parallel, "-r": randomSeed, "-O": O, "--fzn-flags": fznFlags };
}

interface InputOptions {
  readonly cmdlineData?: string[];
  readonly searchDir?: string[];
  readonly model?: string[];
  readonly data?: string[];
  readonly cmdlineJsonData?: string[];
}

export const { version: VERSION, description: DESCRIPTION }: Record<string, string> = JSON.parse(
  readFileSync(new URL("../../package.json", import.meta.url), "utf8"),
);

/** Each Z3 thread holds some 200 MB, and more than this many have little to do. */
export const MOST_DEFAULT_JOBS = 4;

export const defaultJobs = (): number => Math.min(availableParallelism(), MOST_DEFAULT_JOBS);

export function parseSeconds(text: string): number {
  const seconds = Number(text);
  if (!(seconds > 0 && Number.isFinite(seconds)))
    throw new InvalidArgumentError("Expected a positive number of seconds.");
  return seconds;
}

export function parseCount(text: string): number {
  if (!/^[1-9]\d{0,8}$/.test(text)) throw new InvalidArgumentError("Expected a positive whole number.");
  return Number(text);
}

const STANDARD_INPUT = "stdin.mzn";
let standardInput: Uint8Array | undefined;

/** It cannot be read a second time, by this process or by another. */
export const hasReadStandardInput = (): boolean => standardInput !== undefined;

/** The files may come in any order. The first that is not data is the model, and further ones add to it. */
export function inputOf(files: readonly string[], options: InputOptions): Input {
  const isData = (file: string): boolean => /\.(dzn|json)$/i.test(file);
  const isChecker = (file: string): boolean => /\.mzc(\.mzn)?$/i.test(file);
  for (const file of files.filter(isChecker))
    warn(`${file}: note: a solution checker plays no part here, and is ignored`);
  const named = files.filter((file) => !isChecker(file));
  const contents = new Map<string, Uint8Array>(
    (options.cmdlineJsonData ?? []).map((text, i) => [`command-line-${i + 1}.json`, Buffer.from(text)]),
  );
  const data = [...named.filter(isData), ...(options.data ?? []), ...contents.keys()];
  const models = [...(options.model ?? []), ...named.filter((file) => !isData(file))].map((file) => {
    if (file !== "-") return file;
    standardInput ??= readFileSync(0);
    contents.set(STANDARD_INPUT, standardInput);
    return STANDARD_INPUT;
  });
  const [model, ...further] = models;
  if (model === undefined)
    throw data[0]
      ? new InputError("this is data, and no model (.mzn) was given", { file: data[0] })
      : new InputError("no model (.mzn) was given");
  const stray = further.find((file) => !/\.mzn$/i.test(file) && !options.model?.includes(file));
  if (stray)
    throw new InputError(
      `expected a model (.mzn) or data (.dzn, .json), since ${model} is the model; -d takes data of any name`,
      { file: stray },
    );
  return {
    model,
    data: [...further, ...data],
    definitions: options.cmdlineData ?? [],
    includePaths: options.searchDir ?? [],
    contents,
  };
}

/** One input for each set of data. Data files that assign the same parameters are alternatives. */
export async function alternativesOf(input: Input): Promise<Input[]> {
  if ((input.data?.length ?? 0) < 2) return [input];
  return (await import("../minizinc/data-sets.js")).dataSetsOf(input).map((sources) => sources.input);
}

/** Loads the model, and writes its warnings to standard error. */
export async function readModel(input: Input, deadline: Deadline): Promise<Loaded> {
  progress("reading the model");
  const { loadModel } = await import("../minizinc/load.js");
  const loaded = await loadModel(input, deadline, progress);
  for (const warning of warningsOf(loaded)) warn(warning);
  return loaded;
}

/** `proofs/<model>[-<data>]`. Data named after its model is not named twice. */
export function defaultFolder({ model, data = [] }: Input): string {
  return join("proofs", [...new Set([model, ...data].map((file) => basename(file, extname(file))))].join("-"));
}
