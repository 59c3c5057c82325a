/**
 * The Booleans that the compiler introduces for conditions on one cell, such as `x = c` and `x ≥ c`.
 *
 * `x <= 1 \/ x >= 5` is a clause over two Booleans, and makes no hole in `x`, so it is weaker than its `dsb`. With the
 * Booleans as variables, each linked to `x`, the clause is its own `dsb`, and so is known exactly.
 */

import type { Condition } from "../../model/atom.js";
import * as build from "../../model/build.js";
import type { Args, Expr } from "../../model/expr.js";
import { cellsOf, fold } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Equations } from "./equations.js";
import type { Exactness } from "./exact.js";
import { isComparison, isHalfLine } from "./exact.js";

type Membership = Extract<Expr, { op: "in" }>;

type StandIn = (node: Membership, cell: number, isRepeated: boolean) => Expr | undefined;

const CONNECTIVES = new Set<Expr["op"]>(["const", "not", "and", "or", "iff", "linear"]);

/** An equivalence stays unfolded, so that a link remains one. */
const rebuilt = (node: Expr, args: Args): Expr =>
  node.op === "iff" ? build.equivalence(args[0], args[1]) : build.rebuilt(node, args);

/** What one of the Booleans stands for. */
export interface Introduced extends Condition {
  /** What the solver links it to, if not to the condition itself. */
  readonly linkedTo?: Expr;
}

export class Atoms {
  /** What each Boolean stands for. They are numbered from the ground model's last cell on. */
  readonly conditions: Introduced[] = [];
  private readonly numbers = new Map<string, number>();

  constructor(
    private readonly model: Model,
    private readonly exactness: Exactness,
    private readonly equations: Equations | undefined,
  ) {}

  /** The Boolean for `cell ∈ set`. Two sets that differ have two Booleans, even if one is the other's complement. */
  private booleanFor(cell: number, set: IntSet, linkedTo?: Expr): Expr {
    const { domain } = this.model.cells[cell];
    // The Boolean for an equation stays open even where D_init has a hole.
    const values = linkedTo ? set : sets.intersect(domain, set);
    if (!linkedTo && (sets.isEmpty(values) || sets.equal(values, domain))) return build.bool(!sets.isEmpty(values));
    const name = `${cell} ${values}`;
    if (!this.numbers.has(name)) this.numbers.set(name, this.conditions.push({ cell, values, linkedTo }) - 1);
    return build.member(build.cell(this.model.cells.length + (this.numbers.get(name) as number)), sets.single(1));
  }

  /** `x ≠ c` is the negation of the Boolean for `x = c`, and `x > c` of that for `x ≤ c`. */
  private literalFor(cell: number, set: IntSet): Expr {
    return set.at(-1) === Infinity
      ? build.not(this.booleanFor(cell, sets.complement(set)))
      : this.booleanFor(cell, set);
  }

  /** `x = c` as `x ≥ c ∧ x ≤ c`. */
  private boundsFor(cell: number, set: IntSet): Expr {
    if (isHalfLine(set)) return this.literalFor(cell, set);
    if (!sets.isSingle(set)) return build.not(this.boundsFor(cell, sets.complement(set)));
    return build.and(
      [sets.range(set[0], Infinity), sets.range(-Infinity, set[0])].map((side) => this.booleanFor(cell, side)),
    );
  }

  get hasEquations(): boolean {
    return this.conditions.some(({ linkedTo }) => linkedTo);
  }

  follows(node: Expr): boolean {
    return this.equations?.followed(node) !== undefined;
  }

  /** The formula with each followed condition as its Boolean, or as two bounds where nothing reads that. */
  lifted(formula: Expr): Expr {
    const { equations } = this;
    if (!equations) return formula;
    return fold<Expr>(formula, (node, args) => {
      const followed = equations.followed(node);
      if (!followed) return args.every((arg, i) => arg === node.args[i]) ? node : rebuilt(node, args);
      const [{ cell, equal, isRead }, set] = [followed, sets.single(followed.value)];
      const onBounds = this.boundsFor(cell, set);
      const holds = isRead ? this.booleanFor(cell, set, onBounds) : onBounds;
      return equal ? holds : build.not(holds);
    });
  }

  /** What the cell is linked to, if it is the Boolean for an equation. */
  linkedTo(cell: number): Expr | undefined {
    return this.conditions[cell - this.model.cells.length]?.linkedTo;
  }

  /** A condition that is a bound, as the Boolean for that. */
  asBoolean(cell: number, set: IntSet): Expr {
    const { domain } = this.model.cells[cell] ?? { domain: sets.BOOLEAN };
    return sets.size(domain) > 2 ? this.booleanFor(cell, set) : build.member(build.cell(cell), set);
  }

  /** The front end makes conditions of its own, which the compiler does not: for `x in S`, and for an index's range. */
  private isAsWritten(node: Expr): boolean {
    if (node.op === "cell") return this.model.cells[node.cell]?.element === undefined;
    if (node.op !== "in") return CONNECTIVES.has(node.op);
    return isComparison(node.set);
  }

  /** The formula with `standIn` for the conditions on its cells. For a floor, that must propagate as `dsb`. */
  private rewritten(formula: Expr, standIn: StandIn, as: "floor" | "ceiling" = "floor"): Expr | undefined {
    const { exactness, model, conditions } = this;
    const uses = new Map<number, number>();
    let isWritten = true;
    fold<void>(formula, (node) => {
      isWritten &&= this.isAsWritten(node);
      for (const arg of node.args) if (arg.op === "cell") uses.set(arg.cell, (uses.get(arg.cell) ?? 0) + 1);
    });
    if (!isWritten) return undefined;
    const known = conditions.length;
    const booleans: number[] = [];
    const expr = fold<Expr>(formula, (node, args) => {
      const [term] = node.args;
      const isCondition =
        node.op === "in" && term.op === "cell" && term.cell < model.cells.length && !model.cells[term.cell].boundedBy;
      const replaced = isCondition && standIn(node, term.cell, (uses.get(term.cell) ?? 0) > 1);
      if (replaced) booleans.push(...cellsOf(replaced));
      return replaced || build.withArgs(node, args);
    });
    // A sum would add up two copies of one Boolean, which the compiler need not do.
    const isRepeated = new Set(booleans).size < booleans.length;
    if (expr !== formula && expr.op !== "const" && (as === "ceiling" || (!isRepeated && exactness.holds(expr))))
      return expr;
    for (const { cell, values } of conditions.splice(known)) this.numbers.delete(`${cell} ${values}`);
    return undefined;
  }

  /**
   * Booleans stand for the conditions on each cell that is mentioned twice. As a floor, it is exactly what the solver
   * propagates.
   */
  skeleton(formula: Expr, as: "floor" | "ceiling"): Expr | undefined {
    const standIn: StandIn = (node, cell, isRepeated) =>
      isRepeated && this.exactness.passesValues(node) ? this.literalFor(cell, node.set) : undefined;
    return this.rewritten(formula, standIn, as);
  }

  /** A floor, where a reified `x = c` acts on bounds only. Another constraint that has its Boolean may make it stronger. */
  onBounds(formula: Expr): Expr | undefined {
    return this.rewritten(formula, (node, cell, isRepeated) =>
      isRepeated || !this.exactness.passesValues(node) ? this.boundsFor(cell, node.set) : undefined,
    );
  }
}
