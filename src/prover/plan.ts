/**
 * The removal plan: a maximal set of subjects that are redundant given only what is kept.
 *
 * Candidates are taken greedily, the dearest first. One pass is enough: what is not redundant now will not become so
 * when less is kept. And what rested on a subject that goes can rest on that subject's supports instead.
 */

import type { Deadline } from "../model/deadline.js";
import * as sets from "../model/intset.js";
import type { Shape } from "../model/shape.js";
import { nameOf } from "../model/subject.js";
import { KEPT } from "../proof/format/kept.js";
import type { Context } from "./context.js";
import { EFFORTS } from "./effort.js";
import type { Part, Pool } from "./others/parts.js";
import { Trial } from "./trial.js";

/** Beyond this level, one candidate would take the time of all the others. */
const HIGHEST_LEVEL = 2;
/** Of the time that is left. Most of thousands of candidates need none, and one on which many rest needs much. */
const LEAST_SHARE = 0.02;

/** Roughly what one instance costs over a branch of the search: each cell wakes it, and it then scans the domains. */
function costOfShape({ expr, domains }: Shape): number {
  // A disequation wakes only when a cell is fixed, and removes one value.
  const isDisequation = expr.op === "in" && sets.isSingle(sets.complement(expr.set));
  return domains.length * (isDisequation ? 1 : domains.reduce((total, domain) => total + sets.size(domain), 0));
}

export class Plan {
  /** For each candidate that is removed, its trial against what is kept. */
  readonly removed = new Map<Trial, Trial>();
  private readonly gone = new Set<Part>();
  private readonly lost: Part[] = [];
  private readonly kept: Pool = { has: (part) => !this.gone.has(part), lost: this.lost };
  /** A solver may drop a wrapped constraint, so no plain one rests on it. */
  private readonly surelyKept: Pool = { has: (part) => !part.droppable && !this.gone.has(part), lost: this.lost };
  /** For each part, the removed candidates that have rested on it. */
  private readonly dependents = new Map<Part, Set<Trial>>();
  /** For each candidate that stays, why. */
  readonly keptBecause = new Map<Trial, string>();

  /** For those of them where there is one, the trial whose witness shows it. */
  readonly refutations = new Map<Trial, Trial>();

  constructor(private readonly context: Context) {}

  private cost({ targets }: Trial): number {
    const { shapes, model } = this.context;
    const own = targets.filter(({ instance }) => !model.instances[instance].tie);
    return own.reduce((total, { expr }) => total + costOfShape(shapes.expr(expr).shape), 0);
  }

  /** The trial again, against what stays if `leaving` goes too. */
  private async retry(trial: Trial, leaving: readonly Part[], deadline: Deadline): Promise<Trial> {
    const { parts } = this.context;
    const plain = trial.targets.some(({ instance }) => !parts.of[instance].droppable);
    const others = parts.others(plain ? this.surelyKept : this.kept, leaving);
    const again = new Trial(this.context, trial.subject, others, trial);
    for (const effort of EFFORTS.filter(({ level }) => level <= HIGHEST_LEVEL)) {
      if (!again.hopeful) break;
      await again.search(effort, deadline);
      await again.conclude(deadline);
    }
    return again;
  }

  private whyKept(candidate: Trial, retried: Trial): string {
    if (!retried.witness) return `whether it is redundant given only what is kept is unknown: ${retried.reason}`;
    const lost = [...candidate.uses].filter((part) => !retried.others.has(part));
    const names = [...new Set(lost.map(({ item }) => this.context.model.items[item].name))].join(", ");
    return KEPT.restsOn(
      names,
      lost.some((part) => this.gone.has(part)),
    );
  }

  /** Removes the candidate, or says why not. */
  private async consider(candidate: Trial, deadline: Deadline): Promise<string | undefined> {
    const leaving = this.context.parts.ofSubject(candidate.subject);
    const own = await this.retry(candidate, leaving, deadline);
    if (own.witness) this.refutations.set(candidate, own);
    if (!own.redundant) return this.whyKept(candidate, own);
    const retried = new Map([[candidate, own]]);
    for (const earlier of new Set(leaving.flatMap((part) => [...(this.dependents.get(part) ?? [])]))) {
      const again = await this.retry(this.removed.get(earlier) as Trial, leaving, deadline);
      if (again.witness) this.refutations.set(candidate, again);
      if (!again.redundant) return KEPT.forProofOf(nameOf(this.context.model, earlier.subject));
      retried.set(earlier, again);
    }
    for (const part of leaving) {
      this.gone.add(part);
      this.lost.push(part);
    }
    for (const [removed, trial] of retried) this.record(removed, trial);
    return undefined;
  }

  /** For a model that turns out to have no solution. Says whether there was anything to withdraw. */
  withdraw(): boolean {
    const wasPlanned = this.removed.size > 0;
    for (const table of [this.removed, this.keptBecause, this.refutations]) table.clear();
    return wasPlanned;
  }

  /** Notes what a removal rests on. To be called again whenever its arguments change. */
  record(candidate: Trial, trial: Trial): void {
    this.removed.set(candidate, trial);
    for (const part of trial.uses)
      this.dependents.set(part, (this.dependents.get(part) ?? new Set<Trial>()).add(candidate));
  }

  /** Removes as many of the candidates, all `redundant`, as it can. */
  async extend(candidates: readonly Trial[], deadline: Deadline): Promise<void> {
    const costs = new Map(candidates.map((trial) => [trial, this.cost(trial)]));
    // Of two that cost the same, the later one goes, since it is the likelier copy.
    const order = candidates.toReversed().sort((a, b) => (costs.get(b) as number) - (costs.get(a) as number));
    for (const [i, candidate] of order.entries()) {
      const reason = await this.consider(candidate, deadline.turn(order.length - i, LEAST_SHARE));
      if (reason) this.keptBecause.set(candidate, reason);
    }
  }
}
