/**
 * The removal plan: a maximal set of subjects that are redundant given only what is kept.
 *
 * Candidates are taken greedily, the dearest first. One pass is enough: what is not redundant now will not become so
 * when less is kept. And what rested on a subject that goes can rest on that subject's supports instead.
 */
import type { Deadline } from "../model/deadline.js";
import * as sets from "../model/intset.js";
import type { Shape } from "../model/shape.js";
import type { Subject } from "../model/subject.js";
import type { Context } from "./context.js";
import { EFFORTS } from "./effort.js";
import type { Part } from "./parts.js";
import { belongsTo } from "./parts.js";
import { Trial } from "./trial.js";

/** The levels above this one only look harder for a witness, which a plan has no use for. */
const HIGHEST_LEVEL = 2;

/** Roughly what one instance costs over a branch of the search: each cell wakes it, and it then scans the domains. */
function costOfShape({ expr, domains }: Shape): number {
  // A disequation wakes only when a cell is fixed, and removes one value.
  const isDisequation = expr.op === "in" && sets.isSingle(sets.complement(expr.set));
  return domains.length * (isDisequation ? 1 : domains.reduce((total, domain) => total + sets.size(domain), 0));
}

export class Plan {
  /** The trials of what is removed. Each rests on kept parts alone. */
  removed: Trial[] = [];
  /** For each candidate that stays, why. */
  readonly keptBecause = new Map<Trial, string>();

  constructor(private readonly context: Context) {}

  private cost({ targets }: Trial): number {
    return targets.reduce((total, { expr }) => total + costOfShape(this.context.shapes.expr(expr).shape), 0);
  }

  /** The trial again, against what stays if `gone` goes. A solver may drop a wrapped constraint, so no plain one rests on it. */
  private async retry(trial: Trial, gone: readonly Subject[], deadline: Deadline): Promise<Trial> {
    const { parts } = this.context;
    const plain = trial.targets.some(({ instance }) => !parts.of[instance].droppable);
    const stays = (part: Part): boolean =>
      !(plain && part.droppable) && !gone.some((subject) => belongsTo(part, subject));
    const again = new Trial(this.context, trial.subject, parts.others(stays), trial);
    for (const effort of EFFORTS.filter(({ level }) => level <= HIGHEST_LEVEL)) {
      if (again.settled) break;
      await again.search(effort, deadline);
      await again.conclude(deadline);
    }
    return again;
  }

  private async consider(candidate: Trial, deadline: Deadline): Promise<string | undefined> {
    const gone = [...this.removed, candidate].map(({ subject }) => subject);
    const own = await this.retry(candidate, gone, deadline);
    if (!own.redundant) {
      if (!own.witness) return `whether it is redundant given only what is kept is unknown: ${own.reason}`;
      const used = candidate.proved.flatMap((argued) => [...(argued?.restsOn ?? [])]);
      const lost = new Set(used.filter((part) => !own.others.present.has(part)));
      const names = [...new Set([...lost].map(({ item }) => this.context.model.items[item].name))].join(", ");
      const dropped = [...lost].every((part) => !gone.some((subject) => belongsTo(part, subject)));
      return `it rests on ${names}, which ${dropped ? "a solver may drop" : "the plan removes"}`;
    }
    const earlier: Trial[] = [];
    for (const trial of this.removed) {
      const again = await this.retry(trial, gone, deadline);
      if (!again.redundant) return `the proof for ${this.context.model.items[trial.subject.item].name} rests on it`;
      earlier.push(again);
    }
    this.removed = [...earlier, own];
    return undefined;
  }

  /** Removes as many of the candidates, all `redundant`, as it can. */
  async extend(candidates: readonly Trial[], deadline: Deadline): Promise<void> {
    const costs = new Map(candidates.map((trial) => [trial, this.cost(trial)]));
    // Of two that cost the same, the later one goes, since it is the likelier copy.
    const order = candidates.toReversed().sort((a, b) => (costs.get(b) as number) - (costs.get(a) as number));
    for (const [i, candidate] of order.entries()) {
      const reason = await this.consider(candidate, deadline.share(Math.min(1, 2 / (order.length - i))));
      if (reason) this.keptBecause.set(candidate, reason);
    }
  }
}
