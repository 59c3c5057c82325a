/**
 * The Booleans that the compiler introduces for conditions on one cell, such as `x = c` and `x ≥ c`.
 *
 * A constraint with several of them on one cell is weaker than its `dsb`, since it sees only their Booleans. Over those it
 * may well be a tree. Where the solver links each to its cell both ways, the constraint is then known exactly.
 */

import type { Condition } from "../model/atom.js";
import * as build from "../model/build.js";
import type { Expr } from "../model/expr.js";
import { cellsOf, fold } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import type { Exactness } from "./exact.js";
import { isComparison } from "./exact.js";

const CONNECTIVES = new Set<Expr["op"]>(["const", "not", "and", "or", "iff", "linear"]);

export class Atoms {
  /** What each Boolean stands for. They are numbered from the ground model's last cell on. */
  readonly conditions: Condition[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(
    private readonly model: Model,
    private readonly exactness: Exactness,
  ) {}

  /** The Boolean for a condition. `x ≠ c` is the negation of that for `x = c`, and `x > c` of that for `x ≤ c`. */
  private booleanFor(cell: number, set: IntSet): Expr {
    const { domain } = this.model.cells[cell];
    const [inside, outside] = [sets.intersect(domain, set), sets.subtract(domain, set)];
    if (sets.isEmpty(inside) || sets.isEmpty(outside)) return build.bool(sets.isEmpty(outside));
    const isNegated = set.at(-1) === Infinity;
    const values = isNegated ? outside : inside;
    const name = `${cell} ${values}`;
    if (!this.numbers.has(name)) this.numbers.set(name, this.conditions.push({ cell, values }) - 1);
    const boolean = build.cell(this.model.cells.length + (this.numbers.get(name) as number));
    return build.member(boolean, sets.single(isNegated ? 0 : 1));
  }

  /** The front end makes conditions of its own, which the compiler does not: for `x in S`, and for an index's range. */
  private isAsWritten(node: Expr): boolean {
    if (node.op === "cell") return this.model.cells[node.cell].element === undefined;
    if (node.op !== "in") return CONNECTIVES.has(node.op);
    return isComparison(node.set);
  }

  /** The formula with Booleans for the conditions on each cell that it mentions twice, if that propagates as `dsb`. */
  skeleton(formula: Expr): Expr | undefined {
    const { exactness, model, conditions } = this;
    const uses = new Map<number, number>();
    let isWritten = true;
    fold<void>(formula, (node) => {
      isWritten &&= this.isAsWritten(node);
      for (const arg of node.args) if (arg.op === "cell") uses.set(arg.cell, (uses.get(arg.cell) ?? 0) + 1);
    });
    if (!isWritten) return undefined;
    const known = conditions.length;
    const replaced = new Set<string>();
    let isRepeated = false;
    const expr = fold<Expr>(formula, (node, args) => {
      const [term] = node.args;
      const cell = node.op === "in" && term.op === "cell" ? term.cell : -1;
      if (node.op !== "in" || (uses.get(cell) ?? 0) < 2 || model.cells[cell].boundedBy || !exactness.passesValues(node))
        return args.every((arg, i) => arg === node.args[i]) ? node : build.rebuilt(node, args);
      const boolean = this.booleanFor(cell, node.set);
      // A sum would add up two copies of one Boolean, which the compiler need not do.
      if (boolean.op !== "const") isRepeated ||= replaced.size === replaced.add(`${cellsOf(boolean)}`).size;
      return boolean;
    });
    if (expr !== formula && expr.op !== "const" && !isRepeated && exactness.holds(expr)) return expr;
    for (const { cell, values } of conditions.splice(known)) this.numbers.delete(`${cell} ${values}`);
    return undefined;
  }
}
