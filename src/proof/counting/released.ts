/**
 * The lemma `counting` as release 0.1.0 stated it. Only `check` needs it, for the `sums` in that release's folders.
 * Constraints on sums are added up with any multipliers, and the terms over one cell merge into one function of it.
 */

import { truthSet } from "../../model/atom.js";
import type { DomainOf } from "../../model/bounds.js";
import { bounds } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import { Channel, linkOf } from "../../model/channel.js";
import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, partsOf } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Implication } from "../format/logic.js";

/** A function of a cell with more values is left as it is written. */
const MOST_VALUES = 1024;

/** `constant + Σ tables + Σ weight · term` lies in `range`. A table has an entry for each value of its cell. */
interface Sum {
  readonly tables: Map<number, number[]>;
  readonly terms: [weight: number, term: Expr][];
  readonly range: IntSet;
}

type Summands = readonly (readonly [multiplier: number, sum: Sum])[];

const weighted = (terms: Sum["terms"]): Expr =>
  build.linear(
    terms.map(([weight]) => weight),
    terms.map(([, term]) => term),
  );

/** Reads constraints as sums, given some premises: a Boolean that they link to a value of an integer stands for that. */
class Sums {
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
      const values = sets.values(this.domainOf(cells[0]));
      const table = values.map((value) => evaluate(term, { length: 0, [cells[0]]: value }));
      addTable(sum, cells[0], coefficients[i], table);
    }
    return sum;
  }

  private total(summands: Summands): Sum {
    const total: Sum = { tables: new Map(), terms: [], range: sets.ALL };
    const [ends, terms] = [[0, 0], [] as Sum["terms"]];
    for (const [multiplier, sum] of summands.filter(([multiplier]) => multiplier !== 0)) {
      for (const [cell, table] of sum.tables) addTable(total, cell, multiplier, table);
      for (const [weight, term] of sum.terms) terms.push([build.exact(multiplier * weight), term]);
      for (const [k, end] of (multiplier > 0 ? sum.range : sum.range.toReversed()).entries()) {
        const isBounded = Number.isFinite(end + ends[k]);
        ends[k] = isBounded ? build.exact(ends[k] + build.exact(multiplier * end)) : (2 * k - 1) * Infinity;
      }
    }
    for (const [weight, term] of terms) {
      if (term.op === "cell" && total.tables.has(term.cell))
        addTable(total, term.cell, weight, sets.values(this.domainOf(term.cell)));
      else total.terms.push([weight, term]);
    }
    return { ...total, range: ends };
  }

  /** The places in a cell's table at which the sum misses its range, whatever the other cells are. */
  private impossible({ tables, terms, range }: Sum): string[] {
    const extremes = [...tables.values()].map((table) => [Math.min(...table), Math.max(...table)]);
    const [lo, hi] = bounds(weighted(terms), this.domainOf).map((end, k) =>
      extremes.reduce((sum, own) => (Number.isFinite(sum) ? build.exact(sum + own[k]) : sum), end),
    );
    return [...tables].flatMap(([cell, table], i) =>
      table.flatMap((entry, k) =>
        lo + (entry - extremes[i][0]) > range[1] || hi + (entry - extremes[i][1]) < range[0] ? `${cell} ${k}` : [],
      ),
    );
  }

  /** What each combination says. A value that one of them rules out is left out of all. Throws `Overflow` rather than round. */
  facts(combinations: readonly Summands[]): Expr[] {
    const totals = combinations.map((summands) => this.total(summands));
    const impossible = new Set(totals.flatMap((total) => this.impossible(total)));
    return totals.map(({ tables, terms, range }) => {
      // A table is a line through its first two entries, and a correction for each entry that is off that line.
      for (const [cell, table] of tables) {
        const [x, values] = [build.cell(cell), sets.values(this.domainOf(cell))];
        const slope = Math.trunc((table[1] - table[0]) / (values[1] - values[0])) || 0;
        terms.push([1, build.linear([slope], [build.minus(x, build.constant(values[0]))], table[0])]);
        for (const [k, value] of values.entries()) {
          const off = build.exact(build.exact(table[k] - table[0]) - build.exact(slope * (value - values[0])));
          if (off !== 0 && !impossible.has(`${cell} ${k}`)) terms.push([off, build.member(x, sets.single(value))]);
        }
      }
      return build.member(weighted(terms), range);
    });
  }
}

function addTable({ tables }: Sum, cell: number, weight: number, table: readonly number[]): void {
  const known = tables.get(cell) ?? new Array<number>(table.length).fill(0);
  for (let k = 0; k < table.length; k++)
    if (table[k] !== 0) known[k] = build.exact(known[k] + build.exact(weight * table[k]));
  tables.set(cell, known);
}

export function countingFacts(
  model: Model,
  { premises, sums: combinations = [] }: Pick<Implication, "premises" | "sums">,
  domainOf: DomainOf,
): Expr[] {
  const sums = new Sums(model, combinations.length > 0 ? sets.values(premises) : [], domainOf);
  const summandsOf = (combination: (typeof combinations)[number]): Summands =>
    combination.flatMap(([id, part, multiplier]) => {
      const sum = sets.has(premises, id) && sums.of(partsOf(model.instances[id].expr)[part]);
      return sum ? [[multiplier, sum] as const] : [];
    });
  return build.ifExact(() => sums.facts(combinations.map(summandsOf))) ?? [];
}
