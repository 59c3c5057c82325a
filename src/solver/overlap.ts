/** Set operations between the domains of two cells. On narrow cells they work word by word, and allocate nothing. */
import * as sets from "../model/intset.js";
import { bitsBetween, highestBit, lowestBit, wordOf } from "./arrays.js";
import { merged } from "./ranges.js";

import { MOST_WORDS, Store } from "./store.js";

/** The members of a cell from `start` to `start + 31`, as a word. */
function bitsFrom(store: Store, cell: number, start: number): number {
  const width = store.width[cell];
  if (width === 0) return wordOf(store.domain(cell), start);
  const bit = start - store.base[cell];
  if (bit <= -32 || bit >= width << 5) return 0;
  const k = bit >> 5;
  const low = k >= 0 ? store.words[store.address[cell] + k] >>> bit : 0;
  return low | (k + 1 < width ? (store.words[store.address[cell] + k + 1] << 1) << ~bit : 0);
}

/** The greatest member `v` of `a` (or the least) such that `v + offset` is in `b`; NaN if there is none. */
export function common(store: Store, a: number, b: number, offset: number, greatest: boolean): number {
  const width = store.width[a];
  if (width === 0) {
    if (store.width[b] !== 0) return common(store, b, a, -offset, greatest) - offset;
    const both = sets.intersect(store.domain(a), sets.shift(store.domain(b), -offset));
    return both.at(greatest ? -1 : 0) ?? Number.NaN;
  }
  for (let i = 0; i < width; i++) {
    const k = greatest ? width - 1 - i : i;
    const start = store.base[a] + 32 * k;
    const own = store.words[store.address[a] + k];
    if (i > 0) store.work++;
    const both = own && own & bitsFrom(store, b, start + offset);
    if (both !== 0) return start + (greatest ? highestBit(both) : lowestBit(both));
  }
  return Number.NaN;
}

/** Gathers the values that one cell is to keep. */
export class Keeper {
  private store = new Store();
  private cell = 0;
  private readonly words = new Int32Array(MOST_WORDS);
  private readonly ranges: [number, number][] = [];

  start(store: Store, cell: number): this {
    this.store = store;
    this.cell = cell;
    for (let k = 0; k < store.width[cell]; k++) this.words[k] = 0;
    if (this.ranges.length > 0) this.ranges.length = 0;
    return this;
  }

  addRange(lo: number, hi: number): this {
    const width = this.store.width[this.cell];
    if (width === 0) {
      const last = this.ranges.at(-1);
      if (last?.[1] === lo - 1) last[1] = hi;
      else this.ranges.push([lo, hi]);
      return this;
    }
    const base = this.store.base[this.cell];
    const end = Math.min(width, (hi - base + 1) / 32);
    for (let k = Math.max(0, Math.floor((lo - base) / 32)); k < end; k++) {
      this.words[k] |= bitsBetween(lo - base - 32 * k, hi - base - 32 * k);
    }
    return this;
  }

  /** Adds each `v` such that `v + offset` is in the other cell. */
  addDomain(other: number, offset = 0): this {
    const { store, cell } = this;
    store.work += store.width[cell];
    if (store.width[cell] === 0) {
      const domain = store.domain(other);
      for (let i = 0; i < domain.length; i += 2) this.ranges.push([domain[i] - offset, domain[i + 1] - offset]);
    }
    for (let k = 0; k < store.width[cell]; k++)
      this.words[k] |= bitsFrom(store, other, store.base[cell] + 32 * k + offset);
    return this;
  }

  /** Removes all other values from the cell. */
  apply(): boolean {
    const { store, cell } = this;
    store.work += 2 + 10 * this.ranges.length;
    return store.width[cell] === 0 ? store.restrict(cell, merged(this.ranges)) : store.keepWords(cell, this.words, 0);
  }
}
