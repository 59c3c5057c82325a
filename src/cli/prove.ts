/** `propred prove`: a verdict with evidence for each constraint, and the removal plan. */

import { join, parse } from "node:path";
import type { Command } from "commander";
import { Option } from "commander";
import type { Certified } from "../api/prove.js";
import { Deadline, LAST_CALL_MS } from "../host/deadline.js";
import type { Z3 } from "../host/z3/session.js";
import type { Edit } from "../minizinc/edit/edits.js";
import type { Input } from "../minizinc/files.js";
import type { Loaded } from "../minizinc/load.js";
import type { Solver } from "../minizinc/profile/profile.js";
import { SOLVERS } from "../minizinc/profile/profile.js";
import type { Summary } from "../proof/format/format.js";
import { inChunks, summaryText } from "../proof/format/json.js";
import { clipped, counted, printable } from "../report/document.js";
import type { InputOptions } from "./input.js";
import {
  alternativesOf,
  collect,
  DEFAULT_TIMEOUT,
  defaultFolder,
  defaultJobs,
  hasOwnTimeout,
  inputOf,
  MOST_DEFAULT_JOBS,
  parseCount,
  parseSeconds,
  readModel,
  solverOption,
  withExample,
  withInput,
} from "./input.js";
import { print, printAll, printJson, terminalOptions, uninterrupted, warn, withProgress } from "./output.js";
import { spareMemory, tuneForShortRuns } from "./v8.js";

const MOST_NAMED = 4;

interface Options extends InputOptions {
  readonly constraint?: string[];
  readonly keep?: string[];
  readonly claim?: string[];
  readonly expect?: string;
  readonly out?: string;
  readonly timeout: number;
  readonly jobs?: number;
  readonly allSizes?: boolean;
  readonly solver: Solver;
  readonly profile?: Solver;
  readonly minizinc?: string;
  readonly roles?: number;
  readonly denyRedundant?: boolean;
  readonly denyUnknown?: boolean;
  readonly denyFindings?: boolean;
  readonly format: "text" | "gnu" | "sarif";
  readonly json?: boolean;
  readonly outputHtml?: boolean;
  readonly verbose?: boolean;
  readonly watch?: boolean;
}

interface Outcome extends Certified {
  readonly loaded: Loaded;
  readonly folder: string;
  readonly fixes: ReadonlyMap<string, readonly Edit[]>;
}

async function proveOnce(input: Input, options: Options, command: Command, z3: Z3): Promise<Outcome> {
  const deadline = Deadline.after(options.timeout);
  const out = options.out ?? defaultFolder(input);
  const [{ certifyConfirmed }, { folderFiles, folderFor }, { assertWritable, writeFolder }] = await Promise.all([
    import("../api/confirmed.js"),
    import("../api/prove.js"),
    import("../proof/format/write.js"),
  ]);
  const outcome = await withProgress(async (progress) => {
    assertWritable(out);
    // However short the limit, a model that loads at once gets its verdicts, if only `unknown`.
    const given = await readModel(input, Deadline.after(Math.max(deadline.remainingMs, LAST_CALL_MS) / 1000), progress);
    spareMemory();
    const { constraint: constraints, keep, allSizes, roles, minizinc, profile: solver = options.solver } = options;
    const persist = hasOwnTimeout(command);
    const { loaded, ...certified } = await certifyConfirmed(given, {
      z3,
      deadline,
      persist,
      progress,
      warn,
      constraints,
      keep,
      allSizes,
      solver,
      minizinc,
      roles,
      claims: options.claim,
      expect: options.expect,
    });
    progress("writing the proof folder");
    const contents = folderFiles(loaded, certified, deadline);
    const folder = folderFor(out, loaded, certified);
    await uninterrupted(() => writeFolder(folder, contents));
    const fixes =
      options.format === "sarif"
        ? await (await import("../api/fixes.js")).fixesFor(loaded, certified, { z3, deadline, keep, progress })
        : new Map();
    return { ...certified, loaded, folder, fixes };
  });
  if (outcome.folder !== out) warn(`The full proof in ${out} stays; this one is in ${outcome.folder}.`);
  return outcome;
}

