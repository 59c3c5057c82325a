/**
 * What a user asks of one model. A claim holds if each solution of the model is one of the model with the claim as one more
 * constraint. An expectation holds if a solution has its values.
 */

import { isDeepStrictEqual } from "node:util";
import { Deadline } from "../../host/deadline.js";
import type { ConstraintItem } from "../../minizinc/ast.js";
import type { Loaded } from "../../minizinc/load.js";
import { groundProgram } from "../../minizinc/load.js";
import { checkNames } from "../../minizinc/names.js";
import { expressionIn } from "../../minizinc/parser.js";
import { InputError } from "../../model/errors.js";
import { showInstance } from "../../model/show.js";
import { checkWholeSolution } from "../checker/assignment.js";
import { reject, within } from "../checker/rejection.js";
import type { Rejected } from "../findings/rejected.js";
import { pinned } from "../findings/rejected.js";
import { visiblePart } from "../findings/words.js";
import type { ClaimResult } from "../format/asked.js";
import type { Findings } from "../format/format.js";
import type { Obligation } from "../format/obligations.js";
import { facing } from "./facing.js";
import type { Asked, ClaimEvidence } from "./format.js";
import { checkExample, checkInclusion, obligationsFrom } from "./inclusion.js";
import { joined } from "./join.js";
import type { Pair } from "./pair.js";

/** The model against itself with the claim. Throws `InputError`, with its place in the claim. */
export function claimPair(loaded: Loaded, text: string): Pair {
  const expression = expressionIn({ name: "--claim", text });
  const { span } = expression;
  const claim: ConstraintItem = {
    kind: "constraint",
    expression,
    span,
    label: { kind: "string", value: "claim", span },
  };
  const program = { ...loaded.program, items: [...loaded.program.items, claim] };
  checkNames({ ...program, items: [claim] });
  const next = { ...loaded, ...groundProgram(program, Deadline.inForce) };
  const undefinedTerm = next.model.undefinedTerms?.find((term) => term.span.file === span.file && term.falsifies);
  if (undefinedTerm) throw new InputError(undefinedTerm.cause, undefinedTerm.span);
  return joined({ old: loaded, new: next }, []);
}

/** As `--json` prints it. */
export function claimResult(pair: Pair, text: string, { inclusion, example }: ClaimEvidence): ClaimResult {
  if (!example) return { text, holds: inclusion ? true : null };
  const { model } = facing(pair, "old");
  const instances = example.rejecting
    .filter((id) => model.instances[id].span.line > 0)
    .map((id) => showInstance(model, id));
  return { text, holds: false, solution: visiblePart(pair.models.old, example.solution), instances };
}

/** Throws `Rejection`. */
export function claimObligations(pair: Pair, place: number, { inclusion, example }: ClaimEvidence): Obligation[] {
  return obligationsFrom(`claim-${place + 1}`, `claim ${place + 1}`, () => {
    if (example) return checkExample(pair, "old", facing(pair, "old"), example);
    return inclusion ? checkInclusion(pair, "old", inclusion) : [];
  });
}

function checkExpectation({ model }: Loaded, { expectation, logic }: Findings, asked: Asked): void {
  const rejections = (logic?.findings ?? []).filter((one) => one.kind === "rejected");
  const given = new Set(asked.pins?.map((pin) => JSON.stringify(pin)));
  const isOfIt = ({ file, pins }: Rejected): boolean =>
    file === expectation?.file && pins.every((pin) => given.has(JSON.stringify(pin)));
  if ((expectation?.holds === false) !== rejections.length > 0 || !rejections.every(isOfIt))
    reject("it does not agree with the findings");
  const solution = expectation?.holds ? (asked.solution ?? reject("it has no solution to show")) : undefined;
  if (solution) checkWholeSolution(pinned(model, asked.pins ?? reject("it has no values")), solution, () => true);
  if (!isDeepStrictEqual(expectation?.solution, solution && visiblePart(model, solution)))
    reject("it shows another solution");
  if (expectation?.reason !== undefined && expectation.holds !== null) reject("it is decided, and says why it is not");
}

/** `loaded` is the ground model, whatever the solver. Throws `Rejection`. The obligations have yet to be discharged. */
export function checkAsked(loaded: Loaded, certificate: Findings, asked: Asked): Obligation[] {
  within("the expectation", () => checkExpectation(loaded, certificate, asked));
  return (certificate.claims ?? []).flatMap(({ reason, ...said }, place) => {
    const [pair, evidence] = [claimPair(loaded, said.text), asked.claims[place] ?? {}];
    const obligations = claimObligations(pair, place, evidence);
    if (
      !isDeepStrictEqual(said, claimResult(pair, said.text, evidence)) ||
      (reason !== undefined && said.holds !== null)
    )
      reject(`claim ${place + 1}: it says more, or less, than its evidence shows`);
    return obligations;
  });
}
