/** The arguments and options that the commands share. */

import { readFileSync } from "node:fs";
import { availableParallelism } from "node:os";
import { basename, extname, join } from "node:path";
import type { Command } from "commander";
import { InvalidArgumentError, Option } from "commander";
import type { Deadline } from "../host/deadline.js";
import type { Input, Loaded } from "../minizinc/load.js";
import { SOLVERS } from "../minizinc/profile/profile.js";
import { warningsOf } from "../minizinc/warnings.js";
import { InputError } from "../model/errors.js";
import { warn } from "./output.js";

export interface InputOptions {
  readonly cmdlineData?: string[];
  readonly searchDir?: string[];
  readonly model?: string[];
  readonly data?: string[];
  readonly cmdlineJsonData?: string[];
}

/** Each Z3 thread holds some 200 MB, and more than this many have little to do. */
export const MOST_DEFAULT_JOBS = 4;

export const defaultJobs = (): number => Math.min(availableParallelism(), MOST_DEFAULT_JOBS);

/** In seconds, for a command that proves. */
export const DEFAULT_TIMEOUT = 300;

/** A limit that the user gave is time to be used. The default is only a bound. */
export const hasOwnTimeout = (command: Command): boolean => command.getOptionValueSource("timeout") === "cli";

/** For an option that may be repeated. */
export const collect = (value: string, earlier: string[] = []): string[] => [...earlier, value];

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

/** Adds INPUT, as `minizinc` takes it. The action receives the files and then the options. */
export const withInput = (command: Command): Command =>
  command
    .argument(
      "[files...]",
      "the model (.mzn, or - for standard input), its data (.dzn, .json), and options (.mpc); or a project (.mzp)",
    )
    .option("-m, --model <file>", "a model file, whatever its name (repeatable)", collect)
    .option("-d, --data <file>", "a data file, whatever its name (repeatable)", collect)
    .option("-D, --cmdline-data <assignments>", 'data on the command line, such as "n=8" (repeatable)', collect)
    .option("--cmdline-json-data <json>", "the same in JSON (repeatable)", collect)
    .option("-I, --search-dir <folder>", "also look for included files here (repeatable)", collect)
    .option("--param-file <file>", "a file of options, whatever its name (repeatable)", collect)
    .option("-t, --time-limit <ms>", "--timeout, in milliseconds", parseMilliseconds);

/** 0 leaves the command's default. */
function parseMilliseconds(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Expected a whole number of milliseconds.");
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
export async function readModel(
  input: Input,
  deadline?: Deadline,
  progress?: (activity: string) => void,
): Promise<Loaded> {
  progress?.("reading the model");
  const { loadModel } = await import("../minizinc/load.js");
  const loaded = await loadModel(input, deadline, progress);
  for (const warning of warningsOf(loaded)) warn(warning);
  return loaded;
}

/** Help's closing example. */
export const withExample = (command: Command, example: string): Command =>
  command.addHelpText("after", `\nExample:\n  ${example}`);

export const solverOption = (what: string): Option =>
  new Option("--solver <name>", what).choices(SOLVERS).default("ideal");

/** `proofs/<model>[-<data>]`. Data named after its model is not named twice. */
export function defaultFolder({ model, data = [] }: Input): string {
  return join("proofs", [...new Set([model, ...data].map((file) => basename(file, extname(file))))].join("-"));
}
