/**
 * Instances as linear rows, which may be added up.
 *
 * A row bounds a weighted sum of functions, each of one **base**: a cell, or a term that is not taken apart. A base has
 * exactly one value. That is why the counts of all values add up to the number of variables, and loads to the total weight.
 */

import { bounds } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import { compile } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, isFormula, partsOf } from "../../model/expr.js";
import { meaning } from "../../model/globals.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { cliquesIn, structuralNumbering } from "./cliques.js";
import { energyOf } from "./energy.js";

/** A function of a base with more values is a base of its own. */
const MOST_VALUES = 1024;
/** The most pairs of a term and a value in the rows of one `alldifferent`. */
const MOST_PAIRS = 100_000;

export interface Base {
  readonly term: Expr;
  readonly domain: IntSet;
}

export interface Column {
  readonly base: Base;
  /** The function's values other than 0. Without a table it is the base itself. */
  readonly table?: readonly (readonly [value: number, result: number])[];
  /** The same for the same function of any base. */
  readonly shape: string;
}

/** `lo ≤ Σ weight · column ≤ hi` */
export interface Row {
  readonly terms: readonly (readonly [weight: number, column: Column])[];
  readonly lo: number;
  readonly hi: number;
  /** It says just what one conjunct of its instance says. */
  readonly isExact?: boolean;
  /** It says that one value is taken at most once. */
  readonly isDistinct?: boolean;
  /** For tasks or rectangles: the fixed part of what they use, which its bound no longer shows. */
  readonly demand?: number;
  /** Further instances that it follows from. */
  readonly needs?: readonly number[];
}

class Rows {
  private readonly numberOf = structuralNumbering();
  private readonly bases = new Map<number, Base>();
  private readonly columns = new Map<number, Column>();
  private readonly rows = new Map<number, Row[]>();

  constructor(private readonly model: Model) {}

  /** Inferred bounds hold only given other items, so they are not used. */
  readonly domainOf = (cell: number): IntSet => {
    const { domain, boundedBy, declared = sets.ALL } = this.model.cells[cell];
    return boundedBy ? declared : domain;
  };

  private baseOf(term: Expr): Base {
    const number = this.numberOf(term);
    if (!this.bases.has(number)) {
      const domain = term.op === "cell" ? this.domainOf(term.cell) : sets.range(...bounds(term, this.domainOf));
      this.bases.set(number, { term, domain });
    }
    return this.bases.get(number) as Base;
  }

  private columnOf(term: Expr): Column {
    const number = this.numberOf(term);
    if (!this.columns.has(number)) this.columns.set(number, this.read(term));
    return this.columns.get(number) as Column;
  }

  private read(term: Expr): Column {
    const tabled = (base: Base, table: [number, number][]): Column => ({ base, table, shape: table.join(" ") });
    const cells = term.op === "cell" || (term.op === "in" && term.args[0].op === "cell") ? [] : cellsOf(term);
    if (cells.length === 1 && sets.size(this.domainOf(cells[0])) <= MOST_VALUES) {
      const [base, at] = [this.baseOf(build.cell(cells[0])), compile(term)];
      const table = sets
        .values(base.domain)
        .map((value): [number, number] => [value, at({ length: 0, [cells[0]]: value })]);
      if (table.every(([, result]) => Number.isSafeInteger(result)))
        return tabled(
          base,
          table.filter(([, result]) => result !== 0),
        );
    }
    const base = term.op === "in" && this.baseOf(term.args[0]);
    if (!base || !(sets.size(base.domain) <= MOST_VALUES)) return { base: this.baseOf(term), shape: "" };
    return tabled(
      base,
      sets.values(sets.intersect(base.domain, term.set)).map((value) => [value, 1]),
    );
  }

  private row(sum: Expr, lo: number, hi: number, more: Partial<Row> = {}): Row {
    const alone = sum.op === "const" ? { args: [], constant: sum.value } : { args: [sum], constant: 0 };
    const { args, coefficients, constant } = sum.op === "linear" ? sum : { ...alone, coefficients: [1] };
    const terms = args.map((arg, i) => [coefficients[i], this.columnOf(arg)] as const);
    const moved = (end: number): number => (Number.isFinite(end) ? build.exact(end - constant) : end);
    return { terms, lo: moved(lo), hi: moved(hi), ...more };
  }

