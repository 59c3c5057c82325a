/** Immutable sets of integers. Import as `import * as sets from "./intset.js"`. */
import { Fault } from "./errors.js";

/** `[lo0, hi0, lo1, hi1, …]`: ascending ranges that neither overlap nor touch. The ends may be infinite. */
export type IntSet = readonly number[];

export const EMPTY: IntSet = [];
export const ALL: IntSet = [-Infinity, Infinity];
export const BOOLEAN: IntSet = [0, 1];
/** The subsets of {0, 1}, by their bits. Domains of thousands of Booleans compare far faster if they share these. */
export const FLAGS: readonly IntSet[] = [EMPTY, [0, 0], [1, 1], BOOLEAN];

/** Adding zero turns -0 into 0, so that equal sets are equal arrays. */
export const range = (lo: number, hi: number): IntSet => (lo > hi ? EMPTY : [lo + 0, hi + 0]);
export const single = (value: number): IntSet => range(value, value);
export const min = (set: IntSet): number => set[0];
export const max = (set: IntSet): number => set[set.length - 1];
export const isEmpty = (set: IntSet): boolean => set.length === 0;
export const isSingle = (set: IntSet): boolean => set.length === 2 && set[0] === set[1];

export function of(members: Iterable<number>): IntSet {
  const result: number[] = [];
  for (const value of [...members].sort((a, b) => a - b)) append(result, value + 0, value + 0);
  return result;
}

function append(ranges: number[], lo: number, hi: number): void {
  const last = ranges.length - 1;
  if (last > 0 && lo <= ranges[last] + 1) ranges[last] = Math.max(ranges[last], hi);
  else ranges.push(lo, hi);
}

export function size(set: IntSet): number {
  let total = 0;
  for (let i = 0; i < set.length; i += 2) total += set[i + 1] - set[i] + 1;
  return total;
}

export function has(set: IntSet, value: number): boolean {
  for (let i = 0; i < set.length && set[i] <= value; i += 2) if (value <= set[i + 1]) return true;
  return false;
}

/** V8 ends the whole process where an array grows much longer. */
const MOST_LISTED = 2 ** 25;

export function values(set: IntSet): number[] {
  if (size(set) > MOST_LISTED) throw new Fault(`a set of ${size(set)} integers was to be listed`);
  const result: number[] = [];
  for (let i = 0; i < set.length; i += 2) for (let value = set[i]; value <= set[i + 1]; value++) result.push(value);
  return result;
}

/** The member with `index` smaller members. */
export function nth(set: IntSet, index: number): number {
  let rest = index;
  let i = 0;
  for (; rest > set[i + 1] - set[i]; i += 2) rest -= set[i + 1] - set[i] + 1;
  return set[i] + rest;
}

export function intersect(a: IntSet, b: IntSet): IntSet {
  const result: number[] = [];
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    const lo = Math.max(a[i], b[j]);
    const hi = Math.min(a[i + 1], b[j + 1]);
    if (lo <= hi) result.push(lo, hi);
    if (a[i + 1] < b[j + 1]) i += 2;
    else j += 2;
  }
  return result;
}

export function overlaps(a: IntSet, b: IntSet): boolean {
  for (let i = 0, j = 0; i < a.length && j < b.length; ) {
    if (a[i + 1] < b[j]) i += 2;
    else if (b[j + 1] < a[i]) j += 2;
    else return true;
  }
  return false;
}

export function union(a: IntSet, b: IntSet): IntSet {
  const result: number[] = [];
  for (let i = 0, j = 0; i < a.length || j < b.length; ) {
    if (j >= b.length || (i < a.length && a[i] <= b[j])) append(result, a[i++], a[i++]);
    else append(result, b[j++], b[j++]);
  }
  return result;
}

export function complement(set: IntSet): IntSet {
  const result: number[] = [];
  let next = -Infinity;
  for (let i = 0; i < set.length; i += 2) {
    if (set[i] > next) result.push(next, set[i] - 1);
    next = set[i + 1] + 1;
  }
  if (next < Infinity) result.push(next, Infinity);
  return result;
}

export const subtract = (a: IntSet, b: IntSet): IntSet => intersect(a, complement(b));
export const without = (set: IntSet, value: number): IntSet =>
  intersect(set, [-Infinity, value - 1, value + 1, Infinity]);

export function isSubset(a: IntSet, b: IntSet): boolean {
  for (let i = 0, j = 0; i < a.length; i += 2) {
    while (j < b.length && b[j + 1] < a[i]) j += 2;
    if (j >= b.length || b[j] > a[i] || b[j + 1] < a[i + 1]) return false;
  }
  return true;
}

export const equal = (a: IntSet, b: IntSet): boolean =>
  a === b || (a.length === b.length && a.every((end, i) => end === b[i]));
export const shift = (set: IntSet, by: number): IntSet => set.map((end) => end + by);
export const negate = (set: IntSet): IntSet => set.map((end) => 0 - end).reverse();

/** `{1, 3..5}`, or `3..5` for one range. */
export function format(set: IntSet, show: (value: number) => string = String): string {
  const parts: string[] = [];
  for (let i = 0; i < set.length; i += 2) {
    const [lo, hi] = [set[i], set[i + 1]];
    parts.push(lo === hi ? show(lo) : hi === lo + 1 ? `${show(lo)}, ${show(hi)}` : `${show(lo)}..${show(hi)}`);
  }
  return set.length === 2 && set[1] > set[0] + 1 ? parts[0] : `{${parts.join(", ")}}`;
}
