/** Propagation redundancy by brute force: `dsb` from a table of all solutions, tried on every domain that matters. */
import type { Slot, Term } from "./terms.js";

/** For each slot, a bit for each of its values that is left. */
export type Domain = number[];

interface Table {
  readonly scope: readonly number[];
  /** Each solution, with one bit set for each slot of the scope. */
  readonly rows: readonly (readonly number[])[];
}

export class Oracle {
  private readonly tables = new Map<Term, Table>();

  constructor(readonly slots: readonly Slot[]) {}

  get initial(): Domain {
    return this.slots.map((slot) => 2 ** slot.values.length - 1);
  }

  private table(term: Term): Table {
    const known = this.tables.get(term);
    if (known) return known;
    const rows = term.slots
      .reduce<number[][]>((partial, { values }) => partial.flatMap((row) => values.map((_, k) => [...row, k])), [[]])
      .filter((row) => term.value((slot) => slot.values[row[term.slots.indexOf(slot)]]) === 1)
      .map((row) => row.map((k) => 1 << k));
    const table = { scope: term.slots.map((slot) => this.slots.indexOf(slot)), rows };
    this.tables.set(term, table);
    return table;
  }

  /** What `dsb(term)` leaves of each slot of the term. */
  supported(term: Term, domain: Domain): number[] {
    const { scope, rows } = this.table(term);
    const left = scope.map(() => 0);
    for (const row of rows) {
      let k = 0;
      while (k < row.length && domain[scope[k]] & row[k]) k++;
      if (k === row.length) while (k-- > 0) left[k] |= row[k];
    }
    return left;
  }

  prunes(term: Term, domain: Domain): boolean {
    const { scope } = this.table(term);
    return this.supported(term, domain).some((left, k) => left !== domain[scope[k]]);
  }

  /** The greatest fixpoint below `domain`, in place, given that only `pending` may be away from theirs. */
  private propagate(watchers: readonly Term[][], pending: Set<Term>, domain: Domain): boolean {
    for (const term of pending) {
      const left = this.supported(term, domain);
      if (left.includes(0)) return false;
      this.table(term).scope.forEach((slot, k) => {
        if (domain[slot] !== left[k]) for (const watcher of watchers[slot]) pending.add(watcher);
        domain[slot] = left[k];
      });
      pending.delete(term);
    }
    return true;
  }

  /**
   * Whether no fixpoint of `others` is pruned by a target. If one is, so is the greatest fixpoint that agrees with it
   * on the target's slots, so it is enough to try every domain of those.
   */
  redundant(targets: readonly Term[], others: readonly Term[]): boolean {
    const watchers = this.slots.map((slot) => others.filter((term) => term.slots.includes(slot)));
    const root = this.initial;
    if (!this.propagate(watchers, new Set(others), root)) return true;

    const findWitness = (target: Term, domain: Domain, depth: number): boolean => {
      const { scope } = this.table(target);
      if (depth === scope.length) return this.prunes(target, domain);
      const slot = scope[depth];
      for (let subset = domain[slot]; subset > 0; subset = (subset - 1) & domain[slot]) {
        const next = domain.with(slot, subset);
        if (depth === scope.length - 1 && !this.prunes(target, next)) continue;
        const chosen = scope.slice(0, depth + 1).map((s) => next[s]);
        if (!this.propagate(watchers, new Set(watchers[slot]), next)) continue;
        if (chosen.every((mask, k) => next[scope[k]] === mask) && findWitness(target, next, depth + 1)) return true;
      }
      return false;
    };
    return !targets.some((target) => findWitness(target, root, 0));
  }

  /** Whether the term says no more than that two atoms are equivalent (`link`), or speaks of one slot at most. */
  form(term: Term): "link" | "unary" | "other" {
    const { scope, rows } = this.table(term);
    if (scope.length !== 2) return scope.length < 2 ? "unary" : "other";
    const [first, second] = scope.map((slot) => this.initial[slot]);
    const [left, right] = this.supported(term, this.initial);
    const bits = (mask: number): number[] => [1, 2, 4, 8, 16].filter((bit) => bit & mask);
    if (rows.length === bits(left).length * bits(right).length && (left === first || right === second)) return "unary";
    const holds = (a: number, b: number): boolean => rows.some((row) => row[0] === a && row[1] === b);
    const links = (p: number, q: number, same: boolean): boolean =>
      bits(first).every((a) => bits(second).every((b) => holds(a, b) === (((a === p) === (b === q)) === same)));
    return bits(first).some((p) => bits(second).some((q) => links(p, q, true) || links(p, q, false)))
      ? "link"
      : "other";
  }
}
