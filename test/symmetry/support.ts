import { expect } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { auditLogic } from "../../src/proof/audit/logic.js";
import { auditDifferences } from "../../src/proof/audit/symmetry.js";
import { discharge } from "../../src/proof/checker/discharge.js";
import { findingOf, isNote } from "../../src/proof/findings/table.js";
import { judgementsOf, symmetriesOf } from "../../src/proof/symmetry/results.js";
import { budgetAt } from "../../src/prover/budget.js";
import { Oracle } from "../../src/prover/logic/oracle.js";
import { SymmetryInquiry } from "../../src/prover/symmetry/inquiry.js";
import { Reading } from "../../src/prover/symmetry/source/reading.js";
import { z3 } from "../prover/support.js";

/** The part of `check` that is about symmetry. */
export async function audit(loaded, certificate) {
  await discharge(auditLogic(loaded.model, certificate).obligations, z3, Deadline.never);
  auditDifferences({ loaded, certificate });
}

/** What `prove` says of a model's symmetries, without its verdicts and roles. The checker has accepted it. */
export async function judge(text, data = "", lastLevel = 2) {
  const loaded = await loadText(text, [data]);
  const { model } = loaded;
  const oracle = new Oracle(model, z3);
  oracle.search({ premises: [...model.instances.keys()] }, budgetAt(0).search);
  const inquiry = new SymmetryInquiry(oracle, new Reading(loaded));
  for (let level = 0; level <= lastLevel && inquiry.isOpen; level++) await inquiry.advance(budgetAt(level));
  const { results: symmetry, evidence } = inquiry;
  const logic = {
    roles: [],
    findings: evidence.filter((one) => !isNote(one)),
    notes: evidence.filter(isNote),
    symmetry,
  };
  const [findings, notes] = [logic.findings, logic.notes].map((list) => list.map((one) => findingOf(model, one)));
  const judged = judgementsOf(model, symmetry, [...findings, ...notes]);
  const constraints = model.items.map(({ name }) => ({ name, symmetryBreaking: judged.get(name) }));
  const symmetries = symmetriesOf(model, symmetry);
  const certificate = { constraints, findings, notes, symmetries, logic, plan: [] };
  // `check` grounds the model anew, and must build the same obligations without anything that the search has cached.
  const again = await loadText(text, [data]);
  expect(auditLogic(again.model, certificate).obligations).toEqual(auditLogic(model, certificate).obligations);
  await audit(again, certificate);
  const messages = symmetries.map(({ message }) => message);
  return { loaded, certificate, symmetries, messages, findings, notes, judged: Object.fromEntries(judged) };
}
