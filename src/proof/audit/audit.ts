/**
 * What a certificate says beyond its verdicts and the safety of its plan. The checker has accepted those by the time
 * that anything in this folder runs, so a fault here cannot let a false one pass. Roles are the exception: `logic.ts`
 * gathers their obligations from the checker, and `verify.ts` has Z3 discharge them.
 */

import type { Deadline } from "../../host/deadline.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Model } from "../../model/model.js";
import type { Verified } from "../checker/certificate.js";
import type { Certificate } from "../format/format.js";

/** Something that the certificate says, and holds no evidence for. */
export interface Unverified {
  /** As in `prove --json`: `validation`, `instances`, `witness.assume`. For the plan's maximality, `plan`. */
  readonly field: string;
  /** The items and conjuncts of which it is said, if any. */
  readonly of: readonly string[];
}

/** A model, with the program that it was grounded from unless it was made in another way. */
export type Grounded = Pick<Loaded, "model"> & Partial<Loaded>;

export interface Audit extends Verified {
  readonly loaded: Grounded;
  readonly model: Model;
  readonly certificate: Certificate;
  readonly deadline: Deadline;
  /** Lists a field as unverified. */
  doubt(field: string, name?: string): void;
  /** The field is true if Z3 finds the query unsatisfiable, and unverified if Z3 cannot tell. */
  require(field: string, name: string, query: { readonly claim: string; readonly text: string }): void;
}
