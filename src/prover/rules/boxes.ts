/** The boxes that steps cite, each stored once. Millions are looked up, so they are hashed and not turned into strings. */
import * as sets from "../../model/intset.js";
import type { SparseBox } from "../../model/nogood.js";

function hashOf(box: SparseBox): number {
  let hash = 0;
  for (const [position, values] of box) {
    hash = Math.imul(hash ^ position, 0x01000193) + 1;
    for (const end of values) hash = Math.imul(hash ^ end, 0x9e3779b1) + (hash >>> 15);
  }
  return hash & 0x3fffffff;
}

const same = (a: SparseBox, b: SparseBox): boolean =>
  a.length === b.length && a.every(([position, values], i) => position === b[i][0] && sets.equal(values, b[i][1]));

export class Boxes {
  readonly list: SparseBox[] = [];
  private readonly byHash = new Map<number, number[]>();

  idOf(box: SparseBox): number {
    const hash = hashOf(box);
    const bucket = this.byHash.get(hash) ?? [];
    for (const id of bucket) if (same(this.list[id], box)) return id;
    this.byHash.set(hash, [...bucket, this.list.length]);
    return this.list.push(box) - 1;
  }
}
