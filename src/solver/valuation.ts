/** Finds any valuation that satisfies some instances, by restarting search with cheap propagation. */

import { Deadline } from "../host/deadline.js";
import { Fault } from "../model/errors.js";
import { evaluate } from "../model/evaluate.js";
import type { Expr } from "../model/expr.js";
import { memoized } from "../model/memo.js";
import type { Model } from "../model/model.js";
import { Random } from "../model/random.js";
import { violatedBy } from "../model/violations.js";
import { nearest, Phases } from "./branching.js";
import { Relaxation } from "./relaxed.js";
import type { Brancher, Decision } from "./tree.js";
import { Tree } from "./tree.js";

export interface ValuationOptions {
  /** One more formula to satisfy. */
  readonly also?: Expr;
  /** A valuation whose values are tried first. */
  readonly near?: ArrayLike<number>;
  /** In the units of `Engine.work`. Compiling the model, which is done once, is not counted. */
  readonly budget: number;
  readonly seed: number;
}

/** How one run between restarts chooses. */
interface Style {
  /** Whether the model's search annotations go first. */
  readonly annotated: boolean;
  /** Whether the parts of the further formula are decided first, at random. A denied global prunes little before. */
  readonly aimed?: boolean;
  /** The value to try for a cell: the one it last had, or its least, its greatest or any. */
  readonly value: "saved" | "near" | "least" | "greatest" | "random";
}

const STYLES: readonly Style[] = [
  { annotated: false, value: "near" },
  { annotated: false, aimed: true, value: "near" },
  { annotated: true, value: "least" },
  { annotated: false, aimed: true, value: "least" },
  { annotated: false, value: "saved" },
  { annotated: false, value: "random" },
  { annotated: false, value: "saved" },
  { annotated: false, value: "greatest" },
  { annotated: false, value: "saved" },
];

/** Neighbouring parts of the further formula that one run decides. */
const MOST_AIMS = 60;
const FIRST_CUTOFF = 30;
const CUTOFF_GROWTH = 1.5;
/** A decision looks at this many open cells, which are ordered by weight at each restart. */
const WINDOW = 200;
/** A larger domain that has failed before is halved, and not tried value by value. */
const MOST_TRIED = 24;

class RestartSearch implements Brancher {
  private readonly relaxation: Relaxation;
  private readonly annotations: Phases;
  /** The address of the trailed number of leading cells of `order` that are fixed. */
  private readonly done: number;
  private random = new Random(0);
  private style = STYLES[0];
  private near: ArrayLike<number> | undefined;
  private order: number[] = [];
  private aims: number[] = [];
  private weights = new Float64Array(0);
  private saved = new Float64Array(0);
  private failed = new Uint8Array(0);
  /** The cell of the last decision, and the one whose decision last failed, which goes first until it holds. */
  private lastCell = -1;
  private conflictCell = -1;

  constructor(private readonly model: Model) {
    this.relaxation = new Relaxation(model);
    const { store } = this.relaxation.space;
    this.annotations = new Phases(model, store, model.goal.search, new Random(0));
    this.done = store.allocate(1);
  }

  find(formulas: readonly Expr[], { also, near, budget, seed }: ValuationOptions): number[] | false | undefined {
    const { space } = this.relaxation;
    space.deadline = Deadline.inForce;
    this.relaxation.select(formulas);
    [this.random, this.near] = [new Random(seed), near];
    const limit = space.store.work + budget;
    space.push();
    try {
      if (!space.propagate()) return false;
      this.weigh();
      const parts = also ? this.relaxation.partsOf(also) : [];
      const styles = STYLES.filter(({ annotated, aimed }) =>
        annotated ? this.model.goal.search.length > 0 : !aimed || parts.length > 0,
      );
      for (let round = 0; round === 0 || space.store.work < limit; round++) {
        this.style = styles[round % styles.length];
        const from = this.random.below(Math.max(1, parts.length));
        this.aims = this.style.aimed ? parts.slice(from, from + 1 + this.random.below(MOST_AIMS)) : [];
        const result = this.run(FIRST_CUTOFF * CUTOFF_GROWTH ** Math.floor(round / styles.length), limit);
        if (result !== undefined) return result;
      }
      return undefined;
    } finally {
      space.popTo(0);
    }
  }

  private weigh(): void {
    const { space, parts } = this.relaxation;
    const { store } = space;
    const count = store.initial.length;
    this.weights = new Float64Array(count);
    this.failed = new Uint8Array(count);
    this.saved = Float64Array.from({ length: count }, (_, cell) => this.near?.[cell] ?? Number.NaN);
    for (const [owner, { cells }] of parts.entries()) {
      if (space.enabled[owner])
        for (const cell of cells) this.weights[cell] += cell < this.model.cells.length ? 1 : 0.01;
    }
    const isChosen = (cell: number): boolean => cell < this.model.cells.length || store.size(cell) === 2;
    this.order = [...this.weights.keys()].filter(
      (cell) => this.weights[cell] > 0 && !store.isFixed(cell) && isChosen(cell),
    );
  }

