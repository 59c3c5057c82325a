/** From a conflict to a clause that prevents it, cut at the first point through which the last level's events all pass. */
import type { Clauses } from "./clauses.js";
import type { Sums } from "./sums.js";
import { GIVEN, grown, type Trail } from "./trail.js";

/** How far back the reasons are followed to show that the other literals imply one. */
const DEEPEST = 6;
/** Terms. A longer sum is seldom implied, and dear to explain. */
const LONGEST_SUM = 16;

export interface Learnt {
  /** Views and bounds in turn. The first literal is the one to assert, and the second is from `level`. */
  readonly literals: number[];
  readonly level: number;
  /** The number of levels among its literals. The fewer, the more useful it tends to be. */
  readonly levels: number;
}

export class Analysis {
  work = 0;
  /** The events at the root on which a learnt clause rests. Clauses leave those out. */
  private readonly roots = new Set<number>();
  /** For each event: the analysis that last met it, and the bound that it then needed. */
  private met: Int32Array = new Int32Array(0);
  private needed: Int32Array = new Int32Array(0);
  /** For each event: the last analysis that found it implied by its clause, negated if it found it not to be. */
  private implied: Int32Array = new Int32Array(0);
  private stamp = 0;

  constructor(
    private readonly trail: Trail,
    private readonly clauses: Clauses,
    private readonly sums: Sums,
    /** Told each literal that takes part. */
    private readonly involve: (view: number, least: number) => void,
  ) {}

  private reasonFor(event: number, least: number): number[] {
    const { trail } = this;
    const literals: number[] = [];
    if (trail.reason[event] >= 0) this.clauses.explain(trail.reason[event], trail.view[event], literals);
    else this.sums.explain(event, least, literals);
    this.work += 8 + literals.length;
    return literals;
  }

  /** `conflict` holds true literals that cannot all be, of which one is from the last level. */
  learn(conflict: readonly number[]): Learnt {
    const { trail } = this;
    this.met = grown(this.met, trail.length);
    this.needed = grown(this.needed, trail.length);
    this.implied = grown(this.implied, trail.length);
    const { met, needed } = this;
    const stamp = ++this.stamp;
    const start = trail.starts[trail.starts.length - 1];
    const earlier: number[] = [];
    let [open, event] = [0, trail.length];
    for (let literals = conflict; ; literals = this.reasonFor(event, needed[event])) {
      for (let i = 0; i < literals.length; i += 2) {
        const cause = trail.eventOf(literals[i], literals[i + 1]);
        if (cause < 0) continue;
        if (trail.level[cause] === 0) this.roots.add(cause);
        else if (met[cause] === stamp) needed[cause] = Math.max(needed[cause], literals[i + 1]);
        else {
          met[cause] = stamp;
          needed[cause] = literals[i + 1];
          this.involve(literals[i], literals[i + 1]);
          if (cause >= start) open++;
          else earlier.push(cause);
        }
      }
      do event--;
      while (met[event] !== stamp);
      if (--open === 0) break;
    }
    return this.clauseOf([event, ...earlier.sort((a, b) => b - a)]);
  }

  /** The events descend. */
  private clauseOf(events: readonly number[]): Learnt {
    const { trail, needed, met } = this;
    const views = new Set<number>();
    // Of two bounds on one view, the later says it all.
    for (const event of events) if (views.size === views.add(trail.view[event]).size) met[event] = 0;
    const kept = events.filter((event, i) => i === 0 || (met[event] !== 0 && !this.follows(event, needed[event], 0)));
    const literals: number[] = [];
    for (const event of kept) literals.push(trail.view[event] ^ 1, 1 - needed[event]);
    this.work += 10 * events.length;
    const levels = new Set(kept.map((event) => trail.level[event])).size;
    return { literals, level: kept.length > 1 ? trail.level[kept[1]] : 0, levels };
  }

  /** Whether the clause's earlier literals imply that the event's view reaches `least`. */
  private follows(event: number, least: number, depth: number): boolean {
    const { trail, met, needed, implied, stamp } = this;
    if (trail.reason[event] === GIVEN || depth > DEEPEST) return false;
    if (trail.reason[event] < GIVEN && this.sums.lengthOf(event) > LONGEST_SUM) return false;
    const literals = this.reasonFor(event, least);
    for (let i = 0; i < literals.length; i += 2) {
      const cause = trail.eventOf(literals[i], literals[i + 1]);
      if (cause < 0 || (met[cause] === stamp && needed[cause] >= literals[i + 1])) continue;
      if (trail.level[cause] === 0) this.roots.add(cause);
      else {
        if (Math.abs(implied[cause]) !== stamp)
          implied[cause] = this.follows(cause, trail.to[cause], depth + 1) ? stamp : -stamp;
        if (implied[cause] < 0) return false;
      }
    }
    return true;
  }

  /** The variables of the facts on which this conflict at the root, and all that was learnt since the last call, rest. */
  facts(conflict: readonly number[]): number[] {
    const { trail, roots } = this;
    const note = (literals: readonly number[]): void => {
      for (let i = 0; i < literals.length; i += 2) roots.add(trail.eventOf(literals[i], literals[i + 1]));
    };
    note(conflict);
    const variables: number[] = [];
    for (const event of roots) {
      if (event < 0) continue;
      if (trail.reason[event] === GIVEN) variables.push(trail.view[event] >> 1);
      else note(this.reasonFor(event, trail.to[event]));
    }
    this.forget();
    return variables;
  }

  forget(): void {
    this.roots.clear();
  }
}
