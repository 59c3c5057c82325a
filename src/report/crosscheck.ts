/** The outcome of `crosscheck` for a terminal: each step, and the prover's own argument where one fails. */

import type { Model } from "../model/model.js";
import type { ClaimResult, Crosschecked } from "../prover/crosscheck/crosscheck.js";
import type { StepResult } from "../prover/crosscheck/ledger.js";
import type { Block, Step } from "./document.js";
import { counted, heading, paragraph } from "./document.js";
import { valuationLines } from "./evidence.js";
import { renderArgument } from "./section.js";
import type { TerminalOptions } from "./terminal.js";
import { renderBlocks } from "./terminal.js";

const OUTCOMES = {
  valid: "is valid",
  refuted: "is refuted",
  incomplete: "is incomplete",
  unknown: "could not be decided",
};
const words = (claim: string): string => claim.replace("-", " ");

function stepsOf(model: Model, result: StepResult, width: number): Step[] {
  const { line, step, status, cases, failures, where, reason, countermodel } = result;
  const count = failures > 0 ? `${failures} of ${counted(cases, "case")}` : counted(cases, "case");
  const label = `${`line ${line}`.padEnd(width)}  ${status.padEnd("incomplete".length)}`;
  const details = [where && `for ${where}:`, reason, ...(countermodel ? valuationLines(model, countermodel) : [])];
  return [
    { label, formula: step, note: cases > 1 ? [count] : undefined },
    ...details.flatMap((formula) => (formula ? { label: " ".repeat(label.length + 2), formula } : [])),
  ];
}

function blocksOf(model: Model, { name, claim, status, steps, prover, range }: ClaimResult): Block[] {
  const width = `line ${Math.max(...steps.map(({ line }) => line))}`.length;
  const blocks: Block[] = [
    heading({ name }, ` is ${words(claim)}: the argument ${OUTCOMES[status]}${range ? ` ${range}` : ""}.`),
    { kind: "steps", steps: steps.flatMap((step) => stepsOf(model, step, width)) },
  ];
  if (!prover) return blocks;
  const { verdict, reason } = prover;
  if (verdict === claim)
    return [...blocks, paragraph({ strong: "The claim is true all the same." }, " This argument holds:")];
  if (verdict === "unknown") return [...blocks, paragraph(`The prover could not decide the claim either: ${reason}.`)];
  if (verdict === "channel") return [...blocks, paragraph({ name }, " is a channel, which the prover does not judge.")];
  return [...blocks, paragraph({ strong: "The claim is false." }, " The prover finds:")];
}

export function renderCrosscheck(
  model: Model,
  { claims, certificate }: Crosschecked,
  options: TerminalOptions,
): string {
  const sections = claims.flatMap((claim) => {
    const decided = certificate && (claim.prover?.verdict === "redundant" || claim.prover?.witness);
    // No proof folder is written, so there are no obligation files to point to.
    const argument = decided ? [renderArgument(model, { ...certificate, obligations: [] }, claim.name, options)] : [];
    return [renderBlocks(blocksOf(model, claim), options), ...argument];
  });
  return sections.join("\n");
}
