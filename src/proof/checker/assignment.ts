/** An assignment is checked by evaluating the instances on it. */

import { evaluate } from "../../model/evaluate.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { variableNamed } from "../../model/names.js";
import { showInstance } from "../../model/show.js";
import { violatedBy } from "../../model/violations.js";
import { violationQuery } from "../format/implication.js";
import type { Assignment } from "../format/logic.js";
import type { Query } from "../format/obligations.js";
import { disturbingItem } from "../format/witness.js";
import { reject } from "./rejection.js";

/** By cell. An element that a set's list leaves out is not in the set. */
export function valuationOf(model: Model, values: Assignment): number[] {
  const valuation: number[] = [];
  for (const [name, value] of Object.entries(values)) {
    const { cells, elements } = model.variables[variableNamed(model, name) ?? -1] ?? reject(`there is no ${name}`);
    const fits = Array.isArray(value)
      ? elements && value.every((element) => elements.includes(element))
      : !elements && sets.has(model.cells[cells[0]].domain, value);
    if (!fits) reject(`it gives ${name} a value outside its declaration`);
    for (const [i, cell] of cells.entries())
      valuation[cell] = Array.isArray(value) ? Number(value.includes(elements?.[i] as number)) : value;
  }
  return valuation;
}

/** The valuation, if it satisfies each instance that `isGiven`. A variable that it leaves out takes its least value. */
export function checkSolution(model: Model, solution: Assignment, isGiven: (instance: number) => boolean): number[] {
  const stated = valuationOf(model, solution);
  const valuation = model.cells.map(({ domain }, cell) => stated[cell] ?? sets.min(domain));
  for (const id of violatedBy(model, valuation))
    if (isGiven(id)) reject(`its values violate ${showInstance(model, id)}`);
  return valuation;
}

/** `checkSolution`, for the claim that it extends to the whole model. So all of that must be understood. */
export function checkWholeSolution(model: Model, solution: Assignment, isGiven: (id: number) => boolean): number[] {
  const unread = disturbingItem(model, { item: -1 });
  if (unread) reject(`${unread.name} is not understood, and may reject the solution`);
  return checkSolution(model, solution, isGiven);
}

/** Gives the obligation that completes the check, where the instance has local cells. */
export function checkViolated(model: Model, valuation: readonly number[], instance: number): Query[] {
  const { expr } = model.instances[instance] ?? reject(`the model has no instance ${instance}`);
  const query = violationQuery(model, instance, valuation);
  if (!query && evaluate(expr, valuation) !== 0) reject(`its values satisfy ${showInstance(model, instance)}`);
  return query ? [query] : [];
}
