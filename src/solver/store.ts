/**
 * Domains and propagator state in one array of 32-bit words, with a trail.
 *
 * A **narrow** cell is a bitset of a few words. A **wide** cell is one word that numbers an `IntSet`. No domain is ever
 * empty: an operation that would empty one changes nothing and returns false.
 */
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import { appendRanges, bitCount, bitsBetween, highestBit, lowestBit, roomy, smallArray, wordOf } from "./arrays.js";
import { memberFrom } from "./ranges.js";

/** A trail entry is the address of a word, its value before, its value after, and its author. */
export const ENTRY = 4;
/** The author of a change that no propagator made. */
export const DECISION = -1;

export const MOST_WORDS = 16;

export const isNarrow = (domain: IntSet): boolean =>
  sets.max(domain) - sets.min(domain) < 32 * MOST_WORDS && Math.abs(sets.min(domain)) < 2 ** 29;

export class Store {
  /** Replaced by `allocate`, so a propagator reads it anew in each run. */
  words = smallArray();
  /** For each word, the cell that it belongs to, or -1. */
  cellAt = smallArray(-1);
  /** For each cell: its first word, how many it has (0 if it is wide), and the value of its first bit. */
  address = smallArray();
  width = smallArray();
  base = smallArray();
  readonly initial: IntSet[] = [];
  /** The domains of wide cells, oldest first. Those beyond `versionCount` have been undone. */
  readonly versions: IntSet[] = [];
  versionCount = 0;
  trail = smallArray();
  top = 0;
  author = DECISION;
  /** Effort so far, in units of a few tens of nanoseconds. */
  work = 0;
  private used = 0;

  /** Reserves words, all zero, for state that `write` keeps in step with the domains. */
  allocate(count: number): number {
    this.used += count;
    this.words = roomy(this.words, this.used);
    this.cellAt = roomy(this.cellAt, this.used, -1);
    return this.used - count;
  }

  /** Only while the trail is empty. */
  addCell(domain: IntSet): number {
    const cell = this.initial.push(domain) - 1;
    const width = isNarrow(domain) ? ((sets.max(domain) - domain[0]) >> 5) + 1 : 0;
    const address = this.allocate(Math.max(1, width));
    this.address = roomy(this.address, cell + 1);
    this.width = roomy(this.width, cell + 1);
    this.base = roomy(this.base, cell + 1);
    this.address[cell] = address;
    this.width[cell] = width;
    this.cellAt.fill(cell, address, this.used);
    if (width === 0) this.words[address] = this.version(domain);
    else this.base[cell] = domain[0];
    for (let i = 0; i < width; i++) this.words[address + i] = wordOf(domain, domain[0] + 32 * i);
    return cell;
  }

  write(address: number, word: number): void {
    const top = this.top;
    if (top === this.trail.length) this.trail = roomy(this.trail, top + ENTRY);
    const { trail, words } = this;
    trail[top] = address;
    trail[top + 1] = words[address];
    trail[top + 2] = word;
    trail[top + 3] = this.author;
    words[address] = word;
    this.top = top + ENTRY;
  }

  /** Returns to when `top` and `versionCount` had these values. */
  undo(top: number, versionCount: number): void {
    const { trail, words } = this;
    for (let at = this.top - ENTRY; at >= top; at -= ENTRY) words[trail[at]] = trail[at + 1];
    this.top = top;
    this.versionCount = versionCount;
  }

  /** The values that the trail entry at `at` took from its cell. */
  removedAt(at: number): IntSet {
    const [address, before, after] = this.trail.subarray(at, at + 3);
    const cell = this.cellAt[address];
    if (this.width[cell] === 0) return sets.subtract(this.versions[before], this.versions[after]);
    return appendRanges([], before & ~after, this.base[cell] + 32 * (address - this.address[cell]));
  }

  domain(cell: number): IntSet {
    const address = this.address[cell];
    if (this.width[cell] === 0) return this.versions[this.words[address]];
    if (this.width[cell] === 1 && this.base[cell] === 0 && this.words[address] >>> 2 === 0)
      return sets.FLAGS[this.words[address]];
    const ranges: number[] = [];
    for (let i = 0; i < this.width[cell]; i++) appendRanges(ranges, this.words[address + i], this.base[cell] + 32 * i);
    return ranges;
  }

  min(cell: number): number {
    const address = this.address[cell];
    if (this.width[cell] === 0) return this.versions[this.words[address]][0];
    let at = address;
    while (this.words[at] === 0) at++;
    return this.base[cell] + ((at - address) << 5) + lowestBit(this.words[at]);
  }

  max(cell: number): number {
    const address = this.address[cell];
    if (this.width[cell] === 0) return sets.max(this.versions[this.words[address]]);
    let at = address + this.width[cell] - 1;
    while (this.words[at] === 0) at--;
    return this.base[cell] + ((at - address) << 5) + highestBit(this.words[at]);
  }

  size(cell: number): number {
    const address = this.address[cell];
    const width = this.width[cell];
    if (width === 0) return sets.size(this.versions[this.words[address]]);
    let size = 0;
    for (let i = 0; i < width; i++) size += bitCount(this.words[address + i]);
    return size;
  }

