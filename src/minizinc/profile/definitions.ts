/**
 * Variables that are declared as a sum. The compiler may put the sum in the variable's place wherever the variable is
 * compared, so that such a constraint neither reads nor prunes the variable itself.
 */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { fold } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Simplifier } from "./simplifier.js";

/** A chain of definitions can grow to any length. Beyond this many terms, a definition is kept as it is written. */
const MOST_TERMS = 200;

/** A solver's library may turn these into comparisons. */
const DECOMPOSED = new Set(["lex", "increasing", "cardinality"]);

const compares = (node: Expr): boolean =>
  node.op === "in" || node.op === "linear" || (node.op === "global" && DECOMPOSED.has(node.global.name));

export class Definitions {
  /** For each instance that defines a variable as a sum, or as what may become one: its cell and what that is equal to. */
  readonly byInstance = new Map<number, { cell: number; sum: Expr }>();
  private readonly sums = new Map<number, Expr>();

  constructor(
    model: Model,
    private readonly simplifier?: Simplifier,
  ) {
    for (const [id, { item, expr: whole }] of model.instances.entries()) {
      if (model.items[item].kind !== "definition") continue;
      const expr = whole.op === "and" ? (whole.args.at(-1) as Expr) : whole;
      const [term] = expr.args;
      if (expr.op !== "in" || !sets.isSingle(expr.set) || term.op !== "linear") continue;
      // A definition is written `variable = value`.
      const [variable] = term.args;
      if (variable.op !== "cell" || term.coefficients[0] !== 1) continue;
      const sum = build.linear([1, -1], [variable, term], expr.set[0]);
      const left = simplifier?.simplified(sum) ?? sum;
      if (left.op !== "linear" && !(left.op === "cell" && this.sums.has(left.cell))) continue;
      if (sum.op !== "cell") this.byInstance.set(id, { cell: variable.cell, sum });
      const inlined = this.inlined(sum);
      if (inlined.op !== "const" && inlined.op !== "cell")
        this.sums.set(variable.cell, inlined.args.length > MOST_TERMS ? sum : inlined);
    }
  }

  /** The expression with the sums put in, or the very same if it compares or adds no such variable. */
  inlined(root: Expr, except?: number): Expr {
    if (this.sums.size === 0) return root;
    const expand = (arg: Expr): Expr => (arg.op === "cell" && arg.cell !== except && this.sums.get(arg.cell)) || arg;
    return fold<Expr>(root, (node, folded) => {
      const expands =
        compares(node) || (folded.some((arg) => expand(arg) !== arg) && this.simplifier?.remainderOf(node));
      const args = expands ? folded.map(expand) : folded;
      if (node === root && node.op === "cell") return expand(node);
      return build.withArgs(node, args);
    });
  }
}
