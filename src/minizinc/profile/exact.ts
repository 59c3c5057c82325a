/**
 * Which formulas a solver propagates as exactly `dsb`.
 *
 * MiniZinc flattens an expression to a tree of primitives. Where no cell occurs twice the tree has no cycle, so it is
 * as strong as `dsb` if each primitive is (Lemma 7). Whatever is not recognized here counts as weaker.
 */
import { bounds } from "../../model/bounds.js";
import type { Expr } from "../../model/expr.js";
import { isFormula } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Instance, Item, Model } from "../../model/model.js";
import type { Facts } from "./facts.js";

/** Which truth values the enclosing constraint can demand of a formula. At the `root` it is posted, not reified. */
type Context = "root" | "true" | "false" | "either";

export type Linear = Extract<Expr, { op: "linear" }>;

const OPPOSITE = { root: "false", true: "false", false: "true", either: "either" } as const;
const GLOBALS_AT_FULL_STRENGTH = new Set(["table", "regular", "lex", "increasing"]);
/** Deeper expressions are not examined, which bounds the recursion. */
const MOST_DEPTH = 200;

export const isHalfLine = (set: IntSet): boolean => set.length === 2 && (set[0] === -Infinity || set[1] === Infinity);
/** Whether `term ∈ set` is one of the six comparisons. */
export const isComparison = (set: IntSet): boolean =>
  set.length === 2
    ? isHalfLine(set) || set[0] === set[1]
    : set.length === 4 && set[0] === -Infinity && set[2] - set[1] === 2 && set[3] === Infinity;
const hasUnitCoefficients = (term: Linear): boolean => term.coefficients.every((weight) => Math.abs(weight) === 1);

export interface Equation {
  readonly cell: number;
  readonly value: number;
  /** The node says `cell = value`, and not the opposite. */
  readonly equal: boolean;
}

/** The node as `x = c` or `x ≠ c`, unless `c` is at an end of D_init, where that is a bound. */
export function equationOf(model: Model, node: Expr): Equation | undefined {
  if (node.op !== "in" || node.args[0].op !== "cell" || isHalfLine(node.set) || !isComparison(node.set))
    return undefined;
  const [{ cell }, equal] = [node.args[0], sets.isSingle(node.set)];
  const [value, domain] = [equal ? node.set[0] : node.set[1] + 1, model.cells[cell]?.domain ?? sets.BOOLEAN];
  return sets.min(domain) < value && value < sets.max(domain) ? { cell, value, equal } : undefined;
}

/** The two sides, if `term ∈ set` says that two terms are equal. The compiler has a primitive for that. */
export function sidesOf(term: Expr, set: IntSet): readonly Expr[] | undefined {
  if (term.op !== "linear" || term.args.length !== 2 || !sets.equal(set, sets.single(0))) return undefined;
  return hasUnitCoefficients(term) && term.coefficients[0] !== term.coefficients[1] ? term.args : undefined;
}

export function isTree(root: Expr): boolean {
  const seen = new Set<Expr | number>();
  const visit = (node: Expr, depth: number): boolean => {
    if (node.op === "const") return true;
    const key = node.op === "cell" ? node.cell : node;
    if (seen.has(key) || depth > MOST_DEPTH) return false;
    seen.add(key);
    return node.args.every((arg) => visit(arg, depth + 1));
  };
  return visit(root, 0);
}

export class Exactness {
  /** `onBounds` are cells on which an annotation may have weakened the primitives. */
  constructor(
    private readonly model: Model,
    readonly facts: Facts,
    private readonly onBounds: ReadonlySet<number>,
  ) {}

  /** A cell beyond the model's is the Boolean for an atom. */
  private readonly domainOf = (cell: number): IntSet => this.model.cells[cell]?.domain ?? sets.BOOLEAN;

  private readonly givesBounds = memoized((item: Item): boolean => {
    const isUnary = ({ expr }: Instance): boolean => expr.op === "in" && expr.args[0].op === "cell";
    return item.kind === "definition" || item.instances.every((id) => isUnary(this.model.instances[id]));
  });

  /** Whether the formula, posted as a constraint, propagates as `dsb`. */
  holds(formula: Expr): boolean {
    return isTree(formula) && this.formula(formula, "root");
  }

  isZeroOne(term: Expr): boolean {
    return isFormula(term) || (term.op === "cell" && sets.isSubset(this.domainOf(term.cell), sets.BOOLEAN));
  }

  private isNarrow(term: Expr): boolean {
    if (this.facts.widest === Infinity) return true;
    const [lo, hi] = bounds(term, this.domainOf);
    return hi - lo <= this.facts.widest && (term.op !== "cell" || this.isCompiledWithBounds(term.cell));
  }

