/**
 * Rules between two atoms (`x = 1 ↣ y ≠ 2`), and disequations `x ≠ y + c`, on narrow cells.
 *
 * Channels are thousands of such rules, so they are not propagators in the queue: each hangs on the one event that
 * fires it, and a change costs only the rules that it fires.
 */
import type { Atom } from "../model/atom.js";
import * as sets from "../model/intset.js";
import { lowestBit, roomy, smallArray } from "./arrays.js";
import type { Store } from "./store.js";

/** A rule is four integers: the next rule of its list (0 at the end), its owner, and the two below. */
const RULE = 4;
const OWNER = 1;
const TARGET = 2;
/** For an atom, twice its bit plus one for `=`. For a disequation, what turns a bit of the source into one of the target. */
const DETAIL = 3;

export class Implications {
  /** How many rules have changed a domain. */
  fired = 0;
  private rules = smallArray();
  private ruleEnd = RULE;
  /** For each cell, where its lists start in `heads` (0 if it has none): disequations, then `≠` and `=` for each bit. */
  private lists = smallArray();
  private heads = smallArray();
  private headEnd = 1;

  constructor(private readonly store: Store) {}

  /** `dsb(from → to)`, for atoms on different cells that the initial domains do not decide. */
  imply(from: Atom, to: Atom, owner: number): void {
    const detail = ({ cell, value }: Atom, equal: boolean): number => 2 * (value - this.store.base[cell]) + +equal;
    this.add(from.cell, 1 + detail(from, from.equal), owner, to.cell, detail(to, to.equal));
    this.add(to.cell, 1 + detail(to, !to.equal), owner, from.cell, detail(from, !from.equal));
  }

  /** `dsb(x ≠ y + offset)`, for cells that are not fixed initially. */
  differ(x: number, y: number, offset: number, owner: number): void {
    const shift = this.store.base[y] + offset - this.store.base[x];
    if (Math.abs(shift) > 2 ** 29) return;
    this.add(y, 0, owner, x, shift);
    this.add(x, 0, owner, y, -shift);
  }

  private add(cell: number, list: number, owner: number, target: number, detail: number): void {
    this.lists = roomy(this.lists, cell + 1);
    if (this.lists[cell] === 0) {
      this.lists[cell] = this.headEnd;
      this.headEnd += 3 + 2 * (sets.max(this.store.initial[cell]) - this.store.base[cell]);
      this.heads = roomy(this.heads, this.headEnd);
    }
    const head = this.lists[cell] + list;
    const rule = this.ruleEnd;
    this.ruleEnd += RULE;
    this.rules = roomy(this.rules, this.ruleEnd);
    this.rules[rule] = this.heads[head];
    this.rules[rule + OWNER] = owner;
    this.rules[rule + TARGET] = target;
    this.rules[rule + DETAIL] = detail;
    this.heads[head] = rule;
  }

  watches(cell: number): boolean {
    return cell < this.lists.length && this.lists[cell] !== 0;
  }

  /** Fires the rules of `cell ≠ v` for the bits `removed` of the word that starts at bit `start`. */
  onRemoved(cell: number, start: number, removed: number, enabled: Int32Array): boolean {
    const lists = this.lists[cell] + 1 + 2 * start;
    for (let rest = removed; rest !== 0; rest &= rest - 1) {
      const first = this.heads[lists + 2 * lowestBit(rest)];
      if (first !== 0 && !this.fire(first, enabled)) return false;
    }
    return true;
  }

  onFixed(cell: number, bit: number, enabled: Int32Array): boolean {
    const { rules, heads, store } = this;
    for (let rule = heads[this.lists[cell]]; rule !== 0; rule = rules[rule]) {
      const target = rules[rule + TARGET];
      const forbidden = bit + rules[rule + DETAIL];
      store.work++;
      if (forbidden < 0 || forbidden >= store.width[target] << 5 || enabled[rules[rule + OWNER]] === 0) continue;
      if (!this.impose(target, forbidden << 1, rules[rule + OWNER])) return false;
    }
    return this.fire(heads[this.lists[cell] + 2 + 2 * bit], enabled);
  }

  private fire(first: number, enabled: Int32Array): boolean {
    const { rules } = this;
    for (let rule = first; rule !== 0; rule = rules[rule]) {
      const owner = rules[rule + OWNER];
      this.store.work++;
      if (enabled[owner] !== 0 && !this.impose(rules[rule + TARGET], rules[rule + DETAIL], owner)) return false;
    }
    return true;
  }

  private impose(cell: number, detail: number, owner: number): boolean {
    const { store } = this;
    const bit = detail >> 1;
    const address = store.address[cell] + (bit >> 5);
    const word = store.words[address];
    const kept = word & (detail & 1 ? 1 << bit : ~(1 << bit));
    if (kept === word && (store.width[cell] === 1 || (detail & 1) === 0) && kept !== 0) return true;
    store.author = owner;
    if (store.width[cell] > 1) return this.imposeOnWords(cell, detail);
    if (kept === 0) return false;
    this.fired++;
    store.write(address, kept);
    return true;
  }

  private imposeOnWords(cell: number, detail: number): boolean {
    const { store } = this;
    const value = store.base[cell] + (detail >> 1);
    const top = store.top;
    const consistent = detail & 1 ? store.clamp(cell, value, value) : store.remove(cell, value);
    if (store.top !== top) this.fired++;
    return consistent;
  }
}
