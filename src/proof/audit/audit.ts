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
import type { OpenPoints } from "./open.js";

/** A model, with the program that it was grounded from unless it was made in another way. */
export type Grounded = Pick<Loaded, "model"> & Partial<Loaded>;

export interface Audit extends Verified, Pick<OpenPoints, "doubt" | "ask"> {
  readonly loaded: Grounded;
  readonly model: Model;
  readonly certificate: Certificate;
  readonly deadline: Deadline;
}
