/** In which directions a posted constraint can push its subterms: up, as towards true, or down. */
import type { Expr } from "../../model/expr.js";
import { isComparison, isHalfLine } from "./exact.js";

export const UP = 1;
export const DOWN = 2;
export const BOTH = UP | DOWN;
export const flipped = (push: number): number => (push === BOTH ? BOTH : BOTH - push);

/** How a node that is pushed so pushes one of its arguments. */
function pushOn(node: Expr, push: number, argument: number): number {
  switch (node.op) {
    case "and":
    case "or":
    case "min":
    case "max":
      return push;
    case "not":
      return flipped(push);
    case "linear":
      return node.coefficients[argument] > 0 ? push : flipped(push);
    case "in":
      return !isHalfLine(node.set) ? BOTH : node.set[0] === -Infinity ? flipped(push) : push;
    default:
      return BOTH;
  }
}

/** How each node is pushed, and the sums that are only ever compared, for which no variable is made. */
export function walk(root: Expr): { pushes: Map<Expr, number>; inlined: Set<Expr> } {
  const pushes = new Map([[root, UP]]);
  const [inlined, operands] = [new Set<Expr>(), new Set<Expr>()];
  for (const pending = [root]; pending.length > 0; ) {
    const node = pending.pop() as Expr;
    for (const [i, arg] of node.args.entries()) {
      if (arg.op === "const") continue;
      if (arg.op === "linear") (node.op === "in" && isComparison(node.set) ? inlined : operands).add(arg);
      const before = pushes.get(arg) ?? 0;
      const push = before | pushOn(node, pushes.get(node) as number, i);
      if (push !== before) pending.push(arg);
      pushes.set(arg, push);
    }
  }
  for (const term of operands) inlined.delete(term);
  return { pushes, inlined };
}