  /** The compiler takes bounds from a definition, and from a constraint on one variable. Others come too late for the solver. */
  private isCompiledWithBounds(cell: number): boolean {
    const { boundedBy = [] } = this.model.cells[cell] ?? {};
    return boundedBy !== "open" && boundedBy.every((item) => this.givesBounds(this.model.items[item]));
  }

  /** Whether a global constraint sees and makes the term's holes. */
  suitsGlobals(term: Expr): boolean {
    const { least } = this.facts;
    return (
      this.passesValues(term) && (least === -Infinity || term.op === "const" || bounds(term, this.domainOf)[0] >= least)
    );
  }

  /** Whether holes pass both ways between the term's cells and the variable that the compiler makes for it. */
  passesValues(term: Expr): boolean {
    if (term.op === "const") return true;
    if (term.op === "cell") return this.isZeroOne(term) || (!this.onBounds.has(term.cell) && this.isNarrow(term));
    if (isFormula(term)) return this.formula(term, "either");
    const { equations } = this.facts;
    const passes =
      term.op === "linear"
        ? hasUnitCoefficients(term) &&
          ((equations && term.args.length === 1) || term.args.every((arg) => this.isZeroOne(arg)))
        : term.op === "element" && equations;
    return passes && this.isNarrow(term) && term.args.every((arg: Expr) => this.passesValues(arg));
  }

  /** The same for bounds. An inequality only ever pushes a term up (`true`) or down (`false`), unless it is reified. */
  private passesBounds(term: Expr, push: Context): boolean {
    if (term.op === "cell") return true;
    if (isFormula(term)) return this.formula(term, push);
    if (term.op === "min" || term.op === "max") {
      const pushesAll = push === (term.op === "min" ? "true" : "false");
      return (this.facts.extrema || pushesAll) && term.args.every((arg) => this.passesBounds(arg, push));
    }
    if (term.op !== "linear") return this.passesValues(term);
    return term.args.every((arg, i) => this.passesBounds(arg, term.coefficients[i] > 0 ? push : OPPOSITE[push]));
  }

  /** Whether `term ∈ set` is only a bound, given those that the term has anyway. */
  private isSeenOnBounds(term: Expr, set: IntSet): boolean {
    const [lo, hi] = bounds(term, this.domainOf);
    const inside = sets.intersect(set, sets.range(lo, hi));
    return inside.length === 0 || (inside.length === 2 && (inside[0] === lo || inside[1] === hi));
  }

  /** `term ∈ set`, where it may be demanded to hold. */
  private membership(term: Expr, set: IntSet, context: Context): boolean {
    if (isHalfLine(set)) {
      return this.passesBounds(term, context === "either" ? context : set[0] === -Infinity ? "false" : "true");
    }
    if (context !== "root" && !this.facts.seesHoles && !this.isSeenOnBounds(term, set)) return false;
    if (term.op !== "linear")
      return this.passesValues(term) || (term.op === "cell" && context === "root" && set.length === 2);
    if (!term.args.every((arg) => this.passesValues(arg))) return false;
    if (sets.isSingle(sets.complement(set))) return true;
    const integers = term.args.filter((arg) => !this.isZeroOne(arg)).length;
    if (!hasUnitCoefficients(term) || integers === 0) return hasUnitCoefficients(term);
    if (!sets.isSingle(set)) return false;
    const { equations } = this.facts;
    // A reified `x = y` may reach the solver as a linear equation, which looks at bounds only. At the root the two merge.
    if (sidesOf(term, set)) return context === "root";
    return context === "root" && (integers === 1 || (equations && term.args.length === 2));
  }

  private formula(node: Expr, context: Context): boolean {
    switch (node.op) {
      case "const":
      case "cell":
        return true;
      case "not":
        return this.formula(node.args[0], OPPOSITE[context]);
      case "and":
        return node.args.every((arg) => this.formula(arg, context));
      case "or":
        return node.args.every((arg) => this.formula(arg, context === "root" ? "true" : context));
      case "iff":
        return node.args.every((arg) => this.formula(arg, "either"));
      case "in":
        return (
          (context === "false" || this.membership(node.args[0], node.set, context)) &&
          (context === "root" ||
            context === "true" ||
            this.membership(node.args[0], sets.complement(node.set), context))
        );
      case "global":
        return (
          context === "root" &&
          GLOBALS_AT_FULL_STRENGTH.has(node.global.name) &&
          node.args.every((arg) => this.suitsGlobals(arg))
        );
      default:
        return false;
    }
  }
}
