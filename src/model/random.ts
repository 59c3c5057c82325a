import type { IntSet } from "./intset.js";
import * as sets from "./intset.js";
/** Seeded pseudo-random numbers (a Weyl sequence through an integer hash), so that every run repeats. */
export class Random {
  constructor(private state: number) {}

  /** Uniform in 0 .. bound - 1. */
  below(bound: number): number {
    this.state = (this.state + 0x9e3779b9) | 0;
    let z = Math.imul(this.state ^ (this.state >>> 16), 0x21f0aaad);
    z = Math.imul(z ^ (z >>> 15), 0x735a2d97);
    return Math.floor((((z ^ (z >>> 15)) >>> 0) / 2 ** 32) * bound);
  }

  memberOf(values: IntSet): number {
    return sets.nth(values, this.below(sets.size(values)));
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)];
  }

  shuffled<T>(items: readonly T[]): T[] {
    const result = [...items];
    for (let i = result.length - 1; i > 0; i--) {
      const j = this.below(i + 1);
      [result[i], result[j]] = [result[j], result[i]];
    }
    return result;
  }
}
