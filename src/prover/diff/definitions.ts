/**
 * Terms for the other model's private cells, over the cells of this one. Any terms are sound, since the inclusion is then
 * proved of them. Most are forced by a definition, an equation or a channel, and the rest are guessed. Where a guess fails on
 * a solution that other values extend, those values give one more choice of terms, and the first choice that fits is taken.
 */

import * as build from "../../model/build.js";
import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, fold, isFormula, partsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { nodesIn } from "../../model/size.js";
import { Numbering } from "../../proof/format/numbering.js";
import type { Facing } from "../../proof/pair/facing.js";
import type { Inclusion } from "../../proof/pair/format.js";
import { connected } from "../../proof/pair/strength.js";
import { storedTerms } from "../../proof/pair/terms.js";
import type { Forced } from "./forced.js";
import { forcedBy } from "./forced.js";

/** In order: each term is over the cells before it. */
export type Choice = ReadonlyMap<number, Expr>;

/** Nodes. A guess that tries a cell's values one by one is at most this long. */
const LONGEST_GUESS = 20_000;

interface Part {
  readonly expr: Expr;
  readonly open: Set<number>;
  forced: readonly Forced[];
}

/** `ite(F, 1, 0)` is `F`, in which form a definition `b <-> F` is recognised as stated. */
function tidied(term: Expr): Expr {
  const [condition, then, otherwise] = term.args;
  if (term.op !== "ite" || then.op !== "const" || otherwise.op !== "const" || !isFormula(condition)) return term;
  return then.value === 1 && otherwise.value === 0 ? condition : term;
}

class Chooser {
  private readonly terms = new Map<number, Expr>();
  private readonly over = new Map<number, Part[]>();
  private readonly stale = new Set<Part>();
  /** The cells of which more has become known since they were last looked at for a good guess. */
  private readonly touched = new Set<number>();

  /** A guess must agree with the `hint`, a valuation that satisfies all that is wanted. */
  constructor(
    private readonly faced: Facing,
    private readonly hint?: readonly number[],
  ) {
    for (const expr of faced.wanted.flatMap((id) => partsOf(faced.model.instances[id].expr))) {
      const part = { expr, open: new Set(cellsOf(expr).filter((cell) => cell >= faced.firstPrivate)), forced: [] };
      if (part.open.size > 0) this.stale.add(part);
      for (const cell of part.open) if (!this.over.get(cell)?.push(part)) this.over.set(cell, [part]);
    }
  }

  private readonly domainOf = (cell: number): sets.IntSet => this.faced.model.cells[cell].domain;
  private readonly partsOver = (cell: number): Part[] => this.over.get(cell) ?? [];
  private readonly casesOf = (cell: number): Forced[] =>
    this.partsOver(cell).flatMap(({ forced }) => forced.filter((one) => one.cell === cell));

  private define(cell: number, term: Expr): void {
    this.terms.set(cell, tidied(term));
    for (const part of this.partsOver(cell)) {
      part.open.delete(cell);
      if (part.open.size > 0) this.stale.add(part);
    }
  }

  private propagate(): void {
    for (const part of this.stale) {
      this.stale.delete(part);
      part.forced = forcedBy(part.expr, (cell) => !part.open.has(cell), this.domainOf);
      for (const { cell, guard, term } of part.forced)
        if (guard === build.TRUE && !this.terms.has(cell)) this.define(cell, term);
      for (const cell of part.open) this.touched.add(cell);
    }
  }

  /** The values for which the cell has no case, as it has for each in a channel. */
  private uncovered(cell: number): sets.IntSet {
    const covered = this.casesOf(cell).flatMap(({ term }) => (term.op === "const" ? term.value : []));
    return sets.subtract(this.domainOf(cell), sets.of(covered));
  }

  /** The least value that the parts allow in which it is the last open cell; over a wide domain, their tightest bound. */
  private fitting(cell: number): Expr {
    const parts = this.partsOver(cell).flatMap(({ expr, open }) => (open.size === 1 ? expr : []));
    const [all, domain] = [build.and(parts), this.domainOf(cell)];
    const isBounded = !this.faced.model.cells[cell].boundedBy;
    const ends = (end: number): Expr[] =>
      parts.flatMap((part) => {
        const [term] = part.args;
        if (part.op !== "in" || part.set.length !== 2) return [];
        const weight =
          term.op === "linear"
            ? term.coefficients[term.args.findIndex((arg) => arg.op === "cell" && arg.cell === cell)]
            : 1;
        const bound = part.set[weight > 0 ? end : 1 - end];
        if (!Number.isFinite(bound)) return [];
        return forcedBy(build.member(term, sets.single(bound)), (other) => other !== cell, this.domainOf).map(
          (one) => one.term,
        );
      });
    if (!isBounded || sets.size(domain) * nodesIn({ expr: all }) > LONGEST_GUESS) {
      const [lower, upper] = [ends(0), ends(1)];
      return lower.length > 0
        ? build.max(lower)
        : upper.length > 0
          ? build.min(upper)
          : build.constant(sets.min(domain));
    }
    const values = sets.values(domain).map(build.constant);
    return values.reduceRight((rest, value) =>
      build.ite(
        build.substitute(all, (id) => (id === cell ? value : undefined)),
        value,
        rest,
      ),
    );
  }

