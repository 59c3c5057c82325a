/**
 * An item is `essential` if its assignment satisfies the plain instances of all other items, and not one of its own.
 *
 * It is `implied` if the plain instances of its `needs` and the definitions entail all of its own, which is an
 * obligation. Its proof of redundancy does as well, if that rests on those alone: a solution of theirs is a fixpoint.
 */

import { isDeepStrictEqual } from "node:util";
import { evaluate } from "../../model/evaluate.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { itemNamed } from "../../model/names.js";
import { showInstance } from "../../model/show.js";
import { localsOf } from "../../model/violations.js";
import type { ConstraintResult, Findings } from "../format/format.js";
import { implicationQuery } from "../format/implication.js";
import type { Implication, RoleEvidence } from "../format/logic.js";
import type { Query } from "../format/obligations.js";
import { disturbingItem } from "../format/witness.js";
import { TooManyCases } from "../smt/by-value.js";
import { checkSolution, checkViolated } from "./assignment.js";
import { checkCases } from "./cases.js";
import { entailsByEnumeration } from "./enumeration.js";
import { reject, within } from "./rejection.js";

/** The implication is well formed, and assumes only what it may. */
export function checkImplication(
  model: Model,
  implication: Implication,
  mayAssume: (instance: number) => boolean,
  conclusion?: readonly number[],
): Query[] {
  const { premises, choices = [], asGoodAs } = implication;
  if (sets.min(premises) < 0 || sets.max(premises) >= model.instances.length) reject("it cites no instance");
  for (const id of sets.values(premises)) if (!mayAssume(id)) reject(`it may not assume ${showInstance(model, id)}`);
  if (!isDeepStrictEqual(implication.conclusion, conclusion && sets.of(conclusion)))
    reject("it concludes something else");
  if (asGoodAs !== undefined && (conclusion || !model.goal.objective)) reject("it may not bound the objective");
  for (const [id, values] of choices) {
    const locals = conclusion?.includes(id) ? localsOf(model, id) : [];
    const fits = locals.length === values.length && locals.every((c, i) => sets.has(model.cells[c].domain, values[i]));
    if (!fits || locals.length === 0) reject("it chooses values that the local variables cannot have");
  }
  const isCounted = implication.lemmas.includes("counting") && !implication.totals;
  if (isCounted !== !!implication.sums?.length) reject("its sums do not go with its lemmas");
  // A lemma is about particular cells, and one case stands for all of its shape.
  if (implication.local && implication.lemmas.length > 0) reject("a local proof may use no lemma");
  if (implication.cases) {
    const isPermuted = implication.cases.some(({ clause }) => clause === undefined);
    if (isPermuted && !implication.lemmas.includes("permutation")) reject("its cases rest on another lemma");
    checkCases(model, implication, conclusion ?? reject("its cases have no conclusion"));
    return [];
  }
  try {
    return [implicationQuery(model, implication)];
  } catch (error) {
    if (error instanceof TooManyCases) reject("its domains are too large for a query by value");
    throw error;
  }
}

/** The instances have no solution; or, given a valuation, perhaps only none with an objective as good as that has. */
export function checkClash(
  model: Model,
  clash: Implication,
  mayAssume: (instance: number) => boolean,
  valuation?: readonly number[],
): Query[] {
  const { objective } = model.goal;
  if (clash.asGoodAs !== undefined && clash.asGoodAs !== (valuation && objective && evaluate(objective, valuation)))
    reject(valuation ? "its objective differs" : "it may not bound the objective");
  return checkImplication(model, clash, mayAssume);
}

/** Whether an instance is a definition's, or a plain one of these items. */
export function among(model: Model, items: Iterable<number>): (instance: number) => boolean {
  const given = new Set(items);
  return (id) => {
    const { item, droppable } = model.instances[id];
    return !droppable && (given.has(item) || model.items[item].kind === "definition");
  };
}

function checkImplied(
  model: Model,
  item: number,
  result: ConstraintResult,
  { implication, enumerated }: RoleEvidence & { kind: "implied" },
): Query[] {
  const names = result.logic?.needs ?? reject('it has no "needs"');
  const needs = names.map((name) => itemNamed(model, name) ?? reject(`it needs ${name}, which is not in the model`));
  if (needs.includes(item)) reject("it needs itself");
  const mayAssume = among(model, needs);
  if (implication) return checkImplication(model, implication, mayAssume, model.items[item].instances);
  if (enumerated) {
    for (const [place, id] of model.items[item].instances.entries()) {
      const premises = enumerated[place] ?? [];
      const isAllowed = premises.every((premise) => premise < model.instances.length && mayAssume(premise));
      if (!isAllowed || !entailsByEnumeration(model, premises, id))
        reject(`its premises do not entail ${showInstance(model, id)}`);
    }
    return [];
  }
  // A profile may add a definition, which the ground model does not have.
  const rested = (result.needs ?? []).flatMap((name) => model.items[itemNamed(model, name) ?? -1]?.instances ?? []);
  if (result.verdict !== "redundant" || !rested.every(mayAssume)) reject("no proof of redundancy shows that");
  return [];
}

/** Throws `Rejection`, or gives each item's obligations. */
export function checkRoles(model: Model, certificate: Findings): [item: number, queries: Query[]][] {
  const evidence = new Map(certificate.logic?.roles.map((entry) => [entry.item, entry]));
  return certificate.constraints.flatMap((result): [number, Query[]][] => {
    const { logic, name } = result;
    if (!logic || logic.role === "unknown") return [];
    const item = itemNamed(model, name) as number;
    const queries = within(`${name}: its role`, () => {
      const shown = evidence.get(item);
      if (shown?.kind !== logic.role || model.items[item].unsupported) reject(`nothing shows that it is ${logic.role}`);
      if (shown.kind === "implied") return checkImplied(model, item, result, shown);
      const disturbing = disturbingItem(model, { item });
      if (disturbing) reject(`${disturbing.name} is not understood, and may reject the assignment too`);
      if (model.instances[shown.violated]?.item !== item) reject("it names an instance of another item");
      const missing = model.variables.find(({ name, local }) => !local && !Object.hasOwn(logic.solution ?? {}, name));
      if (missing) reject(`its assignment leaves out ${missing.name}`);
      const isOther = (id: number): boolean => model.instances[id].item !== item && !model.instances[id].droppable;
      const valuation = checkSolution(model, { ...shown.locals, ...logic.solution }, isOther);
      return checkViolated(model, valuation, shown.violated);
    });
    return [[item, queries]];
  });
}
