/** The kinds of findings and notes. */

import type { Model } from "../../model/model.js";
import type { Kind } from "./kind.js";
import { notASymmetry } from "./not-a-symmetry.js";
import { notImplied } from "./not-implied.js";
import { partial } from "./partial.js";
import { rejected } from "./rejected.js";
import type { Finding, FindingEvidence } from "./schema.js";
import { symmetryLoses } from "./symmetry-loses.js";
import { unbounded } from "./unbounded.js";
import { unboundedObjective } from "./unbounded-objective.js";
import { unconstrained } from "./unconstrained.js";
import { undefinedTerm } from "./undefined.js";
import { unsatisfiable } from "./unsatisfiable.js";
import { vacuous } from "./vacuous.js";

export const KINDS: readonly Kind<FindingEvidence>[] = [
  unsatisfiable,
  undefinedTerm,
  notImplied,
  symmetryLoses,
  notASymmetry,
  rejected,
  unboundedObjective,
  partial,
  unbounded,
  unconstrained,
  vacuous,
];

export const kindOf = ({ kind }: FindingEvidence): Kind<FindingEvidence> =>
  KINDS.find(({ name }) => name === kind) as Kind<FindingEvidence>;

export const isNote = (evidence: FindingEvidence): boolean => !!kindOf(evidence).isNote?.(evidence);

/** As `--json` prints it. */
export function findingOf(model: Model, evidence: FindingEvidence): Finding {
  const { span: _, members, ...words } = kindOf(evidence).tell(model, evidence);
  const lines = members?.map(({ span, ...member }) => ({ ...member, line: span.line }));
  return { kind: evidence.kind, ...words, ...(lines && { members: lines }) };
}
