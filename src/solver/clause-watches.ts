/**
 * Which clauses a false literal wakes. Beside each clause stand two of its other literals: while one is true, or both
 * are open, it cannot prune. That spares most runs, each of which would fetch the clause from memory.
 */
import type { Store } from "./store.js";

/** A watch is the clause, and two literals: four times the address of a cell, plus the word that makes it false. */
const WATCH = 3;
/** The word of a 0/1 cell that is not fixed. */
const OPEN = 3;

export class ClauseWatches {
  /** By twice the cell, plus the value that falsifies the literal. */
  private readonly lists: (number[] | undefined)[] = [];

  constructor(private readonly store: Store) {}

  /** A clause of three 0/1 cells or more, and the value of each that makes its literal false. */
  add(clause: number, cells: readonly number[], falsifying: readonly number[]): void {
    const literals = cells.map((cell, i) => 4 * this.store.address[cell] + (1 << falsifying[i]));
    for (const [i, cell] of cells.entries()) {
      const key = 2 * cell + falsifying[i];
      while (this.lists.length <= key) this.lists.push(undefined);
      this.lists[key] ??= [];
      this.lists[key].push(clause, literals[(i + 1) % cells.length], literals[(i + 2) % cells.length]);
    }
  }

  /** The clauses that may prune now that the cell has this value. */
  woken(cell: number, value: number): number[] | undefined {
    const key = 2 * cell + value;
    const list = key < this.lists.length ? this.lists[key] : undefined;
    if (list === undefined) return undefined;
    const { words } = this.store;
    this.store.work += list.length >> 3;
    let clauses: number[] | undefined;
    for (let at = 0; at < list.length; at += WATCH) {
      const first = words[list[at + 1] >> 2];
      const second = words[list[at + 2] >> 2];
      if ((first & list[at + 1]) === 0 || (second & list[at + 2]) === 0 || (first & second) === OPEN) continue;
      clauses ??= [];
      clauses.push(list[at]);
    }
    return clauses;
  }
}
