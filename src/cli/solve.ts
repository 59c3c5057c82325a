/** `propred solve`: search with the native solver, in which every instance propagates as `dsb`, or as a real solver surely does. */

import { solve } from "../api/solve.js";
import { showValue } from "../model/atom.js";
import type { Model, Part } from "../model/model.js";
import { printable } from "../report/document.js";
import type { Solved } from "../solver/solve.js";
import type { Common } from "./input.js";
import { inputOf, readModel } from "./input.js";
import { print, printJson } from "./output.js";

type Options = Common & Parameters<typeof solve>[1] & { readonly allSolutions?: boolean };

/** One line for each declared name, with an array's values row by row. */
function solutionLines(model: Model, solution: NonNullable<Solved["solution"]>): string[] {
  const show = (variable: number): string => {
    const value = solution[model.variables[variable].name];
    const one = (member: number): string => showValue(model, variable, member);
    if (value === null) return "<>";
    return Array.isArray(value) ? `{${value.map(one).join(", ")}}` : one(value);
  };
  return [...model.arrays].map(([name, variables]) => {
    const parts: readonly Part[] =
      model.mixed?.get(name) ?? variables.map((variable) => ({ name: model.variables[variable].name, variable }));
    const shown = parts.map((part) => ("shown" in part ? part.shown : show(part.variable)));
    return `${name} = ${parts.length === 1 && !parts[0].name.endsWith("]") ? shown[0] : `[${shown.join(", ")}]`}`;
  });
}

function outcome(model: Model, { solutions, objective, complete }: Solved, all: boolean): string {
  if (solutions === 0) return complete ? "There is no solution." : "No solution was found.";
  if (objective !== null)
    return complete ? `Optimal, with objective ${objective}.` : `The best found, with objective ${objective}.`;
  if (!all || model.goal.kind !== "satisfy") return "The first solution.";
  return complete ? "The first of all the solutions." : "The first of the solutions found.";
}

function render(model: Model, solved: Solved, all: boolean): string {
  const { solutions, failures, nodes, propagations, seconds } = solved;
  const figures = Object.entries({ solutions, failures, nodes, propagations, seconds });
  const blocks = [
    solved.solution ? solutionLines(model, solved.solution) : [],
    [outcome(model, solved, all), ...solved.notes.map((note) => `Note: ${note}.`)],
    figures.map(([name, value]) => `${name.padEnd(13)} ${value.toLocaleString("en-US")}`),
  ];
  return blocks.flatMap((lines) => (lines.length > 0 ? [lines.map(printable).join("\n")] : [])).join("\n\n");
}

export async function run(files: string[], options: Options): Promise<void> {
  const all = !!(options.all ?? options.allSolutions);
  const search = options.search?.flatMap((names) => names.split(",").map((name) => name.trim()));
  const loaded = await readModel(inputOf(files, options), options.deadline);
  const { model, solved } = await solve(loaded, { ...options, all, search });
  if (options.json) printJson(solved);
  else print(render(model, solved, all));
}
