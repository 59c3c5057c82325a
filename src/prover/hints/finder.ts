/** Finds the hints that a box lacks: by a few guesses, then by the native solver, then by Z3. The checker vets each. */

import { Deadline } from "../../host/deadline.js";
import { spend, workDone } from "../../host/work.js";
import type { Z3 } from "../../host/z3/session.js";
import { Fault } from "../../model/errors.js";
import { compile } from "../../model/evaluate.js";
import { fold, merged } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import { Random } from "../../model/random.js";
import type { Box, Shape } from "../../model/shape.js";
import { valueClasses } from "../../model/tabulate.js";
import type { Hints } from "../../proof/checker/hints.js";
import { holdsSolutions, isEntailed, strike, valuesOf } from "../../proof/checker/hints.js";
import type { Hint } from "../../proof/format/steps.js";
import { Script } from "../../proof/smt/script.js";
import { formula } from "../../proof/smt/terms.js";
import { learntSolution } from "../../solver/learning/learner.js";
import { relationOf } from "../../solver/relation.js";
import { MODEL_EFFORT } from "../budget.js";
import { balanced } from "./sums.js";

/** A value without a support (at position -1, if the shape has no cell to prune), or a search that gave up. */
export type Lack = { readonly position: number; readonly value: number } | "unknown";

/** With fewer values left at a position, a solution for each is cheaper than widening one. */
const FEWEST_FOR_RANGES = 4;
const FEWEST_FOR_LINES = 64;
/** The positions that are tried as the one that moves against another on a line. */
const MOST_PARTNERS = 6;
/** The native solver's work on a solution with only new values, which may well not exist. */
const FRESH_WORK = 300_000;
/** After one search of this much work, the learning search goes first, with the second amount. */
const DEAR_WORK = 200_000;
/** To evaluate a node, and to make the guesses at one position. */
const WORK_PER_NODE = 2;
const WORK_PER_POSITION = 30;

const factsOf = memoized(({ expr }: Shape) => {
  const root = merged(expr);
  let nodes = 0;
  fold<void>(root, (node) => {
    if (node.op !== "const") nodes += 1 + node.args.length;
  });
  const [sum] = expr.args;
  const terms = expr.op === "in" && sum.op === "linear" ? sum : undefined;
  const weights = new Map(terms?.args.map((arg, i) => [arg.op === "cell" ? arg.cell : -1, terms.coefficients[i]]));
  return { root, nodes, weights, holds: compile(root), classes: new Map<number, IntSet[] | undefined>() };
});

export class HintFinder {
  /** The work at which it gives up. */
  private limit = Infinity;
  private deadline = Deadline.never;
  private readonly random = new Random(1);
  private readonly dear = new Set<Shape>();
  private readonly last = new Map<Shape, readonly number[]>();

  constructor(
    readonly hints: Hints,
    private readonly z3: Z3,
  ) {}

  /** Sets the limits for what follows. */
  allow(deadline: Deadline, work: number): void {
    [this.deadline, this.limit] = [deadline, workDone() + work];
  }

  /** Adds hints within the box until each wanted value is in one, or says what stands in the way. */
  async cover(
    shape: Shape,
    box: Box,
    wanted: IntSet[],
    given: readonly (readonly number[])[] = [],
  ): Promise<Lack | undefined> {
    for (const solution of given) {
      const hint: Hint = { kind: "box", box: solution.map(sets.single) };
      const isWanted = wanted.length === 0 || wanted.some((values, p) => sets.has(values, solution[p]));
      if (isWanted && valuesOf(hint, box) && this.hints.add(shape, hint) && strike(wanted, hint.box)) return undefined;
    }
    const retryAt = wanted.map(() => 0);
    for (let turn = 0, position = 0; ; turn++) {
      this.deadline.check();
      if (workDone() > this.limit) return "unknown";
      position = wanted.findIndex((values) => !sets.isEmpty(values));
      // From both ends in turn, since in an inequality the support of one end serves for all.
      const value = position < 0 ? 0 : (turn % 2 ? sets.max : sets.min)(wanted[position]);
      const within = position < 0 ? box : box.with(position, sets.single(value));
      const solution =
        this.guess(shape, within, wanted) ??
        this.learnt(shape, within, wanted) ??
        this.search(shape, within, wanted) ??
        (await this.ask(shape, within));
      if (!solution) return solution === undefined ? "unknown" : { position, value };
      this.last.set(shape, solution);

      const point = this.pointOf(shape, solution);
      const wider = turn >= retryAt[position] && this.widened(shape, box, solution, point, position, wanted[position]);
      // In most equations no solution serves twice, so widening is tried ever more rarely.
      if (wider === undefined) retryAt[position] = 2 * turn;
      const hint = wider || { kind: "box", box: point };
      const found = this.hints.add(shape, hint) && valuesOf(hint, box);
      if (!found || (position >= 0 && !sets.has(found[position], value))) throw new Fault("a hint is no support");
      if (strike(wanted, found)) return undefined;
    }
  }

