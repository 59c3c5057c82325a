/** The terms of a weighted sum that are not fixed, gathered for one run of a propagator. */
import type { Store } from "../store.js";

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

  gather(store: Store, cells: readonly number[], weights: readonly number[]): void {
    if (cells.length > this.cell.length) this.grow(2 * cells.length);
    let count = 0;
    let least = 0;
    let most = 0;
    let fixed = 0;
    let widest = 0;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      const weight = weights[i];
      const lo = store.min(cell);
      const hi = store.max(cell);
      if (lo === hi) {
        fixed += weight * lo;
        continue;
      }
      least += weight * (weight > 0 ? lo : hi);
      most += weight * (weight > 0 ? hi : lo);
      widest = Math.max(widest, Math.abs(weight) * (hi - lo));
      this.cell[count] = cell;
      this.weight[count] = weight;
      this.lo[count] = lo;
      this.hi[count++] = hi;
    }
    store.work += cells.length;
    this.count = count;
    this.least = least + fixed;
    this.most = most + fixed;
    this.fixed = fixed;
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
