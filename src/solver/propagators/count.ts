/** The number of true literals lies in a range, or equals a cell: clauses, at-most-one, and the cardinality of a set. */
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Event, Outcome, Priority, Propagator } from "../propagator.js";
import { CHEAP, ENTAILED, FAILED, FIXPOINT, ON_DOMAIN } from "../propagator.js";
import type { Store } from "../store.js";

/** The word of a 0/1 cell that is open, that is 0, and that is 1. */
const OPEN = 3;
const ZERO = 1;
const ONE = 2;

/** `Σ weights · cells ∈ set` as a count, if it is one. */
export function asCount(
  store: Store,
  cells: readonly number[],
  weights: readonly number[],
  set: IntSet,
): Count | undefined {
  if (set.length !== 2 || weights.some((weight) => Math.abs(weight) !== 1)) return undefined;
  const others = [...cells.keys()].filter((i) => !sets.equal(store.initial[cells[i]], sets.BOOLEAN));
  if (cells.length < 3 || others.length > +sets.isSingle(set)) return undefined;
  // With a total, the sum is turned round so that the total has weight -1.
  const sign = others.length === 0 ? 1 : -weights[others[0]];
  const literals = [...cells.keys()].filter((i) => i !== others[0]);
  const truths = literals.map((i) => (sign * weights[i] > 0 ? ONE : ZERO));
  const negative = truths.filter((word) => word === ZERO).length;
  const [lo, hi] = sets.shift(sign > 0 ? set : sets.negate(set), negative);
  const members = literals.map((i) => cells[i]);
  return new Count(store, members, truths, cells[others[0]] ?? -1, lo, hi);
}

class Count implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority = CHEAP;
  readonly cells: readonly number[];
  readonly wakingValues: readonly number[] | undefined;
  readonly isClause: boolean;
  /** The addresses of the trailed numbers of decided literals, and of true ones. */
  private readonly decided: number;
  private readonly trues: number;
  /**
   * The address of the literals, whose order is not trailed: the decided ones come first. Each is four times the address
   * of its cell, plus the word that makes it true. An array for each of many clauses would miss the processor's cache.
   */
  private readonly literals: number;
  private readonly size: number;

  /** The count, less `total` if that is a cell, lies from `lo` to `hi`. */
  constructor(
    private readonly store: Store,
    members: readonly number[],
    truths: readonly number[],
    private readonly total: number,
    private readonly lo: number,
    private readonly hi: number,
  ) {
    this.cells = total < 0 ? members : [...members, total];
    // A true literal never makes a clause prune, nor a false one an at-most-one.
    const waking = total >= 0 ? undefined : hi >= members.length ? false : lo <= 0 ? true : undefined;
    this.wakingValues = waking === undefined ? undefined : truths.map((word) => +((word === ONE) === waking));
    this.isClause = waking !== undefined && (waking ? hi === members.length - 1 : lo === 1);
    this.size = members.length;
    this.decided = store.allocate(2 + this.size);
    this.trues = this.decided + 1;
    this.literals = this.decided + 2;
    for (const [i, cell] of members.entries()) store.words[this.literals + i] = 4 * store.address[cell] + truths[i];
  }

  propagate(): Outcome {
    const { store, literals, size, total } = this;
    this.takeInDecided();
    const decided = store.words[this.decided];
    const least = store.words[this.trues];
    const most = least + size - decided;
    if (total >= 0 && !store.clamp(total, least - this.lo, most - this.lo)) return FAILED;
    const lo = total < 0 ? this.lo : this.lo + store.min(total);
    const hi = total < 0 ? this.hi : this.hi + store.max(total);
    if (hi < least || lo > most) return FAILED;
    if (total < 0 && lo <= least && most <= hi) return ENTAILED;
    if (hi !== least && lo !== most) return FIXPOINT;
    for (let i = decided; i < size; i++) {
      const literal = store.words[literals + i];
      store.write(literal >> 2, (literal & 3) ^ (hi === least ? OPEN : 0));
    }
    return ENTAILED;
  }

  private takeInDecided(): void {
    const { store, literals, size } = this;
    const { words } = store;
    let decided = words[this.decided];
    let trues = words[this.trues];
    store.work += (size - decided) >> 2;
    for (let i = decided; i < size; i++) {
      const literal = words[literals + i];
      const word = words[literal >> 2];
      if (word === OPEN) continue;
      if (word === (literal & 3)) trues++;
      words[literals + i] = words[literals + decided];
      words[literals + decided++] = literal;
    }
    if (decided !== words[this.decided]) store.write(this.decided, decided);
    if (trues !== words[this.trues]) store.write(this.trues, trues);
  }
}
