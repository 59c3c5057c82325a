/** Each judgement has only the fields of its verdict, its counts agree with its evidence, and it is where it says. */
import { basename } from "node:path";
import type { Claim } from "../checker/claims.js";
import { reject, within } from "../checker/rejection.js";
import type { ConstraintResult, Verdict } from "../format/format.js";
import type { Audit } from "./audit.js";

const ONLY_WITH: Partial<Record<keyof ConstraintResult, Verdict>> = {
  by: "redundant",
  needs: "redundant",
  strengths: "redundant",
  keptBecause: "redundant",
  notGeneral: "redundant",
  observed: "not-redundant",
  reason: "unknown",
  candidate: "unknown",
  channel: "channel",
};

/** Of a subject that is not redundant, only the witness is stored: neither others, nor proofs for some instances. */
function auditCounts({ doubt }: Audit, { name, judgement, targets }: Claim): void {
  const { verdict, instances } = judgement;
  const { total, redundant, notRedundant, unknown } = instances;
  if (total !== targets.length) reject(`it has ${targets.length} instances, not ${total}`);
  const fits =
    redundant + notRedundant + unknown === (verdict === "channel" ? 0 : total) &&
    (judgement.witness !== undefined) === notRedundant > 0 &&
    (verdict !== "redundant" || redundant === total);
  if (!fits) reject(`its counts of instances do not fit the verdict ${verdict}`);
  if (verdict !== "redundant" && (redundant > 0 || notRedundant > 1)) doubt("instances", name);
}

/** The folder of an included file is that of the run, which the copy under `source/` does not keep. */
function auditPlace({ model, loaded }: Audit, { subject, judgement }: Claim): void {
  const { line, file } = judgement as Partial<ConstraintResult>;
  const { span, conjuncts } = model.items[subject.item];
  const actual = (subject.conjunct === undefined ? span : conjuncts[subject.conjunct]).line;
  if (!subject.byValue && line !== actual) reject(`it is on line ${actual}, not ${line}`);
  if (subject.byValue || subject.conjunct !== undefined || !loaded.files) return;
  const isIncluded = span.file !== loaded.files.find(({ role }) => role === "model")?.file;
  const named = file !== undefined && basename(file.replaceAll("\\", "/"));
  if (named !== (isIncluded && basename(span.file.name))) reject(`it is in ${basename(span.file.name)}`);
}

export function auditJudgements(audit: Audit): void {
  const { certificate, claims, doubt } = audit;
  for (const claim of claims) {
    const { name, judgement } = claim;
    within(name, () => {
      for (const [field, verdict] of Object.entries(ONLY_WITH)) {
        if (judgement[field as keyof object] !== undefined && judgement.verdict !== verdict)
          reject(`its verdict is ${judgement.verdict}, and it has "${field}"`);
      }
      auditCounts(audit, claim);
      auditPlace(audit, claim);
    });
    if (judgement.reason !== undefined) doubt("reason", name);
    if ("redundantIf" in judgement) doubt("redundantIf", name);
    if (judgement.notGeneral) doubt("notGeneral.reason", name);
  }
  const { validation, claims: asked = [], expectation } = certificate;
  if (validation) doubt("validation");
  if (audit.loaded.input?.disputed) doubt("source.disputed");
  if (asked.some(({ holds }) => holds === null)) doubt("claims.reason");
  // The file of `--expect` is not stored, only its values.
  if (expectation) doubt("expectation.file");
  if (expectation?.holds === null) doubt("expectation.reason");
}
