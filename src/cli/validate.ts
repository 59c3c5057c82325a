/** `propred validate`: compares the full model with the reduced one on the native solver. */

import type { Command } from "commander";
import { InvalidArgumentError } from "commander";
import type { Solver } from "../minizinc/profile/profile.js";
import { profiled } from "../minizinc/profile/profile.js";
import { atFloors } from "../minizinc/profile/running.js";
import { Deadline } from "../model/deadline.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import type { Witness } from "../proof/format/format.js";
import { NOT_VALIDATED } from "../proof/format/format.js";
import type { Validated } from "../prover/validate/validate.js";
import { counted, heading, paragraph, printable } from "../report/document.js";
import type { InputOptions } from "./input.js";
import {
  collect,
  DEFAULT_TIMEOUT,
  inputOf,
  parseSeconds,
  readModel,
  solverOption,
  withExample,
  withInput,
} from "./input.js";
import { print, printJson, terminalOptions, withProgress } from "./output.js";

interface Options extends InputOptions {
  readonly without?: string[];
  readonly solver: Solver;
  readonly seed?: number;
  readonly timeout: number;
  readonly json?: boolean;
}

const atLeast = (solver: string): string =>
  `each propagator ran at the least strength that ${solver} is known to give it`;

interface Result extends Validated {
  readonly removed: readonly string[];
}

/** The share of the time that finding the removal plan may take. */
const PLANNING_SHARE = 0.7;

function parseSeed(text: string): number {
  if (!/^\d{1,9}$/.test(text)) throw new InvalidArgumentError("Expected a whole number of at most nine digits.");
  return Number(text);
}

/** What the user proposes to remove, or else the removal plan. */
async function removal(
  model: Model,
  options: Options,
  deadline: Deadline,
  progress: (activity: string) => void,
): Promise<{ names: readonly string[]; instances: ReadonlySet<number> }> {
  if (options.without) {
    const { removalOf } = await import("../model/removal.js");
    const proposed = removalOf(model, options.without);
    const unknown = [...proposed.items].map((item) => model.items[item]).find(({ unsupported }) => unsupported);
    if (!unknown) return proposed;
    throw new InputError(
      `cannot validate removing this: it is not understood (${unknown.unsupported?.reason})`,
      unknown.span,
    );
  }
  const [{ Z3 }, { prove }] = await Promise.all([import("../host/z3/session.js"), import("../prover/prove.js")]);
  const z3 = new Z3();
  const proved = await prove(model, { z3, roles: 0, deadline: deadline.share(PLANNING_SHARE), progress }).finally(() =>
    z3.close(),
  );
  return { names: proved.certificate.plan, instances: proved.removed };
}

function agreement({ removed, seed, domains, instances, exhaustive, search, notes }: Result): string {
  if (removed.length === 0) return "The plan removes nothing, so there is nothing to compare.";
  const listed = `every rule of ${instances.everyRule} of the ${counted(instances.removed, "removed instance")}`;
  const rows = [
    ["aimed at removed rules", counted(domains.rules, "domain"), listed],
    ["at random", counted(domains.random, "domain"), `seed ${seed}`],
    [
      "exhaustively",
      counted(domains.exhaustive, "domain"),
      exhaustive ? "all that can differ" : "there are too many to try all",
    ],
    ["search tree", counted(search.nodes, "node"), search.complete ? "the whole tree" : "as far as the budget went"],
  ];
  const lines = [
    notes[0]?.startsWith(NOT_VALIDATED)
      ? "Not validated: too little was tried."
      : `No difference between the full model and the model without ${removed.join(", ")}.`,
    "",
    ...rows.map(([stage, amount, remark]) => `  ${stage.padEnd(23)} ${amount.padStart(16)}  (${remark})`),
    ...notes.flatMap((note, i) => [...(i === 0 ? [""] : []), `Note: ${note}.`]),
  ];
  return lines.map(printable).join("\n");
}

async function difference(model: Model, { removed, prunedBy }: Result, witness: Witness): Promise<string> {
  const [{ renderBlocks }, { witnessBlocks }] = await Promise.all([
    import("../report/terminal.js"),
    import("../report/evidence.js"),
  ]);
  const loss = heading(
    `Removing ${removed.join(", ")} ${model.compiled ? "may lose" : "loses"} propagation${removed.length > 1 ? ` by ${prunedBy}` : ""}.`,
  );
  const caveat = model.compiled ? [paragraph(`Here ${atLeast(model.compiled.solver)}.`)] : [];
  return renderBlocks([loss, ...caveat, ...witnessBlocks(model, witness, "removal")], terminalOptions());
}

async function run(files: string[], options: Options): Promise<void> {
  const deadline = Deadline.after(options.timeout);
  const input = inputOf(files, options);
  const [{ validate }, { disturbingItem }] = await Promise.all([
    import("../prover/validate/validate.js"),
    import("../proof/format/witness.js"),
  ]);
  const { model, result } = await withProgress(async (progress) => {
    const { model } = await profiled(await readModel(input, deadline, progress), options.solver);
    const { names, instances } = await removal(model, options, deadline, progress);
    // A plan must hold even if what it removes prunes all that it can, and the rest as little.
    const validated = validate(atFloors(model, options.without ? undefined : instances), instances, {
      seed: options.seed,
      deadline,
      progress,
    });
    if (model.compiled) validated.notes.push(atLeast(model.compiled.solver));
    return { model, result: { removed: names, ...validated } };
  });

  const { witness } = result;
  const disturbing = witness && disturbingItem(model, { item: -1 });
  if (disturbing) {
    const doubt = `${result.prunedBy} prunes more than the constraints that are understood, but this one may do the same`;
    throw new InputError(
      `cannot validate: ${doubt}, and it is not understood (${disturbing.unsupported?.reason})`,
      disturbing.span,
    );
  }
  if (options.json) printJson(result);
  else print(witness ? await difference(model, result, witness) : agreement(result));
  if (witness) process.exitCode = 1;
}

export function register(program: Command): void {
  const command = withInput(
    program.command("validate").description("test by experiment that a removal changes no propagation"),
  )
    .option(
      "--without <names>",
      "remove these constraints or conjuncts, between commas (default: the removal plan)",
      collect,
    )
    .addOption(solverOption("whose propagators to run"))
    .option("--seed <n>", "seed of the random domains (default: 1)", parseSeed)
    .option("--timeout <seconds>", "limit for the whole run", parseSeconds, DEFAULT_TIMEOUT)
    .option("--json", "print the result as JSON")
    .action(run);
  withExample(command, 'propred validate examples/queens.mzn -D "n=8" --without QZ1,QZ3,QZ4');
}
