/** The answers to `--claim` and `--expect`. An expectation that fails is among the findings. */

import type { Model } from "../model/model.js";
import type { ClaimResult, Expectation } from "../proof/format/asked.js";
import type { Summary } from "../proof/format/format.js";
import type { Block } from "./document.js";
import { clipped, code, heading, paragraph } from "./document.js";
import { solutionLines } from "./solution.js";

const MOST_INSTANCES = 4;

function claimBlocks(model: Model, { text, holds, solution = {}, instances = [], reason }: ClaimResult): Block[] {
  if (holds) return [heading("Every solution satisfies ", code(text))];
  if (holds === null)
    return [heading("Whether every solution satisfies ", code(text), " is open"), paragraph(`The reason: ${reason}.`)];
  const parts = clipped(
    instances.filter((instance) => instance !== text.trim()),
    MOST_INSTANCES,
    "instance",
  );
  return [
    heading("This solution violates ", code(text)),
    { kind: "source", lines: solutionLines(model, solution, text.match(/\w+/g) ?? []) },
    ...(parts.length > 0
      ? [paragraph("It fails at:"), { kind: "list", entries: parts.map((part) => [code(part)]) } as const]
      : []),
  ];
}

function expectationBlocks(model: Model, { file, holds, solution, reason }: Expectation): Block[] {
  if (holds === null)
    return [heading(`Whether the model accepts ${file} is open`), paragraph(`The reason: ${reason}.`)];
  return solution
    ? [
        heading(`The model accepts ${file}, in this solution`),
        { kind: "source", lines: solutionLines(model, solution) },
      ]
    : [];
}

export const askedBlocks = (
  model: Model,
  { claims = [], expectation }: Pick<Summary, "claims" | "expectation">,
): Block[] => [
  ...claims.flatMap((claim) => claimBlocks(model, claim)),
  ...(expectation ? expectationBlocks(model, expectation) : []),
];