  /** `x != v` is `1 - (x = v)`, so that it counts what the other rows count. */
  private static literal(formula: Expr): Expr {
    const isNegative = formula.op === "not" || (formula.op === "in" && sets.isSingle(sets.complement(formula.set)));
    return isNegative ? build.linear([-1], [build.not(formula)], 1) : formula;
  }

  private distinct(terms: readonly Expr[], except: IntSet, needs?: readonly number[]): Row[] {
    const possible = terms.reduce((all, term) => sets.union(all, this.baseOf(term).domain), sets.EMPTY);
    if (!(sets.size(possible) <= Math.min(MOST_VALUES, MOST_PAIRS / terms.length))) return [];
    return sets.values(sets.subtract(possible, except)).map((value) => {
      const taken = terms.map(
        (term) => [1, this.columnOf({ op: "in", args: [term], set: sets.single(value) })] as const,
      );
      return { terms: taken, lo: -Infinity, hi: 1, isDistinct: true, needs };
    });
  }

  private stated(formula: Expr): Row[] {
    const isExact = true;
    switch (formula.op) {
      case "in": {
        const [term] = formula.args;
        if (formula.set.length > 2) return [this.row(Rows.literal(formula), 1, Infinity, { isExact })];
        // The greatest of some terms is at least each of them.
        const extrema = [term, ...(term.op === "linear" ? term.args : [])].flatMap((part) =>
          part.op === "max" || part.op === "min"
            ? part.args.map((arg) => build.linear(part.op === "max" ? [1, -1] : [-1, 1], [part, arg]))
            : [],
        );
        const own = this.row(term, sets.min(formula.set), sets.max(formula.set), { isExact });
        return [own, ...extrema.map((difference) => this.row(difference, 0, Infinity))];
      }
      case "or":
        return [this.row(build.sum(formula.args.map(Rows.literal)), 1, Infinity, { isExact })];
      case "iff":
        return [this.row(build.minus(formula.args[0], formula.args[1]), 0, 0, { isExact })];
      case "global": {
        const { global, args } = formula;
        if (global.name === "alldifferent") return this.distinct(args, global.except);
        const parts = ["cardinality", "increasing"].includes(global.name) ? partsOf(meaning(global, args)) : [];
        return parts.flatMap((part) => this.stated(part).map((row) => ({ ...row, isExact: false })));
      }
      default:
        return formula.op === "cell" || isFormula(formula)
          ? [this.row(Rows.literal(formula), 1, Infinity, { isExact })]
          : [];
    }
  }

  /** Evidence cites a row by its place in this list, so the order is part of the stored format. */
  of(instance: number): readonly Row[] {
    if (!this.rows.has(instance)) this.rows.set(instance, build.ifExact(() => this.made(instance)) ?? []);
    return this.rows.get(instance) as Row[];
  }

  private made(instance: number): Row[] {
    const { model } = this;
    return [
      ...partsOf(model.instances[instance].expr).flatMap((part) => this.stated(part)),
      ...(cliquesIn(model).get(instance) ?? []).flatMap(({ terms, needs }) => this.distinct(terms, sets.EMPTY, needs)),
      ...energyOf(model, instance, this.domainOf).map(({ used, room, needs }) =>
        this.row(build.minus(used, room), -Infinity, 0, {
          needs,
          demand: used.op === "const" ? used.value : undefined,
        }),
      ),
    ];
  }
}

const rowsIn = memoized((model: Model): Rows => new Rows(model));

/** Each follows from the instance and its own `needs`. */
export const rowsOf = (model: Model, instance: number): readonly Row[] => rowsIn(model).of(instance);

/** One way to violate a conclusion: a row of it lies above its range (1), or below (-1). */
export type Case = readonly [instance: number, row: number, side: 1 | -1];

/** All the ways to violate these instances, unless one of them says more than its rows do. */
export function casesOf(model: Model, conclusion: readonly number[]): Case[] | undefined {
  const cases: Case[] = [];
  for (const id of conclusion) {
    const { expr } = model.instances[id];
    // An `alldifferent` has a row for every value or for none, and those together say all that it does.
    const isAllDifferent = expr.op === "global" && expr.global.name === "alldifferent";
    const exact = [...rowsOf(model, id).entries()].filter(([, row]) => (isAllDifferent ? row.isDistinct : row.isExact));
    if (isAllDifferent ? exact.length === 0 : exact.length !== partsOf(expr).length) return undefined;
    for (const [place, { lo, hi }] of exact) {
      if (hi < Infinity) cases.push([id, place, 1]);
      if (lo > -Infinity) cases.push([id, place, -1]);
    }
  }
  return cases;
}
