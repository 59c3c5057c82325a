/** All of a certificate for the given data: the checker, and then an audit of each field that it leaves alone. */

import type { Deadline } from "../../host/deadline.js";
import type { Verified } from "../checker/certificate.js";
import { checkCertificate } from "../checker/certificate.js";
import type { Decider } from "../checker/discharge.js";
import { discharge, Refuted } from "../checker/discharge.js";
import type { Certificate } from "../format/format.js";
import type { Grounded } from "./audit.js";
import { blame } from "./blame.js";
import { auditCitations } from "./citations.js";
import { auditChannels, auditCountermodels } from "./countermodels.js";
import { auditJudgements } from "./judgements.js";
import { auditLogic } from "./logic.js";
import { OpenPoints, type Unverified } from "./open.js";
import { auditPlan } from "./plan.js";
import { auditDifferences } from "./symmetry.js";
import { auditWitnesses } from "./witnesses.js";

const AUDITS = [
  auditJudgements,
  auditCitations,
  auditWitnesses,
  auditPlan,
  auditCountermodels,
  auditChannels,
  auditDifferences,
];

/** Throws `Rejection` at the first thing that is false. It searches for nothing, so the hints must be there. */
export async function verify(
  loaded: Grounded,
  certificate: Certificate,
  z3: Decider,
  deadline: Deadline,
): Promise<Verified & { unverified: Unverified[] }> {
  const { model } = loaded;
  const verified = await checkCertificate(model, certificate, z3, deadline).catch(async (error: unknown) => {
    throw error instanceof Refuted ? await blame(model, certificate, error.obligation, z3, deadline) : error;
  });
  const open = new OpenPoints();
  const { obligations } = auditLogic(model, certificate, open);
  await discharge(obligations, z3, deadline);
  for (const step of AUDITS)
    step({ ...verified, loaded, model, certificate, deadline, doubt: open.doubt, ask: open.ask });
  const unverified = await open.settle(z3, deadline);
  return { ...verified, obligations: [...verified.obligations, ...obligations], unverified };
}
