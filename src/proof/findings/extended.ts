/** A model with further formulas, so that a claim about them is a conjecture like any other. */

import type { Span } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import type { Instance, Item, Model } from "../../model/model.js";
import { checkImplication } from "../checker/roles.js";
import type { Implication } from "../format/logic.js";
import type { Query } from "../format/obligations.js";

const NOWHERE: Span = { file: { name: "", text: "" }, start: 0, end: 0, line: 0, column: 0 };

export const plainInstance = (expr: Expr, span = NOWHERE): Omit<Instance, "item"> => ({
  expr,
  conjunct: 0,
  span,
  bindings: [],
  floor: "domain",
  ceiling: "domain",
  droppable: false,
});

/** Adds an item to a model that is being made, and gives the numbers of its instances. */
export function addItem(
  { items, instances }: { items: Item[]; instances: Instance[] },
  name: string,
  added: readonly Omit<Instance, "item">[],
  kind: Item["kind"] = "constraint",
): number[] {
  const ids = added.map((one) => instances.push({ ...one, item: items.length, conjunct: 0, droppable: false }) - 1);
  const span = added[0]?.span ?? NOWHERE;
  items.push({ name, kind, span, conjuncts: [span], instances: ids });
  return ids;
}

/** A copy to which items can be added. */
export const extensible = (model: Model): Model & { items: Item[]; instances: Instance[] } => ({
  ...model,
  items: [...model.items],
  instances: [...model.instances],
});

/** The formulas are the instances of one more definition, and are numbered after the model's own. */
export function withInstances(model: Model, formulas: readonly Expr[]): Model {
  const extended = extensible(model);
  addItem(
    extended,
    "the assumption",
    formulas.map((expr) => plainInstance(expr)),
    "definition",
  );
  return extended;
}

/** The proof concludes the formulas, as further instances, from those of the model. */
export function checkConsequences(model: Model, formulas: readonly Expr[], proof: Implication): Query[] {
  const extended = withInstances(model, formulas);
  const isOwn = (id: number): boolean => id < model.instances.length;
  return checkImplication(extended, proof, isOwn, extended.items[model.items.length].instances);
}
