/**
 * Functions that the compiler may do without. With `k` fixed, `[x, y][k]` is `x` and `x * k` is a sum; `abs(x)` is `x` if that
 * is never negative. What is left may then be merged with a variable, or give way to its definition.
 */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { fold } from "../../model/expr.js";
import type { Folding } from "./folding.js";

/** The arguments that choose what is left. */
const SELECTORS: Partial<Record<Expr["op"], readonly number[]>> = { element: [0], ite: [0], times: [0, 1], div: [1] };

export class Simplifier {
  private known: Folding | undefined;

  /** Most models have no such function, and then need no `folding`. */
  constructor(private readonly folding: () => Folding) {}

  private boundsOf(term: Expr): readonly number[] {
    this.known ??= this.folding();
    return this.known.boundsOf(term);
  }

  /** What the compiler may put in the node's place, if that is not a constant. */
  remainderOf(node: Expr): Expr | undefined {
    const { op, args } = node;
    if (op === "abs") return this.boundsOf(args[0])[0] >= 0 ? args[0] : undefined;
    if ((op === "element" || op === "ite") && args.slice(1).every((arg) => arg.op === "const")) return undefined;
    for (const place of SELECTORS[op] ?? []) {
      const [lo, hi] = this.boundsOf(args[place]);
      if (lo !== hi) continue;
      if (op === "div") return lo === 1 ? args[0] : undefined;
      return build.rebuilt(
        node,
        args.map((arg: Expr, i) => (i === place ? build.constant(lo) : arg)),
      );
    }
    return undefined;
  }

  /** The very same expression, if it has no such function. */
  simplified(root: Expr): Expr {
    return fold<Expr>(root, (node, args) => {
      const rebuilt = build.withArgs(node, args);
      return this.remainderOf(rebuilt) ?? rebuilt;
    });
  }
}
