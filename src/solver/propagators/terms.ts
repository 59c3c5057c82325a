/** The terms of a weighted sum, and those that are not fixed, gathered for one run of a propagator. */
import { highestBit, lowestBit } from "../arrays.js";
import type { Store } from "../store.js";

/** The terms of one sum. Those that are known to be fixed come first, and are not read again. */
export class Terms {
  readonly cells: number[];
  readonly weights: number[];
  /** The address of the trailed number of those. */
  readonly settled: number;
  /** The sum of the first `i` terms, as far as they are fixed. */
  readonly partial: number[];

  constructor(store: Store, cells: readonly number[], weights: readonly number[]) {
    this.cells = [...cells];
    this.weights = [...weights];
    this.settled = store.allocate(1);
    this.partial = [0, ...cells.map(() => 0)];
  }
}

/** One scratch list serves every sum, since no sum runs inside another. */
export class OpenTerms {
  count = 0;
  /** The least and the greatest value of the whole sum, and the value of its fixed terms. */
  least = 0;
  most = 0;
  fixed = 0;
  /** The greatest difference that one term can make. */
  widest = 0;
  cell = new Int32Array(64);
  weight = new Float64Array(64);
  lo = new Float64Array(64);
  hi = new Float64Array(64);

  gather(store: Store, sum: Terms): void {
    const { cells, weights, partial } = sum;
    if (cells.length > this.cell.length) this.grow(2 * cells.length);
    const { words, address, width, base } = store;
    let settled = words[sum.settled];
    let count = 0;
    let least = 0;
    let most = 0;
    let widest = 0;
    store.work += cells.length - settled;
    for (let i = settled; i < cells.length; i++) {
      const cell = cells[i];
      const weight = weights[i];
      const word = words[address[cell]];
      const lo = width[cell] === 1 ? base[cell] + lowestBit(word) : store.min(cell);
      const hi = width[cell] === 1 ? base[cell] + highestBit(word) : store.max(cell);
      if (lo === hi) {
        cells[i] = cells[settled];
        weights[i] = weights[settled];
        cells[settled] = cell;
        weights[settled++] = weight;
        partial[settled] = partial[settled - 1] + weight * lo;
        continue;
      }
      const span = Math.abs(weight) * (hi - lo);
      const low = weight * (weight > 0 ? lo : hi);
      least += low;
      most += low + span;
      if (span > widest) widest = span;
      this.cell[count] = cell;
      this.weight[count] = weight;
      this.lo[count] = lo;
      this.hi[count++] = hi;
    }
    if (settled !== words[sum.settled]) store.write(sum.settled, settled);
    this.count = count;
    this.fixed = partial[settled];
    this.least = least + this.fixed;
    this.most = most + this.fixed;
    this.widest = widest;
  }

  /** Whether the open terms are `w·x - w·y`. */
  isDifference(): boolean {
    return this.count === 2 && this.weight[0] === -this.weight[1];
  }

  /** Whether the sums of any of the terms leave no gap that a range of `width` values could fall into. */
  isDense(store: Store, width: number): boolean {
    for (let i = 0; i < this.count; i++) {
      const holes = this.hi[i] - this.lo[i] + 1 - store.size(this.cell[i]);
      if (Math.abs(this.weight[i]) * (holes + 1) > width) return false;
    }
    return true;
  }

  private grow(length: number): void {
    this.cell = new Int32Array(length);
    this.weight = new Float64Array(length);
    this.lo = new Float64Array(length);
    this.hi = new Float64Array(length);
  }
}