async function show(
  { model, certificate, loaded, folder, weak, fixes }: Outcome,
  options: Options,
  version: string,
): Promise<void> {
  if (weak.length > 0) {
    const names = clipped(weak, MOST_NAMED, "constraint").join(", ");
    warn(
      `warning: the plan needs ${names} at a strength that stock Gecode does not give; --solver gecode plans for that`,
    );
  }
  if (options.json) return printAll(inChunks(summaryText((await import("../api/prove.js")).summaryOf(certificate))));
  const [{ askedBlocks }, { renderAdvice, renderArgument, renderBlocks, renderSections }] = await Promise.all([
    import("../report/asked.js"),
    import("../report/terminal.js"),
  ]);
  const view = terminalOptions();
  const answers = renderSections(askedBlocks(model, certificate), view);
  if (options.outputHtml) return print((await import("../report/html/ide.js")).renderForIde(model, certificate));
  if (options.format !== "text") {
    process.stderr.write(answers);
    const { diagnosticsOf, renderGnu } = await import("../report/diagnostics.js");
    const diagnostics = diagnosticsOf(model, certificate, loaded.files[0].file);
    if (options.format === "gnu") return printAll([renderGnu(diagnostics)]);
    return printJson((await import("../report/sarif.js")).sarifOf(diagnostics, version, fixes));
  }
  const { nextBlock } = await import("../report/advice.js");
  const sections = options.constraint?.map((name) => renderArgument(model, certificate, name, view)) ?? [
    renderAdvice(model, certificate, view, options.verbose),
  ];
  if (options.constraint && answers) sections.unshift(answers);
  // A command is not broken over lines, so that it can be copied.
  const next = renderBlocks([nextBlock(certificate, loaded.input, options.minizinc)], { ...view, width: Infinity });
  print(
    [...sections, `Evidence: ${printable(join(folder, "report.html"))}\n${next}`]
      .map((text) => text.trimEnd())
      .join("\n\n"),
  );
}

/** Whether a claim, an expectation or one of the `--deny` flags fails the run. */
function isDenied(
  { satisfiable, unverifiedWrappers, constraints, plan, findings = [], claims = [], expectation }: Summary,
  { denyRedundant, denyUnknown, denyFindings }: Options,
): boolean {
  const unknown = constraints.filter(({ verdict }) => verdict === "unknown").length;
  if (denyRedundant && !denyUnknown && unknown > 0)
    warn(
      `warning: --deny-redundant says nothing of ${counted(unknown, "undecided constraint")}; --deny-unknown fails on those`,
    );
  const answers = [...claims, ...(expectation ? [expectation] : [])].map(({ holds }) => holds);
  return !!(
    answers.includes(false) ||
    (denyRedundant && plan.length > 0) ||
    (denyUnknown && (unknown > 0 || satisfiable === null || answers.includes(null) || unverifiedWrappers)) ||
    (denyFindings && findings.length > 0)
  );
}

/** Each set of data gets an even share of the time that is left, and a folder of its own. */
async function proveEach(inputs: readonly Input[], options: Options, command: Command, z3: Z3): Promise<Outcome[]> {
  const [deadline, outcomes, folders] = [Deadline.after(options.timeout), [] as Outcome[], new Set<string>()];
  for (const [k, input] of inputs.entries()) {
    const own = options.out === undefined ? defaultFolder(input) : join(options.out, parse(labelOf(input)).name);
    const out = folders.has(own) ? `${own}-${k + 1}` : own;
    folders.add(out);
    const timeout = deadline.remainingMs / 1000 / (inputs.length - k);
    // A fix that one set of data allows may be wrong for another.
    outcomes.push(await proveOnce(input, { ...options, out, timeout, format: "text" }, command, z3));
  }
  return outcomes;
}

const labelOf = ({ data = [] }: Pick<Input, "data">): string => data[data.length - 1];

