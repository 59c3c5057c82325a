/**
 * Proofs by cases. A clause of the conclusion is denied, and some cells take each of their values in turn. Forward checking
 * must close every case: where all cells of a premise but one are fixed, the values of that one which falsify it are removed.
 * A clause that is proved is a premise from then on.
 *
 * The one lemma is that n cells which all differ, and have n values between them, take every one of those values.
 */

import type { DomainOf } from "../../model/bounds.js";
import { compileBounds, isExact } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import { compile } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { partsOf } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { nodesIn } from "../../model/size.js";
import { localsOf } from "../../model/violations.js";
import { domainsGiven } from "../format/implication.js";
import type { Implication } from "../format/logic.js";
import { type Conjunct, conjunct, conjunctsOf } from "../format/neighbours.js";
import { reject } from "./rejection.js";

/** A cell whose values span more is neither split nor filtered. */
const WIDEST = 256;
/** A premise of more cells is also tested on bounds, where forward checking leaves a case open. */
const FEW_CELLS = 3;

/** To evaluate a node, and to find its bounds. Looking up one value is one step. */
const STEPS = { value: 4, bounds: 30 };

/** A premise, with the values that it forbids an open cell beside those of the others, as far as they have been asked for. */
interface Premise extends Conjunct {
  readonly domainOf: DomainOf;
  readonly nodes: number;
  readonly forbidden: Map<number, readonly number[]>;
}

/** The two models of a comparison share instances and not domains, so what is remembered is for one list of cells. */
const preparedOver = memoized((cells: Model["cells"]) => {
  const domainOf: DomainOf = (cell) => cells[cell].domain;
  return memoized((given: Conjunct): Premise => ({ ...given, domainOf, nodes: nodesIn(given), forbidden: new Map() }));
});
/** A premise that doubles cannot evaluate exactly rules nothing out. */
const usable = memoized(({ expr, domainOf }: Premise) => (isExact(expr, domainOf) ? expr : build.TRUE));
const evaluatorOf = memoized((premise: Premise) => compile(usable(premise)));
const boundsOf = memoized((premise: Premise) => compileBounds(usable(premise)));
const asSet = memoized((values: readonly number[]) => sets.of(values));

/** The conjuncts of an instance, with an equivalence as two implications. */
export const clausesOf = (model: Model, instance: number): Expr[] =>
  partsOf(model.instances[instance].expr).flatMap((part) =>
    part.op === "iff" ? [0, 1].map((i) => build.or([build.not(part.args[i]), part.args[1 - i]])) : part,
  );

export class Cases {
  /** A count of its work. A case is left open once they pass `limit`. */
  steps = 0;
  limit = Infinity;
  private readonly prepared: (given: Conjunct) => Premise;
  private readonly initial: IntSet[];
  /** The values that are left, for a cell with few. */
  private readonly left: (readonly number[] | undefined)[];
  private readonly valuation: number[];
  private readonly least: readonly number[];
  private readonly trail: [cell: number, before: readonly number[]][] = [];
  private readonly over: Premise[][];
  private readonly long: Premise[] = [];
  private denial: Premise[] = [];
  /** The cells that have been fixed, and whose premises are yet to be looked at. */
  private fixed: number[] = [];
  private isRefuted = false;

  constructor(model: Model, premises: IntSet) {
    const domainOf = domainsGiven(model, premises);
    this.prepared = preparedOver(model.cells);
    this.initial = model.cells.map((_, cell) => domainOf(cell));
    this.left = this.initial.map((domain) =>
      sets.max(domain) - sets.min(domain) < WIDEST ? sets.values(domain) : undefined,
    );
    this.valuation = this.left.map((values) => values?.[0] ?? 0);
    this.least = [...this.valuation];
    this.over = model.cells.map(() => []);
    for (const id of sets.values(premises))
      for (const premise of conjunctsOf(model.instances[id])) this.assume(premise);
  }

  private assume(given: Conjunct): void {
    const premise = this.prepared(given);
    for (const cell of premise.cells) this.over[cell].push(premise);
    if (premise.cells.length > FEW_CELLS) this.long.push(premise);
    this.isRefuted ||= !(this.revise(premise) && this.propagate());
  }

  private narrow(cell: number, values: readonly number[]): void {
    this.trail.push([cell, this.left[cell] as number[]]);
    this.left[cell] = values;
    this.valuation[cell] = values[0];
    if (values.length === 1) this.fixed.push(cell);
  }

  /** Forward checking of one premise. False if it fails. */
  private revise(premise: Premise): boolean {
    const { left, valuation, least } = this;
    let open = -1;
    let key = 0;
    this.steps++;
    for (const cell of premise.cells) {
      const values = left[cell];
      if (!values || (values.length > 1 && open >= 0)) return true;
      if (values.length > 1) open = cell;
      key = key * (WIDEST + 1) + (open === cell ? WIDEST : valuation[cell] - least[cell]);
    }
    const values = left[open];
    this.steps +=
      values && premise.cells.length <= FEW_CELLS ? values.length : (values?.length ?? 1) * STEPS.value * premise.nodes;
    if (!values) return evaluatorOf(premise)(valuation) === 1;
    const forbidden = premise.forbidden.get(key) ?? this.forbidden(premise, open, key);
    if (!forbidden.some((value) => values.includes(value))) return values.length > 0;
    const rest = values.filter((value) => !forbidden.includes(value));
    this.narrow(open, rest);
    return rest.length > 0;
  }

