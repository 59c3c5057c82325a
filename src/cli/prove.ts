/** `propred prove`: a verdict with evidence for each constraint, and the removal plan. */

import { join, parse } from "node:path";
import { certifyConfirmed } from "../api/confirmed.js";
import type { Certified, CertifyOptions } from "../api/prove.js";
import { folderFiles, folderFor, summaryOf } from "../api/prove.js";
import { Deadline, LAST_CALL_MS } from "../host/deadline.js";
import type { Input } from "../minizinc/files.js";
import type { Loaded } from "../minizinc/load.js";
import type { Solver } from "../minizinc/profile/profile.js";
import type { Summary } from "../proof/format/format.js";
import { inChunks, summaryText } from "../proof/format/json.js";
import { assertWritable, writeFolder } from "../proof/format/write.js";
import { nextBlock } from "../report/advice.js";
import { askedBlocks } from "../report/asked.js";
import { diagnosticsOf, renderGnu } from "../report/diagnostics.js";
import { clipped, counted, printable } from "../report/document.js";
import { renderForIde } from "../report/html/ide.js";
import { summaryBlocks } from "../report/overview.js";
import type { Run } from "../report/runs.js";
import { commonPlan, labelOf, mergedDiagnostics, runsBlocks } from "../report/runs.js";
import { sarifOf } from "../report/sarif.js";
import { renderArgument } from "../report/section.js";
import { renderSections } from "../report/terminal.js";
import type { Common } from "./input.js";
import { alternativesOf, defaultFolder, inputOf, readModel, VERSION } from "./input.js";
import { print, printAll, printJson, progress, terminalOptions, uninterrupted, warn } from "./output.js";
import { spareMemory } from "./v8.js";

const MOST_NAMED = 4;

interface Options extends Common, Pick<CertifyOptions, "z3" | "keep" | "solver" | "minizinc"> {
  readonly constraint?: string[];
  readonly claim?: string[];
  readonly out?: string;
  readonly profile?: Solver;
  readonly denyRedundant?: boolean;
  readonly denyUnknown?: boolean;
  readonly denyFindings?: boolean;
  readonly format: "text" | "gnu" | "sarif";
  readonly outputHtml?: boolean;
  readonly verbose?: boolean;
}

interface Outcome extends Certified {
  readonly loaded: Loaded;
  readonly folder: string;
}

async function proveOnce(input: Input, out: string, options: Options): Promise<Outcome> {
  const { deadline, constraint: constraints, claim: claims, profile: solver = options.solver } = options;
  assertWritable(out);
  // However short the limit, a model that loads at once gets its verdicts, if only `unknown`.
  const given = await readModel(input, Deadline.after(Math.max(deadline.remainingMs, LAST_CALL_MS) / 1000));
  spareMemory();
  const { loaded, ...certified } = await certifyConfirmed(given, { ...options, constraints, claims, solver });
  progress("writing the proof folder");
  const [folder, contents] = [folderFor(out, loaded, certified), folderFiles(loaded, certified, deadline)];
  await uninterrupted(() => writeFolder(folder, contents));
  if (folder !== out) warn(`The full proof in ${out} stays; this one is in ${folder}.`);
  return { ...certified, loaded, folder };
}

/** Each set of data gets an even share of the time that is left, and a folder of its own. */
async function proveEach(inputs: readonly Input[], options: Options): Promise<Outcome[]> {
  const [outcomes, folders] = [[] as Outcome[], new Set<string>()];
  for (const [k, input] of inputs.entries()) {
    const within = inputs.length > 1 ? parse(labelOf(input)).name : "";
    const own = options.out === undefined ? defaultFolder(input) : within ? join(options.out, within) : options.out;
    const out = folders.has(own) ? `${own}-${k + 1}` : own;
    folders.add(out);
    outcomes.push(
      await proveOnce(input, out, { ...options, deadline: options.deadline.share(1 / (inputs.length - k)) }),
    );
  }
  return outcomes;
}

const evidenceLine = ({ folder }: Outcome): string => `Evidence: ${printable(join(folder, "report.html"))}`;

/** `answers` are those to `--claim` and `--expect`. */
function textOf(outcome: Outcome, answers: string, { constraint, verbose, minizinc }: Options): string {
  const [{ model, certificate, loaded }, view] = [outcome, terminalOptions()];
  const sections = constraint
    ? [answers, ...constraint.map((name) => renderArgument(model, certificate, name, view))]
    : [renderSections(summaryBlocks(model, certificate, verbose), view)];
  // A command is not broken over lines, so that it can be copied.
  const next = renderSections([nextBlock(certificate, loaded.input, minizinc)], { ...view, width: Infinity });
  return [...sections.filter(Boolean), `${evidenceLine(outcome)}\n${next}`].join("\n");
}

/** `plan` is what is safe on all of them. */
async function show(outcomes: readonly Outcome[], runs: Run[], plan: string[], options: Options): Promise<void> {
  const [only, view] = [outcomes.length === 1 && outcomes[0], terminalOptions()];
  if (only && only.weak.length > 0) {
    const names = clipped(only.weak, MOST_NAMED, "constraint").join(", ");
    warn(
      `warning: the plan needs ${names} at a strength that stock Gecode does not give; --solver gecode plans for that`,
    );
  }
  if (options.json) return printAll(inChunks(summaryText(only ? summaryOf(only.certificate) : { runs, plan })));
  if (only && options.outputHtml) return print(renderForIde(only.model, only.certificate));
  const answers = outcomes
    .map(({ model, certificate }) => renderSections(askedBlocks(model, certificate), view))
    .map((text, k) => (text && !only ? `${printable(labelOf(runs[k]))}: ${text}\n` : text))
    .join("");
  if (options.format === "text") {
    if (only) return print(textOf(only, answers, options));
    return print([answers + renderSections(runsBlocks(runs, plan), view), ...outcomes.map(evidenceLine)].join("\n"));
  }
  const each = outcomes.map(({ model, certificate, loaded }) =>
    diagnosticsOf(model, certificate, loaded.files[0].file),
  );
  const diagnostics = only ? each[0] : mergedDiagnostics(runs, each, plan);
  if (options.format === "gnu") await printAll([renderGnu(diagnostics)]);
  else {
    const { z3, deadline, keep } = options;
    // A fix that one set of data allows may be wrong for another.
    const fixes =
      only && (await import("../api/fixes.js")).fixesFor(only.loaded, only, { z3, deadline, keep, progress });
    printJson(sarifOf(diagnostics, VERSION, (await fixes) || new Map()));
  }
  process.stderr.write(answers);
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

export async function run(files: string[], options: Options): Promise<void> {
  const outcomes = await proveEach(await alternativesOf(inputOf(files, options)), options);
  const runs = outcomes.map(({ loaded, certificate }) => ({
    data: loaded.input.data ?? [],
    ...summaryOf(certificate),
  }));
  const plan = runs.length > 1 ? commonPlan(runs) : runs[0].plan;
  await show(outcomes, runs, plan, options);
  if (runs.some((one) => isDenied({ ...one, plan }, options))) process.exitCode = 1;
}
