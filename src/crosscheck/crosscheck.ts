/** Checks a person's own argument step by step and, where it fails, asks the prover whether the claim is true anyway. */
import type { Judgement } from "../certificate/format.js";
import type { Loaded } from "../minizinc/load.js";
import { Deadline } from "../model/deadline.js";
import { InputError } from "../model/errors.js";
import type { Model } from "../model/model.js";
import { subjectNamed } from "../model/names.js";
import type { Subject } from "../model/subject.js";
import type { Proved } from "../prover/prove.js";
import { prove } from "../prover/prove.js";
import type { Z3 } from "../smt/session.js";
import { Examiner } from "./examiner.js";
import type { Status, StepResult } from "./ledger.js";
import { checkNotRedundant } from "./not-redundant.js";
import { checkRedundant } from "./redundant.js";
import type { HandClaim } from "./syntax.js";

export interface CrosscheckOptions {
  readonly z3: Z3;
  readonly deadline?: Deadline;
  readonly progress?: (activity: string) => void;
}

export interface ClaimResult {
  name: string;
  line: number;
  claim: HandClaim["kind"];
  /** `valid` if every step is. */
  status: Status;
  steps: StepResult[];
  /** Where the argument is not valid: the prover's own verdict. */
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

/** Each claim stands alone: it is judged against all the other items, whatever else the file claims. */
export async function crosscheck(
  { model, scope }: Loaded,
  handProof: readonly HandClaim[],
  { z3, deadline = Deadline.never, progress }: CrosscheckOptions,
): Promise<Crosschecked> {
  const subjects = handProof.map((claim) => subjectOf(model, claim));
  const claims: ClaimResult[] = [];
  for (const [k, claim] of handProof.entries()) {
    progress?.(`checking the argument for ${claim.name}`);
    const examiner = new Examiner(model, subjects[k], z3, deadline);
    if (claim.kind === "redundant") await checkRedundant(examiner, claim, scope);
    else await checkNotRedundant(examiner, claim, scope);
    await examiner.confirm({ scope, span: claim.span });
    const { status, steps } = examiner.ledger;
    claims.push({ name: claim.name, line: claim.span.line, claim: claim.kind, status, steps });
  }

  const failed = claims.filter(({ status }) => status !== "valid");
  if (failed.length === 0) return { claims };
  const { certificate } = await prove(model, { z3, deadline, progress, constraints: failed.map(({ name }) => name) });
  const verdicts = certificate.constraints.flatMap((result) => [result, ...(result.conjuncts ?? [])]);
  for (const claim of failed) claim.prover = verdicts.find(({ name }) => name === claim.name);
  return { claims, certificate };
}
