import type { Invocation } from "../../host/minizinc/minizinc.js";
import type { Sources } from "../files.js";
import { isJson } from "../files.js";
import type { Program } from "../program.js";

/** `args` names the files that are not included. */
export interface Job extends Invocation {
  /** The user's name of each file, for MiniZinc's messages. */
  readonly names?: ReadonlyMap<string, string>;
  /**
   * Run the model's output item, whose text then tells solutions apart, in place of printing the variables. That is not only
   * a matter of printing: Gecode's own search, and what it counts as another solution, go by the variables that are output.
   */
  readonly outputItem?: boolean;
}

export const hasOutputItem = ({ items }: Program): boolean => items.some(({ kind }) => kind === "output");

const MODEL = "model.mzn";

/** A model's `text`, which includes library files only, with the `-D`s and the data files of these sources, in UTF-8. */
export function jobOf(text: string, { files, input }: Sources): Job {
  const data = files
    .filter(({ role }) => role === "data")
    .map(({ file }, i) => {
      const extension = isJson(file) ? "json" : /\.mzn$/i.test(file.name) ? "mzn" : "dzn";
      return { path: `data${i + 1}.${extension}`, file };
    });
  // Where includes are copied in, the lines of a model's text are not those of the user's file.
  const model = files.some(({ role }) => role === "include") ? [] : [{ path: MODEL, file: files[0].file }];
  return {
    files: { [MODEL]: text, ...Object.fromEntries(data.map(({ path, file }) => [path, file.text])) },
    args: [MODEL, ...data.map(({ path }) => path), ...(input.definitions ?? []).flatMap((given) => ["-D", given])],
    names: new Map([...model, ...data].map(({ path, file }) => [path, file.name])),
  };
}

export const withModelFile = (job: Job, name: string, text: string): Job => ({
  ...job,
  files: { ...job.files, [name]: text },
  args: [...job.args, name],
});
