/** Whether the search annotation is also a constraint, as `int_search([x[y]], …)` is one on `y`. */
import type { Expression } from "./ast.js";
import { isFixed, nodesOf } from "./edit/syntax.js";
import { SEARCH } from "./ground/items.js";
import type { Loaded } from "./load.js";

/** On this data, or perhaps on other data. Such an annotation cannot be replaced. */
export function searchConstrains({ model, program }: Loaded): boolean {
  const mustBeInRange = (node: Expression): readonly Expression[] =>
    node.kind === "access"
      ? node.indices
      : node.kind === "binary" && /^(?:div|mod)$/.test(node.operator)
        ? [node.right]
        : [];
  const terms = program.solve?.annotations.flatMap(nodesOf).flatMap(mustBeInRange) ?? [];
  return (
    model.items.some(({ name }) => name === `definition of ${SEARCH}`) || !terms.every((term) => isFixed(program, term))
  );
}
