/** All of a certificate for the given data: the checker, and then an audit of each field that it leaves alone. */

import type { Deadline } from "../../host/deadline.js";
import { groupBy } from "../../model/group.js";
import type { Verified } from "../checker/certificate.js";
import { checkCertificate } from "../checker/certificate.js";
import type { Decider } from "../checker/discharge.js";
import { discharge, Refuted } from "../checker/discharge.js";
import { reject } from "../checker/rejection.js";
import type { Certificate } from "../format/format.js";
import type { Audit, Grounded, Unverified } from "./audit.js";
import { blame } from "./blame.js";
import { auditCitations } from "./citations.js";
import { auditChannels, auditCountermodels } from "./countermodels.js";
import { auditJudgements } from "./judgements.js";
import { auditLogic } from "./logic.js";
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

/** In Z3's units, some ten seconds: for a claim that an older folder stored without a proof. */
const UNPROVED_EFFORT = 30_000_000;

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
  const { doubts, obligations, unproved } = auditLogic(model, certificate);
  await discharge(obligations, z3, deadline);
  for (const { field, query, expected, otherwise } of unproved) {
    const [answer] = await z3.check([query.text], deadline, UNPROVED_EFFORT);
    if (answer === "unknown") doubts.push({ field });
    else if (answer !== expected) reject(otherwise);
  }
  const queries: { field: string; name: string; claim: string; text: string }[] = [];
  const audit: Audit = {
    ...verified,
    loaded,
    model,
    certificate,
    deadline,
    doubt: (field, name) => doubts.push({ field, name }),
    require: (field, name, query) => queries.push({ field, name, ...query }),
  };
  for (const step of AUDITS) step(audit);

  const texts = queries.map(({ text }) => text);
  const answers = await z3.check(texts, deadline);
  deadline.check();
  for (const [i, { field, name, claim }] of queries.entries()) {
    if (answers[i] === "sat") reject(`${name}: ${field}: Z3 refutes that ${claim}`);
    if (answers[i] === "unknown") audit.doubt(field, name);
  }
  const unverified = [...groupBy(doubts, ({ field }) => field)].map(([field, members]) => ({
    field,
    of: [...new Set(members.flatMap(({ name }) => name ?? []))],
  }));
  return { ...verified, obligations: [...verified.obligations, ...obligations], unverified };
}
