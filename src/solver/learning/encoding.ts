/** Formulas as the clauses and sums of a search. Each formula is behind a guard, and the terms that they share are not. */

import { Deadline } from "../../host/deadline.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { meaning } from "../../model/globals.js";
import { groupBy } from "../../model/group.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { Flattener } from "../flatten.js";
import type { Primitive } from "../primitive.js";
import { definitionOf } from "./functions.js";
import { allDifferent, regular, table } from "./globals.js";
import { Linear, type Terms } from "./linear.js";
import type { ConflictSearch } from "./search.js";
import { type Literal, negated, TRUE } from "./trail.js";

/** The most values of a variable for which an equation goes value by value: one that is asserted, and one that is tested. */
const FEW_ASSERTED = 128;
const FEW_TESTED = 16;
/** The same for the equations of an `element`, all together. */
const FEW_IN_ELEMENT = 2000;
/** The most arguments of an `alldifferent` that is stated pair by pair. */
const MOST_PAIRED = 200;
/** In `Linear.size`: some hundreds of megabytes. What comes after is left out. */
const LARGEST = 16_000_000;

export class Encoding {
  readonly linear: Linear;
  /** Unset once something has been left out, so that a solution may be none. */
  isSound = true;
  readonly guards: Map<Expr, Literal> = new Map();
  private readonly flattener: Flattener;
  /** For each of the flattener's cells. */
  private readonly variables: number[] = [];
  /** A time-out leaves the rest for the next call. */
  private readonly pending: [Primitive, guard: Literal][] = [];
  private done = 0;

  /** Cell `c` is variable `c + 1`. */
  constructor(search: ConflictSearch, domains: readonly IntSet[]) {
    this.linear = new Linear(search);
    this.flattener = new Flattener(domains);
    for (const cell of domains.keys()) this.variableOf(cell);
  }

  get isFull(): boolean {
    return this.linear.size > LARGEST;
  }

  /** Throws `Timeout`. */
  add(formulas: readonly Expr[], deadline: Deadline): void {
    for (const formula of formulas) {
      if (!this.guards.has(formula)) {
        const guard = this.linear.flag();
        this.guards.set(formula, guard);
        this.flatten(() => formula, guard);
      }
      for (; this.done < this.pending.length; this.done++) {
        deadline.check();
        if (this.isFull) return;
        this.state(...this.pending[this.done]);
      }
      this.pending.length = this.done = 0;
    }
  }

  private flatten(formula: () => Expr, guard: Literal): void {
    const { flattener } = this;
    try {
      Deadline.never.enforce(() => flattener.assert(formula()));
    } catch (error) {
      if (!(error instanceof build.Overflow)) throw error;
      this.isSound = false;
    }
    for (const primitive of flattener.primitives.splice(0))
      this.pending.push([primitive, primitive.defines ? TRUE : guard]);
  }

  private variableOf(cell: number, domain: IntSet = this.flattener.domains[cell]): number {
    while (this.variables.length <= cell) this.variables.push(-1);
    if (this.variables[cell] < 0) this.variables[cell] = this.linear.variable(domain);
    return this.variables[cell];
  }

  private termsOf(weights: readonly number[], cells: readonly number[]): Terms {
    return weights.map((weight, i) => [weight, this.variableOf(cells[i])]);
  }

  private state(primitive: Primitive, guard: Literal): void {
    const { cells } = primitive;
    if (primitive.kind === "linear")
      this.linear.within(guard, this.termsOf(primitive.weights, cells), primitive.set, FEW_ASSERTED);
    else if (primitive.kind === "reified")
      this.reified(cells[0], this.termsOf(primitive.weights, cells.slice(1)), primitive.set);
    else if (primitive.kind === "element") this.element(cells, primitive.first);
    else if (primitive.kind === "global") this.global(primitive, guard);
    else if (primitive.kind === "opaque") this.isSound = false;
    else this.flatten(() => definitionOf(primitive.kind, cells, this.flattener.domains), TRUE);
  }

  private reified(cell: number, terms: Terms, set: IntSet): void {
    const { linear } = this;
    const truth = linear.atLeast(this.variableOf(cell), 1);
    if (terms.length === 1 && sets.isSingle(set)) {
      const atom = linear.equals(terms[0][1], set[0]);
      linear.clause([truth, negated(atom)]);
      linear.clause([negated(truth), atom]);
      return;
    }
    linear.within(truth, terms, set, FEW_TESTED);
    linear.within(negated(truth), terms, sets.complement(set), FEW_TESTED);
  }

  private element([own, chooser, ...cells]: readonly number[], first: number): void {
    const { linear } = this;
    const [index, items] = [this.variableOf(chooser), cells.map((cell) => this.variableOf(cell))];
    const range = sets.range(first, first + items.length - 1);
    const cases = sets
      .values(sets.intersect(linear.domains[index], range))
      .map((value) => ({ when: linear.equals(index, value), item: items[value - first] }));
    if (!sets.isSubset(linear.domains[index], range)) {
      const outside = [negated(linear.atLeast(index, first)), linear.atLeast(index, first + items.length)];
      cases.push(...outside.map((when) => ({ when, item: items[0] })));
    }
    const domains = cases.map(({ item }) => linear.domains[item]);
    const isLookup = domains.every(sets.isSingle);
    const result = this.variableOf(own, isLookup ? sets.of(domains.map(sets.min)) : domains.reduce(sets.union));
    for (const { when, item } of cases)
      linear.within(
        when,
        [
          [1, result],
          [-1, item],
        ],
        sets.single(0),
        FEW_IN_ELEMENT / cases.length,
      );
    if (!isLookup) return;
    for (const [value, giving] of groupBy(cases, ({ item }) => linear.domains[item][0]))
      linear.clause([negated(linear.equals(result, value)), ...giving.map(({ when }) => when)]);
  }

  private global({ global, cells }: Primitive & { kind: "global" }, guard: Literal): void {
    const { linear } = this;
    const variables = cells.map((cell) => this.variableOf(cell));
    if (global.name === "table") this.isSound = table(linear, guard, variables, global.rows) && this.isSound;
    else if (global.name === "regular") this.isSound = regular(linear, guard, variables, global) && this.isSound;
    else if (global.name === "alldifferent" && allDifferent(linear, guard, variables, global.except)) return;
    else if (global.name === "alldifferent" && cells.length > MOST_PAIRED) this.isSound = false;
    else this.flatten(() => meaning(global, cells.map(build.cell)), guard);
  }
}
