/** Linear forms over cells, and tests on them, in a normal form so that equal ones are recognised. */
import { Overflow } from "../model/build.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import { preimage } from "./ranges.js";

/** `constant + Σ weights[i] · cells[i]`. The cells ascend, and no weight is zero. */
export interface Form {
  readonly cells: readonly number[];
  readonly weights: readonly number[];
  readonly constant: number;
}

/** `Σ weights[i] · cells[i] ∈ set`. The weights have no common divisor, and the first is positive. */
export interface Test {
  readonly cells: readonly number[];
  readonly weights: readonly number[];
  readonly set: IntSet;
}

/** Propagators add and subtract a few sums of this size, and must stay below 2^53. */
const LARGEST = 2 ** 50;

export const constantForm = (constant: number): Form => ({ cells: [], weights: [], constant });
export const cellForm = (cell: number): Form => ({ cells: [cell], weights: [1], constant: 0 });
export const negation = (test: Test): Test => ({ ...test, set: sets.complement(test.set) });
export const keyOf = ({ cells, weights }: Form | Test): string => `${cells}*${weights}`;

function checked(value: number): number {
  if (Math.abs(value) > LARGEST) throw new Overflow("a term is too large for exact propagation");
  return value;
}

export function combination(coefficients: readonly number[], forms: readonly Form[], offset = 0): Form {
  const weightOf = new Map<number, number>();
  let constant = checked(offset);
  for (const [i, form] of forms.entries()) {
    constant = checked(constant + checked(coefficients[i] * form.constant));
    for (const [j, cell] of form.cells.entries()) {
      weightOf.set(cell, checked((weightOf.get(cell) ?? 0) + checked(coefficients[i] * form.weights[j])));
    }
  }
  const cells = [...weightOf.keys()].filter((cell) => weightOf.get(cell) !== 0).sort((a, b) => a - b);
  return { cells, weights: cells.map((cell) => weightOf.get(cell) as number), constant };
}

/** The least and the greatest value. Throws `Overflow` where a partial sum could be too large. */
export function rangeOf(form: Form | Test, domains: readonly IntSet[]): [lo: number, hi: number] {
  let lo = "constant" in form ? form.constant : 0;
  let [hi, magnitude] = [lo, Math.abs(lo)];
  for (const [i, cell] of form.cells.entries()) {
    const [a, b] = [form.weights[i] * sets.min(domains[cell]), form.weights[i] * sets.max(domains[cell])];
    lo += Math.min(a, b);
    hi += Math.max(a, b);
    magnitude = checked(magnitude + Math.max(Math.abs(a), Math.abs(b)));
  }
  return [lo + 0, hi + 0];
}

const gcd = (a: number, b: number): number => (b === 0 ? Math.abs(a) : gcd(b, a % b));

/** `form ∈ set`. Without cells it is a test of zero. */
export function testOf(form: Form, set: IntSet, domains: readonly IntSet[]): Test {
  const [lo, hi] = rangeOf(form, domains);
  // Ends beyond the form's range become infinite, so that no large number is left to compute with.
  const loose = sets.intersect(set, [lo, hi]).map((end, i) => (end === (i % 2 ? hi : lo) ? (i % 2 ? 1 : -1) / 0 : end));
  const divisor = form.weights.reduce(gcd, 0) * Math.sign(form.weights[0]) || 1;
  return {
    cells: form.cells,
    weights: form.weights.map((weight) => weight / divisor),
    set: preimage(loose, divisor, form.constant),
  };
}
