/**
 * Grows a small fixpoint round one value, where exact propagation of all the others is out of reach.
 *
 * A witness need not be the greatest fixpoint below its lead. So a value is kept only once some solution of an instance
 * has used it, and only kept values need solutions in turn. One that has none leaves the engine's domain. The method is
 * known as lazy arc consistency.
 */

import { spend, workDone } from "../../host/work.js";
import { examined } from "../../model/consistency.js";
import { Fault } from "../../model/errors.js";
import { evaluateAgain } from "../../model/evaluate.js";
import { poll } from "../../model/host.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Box, Shape, Shaped } from "../../model/shape.js";
import { nodesIn } from "../../model/size.js";
import type { Target } from "../../model/subject.js";
import { instancesByCell } from "../../model/violations.js";
import { nearest } from "../../solver/branching.js";
import type { Engine } from "../../solver/engine.js";
import { learntSolution } from "../../solver/learning/learner.js";
import { relationOf } from "../../solver/relation.js";
import type { Others } from "../others/parts.js";
import type { Lead, Prover } from "../prover.js";
import type { Pruning, Refuting } from "./witness.js";
import { compiledValuation, pruning } from "./witness.js";

/** In the engine's units: to evaluate one node, and to take up one instance. */
const WORK_PER_NODE = 3;
const WORK_PER_VISIT = 100;
/** For one solution: by the guided search, beside so much for each node, and then by the learning one. */
const GUIDED_WORK = 30_000;
const GUIDED_WORK_PER_NODE = 30;
/** For one fixpoint, beyond the limit of the probe that led to it. */
const GROWTH_WORK = 12e6;
/** The values that the target prunes which are tried in turn. */
const MOST_SEEDS = 8;

/** The passes over its arguments that one evaluation of a global is charged: for a table, the rows looked at. */
const SEARCHED_ROWS = 16;

export const workToEvaluate = (shape: Shape): number =>
  WORK_PER_NODE * (shape.expr.op === "global" ? shape.expr.args.length * SEARCHED_ROWS : nodesIn(shape));

/** `lost`: the value that it was grown round has no solution after all, and another may. */
type Outcome = "fixpoint" | "lost" | "failed";

type Solution = readonly number[];

/** The solutions of one instance within the kept values, and for each position the values that they have. */
interface Covered {
  readonly solutions: Solution[];
  readonly values: IntSet[];
}

class Growth {
  /** For each cell. It is a fixpoint of the others once `from` has said so. */
  readonly kept: IntSet[];
  private readonly covered = new Map<number, Covered>();
  private readonly pending = new Set<number>();
  private readonly over: readonly number[][];

  constructor(
    private readonly prover: Prover,
    private readonly others: Others,
    private readonly engine: Engine,
    /** The value that each cell keeps if it can. The fewer instances these violate, the less has to grow. */
    private readonly base: readonly number[],
    /** The work at which it gives up. */
    private readonly limit: number,
  ) {
    this.kept = prover.model.cells.map(() => sets.EMPTY);
    this.over = instancesByCell(prover.model);
  }

  solutionsOf(instance: number): readonly Solution[] {
    return this.covered.get(instance)?.solutions ?? [];
  }

  from({ cell, value }: Pruning): Outcome {
    const { prover, engine, pending, kept } = this;
    this.keep(cell, value);
    for (const start of prover.model.instances.keys()) {
      if (!this.covered.has(start)) pending.add(start);
      for (const instance of pending) {
        pending.delete(instance);
        if (!this.revise(instance)) return "failed";
        if (!sets.has(kept[cell], value)) return "lost";
      }
    }
    for (const [other, values] of kept.entries())
      if (sets.isEmpty(values)) kept[other] = sets.single(nearest(engine.domain(other), this.base[other]));
    return "fixpoint";
  }

  private keep(cell: number, value: number): void {
    if (sets.has(this.kept[cell], value)) return;
    this.kept[cell] = sets.union(this.kept[cell], sets.single(value));
    for (const instance of this.over[cell]) this.pending.add(instance);
  }

  /** Gives each kept value that the instance may remove a solution, or drops it. False if there is no going on. */
  private revise(instance: number): boolean {
    const { prover, kept } = this;
    const { ceiling } = prover.model.instances[instance];
    if (ceiling === "none" || !this.others.has(prover.parts.of[instance])) return true;
    const shaped = prover.shapes.instance(instance);
    const cells = shaped.scope.slice(0, shaped.shape.arity);
    for (;;) {
      poll();
      spend(WORK_PER_VISIT + WORK_PER_NODE * cells.length);
      if (workDone() > this.limit) return false;
      const covered = this.covered.get(instance) ?? this.cover(instance, cells, []);
      const box = cells.map((cell) => kept[cell]);
      const isBegun = cells.length > 0 ? !box.some(sets.isEmpty) : covered.solutions.length > 0;
      const wanted = (isBegun ? examined(ceiling, box) : box).map((own, p) => sets.subtract(own, covered.values[p]));
      const position = wanted.findIndex((values) => !sets.isEmpty(values));
      if (position < 0 && isBegun) return true;
      const solution = this.solution(shaped, wanted, position);
      if (solution) {
        this.cover(instance, cells, [solution]);
        for (const [p, cell] of cells.entries()) this.keep(cell, solution[p]);
      } else if (position < 0 || !this.drop(cells[position], wanted[position][0])) return false;
    }
  }

