/** MiniZinc's configuration files (.mpc): a JSON object of flags and their values. The command line wins over them. */

import { dirname, isAbsolute, join, resolve } from "node:path";
import type { Command } from "commander";
import type { ParseError } from "jsonc-parser";
import { parse } from "jsonc-parser";
import { assertOutput } from "../host/files.js";
import { shortName } from "../host/minizinc/solvers.js";
import { DISK, decode, spanAt } from "../minizinc/source.js";
import { InputError } from "../model/errors.js";
import { warn } from "./output.js";
import { filesOfProject } from "./project.js";

/** Their values are paths from the file's own folder. */
const PATHS = new Set(["model", "data", "searchDir"]);

function settingsIn(file: string, what = "MiniZinc's options"): [string, unknown][] {
  const bytes = DISK.read(resolve(file), { file });
  if (!bytes) throw new InputError("no such file", { file });
  const [text, errors] = [decode(bytes), [] as ParseError[]];
  const settings: unknown = parse(text, errors, { allowTrailingComma: true });
  if (errors.length > 0 || typeof settings !== "object" || settings === null || Array.isArray(settings))
    throw new InputError(`expected a JSON object of ${what}`, spanAt({ name: file, text }, errors[0]?.offset ?? 0));
  return Object.entries(settings);
}

function apply(command: Command, file: string): void {
  const ignored: string[] = [];
  const runsSolver = command.options.some(({ long }) => long === "--fzn-flags");
  for (const [key, setting] of settingsIn(file)) {
    const flag = key.startsWith("-") ? key : `${key.length === 1 ? "-" : "--"}${key}`;
    const option = command.options.find(({ long, short }) => long === flag || short === flag);
    const name = option?.attributeName() ?? "";
    if (runsSolver && (!option || name === "fznFlags")) {
      // Which of these count depends on the solver.
      const settings = { ...command.getOptionValue("otherSettings"), [option ? "backend-flags" : key]: setting };
      command.setOptionValue("otherSettings", settings);
      continue;
    }
    for (const value of [setting].flat()) {
      const text =
        name === "solver" ? shortName(`${value}`) : typeof value === "object" ? JSON.stringify(value) : `${value}`;
      // `-o` and `--verbose` mean something else to MiniZinc.
      if (!option || ["output", "verbose"].includes(name) || option.argChoices?.includes(text) === false) {
        ignored.push(key);
        continue;
      }
      const [earlier, source] = [command.getOptionValue(name), command.getOptionValueSource(name)];
      if (source === "cli" && !Array.isArray(earlier)) continue;
      const isPlaced = PATHS.has(name) || (name === "solver" && /\.msc$/i.test(text));
      const placed = isPlaced && !isAbsolute(text) ? join(dirname(file), text) : text;
      try {
        command.setOptionValueWithSource(
          name,
          option.required ? (option.parseArg?.(placed, earlier) ?? placed) : value === true,
          "config",
        );
      } catch (error) {
        throw new InputError(`"${key}": ${(error as Error).message}`, { file });
      }
    }
  }
  if (ignored.length > 0)
    warn(`${file}: note: these play no part here, and are ignored: ${[...new Set(ignored)].join(", ")}`);
}

/** Not a solver's tag, nor a program that is looked for on the search path. */
const isPath = (word = ""): boolean => /[./\\]/.test(word);

/** Puts a project's files in its place. Takes the configuration files out of the command's files and applies them, and then `--time-limit`. */
export function configure(command: Command): void {
  const [named] = command.processedArgs;
  if (!Array.isArray(named)) return;
  const isProject = (file: string): boolean => /\.mzp$/i.test(file);
  const fieldsOf = (file: string): Record<string, unknown> =>
    Object.fromEntries(settingsIn(file, "a project's files, which the IDE writes when it saves one"));
  const files = named.flatMap((file: string) =>
    isProject(file) ? [file, ...filesOfProject(file, fieldsOf(file), named)] : file,
  );
  const isConfiguration = (file: string): boolean => /\.mpc$/i.test(file);
  command.processedArgs[0] = files.filter((file) => !isConfiguration(file) && !isProject(file));
  const configurations = [...files.filter(isConfiguration), ...(command.getOptionValue("paramFile") ?? [])];
  for (const file of configurations) apply(command, file);
  const { timeLimit, output, solver, minizinc } = command.opts();
  // The command itself sees only the model and its data, and not these or a solution checker.
  if (output !== undefined) assertOutput(output, [...files, ...configurations, ...[solver, minizinc].filter(isPath)]);
  if (timeLimit && command.getOptionValueSource("timeout") !== "cli")
    command.setOptionValueWithSource("timeout", timeLimit / 1000, "cli");
}
