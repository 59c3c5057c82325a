/** Every command, with its options. Each loads its own code only when it runs, so that help is immediate. */

import { InvalidArgumentError, Option } from "commander";
import { SOLVERS } from "../minizinc/profile/profile.js";
import { RUNNING_SECONDS } from "../rewrite/tune/account.js";
import { MOST_DEFAULT_JOBS, parseCount, parseSeconds } from "./input.js";

export interface Declaration {
  readonly description: string;
  /** The arguments of a typical call. */
  readonly example: string;
  readonly usage?: string;
  /** Its name and description. By default the arguments are files, as `minizinc` takes them. */
  readonly argument?: readonly [string, string];
  readonly options: readonly Option[];
  /** The default of `--timeout`, in seconds. */
  readonly timeout?: number;
  /** It keeps to the limit by itself, and prints what it has decided whatever the clock says. */
  readonly endsByItself?: true;
  /** Z3 starts while its code loads, and is among its options. */
  readonly startsZ3?: true;
  readonly load: () => Promise<{ run: (argument: never, options: never) => Promise<void> }>;
}

function parseWhole(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

const option = (flags: string, description?: string): Option => new Option(flags, description);
const repeatable = (flags: string, description: string): Option =>
  option(flags, `${description} (repeatable)`).argParser<string[]>((value, earlier = []) => [...earlier, value]);

export const INPUT_OPTIONS = [
  repeatable("-m, --model <file>", "a model file, whatever its name"),
  repeatable("-d, --data <file>", "a data file, whatever its name"),
  repeatable("-D, --cmdline-data <assignments>", 'data on the command line, such as "n=8"'),
  repeatable("--cmdline-json-data <json>", "the same in JSON"),
  repeatable("-I, --search-dir <folder>", "also look for included files here"),
  repeatable("--param-file <file>", "a file of options, whatever its name"),
  option("-t, --time-limit <ms>", "--timeout, in milliseconds; 0 leaves the default").argParser(parseWhole),
];

/** The solver, and MiniZinc's flags for solving. */
const SOLVING = [
  option("--solver <id>", "gecode, chuffed, highs, coin-bc, or any solver of the --minizinc").default("gecode"),
  option("--minizinc <path>", "an installed MiniZinc to run, in place of the embedded one"),
  option("-f, --free-search", "the solver may ignore the search annotation"),
  option("-p, --parallel <n>", "the solver's threads").argParser(parseCount),
  option("-r, --random-seed <n>", "the solver's seed").argParser(parseWhole),
  option("-O <level>", "the compiler's level of optimization").choices([..."012345"]),
  repeatable("--fzn-flags <flags>", "flags for the solver itself"),
];

const PROFILE = option("--solver <name>", "whose propagators to assume").choices(SOLVERS).default("ideal");
const OUTPUT = option("-o, --output <file>", "the model to write; never one of the inputs").makeOptionMandatory();
const KEEP = repeatable("--keep <name>", "leave this constraint as it is");
const AS_JSON = option("--json", "print the result as JSON");

/** The default limit of a command that proves. */
const PROVING_SECONDS = 300;

export const COMMANDS: Readonly<Record<string, Declaration>> = {
  prove: {
    description: "tell what is wrong with a model, and which constraints are implied or redundant",
    example: 'examples/queens.mzn -D "n=10"',
    options: [
      PROFILE,
      option("--minizinc <path>", "an installed MiniZinc, whose solver then settles what the profile leaves open"),
      repeatable("--constraint <name>", "judge only this constraint, and show its argument in full"),
      repeatable("--keep <name>", "leave this constraint out of the removal plan"),
      repeatable("--claim <expr>", "prove that every solution satisfies this, or show one that does not"),
      option("--expect <file>", "values that should extend to a solution; if they do not, say why"),
      option("--all-sizes", "also try to prove each redundant constraint redundant for all data"),
      option("--out <folder>", "the proof folder (default: proofs/<model>[-<data>])"),
      option("--roles <seconds>", "work for roles, and again for findings (default: 10 and 4)").argParser(parseSeconds),
      option("--jobs <n>", `threads for Z3 (default: one a core, up to ${MOST_DEFAULT_JOBS})`).argParser(parseCount),
      option("--deny-findings", "exit 1 if there is a finding"),
      option("--deny-redundant", "exit 1 if the plan removes anything"),
      option("--deny-unknown", "exit 1 if a verdict, a wrapper or the existence of a solution is undecided"),
      option("-v, --verbose", "also print a table of every constraint"),
      option("--format <format>", "for a person, an editor or code scanning")
        .choices(["text", "gnu", "sarif"])
        .default("text")
        .conflicts("json"),
      AS_JSON,
      option("--watch", "run again whenever an input is saved"),
      // What MiniZinc's driver passes on, once `register` has made propred one of its solvers.
      ...[option("--profile <name>").choices(SOLVERS), option("--output-html"), option("-s")].map((one) =>
        one.hideHelp(),
      ),
    ],
    timeout: PROVING_SECONDS,
    endsByItself: true,
    startsZ3: true,
    load: () => import("./prove.js"),
  },
  diff: {
    description: "prove that two models are the same, or show where they differ",
    usage: "[options] OLD.mzn NEW.mzn [DATA...]",
    example: 'before.mzn after.mzn -D "n=8"',
    options: [
      repeatable("--link <expr>", 'a constraint that relates the two, such as "inverse(x, y)"'),
      option("--out <folder>", "write the proof folder here"),
      AS_JSON,
    ],
    timeout: 60,
    endsByItself: true,
    startsZ3: true,
    load: () => import("./diff.js"),
  },
  tune: {
    description: "write the model with the changes that make it measurably faster",
    example: 'examples/all-interval.mzn -D "n=11" -o fast.mzn',
    options: [
      OUTPUT,
      ...SOLVING,
      KEEP,
      option("--keep-search", "leave the search annotations as they are"),
      repeatable("--try <kinds>", "race only these kinds of change, such as table,symmetry,lns"),
      option("--break-symmetry", "in a satisfaction problem too, leave out solutions that are symmetric to others"),
      option("--keep-solutions", "remove no solution, even where the optimum stays"),
      option("-a, --all-solutions", "time the search for all solutions, not for the first"),
      AS_JSON,
    ],
    timeout: RUNNING_SECONDS,
    endsByItself: true,
    load: () => import("./tune.js"),
  },
  optimize: {
    description: "write the model without its redundant constraints",
    example: 'examples/all-interval.mzn -D "n=10" -o fast.mzn',
    options: [
      OUTPUT,
      KEEP,
      option("--solver <name>", "plan for this solver's propagators").choices(["gecode", "chuffed"]),
      option("--jobs <n>", "threads for Z3 (default: 1)").argParser(parseCount),
      option("--no-guards", "delete outright; other data may then get other solutions"),
      AS_JSON,
    ],
    timeout: PROVING_SECONDS,
    load: () => import("./optimize.js"),
  },
  compare: {
    description: "run a model and its optimized form, or another variant, on a real solver",
    example: 'examples/all-interval.mzn -D "n=11" --without IY3',
    options: [
      repeatable("--without <names>", "compare with the model less these constraints").conflicts("keep"),
      option("--with <model>", "compare with this model, on the same data").conflicts(["without", "keep"]),
      ...SOLVING,
      KEEP,
      option("--runs <n>", "timed runs of each model, as far as the time allows (default: 5)").argParser(parseCount),
      AS_JSON,
    ],
    timeout: RUNNING_SECONDS,
    load: () => import("./compare.js"),
  },
  check: {
    description: "verify a proof folder without trusting the prover",
    example: "proofs/queens",
    argument: ["<folder>", "a proof folder, as written by prove or diff, or the folder of proofs of tune"],
    options: [
      option("--minizinc <path>", "an installed MiniZinc, on whose solver observed witnesses are replayed"),
      AS_JSON,
    ],
    startsZ3: true,
    load: () => import("./check.js"),
  },
  rules: {
    description: "print the minimal propagation rules of a constraint",
    example: 'examples/all-interval.mzn -D "n=4" --constraint IY2',
    options: [option("--constraint <name>", 'the constraint, such as IY2 or "line 12"').makeOptionMandatory()],
    load: () => import("./rules.js"),
  },
  solve: {
    description: "search with the native solver, and count the failures",
    example: 'examples/all-interval.mzn -D "n=12" --all --without IX1,IY1,IY2 --search y',
    options: [
      option("--all", "count all solutions"),
      option("-a, --all-solutions", "the same, as MiniZinc calls it"),
      PROFILE,
      repeatable("--without <names>", "leave out these constraints or conjuncts, between commas"),
      repeatable("--search <arrays>", "first-fail over these arrays, in place of the model's annotations"),
      AS_JSON,
    ],
    load: () => import("./solve.js"),
  },
  validate: {
    description: "test by experiment that a removal changes no propagation",
    example: 'examples/queens.mzn -D "n=8" --without QZ1,QZ3,QZ4',
    options: [
      repeatable("--without <names>", "in place of the removal plan, these constraints or conjuncts, between commas"),
      PROFILE,
      option("--seed <n>", "seed of the random domains (default: 1)").argParser(parseWhole),
      AS_JSON,
    ],
    timeout: PROVING_SECONDS,
    load: () => import("./validate.js"),
  },
  crosscheck: {
    description: "check your own argument, step by step",
    example: 'examples/all-interval.mzn -D "n=8" --proof examples/hand-proofs/example-19.proof',
    options: [
      option("--proof <file>", "the argument, as a hand proof").makeOptionMandatory(),
      option("--all-sizes", "also check the argument for all data"),
      AS_JSON,
    ],
    timeout: PROVING_SECONDS,
    startsZ3: true,
    load: () => import("./crosscheck.js"),
  },
};