  isFixed(cell: number): boolean {
    if (this.width[cell] !== 1) return this.min(cell) === this.max(cell);
    const word = this.words[this.address[cell]];
    return (word & (word - 1)) === 0;
  }

  has(cell: number, value: number): boolean {
    if (this.width[cell] === 0) return memberFrom(this.domain(cell), value) === value;
    const bit = value - this.base[cell];
    if (bit < 0 || bit >= this.width[cell] << 5) return false;
    return (this.words[this.address[cell] + (bit >> 5)] & (1 << bit)) !== 0;
  }

  meets(cell: number, values: IntSet): boolean {
    if (this.width[cell] === 0) return sets.overlaps(this.domain(cell), values);
    for (let i = 0; i < this.width[cell]; i++) {
      if ((this.words[this.address[cell] + i] & wordOf(values, this.base[cell] + 32 * i)) !== 0) return true;
    }
    return false;
  }

  /** The member after `value`, which is at least the cell's least initial value and below its greatest member. */
  next(cell: number, value: number): number {
    if (this.width[cell] === 0) return memberFrom(this.domain(cell), value + 1);
    const bit = value + 1 - this.base[cell];
    let at = bit >> 5;
    let word = this.words[this.address[cell] + at] & (-1 << bit);
    while (word === 0) word = this.words[this.address[cell] + ++at];
    return this.base[cell] + (at << 5) + lowestBit(word);
  }

  /** Whether a store that began with the same cells has the same domain for this one. */
  agreesWith(other: Store, cell: number): boolean {
    if (this.width[cell] === 0) return sets.equal(this.domain(cell), other.domain(cell));
    const end = this.address[cell] + this.width[cell];
    for (let at = this.address[cell]; at < end; at++) if (this.words[at] !== other.words[at]) return false;
    return true;
  }

  remove(cell: number, value: number): boolean {
    if (!this.has(cell, value)) return true;
    if (this.width[cell] === 0) return this.replace(cell, sets.without(this.domain(cell), value));
    const bit = value - this.base[cell];
    const address = this.address[cell] + (bit >> 5);
    const word = this.words[address] & ~(1 << bit);
    if (word === 0 && this.isFixed(cell)) return false;
    this.write(address, word);
    return true;
  }

  /** Keeps the values from `lo` to `hi`. */
  clamp(cell: number, lo: number, hi: number): boolean {
    const width = this.width[cell];
    const base = this.base[cell];
    if (width === 1) return this.keep(cell, bitsBetween(lo - base, hi - base));
    if (lo <= this.min(cell) && this.max(cell) <= hi) return true;
    if (width === 0) return this.replace(cell, sets.intersect(this.domain(cell), sets.range(lo, hi)));
    for (let i = 0; i < width; i++) MASK[i] = bitsBetween(lo - base - 32 * i, hi - base - 32 * i);
    return this.keepWords(cell, MASK, 0);
  }

  /** Removes the values from `lo` to `hi`. */
  exclude(cell: number, lo: number, hi: number): boolean {
    const width = this.width[cell];
    const base = this.base[cell];
    if (width === 0) return this.restrict(cell, [-Infinity, lo - 1, hi + 1, Infinity]);
    for (let i = 0; i < width; i++) MASK[i] = ~bitsBetween(lo - base - 32 * i, hi - base - 32 * i);
    return this.keepWords(cell, MASK, 0);
  }

  restrict(cell: number, values: IntSet): boolean {
    const width = this.width[cell];
    if (width === 0) {
      const domain = this.domain(cell);
      return sets.isSubset(domain, values) || this.replace(cell, sets.intersect(domain, values));
    }
    for (let i = 0; i < width; i++) MASK[i] = wordOf(values, this.base[cell] + 32 * i);
    return this.keepWords(cell, MASK, 0);
  }

  /** Keeps the bits of `mask` in a cell of one word. */
  keep(cell: number, mask: number): boolean {
    const address = this.address[cell];
    const word = this.words[address];
    if ((word & mask) === 0) return false;
    if ((word & ~mask) !== 0) this.write(address, word & mask);
    return true;
  }

  /** Keeps, in a narrow cell, the bits of the words of `masks` from `start` on. */
  keepWords(cell: number, masks: Int32Array, start: number): boolean {
    const { words } = this;
    const address = this.address[cell];
    const width = this.width[cell];
    let kept = 0;
    for (let i = 0; i < width; i++) kept |= words[address + i] & masks[start + i];
    if (kept === 0) return false;
    for (let i = 0; i < width; i++) {
      if ((words[address + i] & ~masks[start + i]) !== 0)
        this.write(address + i, words[address + i] & masks[start + i]);
    }
    return true;
  }

  private replace(cell: number, domain: IntSet): boolean {
    if (sets.isEmpty(domain)) return false;
    this.work += 8 + domain.length;
    this.write(this.address[cell], this.version(domain));
    return true;
  }

  private version(domain: IntSet): number {
    this.versions[this.versionCount] = domain;
    return this.versionCount++;
  }
}

const MASK = new Int32Array(MOST_WORDS);
