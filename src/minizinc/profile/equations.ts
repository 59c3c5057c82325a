/**
 * The Booleans for `x = c` and `x ≠ c` on a solver that links them to bounds only.
 *
 * On Chuffed, `x = 3 \/ p` and `x = 3 -> q` reify `x = 3` and `x != 3` as two unrelated Booleans. Neither notices that 3
 * has left the domain, nor removes it. Two constraints with the same Boolean still prune for each other through it.
 *
 * A Boolean is **followed** if the profile has it as a variable. That needs all its users to be known, and the compiler
 * must not fix it, because it then posts a plain `x != 3`, which does remove the value.
 */
import { linkOf } from "../../model/channel.js";
import type { Args, Expr } from "../../model/expr.js";
import { cellsOf, fold, isFormula } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import type { Equation } from "./exact.js";
import { equationOf, isComparison, isHalfLine, sidesOf } from "./exact.js";
import type { Folding, Unit } from "./folding.js";
import type { Keys } from "./keys.js";
import { BOTH, DOWN, UP, walk } from "./pushes.js";

/** The cells of a term, without those in its formulas. */
function operandsOf(term: Expr): number[] {
  const nodes = new Set([term]);
  for (const node of nodes) for (const arg of isFormula(node) ? [] : node.args) nodes.add(arg);
  return [...nodes].flatMap((node) => (node.op === "cell" ? node.cell : []));
}

const OWN_PROPAGATORS = /^(all_?different|table)$/;
const arePlain = memoized((terms: Args) => terms.every(({ args }) => args.length === 0));
/** The arguments on which the library's decomposition may have conditions of its own. */
const decomposed = ({ op, args }: Expr): Args =>
  op === "div" || op === "mod" ? args.slice(1) : op === "element" || op === "ite" || op === "global" ? args : [];

export class Equations {
  /** Cells, and `cell value` pairs, that a decomposition may reify behind the formula. These are never followed. */
  private readonly obscure = new Set<number | string>();
  /** By `cell value`, how the Boolean for `x = c` is pushed, and by how many. */
  private readonly uses = new Map<string, { push: number; count: number; isDecided: boolean }>();

  constructor(
    private readonly model: Model,
    private readonly keys: Keys,
    private readonly folding: Folding,
  ) {
    for (const unit of folding.units) this.add(unit);
    if (model.goal.objective) this.note(model.goal.objective, "read");
    this.hide(model.items.flatMap(({ unsupported }) => unsupported?.cells ?? []));
  }

  private hide(cells: readonly number[]): void {
    for (const cell of cells) this.obscure.add(cell);
  }

  private add({ instance, expr, cells }: Unit): void {
    const { model } = this;
    const { global = "", indirect, arrays } = model.instances[instance];
    const lists = arrays ?? (expr.op === "global" && OWN_PROPAGATORS.test(global) ? [expr.args] : undefined);
    if (lists?.every(arePlain)) return;
    const isOptional = (cell: number): boolean => model.variables[model.cells[cell].variable].absent !== undefined;
    const isMerged = !linkOf(model, instance) && this.mayCancel(expr);
    const isDefinition = model.items[model.instances[instance].item].kind === "definition";
    if (isDefinition && cells.length === 2) this.hide(cells);
    if (indirect || isMerged || lists || global === "inverse" || cells.some(isOptional)) this.hide(cells);
    else
      this.note(
        expr,
        cellsOf(model.instances[instance].expr).some((cell) => isLocal(model, cell)) ? "unknown" : "known",
      );
  }

  /** Whether terms may cancel, as in `x - y = 0` once `x` and `y` are merged. The compiler then decides the condition. */
  private mayCancel(root: Expr): boolean {
    const { keys } = this;
    const repeats = ({ op, args }: Expr): boolean =>
      op === "linear" && new Set(args.map((arg) => keys.of(arg))).size < args.length;
    return keys.merges([root]).length > 0 || fold<boolean>(root, (node, args) => args.includes(true) || repeats(node));
  }

  /** Records the equations in a formula. `unknown`: it has local variables. `read`: it is the objective. */
  private note(root: Expr, kind: "known" | "unknown" | "read"): void {
    for (const [node, pushed] of walk(root).pushes) {
      this.hide(decomposed(node).flatMap(operandsOf));
      if (node.op !== "in" || isHalfLine(node.set)) continue;
      const push = kind === "read" ? BOTH : pushed;
      // Nothing reads the Boolean of a disequation that is only ever made true.
      const onlyDiffers = isComparison(node.set) && push === (sets.isSingle(node.set) ? DOWN : UP);
      const [equation, [term]] = [equationOf(this.model, node), node.args];
      const name = `${equation?.cell} ${equation?.value}`;
      if (equation && kind === "known" && node.reified === "eq") {
        const use = this.uses.get(name) ?? { push: 0, count: 0, isDecided: false };
        use.push |= onlyDiffers ? DOWN : push === BOTH ? BOTH : UP;
        // A link counts as two users, so that its Boolean becomes a variable and the link stays a link.
        use.count += root.op === "iff" && root.args.includes(node) ? 2 : 1;
        use.isDecided ||= this.folding.decided.has(node);
        this.uses.set(name, use);
      } else if (equation) {
        if (!onlyDiffers || node.reified !== "ne") this.obscure.add(name);
      } else if (term.op === "cell") {
        if (!isComparison(node.set) && node !== root) this.obscure.add(term.cell);
      } else if (!onlyDiffers) {
        // With the others fixed, it is a condition on one variable, or merges two.
        const open = operandsOf(term).filter((cell) => !this.folding.isFixed(cell));
        const isShift =
          term.op === "linear" && arePlain(term.args) && term.args.length === 2 && !sidesOf(term, node.set);
        if (open.length <= (node === root && !isShift ? 2 : 1)) this.hide(open);
      }
    }
  }

  /** `isRead`: one constraint may falsify the Boolean, and another learn from that. */
  followed(node: Expr): (Equation & { readonly isRead: boolean }) | undefined {
    const { model, folding, obscure } = this;
    const equation = node.op === "in" && node.reified && !folding.fails && equationOf(model, node);
    if (!equation || model.cells[equation.cell].boundedBy) return undefined;
    const name = `${equation.cell} ${equation.value}`;
    if (obscure.has(equation.cell) || obscure.has(name) || folding.decided.has(node)) return undefined;
    const use = node.reified === "eq" ? this.uses.get(name) : undefined;
    return use?.isDecided ? undefined : { ...equation, isRead: use?.push === BOTH && use.count > 1 };
  }
}
