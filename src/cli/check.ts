/** `propred check`: verifies a proof folder without the prover. */
import type { Command } from "commander";
import type { Accepted } from "../checker/folder.js";
import { Deadline } from "../model/deadline.js";
import { counted, printable } from "../report/document.js";
import { defaultJobs, parseSeconds, withExample } from "./input.js";
import { print, withProgress } from "./output.js";
import { tuneForShortRuns } from "./tuning.js";

function summary({ verdicts, plan, rules, witnesses, obligations, differing }: Accepted): string[] {
  const { unknown, ...decided } = verdicts;
  const tally = Object.entries(decided).flatMap(([verdict, count]) => (count > 0 ? `${count} ${verdict}` : []));
  const evidence = [
    counted(rules, "rule"),
    counted(witnesses, "witness", "witnesses"),
    counted(obligations, "obligation"),
  ];
  const lines = [
    `  verdicts  ${tally.join(", ") || "none"}${unknown > 0 ? ` (and ${unknown} unknown, of which nothing is claimed)` : ""}`,
    `  plan      remove ${plan.join(", ") || "nothing"}`,
    `  verified  ${evidence.join(", ")}`,
  ];
  if (differing.length === 0) return lines;
  const files = `${counted(differing.length, "saved obligation")}, such as ${differing[0]}`;
  return [...lines, `  ignored   ${files}: missing, or not the text that was rebuilt and checked`];
}

async function run(folder: string, options: { timeout?: number }): Promise<void> {
  tuneForShortRuns();
  const deadline = Deadline.after(options.timeout);
  const { Z3 } = await import("../smt/session.js");
  const z3 = new Z3(defaultJobs());
  const checked = await withProgress(async (progress) => {
    const { checkFolder } = await import("../checker/folder.js");
    progress(`checking ${folder}`);
    return checkFolder(folder, { z3, deadline });
  }).finally(() => z3.close());
  const lines = checked.accepted
    ? [`${folder}: accepted`, ...summary(checked)]
    : [`${folder}: rejected`, `  ${checked.failure}`];
  print(lines.map(printable).join("\n"));
  if (!checked.accepted) process.exitCode = 1;
}

export function register(program: Command): void {
  const command = program
    .command("check")
    .description("verify a proof folder without trusting the prover")
    .argument("<folder>", "a proof folder, as written by prove")
    .option("--timeout <seconds>", "limit for the whole run", parseSeconds)
    .action(run);
  withExample(command, "propred check proofs/queens");
}
