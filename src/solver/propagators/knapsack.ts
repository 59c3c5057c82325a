/**
 * `dsb(Σ wᵢ·xᵢ ∈ set)` by dynamic programming over partial sums (Trick's knapsack propagator).
 *
 * A forward pass finds the sums that each prefix of the terms can reach, and a backward pass those from which the set
 * can still be reached. The sums are bitsets where they are few, and lists of ranges where they are many.
 */
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { roomy, smallArray, wordOf } from "../arrays.js";
import type { Outcome } from "../propagator.js";
import { FAILED, FIXPOINT, UNDECIDED } from "../propagator.js";
import type { Allowance } from "../ranges.js";
import { addScaled, preimage } from "../ranges.js";
import type { Store } from "../store.js";
import type { OpenTerms } from "./terms.js";

/** Row `i` holds the sums of the first `i` terms, less their least. Two more rows serve the backward pass. */
let rows = smallArray();

/** The work of `filterByBits` when the sum is at most `upper`. */
export function costByBits(store: Store, terms: OpenTerms, upper: number): number {
  let values = 0;
  for (let i = 0; i < terms.count; i++) values += store.size(terms.cell[i]);
  return values * (1 + (upper - terms.least) / 32);
}

export function filterByBits(store: Store, terms: OpenTerms, set: IntSet, upper: number): Outcome {
  const { count, cell, weight, lo, hi } = terms;
  const width = ((upper - terms.least) >> 5) + 1;
  rows = roomy(rows, (count + 2) * width);
  rows.fill(0, 0, count * width);
  rows[0] = 1;
  for (let i = 0; i + 1 < count; i++) {
    for (let value = lo[i]; ; value = store.next(cell[i], value)) {
      const step = weight[i] * (value - (weight[i] > 0 ? lo[i] : hi[i]));
      if (step < 32 * width) addRaised(i * width, (i + 1) * width, width, step | 0);
      if (value === hi[i]) break;
    }
  }
  let wanted = count * width;
  for (let k = 0; k < width; k++) rows[wanted + k] = wordOf(set, terms.least + 32 * k);
  for (let i = count - 1; i >= 0; i--) {
    const before = (2 * count + 1) * width - wanted;
    for (let k = 0; k < width; k++) rows[before + k] = 0;
    for (let value = lo[i]; ; value = store.next(cell[i], value)) {
      const step = weight[i] * (value - (weight[i] > 0 ? lo[i] : hi[i]));
      const supported = step < 32 * width && addLowered(wanted, before, i * width, width, step | 0);
      if (!supported && !store.remove(cell[i], value)) return FAILED;
      if (value === hi[i]) break;
    }
    wanted = before;
  }
  return FIXPOINT;
}

/** Adds to the row `to` the sums of the row `from`, plus `step`. */
function addRaised(from: number, to: number, width: number, step: number): void {
  const words = step >> 5;
  let carry = 0;
  for (let k = 0; k + words < width; k++) {
    rows[to + k + words] |= (rows[from + k] << step) | carry;
    carry = (rows[from + k] >>> 1) >>> ~step;
  }
}

/** Adds to the row `to` those sums of the row `reached` that `step` takes into the row `from`. Says if there are any. */
function addLowered(from: number, to: number, reached: number, width: number, step: number): boolean {
  const words = step >> 5;
  let carry = 0;
  let found = 0;
  for (let k = width - 1 - words; k >= 0; k--) {
    const sums = ((rows[from + k + words] >>> step) | carry) & rows[reached + k];
    carry = (rows[from + k + words] << 1) << ~step;
    rows[to + k] |= sums;
    found |= sums;
  }
  return found !== 0;
}

/** Small weights first: their sums fill the gaps that large weights leave. */
const byWeight = (terms: OpenTerms): number[] =>
  Array.from({ length: terms.count }, (_, i) => i).sort(
    (a, b) => Math.abs(terms.weight[a]) - Math.abs(terms.weight[b]),
  );

/** The sums of each prefix of `order` but the whole, starting from the fixed terms. */
function prefixSums(store: Store, terms: OpenTerms, order: number[], allowance: Allowance): IntSet[] | undefined {
  const sums = [sets.single(terms.fixed)];
  for (const i of order.slice(0, -1)) {
    const longer = addScaled(sums[sums.length - 1], terms.weight[i], store.domain(terms.cell[i]), allowance);
    if (!longer) return undefined;
    sums.push(longer);
  }
  return sums;
}

/** With `prune` false it only looks for a solution: `FIXPOINT` then says that there is one. */
export function filterByRanges(store: Store, terms: OpenTerms, set: IntSet, budget: number, prune: boolean): Outcome {
  const allowance = { left: budget };
  const order = byWeight(terms);
  const sums = prefixSums(store, terms, order, allowance);
  let wanted: IntSet | undefined = sums && sets.intersect(set, [terms.least, terms.most]);
  let outcome: Outcome = UNDECIDED;
  for (let k = order.length - 1; sums && wanted && outcome === UNDECIDED; k--) {
    const [cell, weight] = [terms.cell[order[k]], terms.weight[order[k]]];
    const contributions = addScaled(wanted, -1, sums[k], allowance);
    if (!contributions) break;
    const supported = sets.intersect(store.domain(cell), preimage(contributions, weight));
    if (sets.isEmpty(supported) || (prune && !store.restrict(cell, supported))) outcome = FAILED;
    else if (k === 0 || !prune) outcome = FIXPOINT;
    else {
      const before = addScaled(wanted, -weight, supported, allowance);
      wanted = before && sets.intersect(before, sums[k]);
    }
  }
  store.work += budget - Math.max(0, allowance.left) + 30 * terms.count;
  return outcome;
}
