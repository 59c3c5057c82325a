/** Symmetries and symmetry breaking: the checker's part, and that the results are those of the evidence. */

import { isDeepStrictEqual } from "node:util";
import type { Model } from "../../model/model.js";
import { reject, within } from "../checker/rejection.js";
import type { Findings } from "../format/format.js";
import type { Query } from "../format/obligations.js";
import { checkFamily, checkInstances, checkSoundness } from "../symmetry/check.js";
import { differ } from "../symmetry/data.js";
import { Given } from "../symmetry/given.js";
import { judgementsOf, plainWithout, symmetriesOf } from "../symmetry/results.js";
import type { Audit } from "./audit.js";

/** Throws `Rejection`, or gives the obligations. */
export function auditSymmetry(model: Model, certificate: Findings): Query[] {
  const { logic, symmetries = [], findings = [], notes = [], constraints } = certificate;
  const evidence = logic?.symmetry;
  if (evidence?.aside.some((item) => !model.items[item])) reject("it sets aside an item that the model lacks");
  const plain = Given.of(model, plainWithout(model, evidence?.aside ?? []));
  const queries = [
    ...(evidence?.families ?? []).flatMap((family, k) => within(`symmetry ${k + 1}`, () => checkFamily(plain, family))),
    ...(evidence?.sound ?? []).flatMap((soundness) =>
      within("symmetry breaking", () => {
        checkInstances(model, soundness.given);
        return checkSoundness(Given.of(model, soundness.given), soundness);
      }),
    ),
  ];
  if (!isDeepStrictEqual(symmetries, evidence ? symmetriesOf(model, evidence) : []))
    reject("the symmetries are not those of the evidence");
  for (const loss of [...(logic?.findings ?? []), ...(logic?.notes ?? [])]) {
    const isRelative = loss.kind === "not-a-symmetry" && !loss.clash && isDeepStrictEqual(loss.aside, evidence?.aside);
    if (isRelative && !isDeepStrictEqual(loss.families, evidence?.families))
      reject("a loss leaves out symmetries that were found");
  }
  const judged = evidence && judgementsOf(model, evidence, [...findings, ...notes]);
  const wrong = constraints.find(({ name, symmetryBreaking }) => symmetryBreaking !== judged?.get(name));
  return wrong ? reject(`${wrong.name}: its symmetry breaking is not judged as the evidence shows`) : queries;
}

/** Elements differ in the data in which they are said to. */
export function auditDifferences({ loaded: { scope }, certificate: { logic }, doubt }: Audit): void {
  const told = [...(logic?.findings ?? []), ...(logic?.notes ?? [])].flatMap(
    (evidence) => (evidence.kind === "not-a-symmetry" && evidence.presumes) || [],
  );
  const listed = (logic?.symmetry?.families ?? []).flatMap(({ classes, differences = [] }) =>
    differences.flatMap(({ datum, elements }) =>
      elements.map((element) => ({ datum, elements: [classes[0][0], element] })),
    ),
  );
  for (const { datum, elements } of [...told, ...listed]) {
    if (!scope) doubt("symmetries");
    else if (!datum.text.includes(datum.name) || !differ(scope, datum, elements[0], elements[1]))
      reject(`${elements.join(" and ")} do not differ in ${datum.name}`);
  }
}
