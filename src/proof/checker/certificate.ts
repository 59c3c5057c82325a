/** The checker: every verdict but `unknown` holds of the ground model, and the plan removes only what it may. */

import type { Deadline } from "../../host/deadline.js";
import type { Model } from "../../model/model.js";
import { instancesOf } from "../../model/subject.js";
import type { Certificate } from "../format/format.js";
import type { Obligation } from "../format/obligations.js";
import { obligationsOf } from "../format/obligations.js";
import { disturbingItem } from "../format/witness.js";
import type { Claim } from "./claims.js";
import { claimsOf } from "./claims.js";
import type { Decider } from "./discharge.js";
import { discharge } from "./discharge.js";
import type { FixpointTest } from "./fixpoint.js";
import { checkProofs } from "./proofs.js";
import { reject, within } from "./rejection.js";
import { checkWitness, hintedTest } from "./witness.js";

export interface Verified {
  readonly claims: readonly Claim[];
  /** The rules that were followed one by one. */
  readonly rules: number;
  /** As rebuilt from the model. Z3 discharged each. */
  readonly obligations: readonly Obligation[];
  /** With the certificate's hints. */
  readonly test: () => FixpointTest;
}

/** Throws `Rejection` at the first step that does not hold. The certificate has the form that its schema asks for. */
export async function checkCertificate(
  model: Model,
  certificate: Certificate,
  z3: Decider,
  deadline: Deadline,
): Promise<Verified> {
  const claims = claimsOf(model, certificate);
  const rules = checkProofs(model, certificate, claims, deadline);
  let made: FixpointTest | undefined;
  const test = (): FixpointTest => (made ??= hintedTest(model, certificate.hints?.shapes ?? [], deadline));
  for (const { name, subject, targets, judgement } of claims) {
    const { witness } = judgement;
    if (!witness) continue;
    const [own, disturbing] = [new Set(instancesOf(model, subject)), disturbingItem(model, subject)];
    if (disturbing) reject(`${name}: ${disturbing.name} is not understood, and may prune the witness`);
    within(name, () => checkWitness(test(), witness, targets, (id) => own.has(id)));
  }
  // Last, because the obligations are built on the assumption that every number is in range.
  const obligations = obligationsOf(model, certificate, deadline);
  await discharge(obligations, z3, deadline);
  return { claims, rules, obligations, test };
}
