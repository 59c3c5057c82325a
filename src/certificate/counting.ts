import { truthSet } from "../model/atom.js";
import type { DomainOf } from "../model/bounds.js";
import * as build from "../model/build.js";
import { Channel, linkOf } from "../model/channel.js";
import { compile } from "../model/evaluate.js";
import type { Expr } from "../model/expr.js";
import { cellsOf } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";

/**
 * The lemma `counting`: constraints on sums may be added up with any multipliers, and the terms that depend on one cell
 * alone then merge into one function of it. A cell takes exactly one value, so the counts of all its values merge into
 * a constant, and that is why counts add up to the number of variables, and loads to the total weight.
 */

/** A function of a cell with more values is left as it is written. */
const MOST_VALUES = 1024;

/** `constant + Σ tables + Σ weight · term` lies in `range`. A table has an entry for each value of its cell. */
export interface Sum {
  readonly tables: Map<number, number[]>;
  readonly terms: [weight: number, term: Expr][];
  readonly range: IntSet;
}

/** Reads constraints as sums, given some premises: a Boolean that they link to a value of an integer stands for that. */
export class Sums {
  private readonly channel: Channel;

  constructor(
    model: Model,
    premises: readonly number[],
    readonly domainOf: DomainOf,
  ) {
    const isExact = (id: number): boolean | undefined =>
      linkOf(model, id)?.every(({ cell }) => domainOf(cell) === model.cells[cell].domain);
    this.channel = new Channel(model, premises.filter(isExact));
  }

  private unlinked(term: Expr): Expr {
    const isBoolean = (cell: number): boolean => sets.equal(this.domainOf(cell), sets.BOOLEAN);
    return build.substitute(term, (cell) => {
      if (!isBoolean(cell) || this.channel.linked(cell).length === 0) return undefined;
      const atom = this.channel
        .atoms(this.channel.literal({ cell, value: 1, equal: true }))
        .find((a) => !isBoolean(a.cell));
      return atom && build.member(build.cell(atom.cell), truthSet(atom, sets.ALL));
    });
  }

  /** What the formula says of the range of a sum, if it is about one. */
  of(formula: Expr | undefined): Sum | undefined {
    if (formula?.op !== "in" || !["linear", "cell"].includes(formula.args[0].op)) return undefined;
    const [whole] = formula.args;
    const { args, coefficients, constant } =
      whole.op === "linear" ? whole : { args: [whole], coefficients: [1], constant: 0 };
    const range = sets.shift(sets.range(sets.min(formula.set), sets.max(formula.set)), -constant);
    const sum: Sum = { tables: new Map(), terms: [], range };
    for (const [i, term] of args.map((arg) => this.unlinked(arg)).entries()) {
      const cells = cellsOf(term);
      if (term.op === "cell" || cells.length !== 1 || sets.size(this.domainOf(cells[0])) > MOST_VALUES) {
        sum.terms.push([coefficients[i], term]);
        continue;
      }
      const at = compile(term);
      const table = sets.values(this.domainOf(cells[0])).map((value) => at({ length: 0, [cells[0]]: value }));
      addTable(sum, cells[0], coefficients[i], table);
    }
    return sum;
  }

  /** Throws `Overflow` rather than round. */
  combined(summands: readonly (readonly [multiplier: number, sum: Sum])[]): Expr {
    const total: Sum = { tables: new Map(), terms: [], range: sets.ALL };
    const ends = [0, 0];
    for (const [multiplier, { tables, terms, range }] of summands.filter(([multiplier]) => multiplier !== 0)) {
      for (const [cell, table] of tables) addTable(total, cell, multiplier, table);
      for (const [weight, term] of terms) total.terms.push([build.exact(multiplier * weight), term]);
      for (const [k, end] of (multiplier > 0 ? range : range.toReversed()).entries()) {
        const isBounded = Number.isFinite(end + ends[k]);
        ends[k] = isBounded ? build.exact(ends[k] + build.exact(multiplier * end)) : (2 * k - 1) * Infinity;
      }
    }
    // A table is a line through its first two entries, and a correction for each entry that is off that line.
    for (const [cell, table] of total.tables) {
      const [x, values] = [build.cell(cell), sets.values(this.domainOf(cell))];
      const slope = Math.trunc((table[1] - table[0]) / (values[1] - values[0])) || 0;
      total.terms.push([1, build.linear([slope], [build.minus(x, build.constant(values[0]))], table[0])]);
      for (const [k, value] of values.entries()) {
        const off = build.exact(build.exact(table[k] - table[0]) - build.exact(slope * (value - values[0])));
        if (off !== 0) total.terms.push([off, build.member(x, sets.single(value))]);
      }
    }
    const [weights, terms] = [total.terms.map(([weight]) => weight), total.terms.map(([, term]) => term)];
    return build.member(build.linear(weights, terms), sets.range(ends[0], ends[1]));
  }
}

function addTable({ tables }: Sum, cell: number, weight: number, table: readonly number[]): void {
  const known = tables.get(cell);
  tables.set(
    cell,
    table.map((value, k) => build.exact((known?.[k] ?? 0) + build.exact(weight * value))),
  );
}