  private guess(cell: number, isChannel: boolean): void {
    const left = isChannel ? this.uncovered(cell) : sets.EMPTY;
    const last = isChannel
      ? build.constant(sets.min(sets.isEmpty(left) ? this.domainOf(cell) : left))
      : this.fitting(cell);
    this.assume(
      cell,
      this.casesOf(cell).reduceRight((rest, one) => build.ite(one.guard, one.term, rest), last),
    );
  }

  private assume(cell: number, term: Expr): void {
    const { hint } = this;
    this.define(cell, !hint || evaluate(term, hint) === hint[cell] ? term : build.constant(hint[cell]));
  }

  /** In `x = sum(j)(j * z[j])`, mostly just one `z[j]` is 1. Says whether the part is such an equation. */
  private guessOneOf({ expr, open }: Part): boolean {
    const [sum] = expr.args;
    if (expr.op !== "in" || !sets.isSingle(expr.set) || sum.op !== "linear") return false;
    const isFlag = (arg: Expr): boolean =>
      arg.op === "cell" && open.has(arg.cell) && sets.equal(this.domainOf(arg.cell), sets.BOOLEAN);
    const weights = sum.coefficients.map((weight, i) => (isFlag(sum.args[i]) ? weight : 0));
    const flags = [...weights.keys()].filter((i) => weights[i] !== 0);
    if (open.size < 2 || new Set(flags.map((i) => weights[i])).size < open.size || flags.length === weights.length)
      return false;
    const rest = build.minus(sum, build.linear(weights, sum.args));
    for (const i of flags)
      this.assume(cellsOf(sum.args[i])[0], build.member(rest, sets.single(expr.set[0] - weights[i])));
    return true;
  }

  choose(): Choice {
    const isOpen = (cell: number): boolean => !this.terms.has(cell);
    const inOrder = [...this.over.keys()].sort((a, b) => a - b);
    for (let next = 0; ; ) {
      this.propagate();
      const touched = [...this.touched].filter(isOpen);
      const channelled = touched.filter(
        (cell) => sets.size(this.uncovered(cell)) <= (sets.size(this.domainOf(cell)) > 2 ? 1 : 0),
      );
      for (const cell of channelled) this.guess(cell, true);
      if (channelled.length > 0) continue;
      this.touched.clear();
      const isAlone = (cell: number): boolean => this.partsOver(cell).every(({ open }) => open.size === 1);
      for (const cell of touched.filter(isAlone)) this.guess(cell, false);
      while (next < inOrder.length && !isOpen(inOrder[next])) next++;
      if (next === inOrder.length) return this.terms;
      const parts = this.partsOver(inOrder[next]).flatMap(({ open }) => [...open].slice(0, 2).flatMap(this.partsOver));
      if (!parts.some((part) => this.guessOneOf(part))) this.guess(inOrder[next], false);
    }
  }
}

export const choiceFor = (faced: Facing, hint?: readonly number[]): Choice => new Chooser(faced, hint).choose();

/** The cells on which the choices differ take, group by group, the terms of the first choice that satisfies the group. */
export function definitionsOf(
  { model, wanted, firstPrivate }: Facing,
  choices: readonly Choice[],
): Pick<Inclusion, "nodes" | "definitions"> {
  const [terms, numbering] = [new Map<number, Expr>(), new Numbering()];
  const isOpen = (cell: number): boolean => cell >= firstPrivate && !terms.has(cell);
  for (const [cell, term] of choices[0]) {
    const isAgreed = choices.slice(1).every((choice) => numbering.of(choice.get(cell) as Expr) === numbering.of(term));
    if (isAgreed && !cellsOf(term).some(isOpen)) terms.set(cell, term);
  }
  const closers = choices.map((choice) => {
    const [closed, done] = [new Map<number, Expr>(), new Map<Expr, Expr>()];
    const close = (expr: Expr): Expr =>
      fold<Expr>(
        expr,
        (node, args) => (node.op === "cell" ? (closed.get(node.cell) ?? node) : build.withArgs(node, args)),
        done,
      );
    for (const [cell, term] of choice) if (isOpen(cell)) closed.set(cell, close(term));
    return close;
  });
  const chosen = connected(model, wanted, isOpen).flatMap((group) => {
    const all = build.and(group.map((id) => model.instances[id].expr));
    const cells = cellsOf(all).filter(isOpen);
    const fits = cells.length > 0 ? closers.map((close) => close(all)) : [];
    return cells.map((cell): [number, Expr] => [
      cell,
      closers.map((close) => close(build.cell(cell))).reduceRight((rest, term, k) => build.ite(fits[k], term, rest)),
    ]);
  });
  const all = [...terms, ...chosen];
  const { nodes, places } = storedTerms(all.map(([, term]) => term));
  return { nodes, definitions: all.map(([cell], i) => [cell, places[i]]) };
}
