/** That a partial term removes an assignment: it satisfies the lenient reading of the item, and not the item. */

import type { Explained } from "../../minizinc/inspect/occurrence.js";
import { explain } from "../../minizinc/inspect/occurrence.js";
import type { Lenient } from "../../minizinc/inspect/partial.js";
import { lenientAt } from "../../minizinc/inspect/partial.js";
import type { Source } from "../../minizinc/inspect/source.js";
import { SOURCES } from "../../minizinc/inspect/source.js";
import { evaluate } from "../../model/evaluate.js";
import type { Model } from "../../model/model.js";
import { showSource } from "../../model/show.js";
import { checkSolution, checkViolated } from "../checker/assignment.js";
import { reject } from "../checker/rejection.js";
import type { Query } from "../format/obligations.js";
import type { Told } from "./kind.js";
import type { Removal } from "./schema.js";
import { example, shownInstances, visiblePart } from "./words.js";

export const sourceOf = (model: Model): Source => SOURCES.get(model) ?? reject("the model's source is not at hand");

function lenientOf(model: Model, { violated, at, isFixed }: Removal): Lenient {
  const { item } = model.instances[violated] ?? reject(`the model has no instance ${violated}`);
  return lenientAt(sourceOf(model), item, at, isFixed) ?? reject("the constraint has no such partial term");
}

/** The assignment has to satisfy the given instances of the other items. */
export function checkRemoval(model: Model, removal: Removal, isGiven: (instance: number) => boolean): Query[] {
  const { formula } = lenientOf(model, removal);
  const { item } = model.instances[removal.violated];
  const valuation = checkSolution(model, removal.solution, (id) => isGiven(id) && model.instances[id].item !== item);
  if (evaluate(formula, valuation) !== 1) reject("its values violate the constraint even where the term is defined");
  return checkViolated(model, valuation, removal.violated);
}

export function explained(model: Model, removal: Removal): Explained {
  const valuation = checkSolution(model, removal.solution, () => false);
  return explain(sourceOf(model).c, lenientOf(model, removal), model.instances[removal.violated], valuation);
}

export function tellRemoval(model: Model, removal: Removal): Told {
  const { violated, solution } = removal;
  const [{ name, kind }, { site, effect }] = [model.items[model.instances[violated].item], explained(model, removal)];
  const consequence = `MiniZinc silently takes that for false, which removes assignments that all else accepts`;
  return {
    constraints: kind === "constraint" ? [name] : [],
    message: `In ${kind === "constraint" ? "" : "the "}${name}, ${showSource(site.span)} ${effect}. ${consequence}${example(model, solution, [violated])}.`,
    instances: shownInstances(model, [violated]),
    solution: visiblePart(model, solution),
    span: site.span,
  };
}
