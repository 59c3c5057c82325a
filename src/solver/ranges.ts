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

/** With more ranges than this, sorting their ends as plain numbers is several times as fast. */
const FEW_RANGES = 12;

/** The set of the ranges `[lo, hi]`, given in any order. A union does not depend on which start goes with which end. */
export function merged(ranges: [lo: number, hi: number][]): IntSet {
  if (ranges.length <= FEW_RANGES) ranges.sort((a, b) => (a[0] < b[0] ? -1 : +(a[0] > b[0])));
  let [starts, ends]: (number[] | Float64Array)[] = [[], []];
  let [count, isSorted] = [0, true];
  for (let i = 0; i < ranges.length; i++) {
    const range = ranges[i];
    if (range[0] > range[1]) continue;
    isSorted &&= count === 0 || starts[count - 1] <= range[0];
    starts[count] = range[0];
    ends[count++] = range[1];
  }
  if (!isSorted) [starts, ends] = [new Float64Array(starts).sort(), new Float64Array(ends).sort()];
  const result: number[] = [];
  for (let i = 0; i < count; i++) {
    const last = result.length - 1;
    if (last > 0 && starts[i] <= result[last] + 1) result[last] = Math.max(result[last], ends[i] + 0);
    else result.push(starts[i] + 0, ends[i] + 0);
  }
  return result;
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
  return mapRanges(set, (lo, hi) =>
    weight > 0
      ? [ceilDiv(lo - offset, weight), floorDiv(hi - offset, weight)]
      : [ceilDiv(hi - offset, weight), floorDiv(lo - offset, weight)],
  );
}

/** What is left of an allowance of work. */
export interface Allowance {
  left: number;
}

/** The work of making and sorting one range. */
const RANGE_COST = 10;

/** `{ a + weight · b }` for finite sets, or `undefined` if the allowance runs out. */
export function addScaled(a: IntSet, weight: number, b: IntSet, allowance: Allowance): IntSet | undefined {
  const ranges: [number, number][] = [];
  for (let i = 0; i < a.length; i += 2) {
    const bridgesSteps = a[i + 1] - a[i] + 1 >= Math.abs(weight);
    allowance.left -= RANGE_COST * (bridgesSteps ? b.length / 2 : sets.size(b));
    if (allowance.left < 0) return undefined;
    for (let j = 0; j < b.length; j += 2) {
      const [from, to] = [weight * b[j], weight * b[j + 1]];
      if (bridgesSteps) ranges.push([a[i] + Math.min(from, to), a[i + 1] + Math.max(from, to)]);
      else for (let v = b[j]; v <= b[j + 1]; v++) ranges.push([a[i] + weight * v, a[i + 1] + weight * v]);
    }
  }
  return merged(ranges);
}
