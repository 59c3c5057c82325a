/** Clauses over bounds, each watched by two of its literals. */
import { grown, type Trail } from "./trail.js";

/** The numbers in a watch: the bound that falsifies the literal, the clause, and another literal of it. */
const WATCH = 4;
/** The logarithm of the most lists for one view. */
const LISTS = 6;

export class Clauses {
  /** A clause is the count of its numbers, and then a view and a bound for each literal. Its place is its name. */
  words: Int32Array = new Int32Array(0);
  length = 0;
  work = 0;
  /** A view has a run of lists, each for a range of bounds, so that a small step does not meet all its watches. */
  private readonly watches: (number[] | undefined)[] = [];
  /** For each view: its first list, the least bound that an event can set, and the logarithm of each range's length. */
  private readonly runs: number[] = [];

  constructor(private readonly trail: Trail) {}

  /** For each new variable in turn. */
  admit(lo: number, hi: number): void {
    const shift = Math.max(0, 32 - Math.clz32(hi - lo) - LISTS);
    for (const least of [lo + 1, 1 - hi]) {
      this.runs.push(this.watches.length, least, shift);
      for (let list = (hi - lo - 1) >> shift; list >= 0; list--) this.watches.push(undefined);
    }
  }

  /** The list of the watches that this bound of a view sets off. */
  private listOf(view: number, least: number): number {
    const { runs } = this;
    return runs[3 * view] + ((least - runs[3 * view + 1]) >> runs[3 * view + 2]);
  }

  /** Views and bounds in turn, of two literals at least, with no view twice. The first two are watched. */
  add(literals: ArrayLike<number>): number {
    const clause = this.length;
    this.length += 1 + literals.length;
    this.words = grown(this.words, this.length);
    this.words[clause] = literals.length;
    this.words.set(literals, clause + 1);
    this.watch(literals[0], literals[1], clause, literals[2], literals[3]);
    this.watch(literals[2], literals[3], clause, literals[0], literals[1]);
    return clause;
  }

  literalsOf(clause: number): Int32Array {
    return this.words.slice(clause + 1, clause + 1 + this.words[clause]);
  }

  /** Drops the clauses from this one on. */
  truncate(end: number): void {
    const { words } = this;
    const lists = new Set<number>();
    for (let clause = end; clause < this.length; clause += 1 + words[clause])
      for (const at of [clause + 1, clause + 3]) lists.add(this.listOf(words[at] ^ 1, 1 - words[at + 1]));
    for (const place of lists) {
      const list = this.watches[place] as number[];
      this.watches[place] = list.filter((_, i) => list[i - (i % WATCH) + 1] < end);
    }
    this.length = end;
  }

  private watch(view: number, least: number, clause: number, otherView: number, otherLeast: number): void {
    const place = this.listOf(view ^ 1, 1 - least);
    const list = this.watches[place];
    if (list) list.push(1 - least, clause, otherView, otherLeast);
    else this.watches[place] = [1 - least, clause, otherView, otherLeast];
  }

  /** Visits the clauses of which an event falsifies a watched literal. Gives one that is false, or -1. */
  propagate(event: number): number {
    const { trail, watches } = this;
    const last = this.listOf(trail.view[event], trail.to[event]);
    for (let place = this.listOf(trail.view[event], trail.from[event] + 1); place <= last; place++) {
      const list = watches[place];
      const conflict = list ? this.visit(list, event) : -1;
      if (conflict >= 0) return conflict;
    }
    return -1;
  }

  private visit(list: number[], event: number): number {
    const { trail, words } = this;
    const { lower } = trail;
    const falsified = trail.view[event] ^ 1;
    const from = trail.from[event];
    const to = trail.to[event];
    let end = list.length;
    let conflict = -1;
    this.work += end >> 3;
    for (let i = 0; i < end && conflict < 0; i += WATCH) {
      if (list[i] <= from || list[i] > to || lower[list[i + 2]] >= list[i + 3]) continue;
      const clause = list[i + 1];
      const own = words[clause + 1] === falsified ? clause + 1 : clause + 3;
      const other = 2 * clause + 4 - own;
      const view = words[other];
      const least = words[other + 1];
      list[i + 2] = view;
      list[i + 3] = least;
      if (lower[view] >= least) continue;
      const last = clause + words[clause];
      let next = clause + 5;
      while (next < last && lower[words[next] ^ 1] > -words[next + 1]) next += 2;
      this.work += 3 + ((next - clause) >> 2);
      if (next < last) {
        words[own] = words[next];
        words[own + 1] = words[next + 1];
        words[next] = falsified;
        words[next + 1] = 1 - list[i];
        this.watch(words[own], words[own + 1], clause, view, least);
        end -= WATCH;
        for (let k = 0; k < WATCH; k++) list[i + k] = list[end + k];
        i -= WATCH;
      } else if (lower[view ^ 1] > -least) conflict = clause;
      else trail.raise(view, least, clause);
    }
    while (list.length > end) list.pop();
    return conflict;
  }

  /** Appends the negations of the clause's literals, but for that on `view`. */
  explain(clause: number, view: number, into: number[]): void {
    const { words } = this;
    for (let at = clause + 1, last = clause + words[clause]; at < last; at += 2)
      if (words[at] !== view) into.push(words[at] ^ 1, 1 - words[at + 1]);
  }
}
