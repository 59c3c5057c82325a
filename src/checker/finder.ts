/** Suggests solutions of a shape within a box. Nothing here is trusted: a wrong answer can only lead to a rejection. */
import type { Interval } from "../model/bounds.js";
import { nodeBounds } from "../model/bounds.js";
import type { Deadline } from "../model/deadline.js";
import type { Valuation } from "../model/evaluate.js";
import { linearize } from "../model/evaluate.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Box, Shape } from "../model/shape.js";
import { isAlldifferent } from "../model/subject.js";
import { Script } from "../smt/script.js";
import type { Z3 } from "../smt/session.js";
import { formula } from "../smt/terms.js";
import { suggestForGlobal } from "./globals.js";
import { SumFinder } from "./sums.js";

/** A solution, `false` if there is none, or `undefined` if the search gave up. */
type Found = number[] | false | undefined;

/** In evaluated expression nodes: about what one query to Z3 costs. */
const SEARCH_BUDGET = 400_000;

/** The least value of `values` that is still wanted, or else the least. */
const preferred = (values: IntSet, wanted: IntSet): number => sets.intersect(values, wanted)[0] ?? values[0];

/** Of a set with at least two members. */
export function halves(values: IntSet): [IntSet, IntSet] {
  const middle = sets.nth(values, Math.floor(sets.size(values) / 2));
  return [sets.intersect(values, [-Infinity, middle - 1]), sets.intersect(values, [middle, Infinity])];
}

/** Pairwise different values, by augmenting paths from an earlier valuation. */
function matching(box: Box, earlier: readonly number[]): number[] | undefined {
  const owners = new Map<number, number>();
  const place = (position: number, visited: Set<number>): boolean => {
    const candidates = sets.values(
      sets.intersect(box[position], [
        -Infinity,
        sets.nth(box[position], Math.min(box.length, sets.size(box[position])) - 1),
      ]),
    );
    const moves = (value: number): boolean =>
      !visited.has(value) && place(owners.get(value) as number, visited.add(value));
    const value = candidates.find((v) => !owners.has(v)) ?? candidates.find(moves);
    if (value !== undefined) owners.set(value, position);
    return value !== undefined;
  };
  const displaced = [...box.keys()].filter((position) => {
    const stays = sets.has(box[position], earlier[position]) && !owners.has(earlier[position]);
    if (stays) owners.set(earlier[position], position);
    return !stays;
  });
  if (!displaced.every((position) => place(position, new Set()))) return undefined;
  const valuation = [...earlier];
  for (const [value, position] of owners) valuation[position] = value;
  return valuation;
}

export class SolutionFinder {
  private readonly nodes: ReturnType<typeof linearize>;
  private readonly sums: SumFinder | undefined;
  private last: number[] = [];

  constructor(
    private readonly shape: Shape,
    private readonly holds: (valuation: Valuation) => number,
    private readonly z3: Z3,
    private readonly deadline: Deadline,
  ) {
    this.nodes = linearize(shape.expr);
    this.sums = SumFinder.of(shape);
  }

  /** Prefers the values of `wanted`, so that few solutions cover them all. */
  async find(box: Box, wanted: Box): Promise<Found> {
    this.deadline.check();
    const found =
      this.guess(box, wanted) ?? this.sums?.find(box, wanted) ?? this.search(box, wanted) ?? (await this.ask(box));
    if (found) this.last = found;
    return found;
  }

  private guess(box: Box, wanted: Box): Found {
    const fresh = box.map((values, p) => preferred(values, wanted[p]));
    if (this.holds(fresh)) return fresh;
    const near = box.map((values, p) => (sets.has(values, this.last[p]) ? this.last[p] : values[0]));
    const guess = isAlldifferent(this.shape.expr)
      ? matching(box, near)
      : (suggestForGlobal(this.shape.expr, box, wanted) ?? near);
    return guess && this.holds(guess) ? guess : undefined;
  }

  private truth(box: Box): Interval {
    const results: Interval[] = [];
    const domainOf = (position: number): IntSet => box[position];
    for (const { node, args } of this.nodes) {
      const intervals = args.map((arg) => results[arg]);
      results.push(nodeBounds(node, intervals, domainOf));
    }
    return results[results.length - 1];
  }

  /** Depth first, smallest domain first, cut off by interval evaluation. */
  private search(start: Box, wanted: Box): Found {
    const pending = [{ box: start, halve: false }];
    for (let work = 0; work < SEARCH_BUDGET; work += this.nodes.length) {
      const next = pending.pop();
      if (!next) return false;
      const { box, halve } = next;
      const [surely, possibly] = this.truth(box);
      if (surely) return box.map((values, p) => preferred(values, wanted[p]));
      if (!possibly) continue;
      const sizes = box.map((values) => (sets.isSingle(values) ? Infinity : sets.size(values)));
      const p = sizes.reduce((best, size, q) => (size < sizes[best] ? q : best), 0);
      const first = halve ? halves(box[p])[0] : sets.single(preferred(box[p], wanted[p]));
      pending.push({ box: box.with(p, sets.subtract(box[p], first)), halve: true });
      pending.push({ box: box.with(p, first), halve: halve && !sets.isSingle(first) });
    }
    return undefined;
  }

  private async ask(box: Box): Promise<Found> {
    const script = new Script();
    const unknowns = box.map((values) => script.declare(values));
    script.assert(formula(script, this.shape.expr, (position) => unknowns[position]));
    const names = unknowns.map(({ text }) => text);
    const answer = await this.z3.values(script.text("unknown"), names, this.deadline);
    this.deadline.check();
    return answer === "unknown" ? undefined : answer !== "unsat" && answer;
  }
}
