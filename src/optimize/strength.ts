/**
 * What it takes for Gecode to propagate an instance as `dsb`. docs/optimize.md has the solvers' table behind this.
 *
 * MiniZinc flattens an expression to a tree of primitives. Where no cell occurs twice the tree has no cycle, so it is
 * as strong as `dsb` if each primitive is (Lemma 7). Whatever is not recognized here counts as weaker.
 */
import type { Expr } from "../model/expr.js";
import { isFormula } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";

/** `table`: only a table would do, and the instance may be too large for one. */
export type Remedy = "none" | "annotation" | "table";

/** Which truth values the enclosing constraint can demand of a formula. At the `root` it is posted, not reified. */
type Context = "root" | "true" | "false" | "either";

type Linear = Extract<Expr, { op: "linear" }>;

const OPPOSITE = { root: "false", true: "false", false: "true", either: "either" } as const;
const GLOBALS_AT_FULL_STRENGTH = new Set(["table", "regular", "lex", "increasing"]);
/** Deeper expressions are not examined, which bounds the recursion. */
const MOST_DEPTH = 200;

const isHalfLine = (set: IntSet): boolean => set.length === 2 && (set[0] === -Infinity || set[1] === Infinity);
const hasUnitCoefficients = (term: Linear): boolean => term.coefficients.every((weight) => Math.abs(weight) === 1);

function isTree(root: Expr): boolean {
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

class Flattening {
  constructor(private readonly model: Model) {}

  private isZeroOne(term: Expr): boolean {
    return isFormula(term) || (term.op === "cell" && sets.isSubset(this.model.cells[term.cell].domain, sets.BOOLEAN));
  }

  /** The variable that stands for the term loses a value as soon as the term does, and the other way round. */
  passesValues(term: Expr): boolean {
    if (term.op === "const" || term.op === "cell") return true;
    const isView = term.op === "linear" && term.args.length === 1 && hasUnitCoefficients(term);
    if (isView || term.op === "element") return term.args.every((arg: Expr) => this.passesValues(arg));
    return isFormula(term) && this.formula(term, "either");
  }

  /** The same for bounds. An inequality only ever pushes a term up (`true`) or down (`false`), unless it is reified. */
  private passesBounds(term: Expr, push: Context): boolean {
    if (isFormula(term)) return this.formula(term, push);
    if (term.op === "min" || term.op === "max") return term.args.every((arg) => this.passesBounds(arg, push));
    if (term.op !== "linear") return this.passesValues(term);
    return term.args.every((arg, i) => this.passesBounds(arg, term.coefficients[i] > 0 ? push : OPPOSITE[push]));
  }

  /** `term ∈ set`, where it may be demanded to hold. */
  private membership(term: Expr, set: IntSet, context: Context): boolean {
    if (term.op !== "linear" && this.passesValues(term)) return true;
    if (isHalfLine(set)) {
      return this.passesBounds(term, context === "either" ? context : set[0] === -Infinity ? "false" : "true");
    }
    if (term.op !== "linear" || !term.args.every((arg) => this.passesValues(arg))) return false;
    if (sets.isSingle(sets.complement(set))) return true;
    if (!sets.isSingle(set) || !hasUnitCoefficients(term)) return false;
    // A reified equation of integers may reach Gecode as a linear one, which looks at bounds only.
    const integers = term.args.filter((arg) => !this.isZeroOne(arg)).length;
    return context === "root" ? integers <= 1 || term.args.length === 2 : integers === 0;
  }

  formula(node: Expr, context: Context): boolean {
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
          node.args.every((arg) => this.passesValues(arg))
        );
      default:
        return false;
    }
  }
}

export function remedyFor(model: Model, id: number): Remedy {
  const { expr, global } = model.instances[id];
  if (global === "inverse") return "annotation";
  if (!isTree(expr)) return "table";
  const flattening = new Flattening(model);
  if (expr.op === "global" && expr.global.name === "alldifferent" && sets.isEmpty(expr.global.except)) {
    return expr.args.every((arg) => flattening.passesValues(arg)) ? "annotation" : "table";
  }
  return flattening.formula(expr, "root") ? "none" : "table";
}
