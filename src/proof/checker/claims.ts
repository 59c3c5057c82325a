/** The verdicts and the plan of a certificate, matched to the model that its sources ground to. */

import { onlyLinks } from "../../model/channel.js";
import type { Model } from "../../model/model.js";
import { itemNamed } from "../../model/names.js";
import { showInstance } from "../../model/show.js";
import type { Subject, Target } from "../../model/subject.js";
import { instancesOf, nameOf, targetsOf } from "../../model/subject.js";
import type { ConstraintResult, Findings, Judgement } from "../format/format.js";
import { reject, within } from "./rejection.js";

/** One verdict. */
export interface Claim {
  readonly name: string;
  readonly subject: Subject;
  readonly judgement: Judgement;
  readonly targets: readonly Target[];
  readonly remove: boolean;
}

export const keyOf = ({ item, conjunct, byValue }: Subject): string => `${item} ${conjunct} ${byValue === true}`;

export const describeTarget = (model: Model, targets: readonly Target[], place: number): string =>
  `target ${place}, ${showInstance(model, targets[place].instance)}`;

function checkGrounding(model: Model, { grounding }: Findings): void {
  const differs = model.items.find((item, id) => item.instances.length !== grounding.instances[id]);
  if (differs) reject(`the source grounds ${differs.name} to another number of instances than the certificate says`);
  if (grounding.instances.length !== model.items.length || grounding.cells !== model.cells.length) {
    reject("the source grounds to other variables or items than the certificate says");
  }
}

/** All that can be said of a verdict without its proof or witness. */
function checkVerdict(model: Model, { subject, judgement, remove }: Claim): void {
  // What a solver was observed to do is for that solver to show, so nothing is claimed of it here.
  const { witness, observed } = judgement as ConstraintResult;
  const verdict = observed && judgement.verdict === "not-redundant" ? "unknown" : judgement.verdict;
  if (remove && verdict !== "redundant") reject(`the plan removes it, but its verdict is ${verdict}`);
  if ((verdict === "not-redundant") !== (witness !== undefined)) {
    reject(`its verdict is ${verdict}, and it has ${witness ? "a" : "no"} witness`);
  }
  if (verdict === "unknown") return;
  if (model.items[subject.item].unsupported) reject(`it is not understood, so it cannot be ${verdict}`);
  if (verdict === "channel" && !onlyLinks(model, instancesOf(model, subject))) reject("it does more than link atoms");
}

function claimsOfItem(model: Model, item: number, result: ConstraintResult): Claim[] {
  const claim = (subject: Subject, judgement: Judgement, remove: boolean): Claim => {
    const name = nameOf(model, subject) + (subject.byValue ? " by value" : "");
    return { name, subject, judgement, remove, targets: targetsOf(model, subject) };
  };
  const { name, conjuncts } = model.items[item];
  const parts = (result.conjuncts ?? []).map((part, conjunct) => claim({ item, conjunct }, part, part.remove));
  const named = parts.length === conjuncts.length && parts.every((part, k) => part.name === result.conjuncts?.[k].name);
  if (result.conjuncts && !named) reject(`the conjuncts of ${name} are not those of the model`);
  const byValue = result.byValue ? [claim({ item, byValue: true }, result.byValue, false)] : [];
  return [claim({ item }, result, result.remove), ...parts, ...byValue];
}

/** `plan` names what `remove` marks, and an item stands for its conjuncts. */
function checkPlan(claims: readonly Claim[], plan: readonly string[]): void {
  const removed = claims.filter((claim) => claim.remove);
  const [removedNames, planned] = [new Set(removed.map(({ name }) => name)), new Set(plan)];
  const stray = plan.find((name) => !removedNames.has(name));
  if (stray !== undefined) reject(`the plan lists ${stray}, which is not marked "remove"`);
  const listed = removed.filter(({ name }) => planned.has(name));
  const wholes = new Set(listed.filter(({ subject }) => subject.conjunct === undefined).map((c) => c.subject.item));
  const missing = removed.find(({ name, subject }) => !planned.has(name) && !wholes.has(subject.item));
  if (missing) reject(`${missing.name} is marked "remove", but the plan does not list it`);
}

export function claimsOf(model: Model, certificate: Findings): Claim[] {
  checkGrounding(model, certificate);
  let previous = -1;
  // A run with --constraint judges only some items, and claims nothing of the others.
  const claims = certificate.constraints.flatMap((result) => {
    const item = itemNamed(model, result.name) ?? -1;
    if (item <= previous || model.items[item].kind !== "constraint")
      reject(`the verdict on ${result.name} is out of order, or the model has no such constraint`);
    previous = item;
    return claimsOfItem(model, item, result);
  });
  for (const claim of claims) within(claim.name, () => checkVerdict(model, claim));
  checkPlan(claims, certificate.plan);
  return claims;
}
