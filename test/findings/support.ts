import { Deadline } from "../../src/host/deadline.js";
import { auditLogic } from "../../src/proof/audit/logic.js";
import { discharge } from "../../src/proof/checker/discharge.js";
import { Diagnosis } from "../../src/prover/findings/diagnosis.js";
import { Oracle } from "../../src/prover/logic/oracle.js";
import { settle } from "../../src/prover/scheduler.js";
import { z3 } from "../prover/support.js";

/** Throws where `check` would reject it. */
export const audit = async (model, certificate) =>
  discharge(auditLogic(model, certificate).obligations, z3, Deadline.never);

/** Satisfiability, findings and notes without any verdict, once the checker has accepted them. */
export async function diagnosed({ model }, lastLevel = 3) {
  const diagnosis = new Diagnosis(new Oracle(model, z3), new Map());
  const questions = () => [diagnosis.satisfiability, ...diagnosis.questions];
  await settle([{ questions, lastLevel }], () => Deadline.never);
  const { evidence, ...summary } = diagnosis.results();
  const certificate = { ...summary, constraints: [], plan: [], logic: { ...evidence, roles: [] } };
  await audit(model, certificate);
  return certificate;
}
