/** Arithmetic on whole sets of integers, range by range, so that its cost does not grow with their sizes. */
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";

/** Both are exact: below 2^53, a quotient that is no integer does not round to one. */
export const floorDiv = (a: number, b: number): number => Math.floor(a / b) + 0;
export const ceilDiv = (a: number, b: number): number => Math.ceil(a / b) + 0;

/** The least member that is at least `value`, or infinity. */
export function memberFrom(set: IntSet, value: number): number {
  let lo = 0;
  for (let hi = set.length >> 1; lo < hi; ) {
    const middle = (lo + hi) >> 1;
    if (set[2 * middle + 1] < value) lo = middle + 1;
    else hi = middle;
  }
  return 2 * lo < set.length ? Math.max(set[2 * lo], value) : Infinity;
}

/** Ranges are sorted by counting where their starts span at most so many values for each. */
const DENSE = 12;

/** Gathers ranges in any order. One serves all operations, since none runs inside another. */
class Union {
  private starts = new Float64Array(256);
  private ends = new Float64Array(256);
  /** For each start, from the least: the greatest end, or -Infinity. */
  private reach = new Float64Array(256);
  private count = 0;
  private isSorted = true;

  clear(): this {
    this.count = 0;
    this.isSorted = true;
    return this;
  }

  add(lo: number, hi: number): void {
    const { count } = this;
    if (lo > hi) return;
    if (count > 0 && lo < this.starts[count - 1]) this.isSorted = false;
    else if (count > 0 && lo <= this.ends[count - 1] + 1) {
      this.ends[count - 1] = Math.max(this.ends[count - 1], hi);
      return;
    }
    if (count === this.starts.length) [this.starts, this.ends] = [doubled(this.starts), doubled(this.ends)];
    this.starts[count] = lo;
    this.ends[this.count++] = hi;
  }

  set(): IntSet {
    if (!this.isSorted) this.sort();
    const { starts, ends, count } = this;
    const result: number[] = [];
    for (let i = 0; i < count; i++) {
      const last = result.length - 1;
      if (last > 0 && starts[i] <= result[last] + 1) result[last] = Math.max(result[last], ends[i] + 0);
      else result.push(starts[i] + 0, ends[i] + 0);
    }
    return result;
  }

  private sort(): void {
    const { starts, ends, count } = this;
    let [least, most] = [Infinity, -Infinity];
    for (let i = 0; i < count; i++) {
      least = Math.min(least, starts[i]);
      most = Math.max(most, starts[i]);
    }
    const span = most - least + 1;
    if (!(span <= DENSE * count)) {
      // A union does not depend on which start goes with which end.
      starts.subarray(0, count).sort();
      ends.subarray(0, count).sort();
      return;
    }
    if (span > this.reach.length) this.reach = new Float64Array(2 * span);
    const reach = this.reach.fill(-Infinity, 0, span);
    for (let i = 0; i < count; i++) reach[starts[i] - least] = Math.max(reach[starts[i] - least], ends[i]);
    this.clear();
    for (let at = 0; at < span; at++) this.add(least + at, reach[at]);
  }
}

function doubled(values: Float64Array): Float64Array<ArrayBuffer> {
  const longer = new Float64Array(2 * values.length);
  longer.set(values);
  return longer;
}

const union = new Union();

/** The set of the ranges `[lo, hi]`, given in any order. */
export function merged(ranges: readonly (readonly [lo: number, hi: number])[]): IntSet {
  union.clear();
  for (const range of ranges) union.add(range[0], range[1]);
  return union.set();
}

/** The union of what `image` gives for each range. */
export function mapRanges(set: IntSet, image: (lo: number, hi: number) => [lo: number, hi: number]): IntSet {
  const ranges: [number, number][] = [];
  for (let i = 0; i < set.length; i += 2) ranges.push(image(set[i], set[i + 1]));
  return merged(ranges);
}

/** `{ x | weight · x + offset ∈ set }`, for a weight other than zero. */
export function preimage(set: IntSet, weight: number, offset = 0): IntSet {
  if (weight === 1) return offset === 0 ? set : sets.shift(set, -offset);
  union.clear();
  for (let k = 0; k < set.length; k += 2) {
    const from = weight > 0 ? k : set.length - 1 - k;
    union.add(ceilDiv(set[from] - offset, weight), floorDiv(set[from + Math.sign(weight)] - offset, weight));
  }
  return union.set();
}

/** What is left of an allowance of work. */
export interface Allowance {
  left: number;
}

/** The work of making and sorting one range. */
const RANGE_COST = 10;

/** `{ a + weight · b }` for finite sets, or `undefined` if the allowance runs out. */
export function addScaled(a: IntSet, weight: number, b: IntSet, allowance: Allowance): IntSet | undefined {
  union.clear();
  for (let i = 0; i < a.length; i += 2) {
    const bridgesSteps = a[i + 1] - a[i] + 1 >= Math.abs(weight);
    allowance.left -= RANGE_COST * (bridgesSteps ? b.length / 2 : sets.size(b));
    if (allowance.left < 0) return undefined;
    for (let j = 0; j < b.length; j += 2) {
      const from = Math.min(weight * b[j], weight * b[j + 1]);
      const to = Math.max(weight * b[j], weight * b[j + 1]);
      if (bridgesSteps) union.add(a[i] + from, a[i + 1] + to);
      else for (let step = from; step <= to; step += Math.abs(weight)) union.add(a[i] + step, a[i + 1] + step);
    }
  }
  return union.set();
}
