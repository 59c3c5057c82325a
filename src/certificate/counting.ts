import type { DomainOf } from "../model/bounds.js";
import * as build from "../model/build.js";
import { compile } from "../model/evaluate.js";
import type { Expr } from "../model/expr.js";
import { cellsOf, fold } from "../model/expr.js";
import { withoutGlobals } from "../model/globals.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";

/**
 * The lemma `counting`: a cell takes exactly one of its values. So there are integers `b[v] ≥ 0` with `Σ b[v] = 1` and
 * `x = Σ v · b[v]`, and any function `f` of that one cell is `Σ f(v) · b[v]`.
 *
 * Written in those, counts and loads are linear, and that they add up to a total is a sum of equations.
 */

const MOST_VALUES = 256;

export class Counting {
  /** What defines the new cells. They are numbered from the model's last on, and range over 0 and 1. */
  readonly definitions: Expr[] = [];
  private readonly indicators = new Map<number, Expr[]>();
  private next: number;

  constructor(
    model: Model,
    private readonly domainOf: DomainOf,
  ) {
    this.next = model.cells.length;
  }

  private indicatorsOf(cell: number, values: readonly number[]): Expr[] {
    const x = build.cell(cell);
    if (String(values) === "0,1") return [build.minus(build.TRUE, x), x];
    const known = this.indicators.get(cell);
    if (known) return known;
    const own = values.map(() => build.cell(this.next++));
    this.definitions.push(build.eq(build.sum(own), build.TRUE), build.eq(build.linear(values, own), x));
    this.indicators.set(cell, own);
    return own;
  }

  /** A term of one cell as a sum. */
  private spread(term: Expr): Expr | undefined {
    const cells = cellsOf(term);
    if (term.op === "cell" || cells.length === 0) return term;
    if (cells.length > 1 || sets.size(this.domainOf(cells[0])) > MOST_VALUES) return undefined;
    const [values, at] = [sets.values(this.domainOf(cells[0])), compile(term)];
    const weights = values.map((value) => at({ length: 0, [cells[0]]: value }));
    return build.linear(weights, this.indicatorsOf(cells[0], values));
  }

  /** An equivalent formula. */
  rewritten(formula: Expr): Expr {
    const [a, b] = formula.op === "iff" ? formula.args.map((side) => this.spread(side)) : [];
    if (a && b) return build.eq(a, b);
    const plain = withoutGlobals(formula, ({ name }) => name !== "cardinality");
    return fold<Expr>(plain, (node, args) => {
      if (node.op !== "linear") return args.every((arg, i) => arg === node.args[i]) ? node : build.rebuilt(node, args);
      const terms = node.args.map((arg, i) => this.spread(arg) ?? args[i]);
      return build.rebuilt(node, terms);
    });
  }

  /** If the formula is an `alldifferent` over counted cells: that no value is taken twice. */
  capacities(formula: Expr): Expr[] {
    if (formula.op !== "global" || formula.global.name !== "alldifferent") return [];
    const cells = formula.args.flatMap((arg) => (arg.op === "cell" && this.indicators.has(arg.cell) ? [arg.cell] : []));
    const values = sets.subtract(cells.map(this.domainOf).reduce(sets.union, sets.EMPTY), formula.global.except);
    const takers = (value: number): Expr[] =>
      cells.map((cell) => this.spread(build.member(build.cell(cell), sets.single(value))) as Expr);
    return sets.values(values).map((value) => build.le(build.sum(takers(value)), build.TRUE));
  }
}
