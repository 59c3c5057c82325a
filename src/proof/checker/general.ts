/**
 * Verifies the claims "for all data". It reads the source again with the parameters symbolic, so it and `symbolic/` are
 * a trusted base of their own, which is loaded only for a certificate that has such a claim.
 */

import { isDeepStrictEqual } from "node:util";
import type { Deadline } from "../../host/deadline.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Subject } from "../../model/subject.js";
import { nameOf } from "../../model/subject.js";
import type { Certificate, Judgement } from "../format/format.js";
import { GeneralEvidence, removedSubjects } from "../format/general.js";
import type { Obligation } from "../format/obligations.js";
import { judgementsOf } from "../format/obligations.js";
import type { Parameter } from "../symbolic/family.js";
import type { GeneralProof } from "../symbolic/format.js";
import { readSymbolic } from "../symbolic/read.js";
import { orRefusal, Refusal } from "../symbolic/term.js";
import type { Decider } from "./discharge.js";
import { discharge } from "./discharge.js";
import { reject, within } from "./rejection.js";

function proofOf({ generalProofs = [] }: Certificate, { item, conjunct }: Subject): GeneralProof {
  const about = (part: number | undefined): GeneralProof | undefined =>
    generalProofs.find((proof) => proof.item === item && proof.conjunct === part);
  return about(conjunct) ?? about(undefined) ?? reject("it has no general proof");
}

function checkClaim(evidence: GeneralEvidence, subject: Subject, judgement: Judgement, proof: GeneralProof): void {
  const { parameters, items } = evidence.symbolic;
  if (judgement.verdict !== "redundant" || subject.byValue || !judgement.allSizes) {
    reject("only a redundant item or conjunct whose allSizes is true can have a range");
  }
  if (judgement.notGeneral) reject("it also gives a reason why it has no general proof");
  if (parameters.length === 0) reject("the model has no parameters");
  const isBelow = ({ name, given = Infinity }: Parameter): boolean =>
    proof.atLeast.some(([bounded, least]) => bounded === name && given < least);
  if (parameters.some(isBelow)) reject("its range leaves out the given data");
  const refusal = items[subject.item].refusals.find(({ conjunct }) => conjunct === (subject.conjunct ?? conjunct));
  if (refusal) reject(`general proofs do not cover ${refusal.reason}`);
  const shown = orRefusal(() => evidence.add(subject, proof));
  if (shown instanceof Refusal) reject(`its general proof does not fit the model: ${shown.message}`);
  if (!isDeepStrictEqual(shown, judgement.general)) reject(`its general proof shows ${JSON.stringify(shown)}`);
}

/** Throws `Rejection`, or gives the obligations that Z3 discharged. The verdicts' names have been checked. */
export async function checkGeneralProofs(
  loaded: Loaded,
  certificate: Certificate,
  z3: Decider,
  deadline: Deadline,
): Promise<Obligation[]> {
  const { model } = loaded;
  const claims = judgementsOf(model, certificate).filter(({ judgement }) => judgement.allSizes || judgement.general);
  const unused = new Set(certificate.generalProofs);
  if (claims.length + unused.size === 0) return [];
  const symbolic = readSymbolic(loaded, deadline).model;
  const evidence = new GeneralEvidence(model, symbolic, removedSubjects(model, certificate), deadline);
  for (const { subject, judgement } of claims) {
    const check = (): void => {
      const proof = proofOf(certificate, subject);
      unused.delete(proof);
      checkClaim(evidence, subject, judgement, proof);
    };
    within(() => `${nameOf(model, subject)} for all data`, check);
  }
  for (const { item } of unused) reject(`no claim rests on a general proof about item ${item}`);

  const { obligations } = evidence;
  await discharge(obligations, z3, deadline);
  return obligations;
}
