/** The candidates of a race, the most promising first, and the combinations of them that may win where none does alone. */

import type { Candidate, Change } from "./change.js";
import { combined } from "./change.js";
import { LEAST_GAIN, LEAST_PARTIAL_GAIN } from "./margin.js";
import type { Variant } from "./track.js";

export interface Entry {
  readonly candidate: Candidate;
  /** The candidates that it is made of, where some of them may add nothing. */
  readonly parts?: readonly Candidate[];
  /** The margin of its last run over the best model so far. One that has not run ranks above those that drew. */
  factor: number;
  /** How far that run got, if it was clearly ahead: `Infinity` if it finished. Otherwise `-Infinity`. */
  level: number;
  /** The limit of that run. `Infinity` once a longer one would show no more. */
  seconds: number;
  hasRun: boolean;
}

/** Pairs of candidates that each lost, to be tried when all else is settled. */
const MOST_PAIRS = 10;
/** A candidate with a factor below this is no part of the combination of all. */
const LEAST_HARMLESS = 1 / 1.1;

const descending = (a: number, b: number): number => (a === b ? 0 : a < b ? 1 : -1);

export class Field {
  private entries: Entry[] = [];
  private readonly combinations = new Set<Entry>();

  /** In the order in which to try them at first. */
  constructor(candidates: readonly Candidate[]) {
    for (const candidate of candidates) this.add(candidate, LEAST_GAIN);
  }

  private add(candidate: Candidate, factor: number, parts?: readonly Candidate[]): Entry {
    const entry = { candidate, parts, factor, level: -Infinity, seconds: 0, hasRun: false };
    this.entries.push(entry);
    return entry;
  }

  /** Those that can be added to the `best` variant. */
  ranked(best: Variant): Entry[] {
    return this.entries
      .filter(({ candidate }) => combined(best, candidate))
      .sort((a, b) => descending(a.level, b.level) || descending(a.factor, b.factor));
  }

  untried(best: Variant): Candidate[] {
    return this.ranked(best).flatMap((entry) =>
      entry.hasRun || this.combinations.has(entry) ? [] : [entry.candidate],
    );
  }

  /** For good, with every candidate that has all of these changes. */
  drop(changes: Candidate): void {
    this.entries = this.entries.filter(({ candidate }) => !changes.every((change) => candidate.includes(change)));
  }

  /** Another variant is the best. Each candidate gets a chance beside it, and combinations are made afresh. */
  reopen(): void {
    this.entries = this.entries.filter((entry) => !this.combinations.has(entry));
    this.combinations.clear();
    for (const entry of this.entries) Object.assign(entry, { level: -Infinity, seconds: 0 });
  }

  /** Adds the combination of these, less those that would displace an earlier one. Says whether that is new. */
  private combine(best: Variant, entries: readonly Entry[], factor: number, mayBeIdle: boolean): boolean {
    const parts: Candidate[] = [];
    for (const { candidate } of entries) {
      const all = combined([...new Set([...best, ...parts.flat()])], candidate);
      if (all && parts.flat().every((change) => all.includes(change))) parts.push(candidate);
    }
    const changes: Change[] = [...new Set(parts.flat())];
    const isSame = (other: Candidate): boolean =>
      other.length === changes.length && other.every((change) => changes.includes(change));
    const known = [...this.entries, ...this.combinations].map(({ candidate }) => candidate);
    if (parts.length < 2 || known.some(isSame)) return false;
    const entry = this.add(changes, factor, mayBeIdle ? parts : undefined);
    this.combinations.add(entry);
    return true;
  }

  /**
   * Combines those that are ahead, and the best of each kind that did no harm. With `pairs`, also the best of each kind two
   * by two, even if they lost. Says whether there is anything new.
   */
  addCombinations(best: Variant, pairs: boolean): boolean {
    const singles = this.ranked(best).filter((entry) => entry.hasRun && !this.combinations.has(entry));
    const kindOf = ({ candidate }: Entry): string => candidate[0].kind;
    const ofEachKind = singles.filter((entry) => singles.find((other) => kindOf(other) === kindOf(entry)) === entry);
    const ahead = singles.filter(({ factor }) => factor >= LEAST_PARTIAL_GAIN);
    const harmless = ofEachKind.filter(({ factor }) => factor >= LEAST_HARMLESS);
    const twos = pairs ? ofEachKind.flatMap((second, i) => ofEachKind.slice(0, i).map((first) => [first, second])) : [];
    return [
      this.combine(best, ahead, Infinity, false),
      this.combine(best, harmless, Infinity, true),
      ...twos.slice(0, MOST_PAIRS).map((two) => this.combine(best, two, 0, true)),
    ].some(Boolean);
  }
}
