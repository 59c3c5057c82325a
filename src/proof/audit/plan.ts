/**
 * The plan is maximal if nothing that it keeps can join it. For a subject that is not redundant, its witness shows
 * that. For a redundant one, `kept` has a witness: without it and the plan, it or something removed would prune.
 */

import { nameOf } from "../../model/subject.js";
import type { Claim } from "../checker/claims.js";
import { keyOf } from "../checker/claims.js";
import { reject } from "../checker/rejection.js";
import type { ConjunctResult } from "../format/format.js";
import { KEPT, restedOn } from "../format/kept.js";
import { disturbingItem } from "../format/witness.js";
import type { Audit } from "./audit.js";

export function auditPlan({ model, certificate, claims, doubt }: Audit): void {
  const kept = new Map(certificate.kept?.map((entry) => [keyOf(entry), entry]));
  const channels = new Set(claims.flatMap((c) => (c.judgement.verdict === "channel" ? keyOf(c.subject) : [])));
  const lost = [
    ...claims.flatMap(({ remove, subject }) => (remove ? subject.item : [])),
    ...model.instances.flatMap(({ droppable, item }) => (droppable ? item : [])),
  ];
  const lostNames = new Set([...new Set(lost)].flatMap((item) => model.items[item].name.split(", ")));

  /** Whether the reason is shown to be so. That the user asked for it is not. */
  const isShown = ({ name, subject, targets }: Claim, reason = ""): boolean => {
    if (reason === KEPT.inChannel) return channels.has(keyOf({ item: subject.item }));
    if (reason === KEPT.checksData) return targets.length === 0 && !!model.items[subject.item].checksData;
    const { against } = kept.get(keyOf(subject)) ?? {};
    if (!against || disturbingItem(model, against)) return false;
    const named = restedOn(reason);
    const agrees =
      keyOf(against) === keyOf(subject)
        ? named?.split(", ").every((part) => lostNames.has(part))
        : reason === KEPT.forProofOf(nameOf(model, against));
    return agrees || reject(`${name}: "keptBecause" is not what its witness in "kept" shows`);
  };

  for (const claim of claims.filter(({ subject }) => !subject.byValue)) {
    const { verdict, keptBecause } = claim.judgement as ConjunctResult;
    if (claim.remove && keptBecause !== undefined)
      reject(`${claim.name}: the plan removes it, and it has "keptBecause"`);
    const isOpen = verdict === "redundant" && !claim.remove && !isShown(claim, keptBecause);
    if (isOpen && keptBecause !== undefined) doubt("keptBecause", claim.name);
    // The plan of a model without a solution is empty on purpose.
    if ((isOpen || verdict === "unknown") && certificate.satisfiable !== false && !certificate.unconfirmedClash)
      doubt("plan", claim.name);
  }
}
