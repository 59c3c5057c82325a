/** Builds the reduced, ordered diagram of a shape by partial evaluation. The checker only reads diagrams, and needs none of this. */
import type { Interval } from "./bounds.js";
import { nodeBounds } from "./bounds.js";
import * as build from "./build.js";
import type { Diagram } from "./diagram.js";
import { ACCEPT, REJECT } from "./diagram.js";
import type { Expr } from "./expr.js";
import { cellsOf, fold, label } from "./expr.js";
import { withoutGlobals } from "./globals.js";
import type { IntSet } from "./intset.js";
import * as sets from "./intset.js";
import type { Shape } from "./shape.js";

/** Recursion is one level a position, so wider shapes would overflow the stack. */
const MOST_POSITIONS = 1500;

/**
 * The values of a position, grouped so that `expr` cannot tell two of one group apart. Where the position stands in
 * arithmetic every value is a group of its own, and the answer is `undefined`.
 */
export function valueClasses(expr: Expr, position: number, domain: IntSet): IntSet[] | undefined {
  const isPosition = (node: Expr): boolean => node.op === "cell" && node.cell === position;
  let classes = [domain];
  let bare = isPosition(expr);
  fold<void>(expr, (node) => {
    if (!node.args.some(isPosition)) return;
    if (node.op !== "in") bare = true;
    else {
      const split = classes.flatMap((values) => [sets.intersect(values, node.set), sets.subtract(values, node.set)]);
      classes = split.filter((values) => !sets.isEmpty(values));
    }
  });
  return bare ? undefined : classes;
}

class OutOfBudget extends Error {}

class Builder {
  readonly nodes: Diagram["nodes"] = [];
  private readonly byResidual = new Map<string, number>();
  private readonly byEdges = new Map<string, number>();
  private readonly rank: number[] = [];

  constructor(
    private readonly shape: Shape,
    private budget: number,
  ) {
    // First occurrence keeps related positions together. Local ones come last, so that they can be projected away.
    const order = cellsOf(shape.expr);
    for (const [i, position] of order.entries()) this.rank[position] = position < shape.arity ? i : i + order.length;
  }

  private spend(work: number): void {
    this.budget -= work;
    if (this.budget < 0) throw new OutOfBudget();
  }

  /** `expr` with `position` fixed, and with every subterm that the domains then decide folded away. */
  private residual(expr: Expr, position: number, value: number): Expr {
    const domainOf = (p: number): IntSet => (p === position ? sets.single(value) : this.shape.domains[p]);
    return fold<{ expr: Expr; bounds: Interval }>(expr, (node, args) => {
      this.spend(1);
      const intervals = args.map((arg) => arg.bounds);
      const bounds = nodeBounds(node, intervals, domainOf);
      if (bounds[0] === bounds[1]) return { expr: node.op === "const" ? node : build.constant(bounds[0]), bounds };
      const terms = args.map((arg) => arg.expr);
      return { expr: terms.every((term, i) => term === node.args[i]) ? node : build.rebuilt(node, terms), bounds };
    }).expr;
  }

  root(): number {
    const { expr, domains } = this.shape;
    this.spend(domains.length ** 2 / 4);
    return this.node(this.residual(withoutGlobals(expr), -1, 0));
  }

  private node(expr: Expr): number {
    if (expr.op === "const") return expr.value ? ACCEPT : REJECT;
    const parts: string[] = [];
    let position = -1;
    fold<number>(expr, (node, args) => {
      if (node.op === "cell" && (position < 0 || this.rank[node.cell] < this.rank[position])) position = node.cell;
      return parts.push(`${label(node)}(${args})`);
    });
    this.spend(parts.length);
    const key = parts.join(";");
    const node = this.byResidual.get(key) ?? this.branch(expr, position);
    this.byResidual.set(key, node);
    return node;
  }

  private branch(expr: Expr, position: number): number {
    const domain = this.shape.domains[position];
    const grouped = valueClasses(expr, position, domain);
    if (!grouped) this.spend(sets.size(domain));
    const valuesOf = new Map<number, IntSet>();
    for (const values of grouped ?? sets.values(domain).map(sets.single)) {
      const child = this.node(this.residual(expr, position, values[0]));
      valuesOf.set(child, sets.union(valuesOf.get(child) ?? sets.EMPTY, values));
    }
    if (valuesOf.size === 1) return [...valuesOf.keys()][0];
    valuesOf.delete(REJECT);
    const edges = [...valuesOf].map(([child, values]): [IntSet, number] => [values, child]);
    edges.sort((a, b) => a[0][0] - b[0][0]);
    const key = `${position}|${edges.join(";")}`;
    const node = this.byEdges.get(key) ?? this.nodes.push([position, edges]);
    this.byEdges.set(key, node);
    return node;
  }
}

/** All solutions within D_init, over all positions; `undefined` if that takes more than `budget` expression nodes. */
export function buildDiagram(shape: Shape, budget: number): Diagram | undefined {
  if (shape.domains.length > MOST_POSITIONS) return undefined;
  const builder = new Builder(shape, budget);
  try {
    return { root: builder.root(), nodes: builder.nodes };
  } catch (error) {
    if (error instanceof OutOfBudget) return undefined;
    throw error;
  }
}
