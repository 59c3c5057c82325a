/**
 * The removal plan: a maximal set of subjects that are redundant given only what is kept.
 *
 * Candidates are taken greedily, the dearest first. One pass is enough: what is not redundant now will not become so
 * when less is kept. And what rested on a subject that goes can rest on that subject's supports instead.
 */

import { Deadline } from "../host/deadline.js";
import * as sets from "../model/intset.js";
import { memoized } from "../model/memo.js";
import type { Shape } from "../model/shape.js";
import { KEPT } from "../proof/format/kept.js";
import type { Part, Pool } from "./others/parts.js";
import { settle } from "./scheduler.js";
import { Trial } from "./trial.js";

/** Beyond this level, one candidate would take the time of all the others. */
const HIGHEST_LEVEL = 3;

/** Roughly what one instance costs over a branch of the search: each cell wakes it, and it then scans the domains. */
function costOfShape({ expr, domains }: Shape): number {
  // A disequation wakes only when a cell is fixed, and removes one value.
  const isDisequation = expr.op === "in" && sets.isSingle(sets.complement(expr.set));
  return domains.length * (isDisequation ? 1 : domains.reduce((total, domain) => total + sets.size(domain), 0));
}

const costOf = memoized(({ targets, prover: { model, shapes } }: Trial): number => {
  const own = targets.filter(({ instance }) => !model.instances[instance].tie);
  return own.reduce((total, { expr }) => total + costOfShape(shapes.expr(expr).shape), 0);
});

export class Plan {
  /** For each candidate that is removed, its trial against what is kept. */
  readonly removed = new Map<Trial, Trial>();
  private readonly gone = new Set<Part>();
  private readonly lost: Part[] = [];
  private readonly kept: Pool = { has: (part) => !this.gone.has(part), lost: this.lost, isWhole: false };
  /** A solver may drop a wrapped constraint, so no plain one rests on it. */
  private readonly surelyKept: Pool = {
    has: (part) => !part.droppable && !this.gone.has(part),
    lost: this.lost,
    isWhole: false,
  };
  /** For each part, the removed candidates that have rested on it. */
  private readonly dependents = new Map<Part, Set<Trial>>();
  /** For each candidate that stays, why. */
  readonly keptBecause = new Map<Trial, string>();

  /** For those of them where there is one, the trial whose witness shows it. */
  readonly refutations = new Map<Trial, Trial>();

  /** Of two that cost the same, the later one goes first, since it is the likelier copy. */
  dearestFirst(candidates: readonly Trial[]): Trial[] {
    return candidates.toReversed().sort((a, b) => costOf(b) - costOf(a));
  }

  /** The trial again, against what stays if `leaving` goes too. */
  private async retry(trial: Trial, leaving: readonly Part[]): Promise<Trial> {
    const { parts } = trial.prover;
    const plain = trial.targets.some(({ instance }) => !parts.of[instance].droppable);
    const others = parts.others(plain ? this.surelyKept : this.kept, leaving);
    const again = new Trial(trial.prover, trial.subject, others, trial);
    const deadline = Deadline.inForce;
    await settle([{ questions: () => [again], level: 1, lastLevel: HIGHEST_LEVEL }], () => deadline);
    return again;
  }

  private whyKept(candidate: Trial, retried: Trial): string {
    if (!retried.witness)
      return `whether it is redundant given only what is kept is unknown: ${retried.reason ?? "time-out"}`;
    const lost = [...candidate.uses].filter((part) => !retried.others.has(part));
    const names = [...new Set(lost.map(({ item }) => candidate.prover.model.items[item].name))].join(", ");
    return KEPT.restsOn(
      names,
      lost.some((part) => this.gone.has(part)),
    );
  }

  /** Removes the candidate, or says why not. */
  private async tryRemoving(candidate: Trial): Promise<string | undefined> {
    const leaving = candidate.prover.parts.ofSubject(candidate.subject);
    const own = await this.retry(candidate, leaving);
    if (own.witness) this.refutations.set(candidate, own);
    if (!own.redundant) return this.whyKept(candidate, own);
    const retried = new Map([[candidate, own]]);
    // An item that goes takes along those of its conjuncts that had gone before.
    const item = candidate.subject.conjunct === undefined ? candidate.subject.item : -1;
    for (const earlier of new Set(leaving.flatMap((part) => [...(this.dependents.get(part) ?? [])]))) {
      if (!this.removed.has(earlier) || earlier.subject.item === item) continue;
      const again = await this.retry(this.removed.get(earlier) as Trial, leaving);
      if (again.witness) this.refutations.set(candidate, again);
      if (!again.redundant) return KEPT.forProofOf(earlier.name);
      retried.set(earlier, again);
    }
    for (const part of leaving) {
      this.gone.add(part);
      this.lost.push(part);
    }
    for (const table of item < 0 ? [] : [this.removed, this.refutations])
      for (const part of table.keys()) if (part.subject.item === item) table.delete(part);
    for (const [removed, trial] of retried) this.record(removed, trial);
    return undefined;
  }

  /** Lets the proof of a redundant subject need fewer items, whether or not the subject is removed. */
  async economize(candidate: Trial): Promise<void> {
    const removed = this.removed.get(candidate);
    await (removed ?? candidate).economize(() => removed && this.record(candidate, removed));
  }

  /** Notes what a removal rests on. */
  private record(candidate: Trial, trial: Trial): void {
    this.removed.set(candidate, trial);
    for (const part of trial.uses)
      this.dependents.set(part, (this.dependents.get(part) ?? new Set<Trial>()).add(candidate));
  }

  /** Removes a `redundant` candidate if it can. */
  async consider(candidate: Trial): Promise<void> {
    const reason = await this.tryRemoving(candidate);
    if (reason) this.keptBecause.set(candidate, reason);
  }
}
