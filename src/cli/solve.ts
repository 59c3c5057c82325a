/** `propred solve`: search with the native solver, in which every instance propagates as `dsb`, or as a real solver surely does. */

import type { Command } from "commander";
import { Deadline } from "../host/deadline.js";
import type { Solver } from "../minizinc/profile/profile.js";
import { showValue } from "../model/atom.js";
import type { Model, Part } from "../model/model.js";
import { printable } from "../report/document.js";
import type { Solved } from "../solver/solve.js";
import type { InputOptions } from "./input.js";
import { collect, inputOf, parseSeconds, readModel, solverOption, withExample, withInput } from "./input.js";
import { print, printJson, withProgress } from "./output.js";

interface Options extends InputOptions {
  readonly all?: boolean;
  readonly allSolutions?: boolean;
  readonly solver: Solver;
  readonly without?: string[];
  readonly search?: string[];
  readonly timeout?: number;
  readonly json?: boolean;
}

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

async function run(files: string[], options: Options): Promise<void> {
  const deadline = Deadline.after(options.timeout);
  const input = inputOf(files, options);
  const [all, { without, solver }] = [!!(options.all ?? options.allSolutions), options];
  const search = options.search?.flatMap((names) => names.split(",").map((name) => name.trim()));
  const { solve } = await import("../api/solve.js");
  const { model, solved } = await withProgress(async (progress) =>
    solve(await readModel(input, deadline, progress), { all, without, search, solver, deadline, progress }),
  );
  if (options.json) printJson(solved);
  else print(render(model, solved, all));
}

export function register(program: Command): void {
  const command = withInput(
    program.command("solve").description("search with the native solver, and count the failures"),
  )
    .option("--all", "count all solutions")
    .option("-a, --all-solutions", "the same, as MiniZinc calls it")
    .addOption(solverOption("whose propagators to run"))
    .option("--without <names>", "leave out these constraints or conjuncts, between commas (repeatable)", collect)
    .option(
      "--search <arrays>",
      "first-fail over these arrays, in place of the model's annotations (repeatable)",
      collect,
    )
    .option("--timeout <seconds>", "stop after this time, and report what was found", parseSeconds)
    .option("--json", "print the result as JSON")
    .action(run);
  withExample(command, 'propred solve examples/all-interval.mzn -D "n=12" --all --without IX1,IY1,IY2 --search y');
}
