/** Suggests solutions of a shape within a box. Nothing here is trusted: a wrong answer can only lead to a rejection. */
import { compileBounds } from "../model/bounds.js";
import type { Deadline } from "../model/deadline.js";
import type { Valuation } from "../model/evaluate.js";
import { compile } from "../model/evaluate.js";
import type { Expr } from "../model/expr.js";
import { fold, merged } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Box, Shape } from "../model/shape.js";
import { isAlldifferent } from "../model/subject.js";
import { Script } from "../smt/script.js";
import type { Z3 } from "../smt/session.js";
import { formula } from "../smt/terms.js";
import { DistinctFinder } from "./distinct.js";
import { suggestForGlobal } from "./globals.js";
import { Repairer } from "./repair.js";
import { SumFinder } from "./sums.js";

/** A solution, `false` if there is none, or `undefined` if the search gave up. */
type Found = number[] | false | undefined;

/** In evaluated expression nodes: about what one query to Z3 costs. */
const SEARCH_BUDGET = 400_000;

/** The least value of `values` that is still wanted, or else the least. */
const preferred = (values: IntSet, wanted: IntSet): number => sets.intersect(values, wanted)[0] ?? values[0];

export const isWithin = (box: Box, valuation: readonly number[]): boolean =>
  box.every((values, p) => sets.has(values, valuation[p]));

/** Of a set with at least two members. */
export function halves(values: IntSet): [IntSet, IntSet] {
  const middle = sets.nth(values, Math.floor(sets.size(values) / 2));
  return [sets.intersect(values, [-Infinity, middle - 1]), sets.intersect(values, [middle, Infinity])];
}

export class SolutionFinder {
  readonly holds: (valuation: Valuation) => number;
  readonly truth: ReturnType<typeof compileBounds>;
  private readonly expr: Expr;
  private nodes = 0;
  /** Solutions that were hard to find, kept because witnesses resemble each other. */
  private readonly costly: number[][] = [];
  private readonly sums: SumFinder | undefined;
  private readonly distinct: DistinctFinder | undefined;
  /** Made on demand: few shapes need it, and it compiles the expression again. */
  private repairer: Repairer | undefined;
  private searchBudget = SEARCH_BUDGET;
  private repairsFirst = false;
  private last: number[] = [];

  constructor(
    shape: Shape,
    private readonly z3: Z3,
    private readonly deadline: Deadline,
  ) {
    this.expr = merged(shape.expr);
    this.truth = compileBounds(this.expr);
    this.holds = compile(this.expr);
    fold<void>(this.expr, () => {
      this.nodes++;
    });
    this.sums = SumFinder.of(shape);
    if (isAlldifferent(shape.expr)) this.distinct = new DistinctFinder(shape.expr);
  }

  /** Prefers the values of `wanted`, so that few solutions cover them all. */
  async find(box: Box, wanted: Box): Promise<Found> {
    this.deadline.check();
    const found =
      this.guess(box, wanted) ??
      this.sums?.find(box, wanted) ??
      this.costly.find((solution) => isWithin(box, solution)) ??
      this.searchOrRepair(box, wanted) ??
      (await this.ask(box));
    if (found) this.last = found;
    return found;
  }

  private near(box: Box): number[] {
    return box.map((values, p) => (sets.has(values, this.last[p]) ? this.last[p] : values[0]));
  }

  private guess(box: Box, wanted: Box): Found {
    const fresh = box.map((values, p) => preferred(values, wanted[p]));
    if (this.holds(fresh)) return fresh;
    const near = this.near(box);
    const guess = this.distinct ? this.distinct.find(box, near) : (suggestForGlobal(this.expr, box, wanted) ?? near);
    return guess && this.holds(guess) ? guess : undefined;
  }

  /** Once repairing has succeeded where the search gave up, it goes first. */
  private searchOrRepair(box: Box, wanted: Box): Found {
    if (this.repairsFirst) return this.repair(box) ?? this.search(box, wanted);
    const found = this.search(box, wanted);
    if (found !== undefined) return found;
    const repaired = this.repair(box);
    this.repairsFirst = repaired !== undefined;
    return repaired;
  }

  private repair(box: Box): Found {
    this.repairer ??= new Repairer(this.expr, this.holds);
    return this.repairer.find(box, this.near(box));
  }

  /** Depth first, smallest domain first, cut off by interval evaluation. */
  private search(start: Box, wanted: Box): Found {
    const pending = [{ box: start, halve: false }];
    for (let work = 0; work < this.searchBudget; work += this.nodes) {
      const next = pending.pop();
      if (!next) return false;
      const { box, halve } = next;
      const [surely, possibly] = this.truth((p) => box[p]);
      if (surely) {
        const solution = box.map((values, p) => preferred(values, wanted[p]));
        if (work > SEARCH_BUDGET / 20) this.costly.push(solution);
        return solution;
      }
      if (!possibly) continue;
      const sizes = box.map((values) => (sets.isSingle(values) ? Infinity : sets.size(values)));
      const p = sizes.reduce((best, size, q) => (size < sizes[best] ? q : best), 0);
      const first = halve ? halves(box[p])[0] : sets.single(preferred(box[p], wanted[p]));
      pending.push({ box: box.with(p, sets.subtract(box[p], first)), halve: true });
      pending.push({ box: box.with(p, first), halve: halve && !sets.isSingle(first) });
    }
    // What defeats the search once tends to do so again, so it keeps little more than the budget of one descent.
    this.searchBudget = Math.min(this.searchBudget, Math.max(this.searchBudget / 2, 20 * start.length * this.nodes));
    return undefined;
  }

  private async ask(box: Box): Promise<Found> {
    const script = new Script();
    const unknowns = box.map((values) => script.declare(values));
    script.assert(formula(script, this.expr, (position) => unknowns[position]));
    const names = unknowns.map(({ text }) => text);
    const answer = await this.z3.values(script.text("unknown"), names, this.deadline);
    this.deadline.check();
    if (typeof answer === "string") return answer === "unknown" ? undefined : false;
    this.costly.push(answer);
    return answer;
  }
}
