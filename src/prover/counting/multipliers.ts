/**
 * Farkas multipliers: a sum of rows that no values of the bases reach.
 *
 * Rows of one family share a multiplier, and bases that the families treat alike are one, so the linear program of a
 * roster has a few dozen columns. Where that has no answer, families are split by what their rows touch (colour
 * refinement). Once none splits, sharing loses nothing.
 */

import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Base, Row } from "../../proof/counting/rows.js";
import type { Merged, Remaining } from "../../proof/counting/sum.js";
import { slackOf, sumOf, valueAt } from "../../proof/counting/sum.js";
import type { Meter } from "./simplex.js";
import { maximize } from "./simplex.js";

/** Entries of a tableau: 32 MB. */
const LARGEST_TABLEAU = 4_000_000;
/** The work of gathering one term of a row into its family, of one function at one value, and of filling one entry of the tableau. */
const WORK_PER_TERM = 100;
const WORK_PER_VALUE = 12;
const WORK_PER_ENTRY = 0.2;
const LARGEST_DENOMINATOR = 720;
const NEGLIGIBLE = 1e-10;

export interface Family {
  readonly rows: readonly Row[];
  /** 1 to add up the lower bounds, and -1 for the upper ones. */
  readonly sign: number;
}

/** Bases that are alike, with each family's function of any one of them. */
interface Class {
  readonly bases: readonly Base[];
  readonly functions: readonly (readonly [family: number, merged: Merged])[];
}

export const entriesOf = ({ terms }: Row): number =>
  terms.reduce((total, [, { table }]) => total + (table?.length ?? 1), 0);

export const sidesOf = (rows: readonly Row[]): Family[] =>
  [1, -1].flatMap((sign) => (rows.every(({ lo, hi }) => Number.isFinite(sign > 0 ? lo : hi)) ? { rows, sign } : []));

function classesOf(totals: readonly Map<Base, Merged>[], remaining: Remaining): Class[] {
  const uses = groupBy(
    totals.flatMap((functions, family) => [...functions].map(([base, merged]) => ({ base, family, merged }))),
    ({ base }) => base,
  );
  const alike = groupBy(uses, ([base, own]) => {
    const functions = own.map(({ family, merged }) => `${family} ${merged.slope} ${[...merged.table].sort()}`);
    return `${remaining.get(base) ?? base.domain};${functions.join(";")}`;
  });
  return [...alike.values()].map((members) => ({
    bases: members.map(([base]) => base),
    functions: members[0][1].map(({ family, merged }) => [family, merged]),
  }));
}

/**
 * Maximizes by how much the sum misses, with the least total of multipliers. The columns are the families, and for each
 * class how far its greatest contribution lies above that of its first value.
 */
function solve(
  families: readonly Family[],
  leasts: readonly number[],
  classes: readonly Class[],
  remaining: Remaining,
  meter: Meter,
): number[] | undefined {
  const gains = [...leasts];
  const sparse: [number, number][][] = [families.map(({ rows }, family) => [family, rows.length])];
  for (const { bases, functions } of classes) {
    const domain = remaining.get(bases[0]) ?? bases[0].domain;
    const isTabled = functions.some(([, { table }]) => table.size > 0);
    const ends = [sets.min(domain), sets.max(domain)];
    const [first = 0, ...others] = isTabled ? sets.values(domain) : ends.filter(Number.isFinite);
    if (!meter.affords(WORK_PER_VALUE * others.length * functions.length)) return undefined;
    const entries = (of: (merged: Merged) => number): [number, number][] =>
      functions.map(([family, merged]): [number, number] => [family, of(merged)]).filter(([, entry]) => entry !== 0);
    for (const [family, entry] of entries((merged) => valueAt(merged, first))) gains[family] -= bases.length * entry;
    for (const end of ends) if (!Number.isFinite(end)) sparse.push(entries(({ slope }) => Math.sign(end) * slope));
    const rises = others.map((value) => entries((merged) => valueAt(merged, value) - valueAt(merged, first)));
    const distinct = [...groupBy(rises, String).values()].filter(([rise]) => rise.some(([, entry]) => entry > 0));
    for (const [rise] of distinct) sparse.push([...rise, [gains.length, -1]]);
    if (distinct.length > 0) gains.push(-bases.length);
  }
  const size = sparse.length * gains.length;
  if (size > LARGEST_TABLEAU || !meter.affords(WORK_PER_ENTRY * size)) return undefined;
  const constraints = sparse.map((entries, i) => {
    const row = new Float64Array(gains.length);
    for (const [column, entry] of entries) row[column] = entry;
    return [row, i === 0 ? 1 : 0] as const;
  });
  const x = maximize(gains, constraints, meter);
  const miss = x?.reduce((total, value, j) => total + value * gains[j], 0) ?? 0;
  return miss > NEGLIGIBLE ? x?.slice(0, families.length) : undefined;
}

/** Small integers in the same ratios if there are any, and else a rounding. */
function* wholeMultiples(fractions: readonly number[]): Iterable<number[]> {
  const unit = fractions.reduce((least, value) => (value > NEGLIGIBLE ? Math.min(least, value) : least), Infinity);
  const scaled = (scale: number): number[] => fractions.map((value) => Math.max(0, (scale * value) / unit));
  for (let scale = 1; scale <= LARGEST_DENOMINATOR; scale++) {
    if (!scaled(scale).every((value) => Math.abs(value - Math.round(value)) < 1e-4)) continue;
    yield scaled(scale).map(Math.round);
    break;
  }
  yield scaled(LARGEST_DENOMINATOR ** 2).map(Math.round);
}

/** `groups` are the first families. Throws `Overflow`. */
export function multipliersFor(
  groups: readonly (readonly Row[])[],
  remaining: Remaining,
  meter: Meter,
): [number, Row][] | undefined {
  const terms = groups.flat().reduce((total, row) => total + entriesOf(row), 0);
  for (let present = groups; ; ) {
    if (!meter.affords(WORK_PER_TERM * terms)) return undefined;
    const families = present.flatMap(sidesOf);
    const sums = families.map(({ rows, sign }) => sumOf(rows.map((row) => [sign, row])));
    const classes = classesOf(
      sums.map(({ functions }) => functions),
      remaining,
    );
    const fractions = solve(
      families,
      sums.map(({ least }) => least),
      classes,
      remaining,
      meter,
    );
    for (const multiples of fractions ? wholeMultiples(fractions) : []) {
      const summands = families.flatMap(({ rows, sign }, f) =>
        multiples[f] > 0 ? rows.map((row): [number, Row] => [sign * multiples[f], row]) : [],
      );
      if (slackOf(sumOf(summands), remaining) < 0) return summands;
    }
    const colours = new Map(classes.flatMap(({ bases }, colour) => bases.map((base) => [base, colour])));
    const colourOf = ({ terms: own, lo, hi }: Row): string =>
      `${lo} ${hi} ${own.map(([weight, { base, shape }]) => `${weight} ${colours.get(base)} ${shape}`).sort()}`;
    const split = present.flatMap((rows) => [...groupBy(rows, colourOf).values()]);
    if (split.length === present.length) return undefined;
    present = split;
  }
}
