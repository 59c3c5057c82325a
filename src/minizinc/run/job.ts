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

/** A job without its model. */
export type Instance = Job;

const MODEL = "model.mzn";

/** The data files, in UTF-8 whatever their encodings, and the `-D`s. */
export function instanceOf({ files, input }: Sources): Instance {
  const data = files
    .filter(({ role }) => role === "data")
    .map(({ file }, i) => {
      const extension = isJson(file) ? "json" : /\.mzn$/i.test(file.name) ? "mzn" : "dzn";
      return { path: `data${i + 1}.${extension}`, file };
    });
  // Where includes are copied in, the lines of a model's text are not those of the user's file.
  const model = files.some(({ role }) => role === "include") ? [] : [{ path: MODEL, file: files[0].file }];
  return {
    files: Object.fromEntries(data.map(({ path, file }) => [path, file.text])),
    args: [...data.map(({ path }) => path), ...(input.definitions ?? []).flatMap((text) => ["-D", text])],
    names: new Map([...model, ...data].map(({ path, file }) => [path, file.name])),
  };
}

/** `model` includes library files only. */
export const jobOf = (model: string, { files, args, names }: Instance): Job => ({
  files: { [MODEL]: model, ...files },
  args: [MODEL, ...args],
  names,
});

export const withModelFile = (job: Job, name: string, text: string): Job => ({
  ...job,
  files: { ...job.files, [name]: text },
  args: [...job.args, name],
});
