/** A model with further formulas, so that a claim about them is a conjecture like any other. */

import type { Span } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import type { Instance, Model } from "../../model/model.js";
import { checkImplication } from "../checker/roles.js";
import type { Implication } from "../format/logic.js";
import type { Query } from "../format/obligations.js";

const NOWHERE: Span = { file: { name: "", text: "" }, start: 0, end: 0, line: 1, column: 1 };

/** The formulas are the instances of one more definition, and are numbered after the model's own. */
export function withInstances(model: Model, formulas: readonly Expr[], span = NOWHERE): Model {
  const { items, instances } = model;
  const common = { item: items.length, conjunct: 0, span, bindings: [], droppable: false } as const;
  const added = formulas.map((expr): Instance => ({ ...common, expr, floor: "domain", ceiling: "domain" }));
  const numbers = added.map((_, k) => instances.length + k);
  return {
    ...model,
    items: [...items, { name: "the assumption", kind: "definition", span, conjuncts: [span], instances: numbers }],
    instances: [...instances, ...added],
  };
}

/** The proof concludes the formulas, as further instances, from those of the model. */
export function checkConsequences(model: Model, formulas: readonly Expr[], proof: Implication): Query[] {
  const extended = withInstances(model, formulas);
  const isOwn = (id: number): boolean => id < model.instances.length;
  return checkImplication(extended, proof, isOwn, extended.items[model.items.length].instances);
}
