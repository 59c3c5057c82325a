/** `propred prove`: a verdict with evidence for each constraint, and the removal plan. */
import { join, parse } from "node:path";
import type { Command } from "commander";
import { inChunks, summaryText } from "../certificate/json.js";
import type { Input } from "../minizinc/load.js";
import { Deadline } from "../model/deadline.js";
import { printable } from "../report/document.js";
import type { InputOptions } from "./input.js";
import {
  collect,
  DEFAULT_TIMEOUT,
  defaultJobs,
  inputOf,
  MOST_DEFAULT_JOBS,
  parseCount,
  parseSeconds,
  readModel,
  withExample,
  withInput,
} from "./input.js";
import { print, printAll, terminalOptions, uninterrupted, withProgress } from "./output.js";
import { tuneForShortRuns } from "./tuning.js";

interface Options extends InputOptions {
  readonly constraint?: string[];
  readonly keep?: string[];
  readonly out?: string;
  readonly timeout: number;
  readonly jobs?: number;
  readonly allSizes?: boolean;
  readonly denyRedundant?: boolean;
  readonly json?: boolean;
}

/** However short the time limit, reading gets this many seconds, so that each constraint can be reported as `unknown`. */
const LEAST_READING_TIME = 3;

/** `proofs/<model>[-<data>]`. Data named after its model is not named twice. */
function defaultFolder({ model, data = [] }: Input): string {
  return join("proofs", [...new Set([model, ...data].map((file) => parse(file).name))].join("-"));
}

async function run(files: string[], options: Options): Promise<void> {
  tuneForShortRuns();
  const deadline = Deadline.after(options.timeout);
  const input = inputOf(files, options);
  const folder = options.out ?? defaultFolder(input);
  const { Z3 } = await import("../smt/session.js");
  const z3 = new Z3(options.jobs ?? defaultJobs());
  const [{ certify, folderFiles, summaryOf }, { assertWritable, writeFolder }, { renderArgument, renderTable }] =
    await Promise.all([import("../api/prove.js"), import("../certificate/write.js"), import("../report/terminal.js")]);

  const { model, certificate } = await withProgress(async (progress) => {
    assertWritable(folder);
    const loaded = await readModel(input, Deadline.after(Math.max(options.timeout, LEAST_READING_TIME)), progress);
    const certified = await certify(loaded, {
      z3,
      deadline,
      progress,
      constraints: options.constraint,
      keep: options.keep,
      allSizes: options.allSizes,
    });
    progress("writing the proof folder");
    const contents = folderFiles(loaded, certified);
    await uninterrupted(() => writeFolder(folder, contents));
    return { model: loaded.model, certificate: certified.certificate };
  }).finally(() => z3.close());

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
    .option("--deny-redundant", "exit 1 if the plan removes anything")
    .option("--json", "print the verdicts as JSON")
    .action(run);
  withExample(command, 'propred prove examples/queens.mzn -D "n=10"');
}
