/** A witness is what its words say. Those that settle no verdict get the same test as those that do. */

import { showAtom } from "../../model/atom.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { showInstance } from "../../model/show.js";
import type { FixpointTest } from "../checker/fixpoint.js";
import { reject, within } from "../checker/rejection.js";
import { checkWitness, hintedTest } from "../checker/witness.js";
import { witnessQuery } from "../format/obligations.js";
import { decodeDomain, disturbingItem } from "../format/witness.js";
import type { Audit } from "./audit.js";
import { conditionShownAs } from "./conditions.js";
import type { Refutation } from "./refutations.js";
import { otherDataOf, refutationsOf } from "./refutations.js";

function auditWitness(audit: Audit, model: Model, test: () => FixpointTest, refutation: Refutation): void {
  const { name, field, witness, targets, isAbsent } = refutation;
  const { constraint, pruned, assume } = witness;
  audit.deadline.check();
  const domains = decodeDomain(model, witness, reject);
  const target = targets[witness.target];
  if (field !== "witness") {
    checkWitness(test(), witness, targets, isAbsent);
    const query = witnessQuery(model, target, domains, pruned);
    if (query)
      audit.ask({ field, name, text: query.text, otherwise: `${name}: ${field}: Z3 refutes that ${query.claim}` });
  }
  const shown = showInstance(model, target.instance);
  if (constraint !== shown) reject(`its target is ${shown}, not ${constraint}`);
  const variable = model.variables[model.cells[pruned.cell].variable].name;
  const atom = showAtom(model, { ...pruned, equal: false });
  if (pruned.variable !== variable || pruned.atom !== atom)
    reject(`it concludes ${atom} of ${variable}, not ${pruned.atom} of ${pruned.variable}`);
  for (const text of assume) {
    const { cell, values } = conditionShownAs(model, text) ?? reject(`it assumes ${text}, which is no condition`);
    if (!sets.isSubset(domains[cell], values)) reject(`it assumes ${text}, which its domain does not meet`);
  }
  if (field !== "plan") audit.doubt(`${field}.assume`, name);
}

export function auditWitnesses(audit: Audit): void {
  const { loaded, model, certificate, claims, deadline } = audit;
  const inPlace = ({ name, field }: Refutation): string => `${name}: ${field === "plan" ? "why it is kept" : field}`;
  for (const refutation of refutationsOf(model, certificate, claims))
    within(inPlace(refutation), () => auditWitness(audit, model, audit.test, refutation));

  let place = 0;
  for (const { model, subject, refutation } of otherDataOf(loaded, claims, deadline)) {
    const test = hintedTest(model, certificate.hints?.otherData?.[place++] ?? [], deadline);
    within(inPlace(refutation), () => {
      const disturbing = disturbingItem(model, subject);
      if (disturbing) reject(`${disturbing.name} is not understood, and may prune it`);
      auditWitness(audit, model, () => test, refutation);
    });
  }
}
