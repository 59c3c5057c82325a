/** The proof folder of symmetry breaking that `tune` adds. It is about the model with that change alone. */

import { auditLogic } from "../proof/audit/logic.js";
import type { ConstraintResult, Findings } from "../proof/format/format.js";
import { FORMAT_VERSION } from "../proof/format/format.js";
import type { FolderFiles } from "../proof/format/write.js";
import { judgementsOf } from "../proof/symmetry/results.js";
import type { Broken } from "../rewrite/symmetry/proof.js";
import { folderFiles, sourcesOf } from "./prove.js";

export function breakingFiles({ loaded, evidence }: Broken): FolderFiles {
  const { model } = loaded;
  const judged = judgementsOf(model, evidence, []);
  const constraints = model.items.flatMap(({ name, span, instances: { length } }): ConstraintResult[] => {
    if (judged.get(name) !== "sound") return [];
    const instances = { total: length, redundant: 0, notRedundant: 0, unknown: length };
    const reason = "only whether it is sound symmetry breaking was asked";
    return [{ name, line: span.line, verdict: "unknown", reason, remove: false, instances, symmetryBreaking: "sound" }];
  });
  const findings: Findings = {
    formatVersion: FORMAT_VERSION,
    solver: "ideal",
    constraints,
    plan: [],
    grounding: { cells: model.cells.length, instances: model.items.map(({ instances }) => instances.length) },
    proofs: [],
    ruleSets: [],
    boxes: [],
    obligations: [],
    hints: { complete: true, shapes: [] },
    logic: { roles: [], findings: [], symmetry: evidence },
  };
  const { obligations } = auditLogic(model, findings);
  const { source, sources } = sourcesOf(loaded);
  const certificate = { ...findings, obligations: obligations.map(({ text: _, ...record }) => record), source };
  return folderFiles(loaded, { model, certificate, obligations, sources, weak: [] });
}
