/** Checks a person's own argument step by step and, where it fails, asks the prover whether the claim is true anyway. */

import { Deadline, Timeout } from "../../host/deadline.js";
import type { Z3 } from "../../host/z3/session.js";
import type { Loaded } from "../../minizinc/load.js";
import { subjectNamed } from "../../model/asked.js";
import { InputError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Subject } from "../../model/subject.js";
import type { Judgement } from "../../proof/format/format.js";
import type { Reading } from "../../proof/symbolic/read.js";
import { readSymbolic } from "../../proof/symbolic/read.js";
import type { Proved } from "../prove.js";
import { prove } from "../prove.js";
import { groundOthers, otherData } from "../sizes/other-data.js";
import { checkForAllData } from "./all-sizes.js";
import { Examiner } from "./examiner.js";
import { checkImplied } from "./implied.js";
import type { Ledger, Status, StepResult } from "./ledger.js";
import { withNamesResolved } from "./named.js";
import { checkNotRedundant } from "./not-redundant.js";
import { checkRedundant } from "./redundant.js";
import type { HandClaim } from "./syntax.js";

export interface CrosscheckOptions {
  readonly z3: Z3;
  readonly deadline?: Deadline;
  readonly progress?: (activity: string) => void;
  /** Also check each argument that a constraint is redundant for all data. */
  readonly allSizes?: boolean;
}

export interface ClaimResult {
  name: string;
  line: number;
  claim: HandClaim["kind"];
  /** `valid` if every step is. */
  status: Status;
  steps: StepResult[];
  /** With `allSizes`: whether the argument is valid for all data within `range`. */
  allSizes?: boolean;
  range?: string;
  /** Where the argument is not valid for the given data: the prover's own verdict. */
  prover?: Judgement;
}

export interface Crosschecked {
  readonly claims: ClaimResult[];
  /** The evidence behind each `prover` verdict. */
  readonly certificate?: Proved["certificate"];
}

function subjectOf(model: Model, { name, span }: HandClaim): Subject {
  try {
    const subject = subjectNamed(model, name);
    const { unsupported } = model.items[subject.item];
    if (unsupported) throw new InputError(`${name} is not understood: ${unsupported.reason}`);
    return subject;
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.detail, span) : error;
  }
}

type Run = Required<Pick<CrosscheckOptions, "z3" | "deadline">>;

async function examine(
  { model, scope }: Pick<Loaded, "model" | "scope">,
  claim: HandClaim,
  { z3, deadline }: Run,
): Promise<Ledger> {
  const examiner = new Examiner(model, subjectOf(model, claim), z3, deadline);
  if (claim.kind === "redundant") await checkRedundant(examiner, claim, scope);
  else if (claim.kind === "implied") await checkImplied(examiner, claim, scope);
  else await checkNotRedundant(examiner, claim, scope);
  await examiner.confirm({ scope, span: claim.span });
  return examiner.ledger;
}

/** The first step that fails on other data, if any does. */
async function failingStep(
  loaded: Loaded,
  { model }: Reading,
  claim: HandClaim,
  run: Run,
): Promise<StepResult | undefined> {
  try {
    const subject = subjectOf(loaded.model, claim);
    for (const other of groundOthers(loaded, otherData(loaded, model), run.deadline, subject)) {
      const { steps } = await examine(other, claim, run);
      const step = steps.find(({ status }) => status === "refuted" || status === "incomplete");
      // The countermodel is in the other data's variables.
      if (step) return { ...step, step: `with ${other.data.join("; ")}, ${step.step}`, countermodel: undefined };
    }
  } catch (error) {
    if (!(error instanceof Timeout || error instanceof InputError)) throw error;
  }
  return undefined;
}

async function forAllData(loaded: Loaded, claim: HandClaim, result: ClaimResult, run: Run): Promise<ClaimResult> {
  if (claim.kind !== "redundant" || result.status !== "valid") return { ...result, allSizes: false };
  const reading = readSymbolic(loaded);
  const { steps, range } = await checkForAllData(loaded, reading, claim, subjectOf(loaded.model, claim), run);
  const failing = range ? undefined : await failingStep(loaded, reading, claim, run);
  return {
    ...result,
    status: range ? "valid" : (failing?.status ?? "unknown"),
    steps: [...result.steps, ...steps, ...(failing ? [failing] : [])],
    allSizes: range !== undefined,
    range,
  };
}

/** Each claim stands alone: it is judged against all the other items, whatever else the file claims. */
export async function crosscheck(
  loaded: Loaded,
  handProof: readonly HandClaim[],
  { z3, deadline = Deadline.never, progress, allSizes }: CrosscheckOptions,
): Promise<Crosschecked> {
  const { model } = loaded;
  for (const claim of handProof) subjectOf(model, claim);
  const claims: ClaimResult[] = [];
  const failed: ClaimResult[] = [];
  for (const claim of handProof.map((written) => withNamesResolved(loaded, written))) {
    progress?.(`checking the argument for ${claim.name}`);
    const { status, steps } = await examine(loaded, claim, { z3, deadline });
    const given = { name: claim.name, line: claim.span.line, claim: claim.kind, status, steps };
    const result = allSizes ? await forAllData(loaded, claim, given, { z3, deadline }) : given;
    claims.push(result);
    if (status !== "valid" && claim.kind !== "implied") failed.push(result);
  }

  if (failed.length === 0) return { claims };
  const { certificate } = await prove(model, {
    z3,
    roles: 0,
    deadline,
    progress,
    constraints: failed.map(({ name }) => name),
  });
  const verdicts = certificate.constraints.flatMap((result) => [result, ...(result.conjuncts ?? [])]);
  for (const claim of failed) claim.prover = verdicts.find(({ name }) => name === claim.name);
  return { claims, certificate };
}