  private forbidden(premise: Premise, open: number, key: number): readonly number[] {
    const [holds, isShort] = [evaluatorOf(premise), premise.cells.length <= FEW_CELLS];
    const forbidden = (isShort ? sets.values(this.initial[open]) : (this.left[open] ?? [])).filter((value) => {
      this.valuation[open] = value;
      return holds(this.valuation) !== 1;
    });
    if (isShort) premise.forbidden.set(key, forbidden);
    return forbidden;
  }

  /** The cell that was fixed last goes first, which reaches a failure soonest. */
  private propagate(): boolean {
    const agenda: Premise[] = [];
    for (;;) {
      for (let cell = this.fixed.pop(); cell !== undefined; cell = this.fixed.pop()) {
        for (const premise of this.over[cell]) agenda.push(premise);
        agenda.push(...this.denial);
      }
      const next = agenda.pop();
      if (!next || !this.revise(next)) return !next;
    }
  }

  /** On bounds. With one open cell at most, forward checking has seen to it. */
  private isFalse(premise: Premise): boolean {
    const { left, initial } = this;
    const open = premise.cells.filter((cell) => left[cell]?.length !== 1);
    if (open.length < 2 && open.every((cell) => left[cell])) return false;
    this.steps += STEPS.bounds * premise.nodes;
    return boundsOf(premise)((cell) => (left[cell] ? asSet(left[cell]) : initial[cell]))[1] === 0;
  }

  /** Whether the test holds after the change, which is then undone. */
  private under(change: () => boolean, test: () => boolean): boolean {
    const mark = this.trail.length;
    const holds = !change() || !this.propagate() || test();
    for (const [cell, before] of this.trail.splice(mark).reverse()) this.left[cell] = before;
    this.fixed = [];
    return holds;
  }

  /** Whether the test holds for each value of the cell that forward checking does not refute. */
  private forEachValue(cell: number, test: (value: number) => boolean): boolean {
    const fixing = (value: number) => (): boolean => {
      this.narrow(cell, [value]);
      return true;
    };
    return !!this.left[cell]?.every(
      (value) => this.steps <= this.limit && this.under(fixing(value), () => test(value)),
    );
  }

  private closes(split: readonly number[]): boolean {
    if (this.denial.some((part) => this.isFalse(part))) return true;
    const cell = split.find((other) => (this.left[other]?.length ?? 0) > 1);
    if (cell === undefined) return this.long.some((premise) => this.isFalse(premise));
    return this.forEachValue(cell, () => this.closes(split));
  }

  /** Whether the clause follows, by splitting on these cells in this order. */
  proves(clause: Expr, split: readonly number[]): boolean {
    if (this.isRefuted) return true;
    this.denial = (clause.op === "or" ? clause.args : [clause])
      .flatMap((way) => partsOf(build.not(way)))
      .map((part) => this.prepared(conjunct(part)));
    const deny = (): boolean => this.denial.every((part) => this.revise(part));
    const holds = this.under(deny, () => this.closes(split));
    this.denial = [];
    if (holds) this.assume(conjunct(clause));
    return holds;
  }

  /** Whether the lemma applies to the cells: fixing any one of them takes its value from all the others. */
  provesPermutation(cells: readonly number[]): boolean {
    if (this.isRefuted) return true;
    const values = new Set(cells.flatMap((cell) => this.left[cell] ?? []));
    const isAlone = (place: number, value: number): boolean =>
      cells.every((other, p) => p === place || this.left[other]?.includes(value) === false);
    if (values.size !== cells.length) return false;
    if (!cells.every((cell, place) => this.forEachValue(cell, (value) => isAlone(place, value)))) return false;
    for (const value of values)
      this.assume(conjunct(build.or(cells.map((cell) => build.member(build.cell(cell), sets.single(value))))));
    return true;
  }
}

/** Throws `Rejection` unless the steps prove every clause of the conclusion. */
export function checkCases(model: Model, { premises, cases = [] }: Implication, conclusion: readonly number[]): void {
  if (conclusion.some((id) => localsOf(model, id).length > 0)) reject("cases cannot deny a local variable");
  const [analysis, clauses] = [new Cases(model, premises), conclusion.flatMap((id) => clausesOf(model, id))];
  const open = new Set(clauses.keys());
  for (const [k, { clause, cells }] of cases.entries()) {
    const isWellFormed =
      cells.every((cell) => cell < model.cells.length) && (clause === undefined || open.delete(clause));
    if (
      !isWellFormed ||
      !(clause === undefined ? analysis.provesPermutation(cells) : analysis.proves(clauses[clause], cells))
    )
      reject(`step ${k + 1} of its proof by cases leaves a case open`);
  }
  if (open.size > 0) reject("its proof by cases leaves out a part of the conclusion");
}