  private cover(instance: number, cells: readonly number[], solutions: readonly Solution[]): Covered {
    const covered = this.covered.get(instance) ?? { solutions: [], values: cells.map(() => sets.EMPTY) };
    this.covered.set(instance, covered);
    for (const solution of solutions) {
      covered.solutions.push(solution);
      for (const [p, values] of covered.values.entries())
        if (!sets.has(values, solution[p])) covered.values[p] = sets.union(values, sets.single(solution[p]));
    }
    return covered;
  }

  /** What the engine removes with the value is no longer kept, and the solutions that had it are forgotten. */
  private drop(cell: number, value: number): boolean {
    const { prover, engine, kept } = this;
    if (!engine.restrict(cell, sets.without(sets.ALL, value)) || !engine.propagate()) return false;
    const stale = new Set<number>();
    for (const [other, values] of kept.entries()) {
      if (sets.isEmpty(values) || sets.isSubset(values, engine.domain(other))) continue;
      kept[other] = sets.intersect(values, engine.domain(other));
      for (const instance of this.over[other]) if (this.covered.has(instance)) stale.add(instance);
    }
    spend(WORK_PER_NODE * kept.length);
    for (const instance of stale) {
      const { shape, scope } = prover.shapes.instance(instance);
      const [cells, earlier] = [scope.slice(0, shape.arity), this.solutionsOf(instance)];
      const stands = (solution: Solution): boolean => cells.every((own, p) => sets.has(kept[own], solution[p]));
      spend(WORK_PER_NODE * earlier.length * cells.length);
      this.covered.delete(instance);
      this.cover(instance, cells, earlier.filter(stands));
      this.pending.add(instance);
    }
    return true;
  }

  /** One that has the first wanted value at the position, as many other wanted ones as it can, and few that are new. */
  private solution({ shape, scope }: Shaped, wanted: Box, position: number): Solution | undefined {
    const { engine, kept, base, over } = this;
    const allowed = scope.map((cell, p) =>
      p === position ? sets.single(wanted[p][0]) : p < shape.arity ? engine.domain(cell) : shape.domains[p],
    );
    const old = allowed.map((values, p) => (p === position || sets.isEmpty(kept[scope[p]]) ? values : kept[scope[p]]));
    const pick = (p: number, values: IntSet): number => {
      const own = sets.intersect(values, kept[scope[p]]);
      return nearest(sets.isEmpty(own) ? values : own, base[scope[p]]);
    };
    const near = old.map((values, p) => nearest(values, base[scope[p]]));
    const fresh = near.map((value, p) => wanted[p]?.[0] ?? value);
    for (const guess of [fresh, near]) {
      spend(workToEvaluate(shape));
      if (evaluateAgain(shape.expr, guess) === 1) return guess;
    }
    // A new value costs a solution of each instance over its cell, so the cells of many instances choose first.
    const order = [...wanted.keys()].sort((a, b) => over[scope[b]].length - over[scope[a]].length);
    const guided = (box: Box): Solution | false | undefined =>
      relationOf(shape).guided(box, { order, pick }, GUIDED_WORK + GUIDED_WORK_PER_NODE * nodesIn(shape));
    const hasChoice = old.some((values, p) => p < shape.arity && !sets.isSingle(values));
    const found = (hasChoice && guided(old)) || guided(allowed);
    if (found && evaluateAgain(shape.expr, found) !== 1) throw new Fault("the solver found a solution that is none");
    return found === undefined ? learntSolution(shape, allowed, near) : found || undefined;
  }
}

/** A fixpoint that the target prunes, below that of the lead, where the engine stands. */
export function grown(
  prover: Prover,
  others: Others,
  target: Target,
  lead: Lead,
  engine: Engine,
  { limit, base = prover.oracle.best?.valuation }: { readonly limit: number; readonly base?: readonly number[] },
): Refuting | undefined {
  const near = base ? compiledValuation(prover, base) : prover.model.cells.map(() => 0);
  const growth = new Growth(prover, others, engine, near, Math.max(limit, workDone()) + GROWTH_WORK);
  engine.push();
  let outcome: Outcome = "lost";
  let pruned: Pruning | undefined;
  for (let seeds = 0; outcome === "lost" && seeds < MOST_SEEDS; seeds++) {
    pruned = pruning(prover, target, engine);
    outcome = pruned ? growth.from(pruned) : "failed";
  }
  engine.pop();
  if (!pruned || outcome !== "fixpoint") return undefined;
  // A propagator that removes a value from one domain removes it from each smaller one.
  const point = { domain: (cell: number) => growth.kept[cell], pruned };
  return { lead, point, solutions: (id) => growth.solutionsOf(id) };
}