/** Gives the plan that is safe on all of them. */
async function showEach(outcomes: readonly Outcome[], options: Options, version: string): Promise<string[]> {
  const [{ summaryOf }, { commonPlan }, { mergedDiagnostics, runsBlocks }, { renderSections }, { askedBlocks }] =
    await Promise.all([
      import("../api/prove.js"),
      import("../api/runs.js"),
      import("../report/runs.js"),
      import("../report/terminal.js"),
      import("../report/asked.js"),
    ]);
  const runs = outcomes.map(({ loaded, certificate }) => ({
    data: loaded.input.data ?? [],
    ...summaryOf(certificate),
  }));
  const [plan, view] = [commonPlan(runs), terminalOptions()];
  const answers = outcomes.flatMap(({ model, certificate }, k) => {
    const text = renderSections(askedBlocks(model, certificate), view);
    return text ? `${printable(labelOf(runs[k]))}: ${text}\n` : [];
  });
  if (options.json) await printAll(inChunks(summaryText({ runs, plan })));
  else if (options.format === "text") {
    const reports = outcomes.map(({ folder }) => `Evidence: ${printable(join(folder, "report.html"))}`);
    print([answers.join("") + renderSections(runsBlocks(runs, plan), view), ...reports].join("\n"));
  } else {
    process.stderr.write(answers.join(""));
    const { diagnosticsOf, renderGnu } = await import("../report/diagnostics.js");
    const each = outcomes.map(({ model, certificate, loaded }) =>
      diagnosticsOf(model, certificate, loaded.files[0].file),
    );
    const diagnostics = mergedDiagnostics(runs, each, plan);
    if (options.format === "gnu") await printAll([renderGnu(diagnostics)]);
    else printJson((await import("../report/sarif.js")).sarifOf(diagnostics, version, new Map()));
  }
  return plan;
}

async function run(files: string[], options: Options, command: Command): Promise<void> {
  tuneForShortRuns();
  const input = inputOf(files, options);
  const version = command.parent?.version() as string;
  const z3 = new (await import("../host/z3/session.js")).Z3(options.jobs ?? defaultJobs());
  const inputs = await alternativesOf(input);
  if (inputs.length > 1) {
    const outcomes = await proveEach(inputs, options, command, z3).finally(() => z3.close());
    const plan = await showEach(outcomes, options, version);
    if (outcomes.some(({ certificate }) => isDenied({ ...certificate, plan }, options))) process.exitCode = 1;
    return;
  }
  const outcome = await proveOnce(input, options, command, z3).finally(() => z3.close());
  await show(outcome, options, version);
  if (isDenied(outcome.certificate, options)) process.exitCode = 1;
}

export function register(program: Command): void {
  const command = withInput(
    program
      .command("prove")
      .description("tell what is wrong with a model, and which constraints are implied or redundant"),
  )
    .addOption(solverOption("whose propagators the verdicts are about"))
    .option("--minizinc <path>", "an installed MiniZinc, whose solver then settles what the profile leaves open")
    .option("--constraint <name>", "judge only this constraint, and show its argument in full (repeatable)", collect)
    .option("--keep <name>", "leave this constraint out of the removal plan (repeatable)", collect)
    .option(
      "--claim <expr>",
      "prove that every solution satisfies this, or show one that does not (repeatable)",
      collect,
    )
    .option("--expect <file>", "values that should extend to a solution; if they do not, say why")
    .option("--all-sizes", "also try to prove each redundant constraint redundant for all data")
    .option("--out <folder>", "the proof folder (default: proofs/<model>[-<data>])")
    .option(
      "--timeout <seconds>",
      "limit for the whole run; what is undecided by then is unknown",
      parseSeconds,
      DEFAULT_TIMEOUT,
    )
    .option("--roles <seconds>", "work for roles, and again for findings (default: 10 and 4)", parseSeconds)
    .option("--jobs <n>", `threads for Z3 (default: one a core, up to ${MOST_DEFAULT_JOBS})`, parseCount)
    .option("--deny-findings", "exit 1 if there is a finding")
    .option("--deny-redundant", "exit 1 if the plan removes anything")
    .option("--deny-unknown", "exit 1 if a verdict, a wrapper or the existence of a solution is undecided")
    .option("-v, --verbose", "also print a table of every constraint")
    .addOption(
      new Option("--format <format>", "for a person, an editor or code scanning")
        .choices(["text", "gnu", "sarif"])
        .default("text")
        .conflicts("json"),
    )
    .option("--json", "print the results as JSON")
    .option("--watch", "run again whenever an input is saved")
    // What MiniZinc's driver passes on, once `register` has made propred one of its solvers.
    .addOption(new Option("--profile <name>").choices(SOLVERS).hideHelp())
    .addOption(new Option("--output-html").hideHelp())
    .addOption(new Option("-s").hideHelp())
    // Each step keeps the limit by itself, and what they have decided is printed whatever the clock says.
    .action((files, options, self) => Deadline.never.enforce(() => run(files, options, self)));
  withExample(command, 'propred prove examples/queens.mzn -D "n=10"');
}