  /** All new values; the last solution rotated, which suits a permutation; that solution with a change or a swap. */
  private guess(shape: Shape, box: Box, wanted: Box): number[] | undefined {
    const { holds, nodes } = factsOf(shape);
    const fresh = box.map((values, p) => sets.intersect(values, wanted[p] ?? sets.EMPTY)[0] ?? values[0]);
    const last = this.last.get(shape) ?? fresh;
    const fitted = (valuation: readonly number[]): number[] =>
      valuation.map((value, p) => (sets.has(box[p], value) ? value : fresh[p]));
    const near = fitted(last);
    const changed = near.findIndex((value, p) => value !== last[p]);
    const holder = last.indexOf(near[changed]);
    const swapped = fitted(near.map((value, p) => (p === holder ? last[changed] : value)));
    spend(WORK_PER_NODE * 4 * nodes + WORK_PER_POSITION * box.length);
    const shift = Math.max(0, holder - changed + last.length);
    const rotated = fitted(last.map((_, p) => last[(p + shift) % last.length]));
    const holding = (valuation: number[] | undefined): number[] | undefined =>
      valuation && holds(valuation) === 1 ? valuation : undefined;
    return (
      holding(fresh) ?? holding(balanced(shape, box, fresh, this.random)) ?? [rotated, near, swapped].find(holding)
    );
  }

  /** The learning search, which reasons on bounds alone, for a shape whose exact propagation has proved dear. */
  private learnt(shape: Shape, box: Box, wanted: Box): number[] | undefined {
    if (!this.dear.has(shape)) return undefined;
    const fresh = box.map((values, p) => sets.intersect(values, wanted[p] ?? sets.EMPTY)[0]);
    const near = fresh.map((value, p) => value ?? this.last.get(shape)?.[p] ?? box[p][0]);
    return learntSolution(shape, box, near);
  }

  /** That there is no solution is for Z3 to say. */
  private search(shape: Shape, box: Box, wanted: Box): number[] | undefined {
    const relation = relationOf(shape);
    const before = relation.work;
    const fresh = box.map((values, p) => (wanted[p]?.length > 0 ? sets.intersect(values, wanted[p]) : values));
    const solution =
      relation.solution(fresh, undefined, FRESH_WORK, this.deadline) ||
      relation.solution(box, undefined, undefined, this.deadline);
    if (relation.work - before > DEAR_WORK) this.dear.add(shape);
    return solution || undefined;
  }

  private async ask(shape: Shape, box: Box): Promise<number[] | false | undefined> {
    const script = new Script();
    const unknowns = box.map((values) => script.declare(values));
    script.assert(formula(script, factsOf(shape).root, (position) => unknowns[position]));
    const names = unknowns.map(({ text }) => text);
    const answer = await this.z3.values(
      script.text("unknown"),
      names,
      this.deadline,
      this.limit < Infinity ? MODEL_EFFORT : undefined,
    );
    this.deadline.check();
    return answer === "unknown" ? undefined : answer !== "unsat" && answer;
  }

  /** The solution, with each value in the company of those that the shape cannot tell from it. */
  private pointOf(shape: Shape, solution: readonly number[]): Box {
    const { classes, root } = factsOf(shape);
    return solution.map((value, p) => {
      const domain = shape.domains[p];
      if (!classes.has(p)) classes.set(p, sets.size(domain) > 2 ? valueClasses(root, p, domain) : undefined);
      return classes.get(p)?.find((members) => sets.has(members, value)) ?? sets.single(value);
    });
  }

  /** A hint through the solution with more of the wanted values at one position, if there is one. */
  private widened(
    shape: Shape,
    box: Box,
    solution: readonly number[],
    point: Box,
    position: number,
    wanted: IntSet,
  ): Hint | undefined {
    const rest = sets.size(sets.subtract(wanted, point[position]));
    if (rest < FEWEST_FOR_RANGES) return undefined;
    const { nodes, weights } = factsOf(shape);
    const domain = shape.domains[position];
    const reach = (end: number): number => {
      let [reached, beyond] = [solution[position], end + Math.sign(end - solution[position])];
      for (let next = end; Math.abs(beyond - reached) > 1; ) {
        const range = sets.range(Math.min(solution[position], next), Math.max(solution[position], next));
        spend(WORK_PER_NODE * nodes);
        this.deadline.check();
        if (isEntailed(shape, point.with(position, sets.intersect(range, domain)))) reached = next;
        else beyond = next;
        const isFirstFailure = beyond === end;
        next = reached + (isFirstFailure ? Math.sign(end - reached) : Math.trunc((beyond - reached) / 2));
      }
      return reached;
    };
    const range = sets.intersect(sets.range(reach(sets.min(domain)), reach(sets.max(domain))), domain);
    const ranged: Hint = { kind: "box", box: point.with(position, sets.union(range, point[position])) };
    if (!sets.isSubset(range, point[position]) && holdsSolutions(shape, ranged)) return ranged;
    if (rest < FEWEST_FOR_LINES || shape.expr.op === "global") return undefined;

    const partners = [...box.keys()].filter((q) => q !== position && !sets.isSingle(box[q]));
    const lines = partners
      .sort((a, b) => sets.size(box[b]) - sets.size(box[a]))
      .slice(0, MOST_PARTNERS)
      .flatMap((q) => {
        const ratio = (weights.get(position) ?? Number.NaN) / (weights.get(q) ?? Number.NaN);
        return (Number.isInteger(ratio) ? [-ratio] : [1, -1]).map((slope) => {
          const direction = solution.map((_, p) => (p === position ? 1 : p === q ? slope : 0));
          const hint: Hint = { kind: "line", from: solution, direction };
          return { hint, gain: sets.size(sets.intersect(wanted, valuesOf(hint, box)?.[position] ?? sets.EMPTY)) };
        });
      })
      .sort((a, b) => b.gain - a.gain);
    spend(WORK_PER_NODE * nodes * lines.length);
    const reaches = (hint: Hint): boolean => holdsSolutions(shape, hint);
    return lines.find(({ hint, gain }) => gain >= FEWEST_FOR_RANGES && reaches(hint))?.hint;
  }
}
