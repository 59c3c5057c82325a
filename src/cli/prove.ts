/** `propred prove`: a verdict with evidence for each constraint, and the removal plan. */

import { join } from "node:path";
import type { Command } from "commander";
import { inChunks, summaryText } from "../certificate/json.js";
import { Deadline, LAST_CALL_MS } from "../model/deadline.js";
import type { Solver } from "../profile/profile.js";
import { printable } from "../report/document.js";
import type { InputOptions } from "./input.js";
import {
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
import { print, printAll, terminalOptions, uninterrupted, withProgress } from "./output.js";
import { tuneForShortRuns } from "./v8.js";

interface Options extends InputOptions {
  readonly constraint?: string[];
  readonly keep?: string[];
  readonly out?: string;
  readonly timeout: number;
  readonly jobs?: number;
  readonly allSizes?: boolean;
  readonly solver?: Solver;
  readonly roles?: number;
  readonly denyRedundant?: boolean;
  readonly json?: boolean;
}

async function run(files: string[], options: Options, command: Command): Promise<void> {
  tuneForShortRuns();
  const deadline = Deadline.after(options.timeout);
  const input = inputOf(files, options);
  const out = options.out ?? defaultFolder(input);
  const { Z3 } = await import("../smt/session.js");
  const z3 = new Z3(options.jobs ?? defaultJobs());
  const [
    { certify, folderFiles, folderFor, summaryOf },
    { assertWritable, writeFolder },
    { renderArgument, renderTable },
  ] = await Promise.all([
    import("../api/prove.js"),
    import("../certificate/write.js"),
    import("../report/terminal.js"),
  ]);

  const { model, certificate, folder } = await withProgress(async (progress) => {
    assertWritable(out);
    // However short the limit, a model that loads at once gets its verdicts, if only `unknown`.
    const loaded = await readModel(
      input,
      Deadline.after(Math.max(deadline.remainingMs, LAST_CALL_MS) / 1000),
      progress,
    );
    const certified = await certify(loaded, {
      z3,
      deadline,
      persist: hasOwnTimeout(command),
      progress,
      constraints: options.constraint,
      keep: options.keep,
      allSizes: options.allSizes,
      solver: options.solver,
      roles: options.roles,
    });
    progress("writing the proof folder");
    const contents = folderFiles(loaded, certified, deadline);
    const folder = folderFor(out, loaded, certified);
    await uninterrupted(() => writeFolder(folder, contents));
    return { model: certified.model, certificate: certified.certificate, folder };
  }).finally(() => z3.close());

  if (folder !== out)
    process.stderr.write(`${printable(`The full proof in ${out} stays; this one is in ${folder}.`)}\n`);
  if (options.json) await printAll(inChunks(summaryText(summaryOf(certificate))));
  else {
    const view = terminalOptions();
    const sections = options.constraint?.map((name) => renderArgument(model, certificate, name, view)) ?? [
      renderTable(certificate, view),
    ];
    print(
      [...sections, `Evidence: ${printable(join(folder, "report.html"))}`].map((text) => text.trimEnd()).join("\n\n"),
    );
  }
  if (options.denyRedundant && certificate.plan.length > 0) process.exitCode = 1;
}

export function register(program: Command): void {
  const command = withInput(program.command("prove").description("decide which constraints are propagation redundant"))
    .option("--constraint <name>", "judge only this constraint, and show its argument in full (repeatable)", collect)
    .option("--keep <name>", "leave this constraint out of the removal plan (repeatable)", collect)
    .option("--out <folder>", "the proof folder (default: proofs/<model>[-<data>])")
    .option(
      "--timeout <seconds>",
      "limit for the whole run; what is undecided by then is unknown",
      parseSeconds,
      DEFAULT_TIMEOUT,
    )
    .option("--jobs <n>", `threads for Z3 (default: one a core, up to ${MOST_DEFAULT_JOBS})`, parseCount)
    .option("--all-sizes", "also try to prove each redundant constraint redundant for all data")
    .addOption(solverOption("whose propagators the verdicts are about"))
    .option("--roles <seconds>", "time for roles and findings (default: a small share)", parseSeconds)
    .option("--deny-redundant", "exit 1 if the plan removes anything")
    .option("--json", "print the verdicts as JSON")
    // Each step keeps the limit by itself, and what they have decided is printed whatever the clock says.
    .action((files, options, self) => Deadline.never.enforce(() => run(files, options, self)));
  withExample(command, 'propred prove examples/queens.mzn -D "n=10"');
}
