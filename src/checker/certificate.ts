/** Verifies a certificate against a ground model: every verdict but `unknown`, and the plan. */
import type { Certificate } from "../certificate/format.js";
import type { Obligation } from "../certificate/obligations.js";
import type { Deadline } from "../model/deadline.js";
import type { Model } from "../model/model.js";
import { Shapes } from "../model/shape.js";
import type { Z3 } from "../smt/session.js";
import { claimsOf } from "./claims.js";
import { discharge } from "./discharge.js";
import { FixpointTest } from "./fixpoint.js";
import { checkProofs } from "./proofs.js";
import { inStep } from "./rejection.js";
import { Supports } from "./supports.js";
import { checkWitness } from "./witness.js";

export interface Verified {
  /** The rules that were followed one by one. */
  readonly rules: number;
  readonly witnesses: number;
  /** As rebuilt from the model. Z3 discharged each. */
  readonly obligations: readonly Obligation[];
}

/** Throws `Rejection` at the first step that does not hold. The certificate has the form that its schema asks for. */
export async function checkCertificate(
  model: Model,
  certificate: Certificate,
  z3: Z3,
  deadline: Deadline,
): Promise<Verified> {
  const claims = claimsOf(model, certificate);
  const rules = checkProofs(model, certificate, claims, deadline);
  const supports = new Supports(z3, deadline);
  for (const { instance, solutions } of certificate.hints ?? []) {
    if (instance < model.instances.length) supports.suggest(Shapes.of(model).instance(instance).shape, solutions);
  }
  let test: FixpointTest | undefined;
  let witnesses = 0;
  for (const claim of claims) {
    if (!claim.judgement.witness) continue;
    deadline.check();
    test ??= new FixpointTest(model, supports);
    await checkWitness(model, claim, claim.judgement.witness, test).catch((error: unknown) => {
      throw inStep(claim.name, error);
    });
    witnesses++;
  }
  // Last, because the obligations are built on the assumption that every number is in range.
  return { rules, witnesses, obligations: await discharge(model, certificate, z3, deadline) };
}
