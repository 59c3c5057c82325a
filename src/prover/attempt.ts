/** What a method for verdicts is given, and what it may give back. */

import type { Random } from "../model/random.js";
import type { Shaped } from "../model/shape.js";
import type { Target } from "../model/subject.js";
import type { Budget } from "./budget.js";
import type { Others } from "./others/parts.js";
import type { Argued, Lead, Prover } from "./prover.js";
import type { Refuting } from "./witness/witness.js";

/** One try at deciding a target against the others. */
export interface Attempt {
  readonly prover: Prover;
  readonly others: Others;
  readonly target: Target;
  readonly shaped: Shaped;
  readonly budget: Budget;
  readonly random: Random;
  /** The subject's earlier targets all had arguments, so this one is likely to have one too. */
  readonly isPromising: boolean;
}

/** The premise of a rule of the target that the reliable others do not implement. No argument can then hold. */
export interface Missed {
  readonly missed: Lead;
}

type Outcome = Argued | Missed | Refuting | undefined;

export interface VerdictMethod {
  readonly name: string;
  /** `argument` needs D_init, so it is not for a target with an unbounded cell. `witness` is not for a promising one. */
  readonly seeks: "argument" | "unbounded argument" | "witness";
  run(attempt: Attempt): Outcome | Promise<Outcome>;
}
