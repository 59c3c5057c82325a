/** `table` on narrow cells, by the Compact-Table algorithm: the rows that are still possible form a trailed bitset. */
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { bitCount, lowestBit, roomy, smallArray } from "../arrays.js";
import type { Event, Outcome, Priority, Propagator } from "../propagator.js";
import { CHEAP, COSTLY, ENTAILED, FAILED, FIXPOINT, ON_DOMAIN } from "../propagator.js";
import type { Store } from "../store.js";

/** Rows within some initial domains, compiled for every constraint that has those. */
export class Table {
  readonly rowCount: number;
  /** The words in a bitset of rows. */
  readonly width: number;
  /** The bitset of the rows in which column `c` has the value of bit `b` is number `firstSet[c] + b` of `supports`. */
  readonly firstSet: number[] = [0];
  readonly supports: Int32Array;
  /** For each of those bitsets, the word in which a possible row was last found. */
  readonly residues: Int32Array;

  constructor(allRows: readonly (readonly number[])[], domains: readonly IntSet[]) {
    const rows = allRows.filter((row) => row.every((value, c) => sets.has(domains[c], value)));
    this.rowCount = rows.length;
    this.width = Math.max(1, Math.ceil(rows.length / 32));
    for (const [c, domain] of domains.entries())
      this.firstSet.push(this.firstSet[c] + sets.max(domain) - domain[0] + 1);
    this.residues = new Int32Array(this.firstSet[domains.length]);
    this.supports = new Int32Array(this.residues.length * this.width);
    for (const [r, row] of rows.entries()) {
      for (const [c, value] of row.entries()) {
        this.supports[(this.firstSet[c] + value - domains[c][0]) * this.width + (r >> 5)] |= 1 << r;
      }
    }
  }
}

/** The rows of some values of one column. */
let mask = smallArray();

export class CompactTable implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority;
  /** Trailed: the possible rows, the number of their words that are not zero, and whether it has run. */
  private readonly rows: number;
  private readonly limit: number;
  private readonly hasRun: number;
  /** The words that are not zero come first. */
  private readonly order: Int32Array;
  /** For each column, the address of its domain as the last run left it. */
  private readonly seen: number[];

  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    private readonly table: Table,
  ) {
    const { width, rowCount } = table;
    this.priority = width * cells.length <= 64 ? CHEAP : COSTLY;
    this.rows = store.allocate(width + 2);
    this.limit = this.rows + width;
    this.hasRun = this.limit + 1;
    for (let r = 0; r < rowCount; r += 32) store.words[this.rows + (r >> 5)] = -1 >>> Math.max(0, r + 32 - rowCount);
    store.words[this.limit] = Math.ceil(rowCount / 32);
    this.order = Int32Array.from({ length: width }, (_, word) => word);
    this.seen = cells.map((cell) => {
      const seen = store.allocate(store.width[cell]);
      store.words.copyWithin(seen, store.address[cell], store.address[cell] + store.width[cell]);
      return seen;
    });
    mask = roomy(mask, width);
  }

  propagate(): Outcome {
    const { store, cells } = this;
    // The values of the only column that changed keep their supports.
    let only = store.words[this.hasRun] === 0 ? -2 : -1;
    for (let c = 0; c < cells.length; c++) if (this.dropRows(c)) only = only === -1 ? c : -2;
    if (store.words[this.limit] === 0) return FAILED;
    if (store.words[this.hasRun] === 0) store.write(this.hasRun, 1);
    let open = 0;
    for (let c = 0; c < cells.length; c++) {
      if (c !== only && !store.isFixed(cells[c])) this.dropValues(c);
      if (!store.isFixed(cells[c])) open++;
    }
    return open > 1 ? FIXPOINT : ENTAILED;
  }

  /** Drops the rows of the values that the column has lost, and says whether it has lost any. */
  private dropRows(column: number): boolean {
    const { store, order } = this;
    const { words } = store;
    const address = store.address[this.cells[column]];
    const width = store.width[this.cells[column]];
    const seen = this.seen[column];
    let lost = 0;
    for (let k = 0; k < width; k++) lost += bitCount(words[seen + k] & ~words[address + k]);
    if (lost === 0) return false;

    const byLoss = lost < store.size(this.cells[column]);
    let limit = words[this.limit];
    for (let i = 0; i < limit; i++) mask[i] = 0;
    for (let k = 0; k < width; k++) {
      this.addToMask(column, 32 * k, byLoss ? words[seen + k] & ~words[address + k] : words[address + k], limit);
      if (words[seen + k] !== words[address + k]) store.write(seen + k, words[address + k]);
    }
    for (let i = limit - 1; i >= 0; i--) {
      const word = order[i];
      const kept = words[this.rows + word] & (byLoss ? ~mask[i] : mask[i]);
      if (kept === words[this.rows + word]) continue;
      store.write(this.rows + word, kept);
      if (kept !== 0) continue;
      order[i] = order[--limit];
      order[limit] = word;
    }
    if (limit !== words[this.limit]) store.write(this.limit, limit);
    return true;
  }

  private addToMask(column: number, firstBit: number, bits: number, limit: number): void {
    const { supports, width, firstSet } = this.table;
    for (let rest = bits; rest !== 0; rest &= rest - 1) {
      const start = (firstSet[column] + firstBit + lowestBit(rest)) * width;
      for (let i = 0; i < limit; i++) mask[i] |= supports[start + this.order[i]];
      this.store.work += 1 + (limit >> 2);
    }
  }

  private dropValues(column: number): void {
    const { store } = this;
    const { words } = store;
    const cell = this.cells[column];
    for (let k = 0; k < store.width[cell]; k++) {
      const address = store.address[cell] + k;
      const firstSet = this.table.firstSet[column] + 32 * k;
      let kept = words[address];
      store.work += bitCount(kept);
      for (let rest = kept; rest !== 0; rest &= rest - 1) {
        if (!this.isSupported(firstSet + lowestBit(rest))) kept ^= rest & -rest;
      }
      if (kept === words[address]) continue;
      store.write(address, kept);
      store.write(this.seen[column] + k, kept);
    }
  }

  private isSupported(set: number): boolean {
    const { words } = this.store;
    const { supports, residues, width } = this.table;
    if ((words[this.rows + residues[set]] & supports[set * width + residues[set]]) !== 0) return true;
    for (let i = words[this.limit] - 1; i >= 0; i--) {
      const word = this.order[i];
      if ((words[this.rows + word] & supports[set * width + word]) === 0) continue;
      residues[set] = word;
      return true;
    }
    return false;
  }
}