  private run(cutoff: number, limit: number): number[] | false | undefined {
    const { space } = this.relaxation;
    const { store } = space;
    const ratio = new Map(
      this.order.map((cell) => [cell, (store.size(cell) / this.weights[cell]) * (1 + this.random.below(100) / 1000)]),
    );
    this.order.sort((a, b) => (ratio.get(a) as number) - (ratio.get(b) as number));
    store.work += 20 * this.order.length;
    this.conflictCell = -1;
    const tree = new Tree(space, this);
    try {
      for (let failures = 0; failures < cutoff && store.work < limit; ) {
        const kind = tree.step();
        if (kind === "exhausted") return false;
        if (kind === "leaf") return this.model.cells.map((_, cell) => this.restingValue(cell));
        if (kind !== "failure") continue;
        failures++;
        this.noteFailure();
      }
      return undefined;
    } finally {
      tree.close();
    }
  }

  /** A cell that nothing constrains is left open, and takes the value that is most like `near`. */
  private restingValue(cell: number): number {
    return nearest(this.relaxation.space.store.domain(cell), this.near?.[cell] ?? 0);
  }

  private noteFailure(): void {
    const { space, parts } = this.relaxation;
    const cells = parts[space.culprit]?.cells ?? [];
    for (const cell of cells) this.weights[cell] += 1;
    space.store.work += cells.length;
    this.annotations.noteFailure();
    if (this.lastCell < 0) return;
    this.weights[this.lastCell] += 1;
    this.failed[this.lastCell] = 1;
    if (this.conflictCell < 0) this.conflictCell = this.lastCell;
  }

  choose(decision: Decision): boolean {
    const { store } = this.relaxation.space;
    if (this.lastCell >= 0 && store.isFixed(this.lastCell)) this.saved[this.lastCell] = store.min(this.lastCell);
    if (this.conflictCell >= 0 && store.isFixed(this.conflictCell)) this.conflictCell = -1;
    const aim = this.conflictCell < 0 ? this.aims.find((cell) => !store.isFixed(cell)) : undefined;
    if (aim !== undefined) {
      const value = this.random.below(4) === 0 ? store.min(aim) : store.max(aim);
      this.lastCell = aim;
      return decision.set(aim, value, value);
    }
    if (this.style.annotated && this.annotations.choose(decision)) {
      this.lastCell = decision.cell;
      return true;
    }
    const cell = this.conflictCell >= 0 ? this.conflictCell : this.bestCell();
    this.lastCell = cell;
    if (cell < 0) return false;
    const value = this.valueFor(cell);
    if (!this.failed[cell] || store.size(cell) <= MOST_TRIED || value === this.saved[cell])
      return decision.set(cell, value, value);
    const middle = store.min(cell) + Math.floor((store.max(cell) - store.min(cell)) / 2);
    return value <= middle ? decision.set(cell, -Infinity, middle) : decision.set(cell, middle + 1, Infinity);
  }

  private bestCell(): number {
    const { order, weights } = this;
    const { store } = this.relaxation.space;
    let first = store.words[this.done];
    while (first < order.length && store.isFixed(order[first])) first++;
    if (first !== store.words[this.done]) store.write(this.done, first);
    let best = -1;
    let bestRatio = Infinity;
    let place = first;
    for (let open = 0; place < order.length && open < WINDOW && place < first + 5 * WINDOW; place++) {
      const size = store.size(order[place]);
      if (size === 1) continue;
      open++;
      if (best >= 0 && size / weights[order[place]] >= bestRatio) continue;
      best = order[place];
      bestRatio = size / weights[best];
    }
    store.work += place - first;
    return best;
  }

  private valueFor(cell: number): number {
    const { store } = this.relaxation.space;
    const { value } = this.style;
    if (value === "greatest") return store.max(cell);
    if (value === "random") return this.random.memberOf(store.domain(cell));
    const wanted = value === "near" ? this.near?.[cell] : value === "saved" ? this.saved[cell] : undefined;
    if (wanted === undefined || Number.isNaN(wanted))
      return store.min(cell) >= 0 ? store.min(cell) : nearest(store.domain(cell), 0);
    return store.has(cell, wanted) ? wanted : nearest(store.domain(cell), wanted);
  }
}

const searchOf = memoized((model: Model): RestartSearch => new RestartSearch(model));

/** A value for every cell; `false` if there is none, and `undefined` if the budget ran out. Throws `Timeout`. */
export function findValuation(
  model: Model,
  instances: Iterable<number>,
  options: ValuationOptions,
): number[] | false | undefined {
  const [ids, { also }] = [[...instances], options];
  const formulas = ids.map((instance) => model.instances[instance].expr);
  const valuation = searchOf(model).find(also ? [...formulas, also] : formulas, options);
  if (!valuation) return valuation;
  const violated = ids.length > 0 ? violatedBy(model, valuation) : undefined;
  if (ids.some((id) => violated?.has(id)) || (also && evaluate(also, valuation) !== 1))
    throw new Fault("the solver found a valuation that violates a constraint");
  return valuation;
}
