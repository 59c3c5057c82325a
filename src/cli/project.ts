/** The MiniZinc IDE's project files (.mzp): a JSON object that lists a project's files, and those that are open. */

import { dirname, isAbsolute, join } from "node:path";
import { InputError } from "../model/errors.js";

const isModel = (file: string): boolean => /(?<!\.mzc)\.mzn$/i.test(file);
const isData = (file: string): boolean => /\.(dzn|json)$/i.test(file);

/** The project's model and its data, but for what is `given` beside it. Of several models, the one in the open tab. */
export function filesOfProject(file: string, fields: Record<string, unknown>, given: readonly string[]): string[] {
  const [listed, open] = [fields.projectFiles, fields.openFiles ?? []].map((paths) => {
    if (!Array.isArray(paths) || paths.some((path) => typeof path !== "string"))
      throw new InputError("expected a project of the MiniZinc IDE, with a list of projectFiles", { file });
    return paths.map((path: string) => (isAbsolute(path) ? path : join(dirname(file), path)));
  });
  const data = given.some(isData) ? [] : listed.filter(isData);
  if (given.some(isModel)) return data;
  const choices = [listed, [open[Number(fields.openTab)] ?? ""], open].map((paths) => paths.filter(isModel));
  const models = choices.find(({ length }) => length === 1);
  if (models) return [...models, ...data];
  const problem =
    choices[0].length > 0 ? `several models, so name one beside it: ${choices[0].join(", ")}` : "no model";
  throw new InputError(`the project has ${problem}`, { file });
}
