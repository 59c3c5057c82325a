/** `propred check`: verifies a proof folder without the prover. */
import { join } from "node:path";
import type { Accepted, Checked, CheckOptions } from "../api/check.js";
import { checkFolders } from "../api/check-all.js";
import { FORMAT_VERSION } from "../proof/format/format.js";
import { clipped, counted, printable } from "../report/document.js";
import { print, printJson, progress } from "./output.js";

const MOST_NAMED = 6;

/** What a field of the certificate says about the named constraints. */
const UNVERIFIED: Readonly<Record<string, (names: string) => string>> = {
  plan: (names) => `that the plan could not also remove ${names}`,
  observed: (names) => `what Gecode showed of ${names}, which --minizinc PATH replays`,
  instances: (names) => `the verdicts on single instances of ${names}`,
  "witness.assume": (names) => `the assumptions that lead to the witness of ${names}`,
  validation: () => "the figures of the validation",
  unverifiedWrappers: () => "that the symmetry breaking and the wrappers without a role lose nothing",
  evidence: () => "the stored evidence, which propred 0.1.0 made from a misreading; the claims were proved anew",
  satisfiable: () => "whether the model has a solution",
  clash: (names) => `that the clash needs ${names}`,
  unconfirmedClash: () => "that a search found no solution",
};

function showUnverified({ field, of }: Accepted["unverified"][number]): string {
  const names = clipped(of, MOST_NAMED, "constraint").join(", ");
  return UNVERIFIED[field]?.(names) ?? (names ? `${field} of ${names}` : field);
}

/** The fields that are a verdict, a role or a finding, or a part of one. */
const CLAIMS = ["observed", "source", "verdict", "satisfiable", "clash"];

function outcome({ unverified }: Accepted): string {
  const open = unverified.filter(({ field }) => CLAIMS.includes(field)).map(showUnverified);
  return open.length > 0 ? `accepted in part; not verified: ${open.join("; ")}` : "accepted";
}

function summary({ comparison, obligations, differing, ...accepted }: Accepted): string[] {
  const answers = Object.entries(comparison ?? {}).map(([question, answer]) => `${question} ${answer}`);
  const lines = comparison
    ? [`  answers   ${answers.join(", ")}`, `  verified  ${counted(obligations, "obligation")}`]
    : verdictLines({ ...accepted, obligations, differing });
  if (differing.length === 0) return lines;
  const files = `${counted(differing.length, "saved obligation")}, such as ${differing[0]}`;
  return [...lines, `  ignored   ${files}: missing, or not the text that was rebuilt and checked`];
}

function verdictLines({ verdicts, plan, roles, rules, witnesses, obligations, unverified }: Accepted): string[] {
  const { unknown, ...decided } = verdicts;
  const tally = Object.entries(decided).flatMap(([verdict, count]) => (count > 0 ? `${count} ${verdict}` : []));
  const evidence = [
    counted(rules, "rule"),
    counted(witnesses, "witness", "witnesses"),
    counted(obligations, "obligation"),
    ...(roles > 0 ? [counted(roles, "role")] : []),
  ];
  return [
    `  verdicts  ${tally.join(", ") || "none"}${unknown > 0 ? ` (and ${unknown} unknown, of which nothing is claimed)` : ""}`,
    `  plan      remove ${plan.join(", ") || "nothing"}`,
    `  verified  ${evidence.join(", ")}`,
    ...(unverified.length > 0 ? ["  unverified"] : []),
    ...unverified.map((entry) => `            ${showUnverified(entry)}`),
  ];
}

const linesOf = (folder: string, checked: Checked): string[] =>
  checked.accepted
    ? [`${folder}: ${outcome(checked)}`, ...summary(checked)]
    : [`${folder}: rejected`, `  ${checked.failure}`];

export async function run(folder: string, options: CheckOptions & { json?: boolean }): Promise<void> {
  progress(`checking ${folder}`);
  const checked = await checkFolders(folder, options);
  const each = Object.entries(checked.folders ?? {}).flatMap(([name, own]) => linesOf(join(folder, name), own));
  const lines = checked.folders ? [linesOf(folder, checked)[0], ...each] : linesOf(folder, checked);
  if (options.json) printJson({ formatVersion: FORMAT_VERSION, ...checked });
  else print(lines.map(printable).join("\n"));
  if (!checked.accepted) process.exitCode = 1;
}
