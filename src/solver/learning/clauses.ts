/** Clauses over bounds, each watched by two of its literals. */
import { grown, type Trail } from "./trail.js";

/** The numbers in a watch: the bound that falsifies the literal, the clause, and another literal of it. */
const WATCH = 4;

export class Clauses {
  /** A clause is the count of its numbers, and then a view and a bound for each literal. Its place is its name. */
  words: Int32Array = new Int32Array(0);
  length = 0;
  work = 0;
  private readonly watches: (number[] | undefined)[] = [];

  constructor(private readonly trail: Trail) {}

  /** Views and bounds in turn, of two literals at least, with no view twice. The first two are watched. */
  add(literals: ArrayLike<number>): number {
    const clause = this.length;
    this.length += 1 + literals.length;
    this.words = grown(this.words, this.length);
    this.words[clause] = literals.length;
    this.words.set(literals, clause + 1);
    while (this.watches.length < 2 * this.trail.variables) this.watches.push(undefined);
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
    const views = new Set<number>();
    for (let at = end; at < this.length; at += 1 + words[at]) views.add(words[at + 1] ^ 1).add(words[at + 3] ^ 1);
    for (const view of views) {
      const list = this.watches[view] as number[];
      this.watches[view] = list.filter((_, i) => list[i - (i % WATCH) + 1] < end);
    }
    this.length = end;
  }

  private watch(view: number, least: number, clause: number, otherView: number, otherLeast: number): void {
    const list = this.watches[view ^ 1];
    if (list) list.push(1 - least, clause, otherView, otherLeast);
    else this.watches[view ^ 1] = [1 - least, clause, otherView, otherLeast];
  }

  /** Visits the clauses of which an event falsifies a watched literal. Gives one that is false, or -1. */
  propagate(event: number): number {
    const { trail, words } = this;
    const { lower } = trail;
    const falsified = trail.view[event] ^ 1;
    const list = this.watches[falsified ^ 1];
    if (!list) return -1;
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
