/** The way in which the user runs a model: their MiniZinc, their solver and their flags. */

import type { Deadline } from "../../host/deadline.js";
import type { MiniZinc } from "../../host/minizinc/minizinc.js";
import { openMiniZinc } from "../../host/minizinc/minizinc.js";
import type { SolverConfiguration } from "../../host/minizinc/solvers.js";
import { solverNamed } from "../../host/minizinc/solvers.js";

export interface SolverOptions {
  /** An id, a tag or the path of a solver configuration. `gecode` by default. */
  readonly solver?: string;
  /** The path of an installed MiniZinc to run, in place of the embedded one. */
  readonly minizinc?: string;
  /** MiniZinc's flags for solving, as in a `.mpc` file: `{ "-f": true, "-p": 4 }`. */
  readonly flags?: Readonly<Record<string, unknown>>;
}

export interface Setup {
  readonly minizinc: MiniZinc;
  readonly solver: SolverConfiguration;
  /** As on a command line, with the standard flags in their short form. */
  readonly flags: readonly string[];
}

const SHORT_FORMS: Readonly<Record<string, string>> = {
  "--free-search": "-f",
  "--parallel": "-p",
  "--random-seed": "-r",
  "--seed": "-r",
  "--backend-flags": "--fzn-flags",
  "--flatzinc-flags": "--fzn-flags",
  "--backend-flag": "--fzn-flag",
  "--flatzinc-flag": "--fzn-flag",
};

/** What MiniZinc itself takes, whatever the solver. Its flags for printing are not among them. */
const COMPILER_FLAGS =
  /^(-r|-O\d?|--(two-pass|use-gecode|shave|sac|pre-passes|no-(optimize|chain-compression|half-reifications)))$/;

/** The words for one setting. An object is a solver's own flags, as the IDE saves them. */
function wordsOf(flag: string, value: unknown): string[] {
  if (Array.isArray(value)) return value.flatMap((one) => wordsOf(flag, one));
  if (value === false || value === undefined || value === null) return [];
  if (value === true) return [flag];
  if (typeof value !== "object") return flag === "-O" ? [`-O${value}`] : [flag, `${value}`];
  return Object.entries(value).flatMap(([own, setting]) =>
    wordsOf(own, setting).flatMap((word) => ["--fzn-flag", word]),
  );
}

/** Runs a task with the setup, and leaves no MiniZinc behind. A flag that the solver does not take is left out, with a note. */
export async function withSetup<T>(
  options: SolverOptions & { readonly deadline: Deadline; readonly warn?: (note: string) => void },
  use: (setup: Setup) => Promise<T>,
): Promise<T> {
  const minizinc = await openMiniZinc(options.minizinc, options.deadline);
  try {
    const solver = await solverNamed(minizinc, options.solver ?? "gecode", options.deadline);
    const given = Object.entries(options.flags ?? {}).map(([key, value]) => {
      const flag = key.startsWith("-") ? key : `${key.length === 1 ? "-" : "--"}${key}`;
      const short = SHORT_FORMS[flag] ?? flag;
      const isPassedOn = /^--fzn-flags?$/.test(short) && !minizinc.embedded;
      const isTaken = isPassedOn || COMPILER_FLAGS.test(short) || solver.flags.includes(short);
      return { key, isTaken, words: wordsOf(short, value) };
    });
    const ignored = given.filter(({ isTaken, words }) => !isTaken && words.length > 0).map(({ key }) => key);
    const where = `${minizinc.embedded ? "the embedded " : ""}${solver.name}`;
    if (ignored.length > 0)
      options.warn?.(`note: these play no part on ${where}, and are ignored: ${ignored.join(", ")}`);
    return await use({ minizinc, solver, flags: given.flatMap(({ isTaken, words }) => (isTaken ? words : [])) });
  } finally {
    await minizinc.close();
  }
}
