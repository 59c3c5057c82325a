/** The arguments and options that the commands share. */

import { availableParallelism } from "node:os";
import { basename, extname, join } from "node:path";
import type { Command } from "commander";
import { InvalidArgumentError, Option } from "commander";
import type { Input, Loaded } from "../minizinc/load.js";
import { warningsOf } from "../minizinc/warnings.js";
import type { Deadline } from "../model/deadline.js";
import { InputError } from "../model/errors.js";
import { SOLVERS } from "../profile/profile.js";
import { warn } from "./output.js";

export interface InputOptions {
  readonly cmdlineData?: string[];
  readonly searchDir?: string[];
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
    .argument("<files...>", "the model (.mzn) and its data (.dzn, .json)")
    .option("-D, --cmdline-data <assignments>", 'data on the command line, such as "n=8" (repeatable)', collect)
    .option("-I, --search-dir <folder>", "also look for included files here (repeatable)", collect);

/** The files may come in any order. One that is not data is the model. */
export function inputOf(files: readonly string[], options: InputOptions): Input {
  const isData = (file: string): boolean => /\.(dzn|json)$/i.test(file);
  const [model, second] = files.filter((file) => !isData(file));
  if (model === undefined) throw new InputError("this is data, and no model (.mzn) was given", { file: files[0] });
  if (second !== undefined) {
    throw new InputError(`expected data (.dzn or .json), since ${model} is the model; a model can include others`, {
      file: second,
    });
  }
  return {
    model,
    data: files.filter(isData),
    definitions: options.cmdlineData ?? [],
    includePaths: options.searchDir ?? [],
  };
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
