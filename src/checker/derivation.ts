/** Forward propagation of the channel rules F_◇ and of given rules, and nothing else. */
import type { Atom, Condition } from "../model/atom.js";
import { truthSet } from "../model/atom.js";
import type { Channel } from "../model/channel.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import type { Rule } from "../model/nogood.js";

/** A domain that every fixpoint below the premise lies below. */
export class Derivation {
  failed = false;
  private readonly domains = new Map<number, IntSet>();
  /** The classes of atoms known to hold. The loop of `assume` visits those that are added while it runs. */
  private readonly pending = new Set<number>();
  private readonly done = new Set<number>();

  constructor(
    private readonly model: Model,
    private readonly channel: Channel,
    premise: readonly Condition[],
  ) {
    for (const condition of premise) this.assume(condition);
  }

  domain(cell: number): IntSet {
    return this.domains.get(cell) ?? this.model.cells[cell].domain;
  }

  private holds({ cell, values }: Condition): boolean {
    return sets.isSubset(this.domain(cell), values);
  }

  private learn(atom: Atom): void {
    const literal = this.channel.literal(atom);
    if (!this.done.has(literal)) this.pending.add(literal);
  }

  private narrow(cell: number, values: IntSet): void {
    const before = this.domain(cell);
    if (this.failed || sets.isSubset(before, values)) return;
    const after = sets.intersect(before, values);
    this.domains.set(cell, after);
    this.failed = sets.isEmpty(after);
    for (const value of this.channel.linked(cell)) {
      if (!sets.has(before, value)) continue;
      if (!sets.has(after, value)) this.learn({ cell, value, equal: false });
      else if (sets.isSingle(after)) this.learn({ cell, value, equal: true });
    }
  }

  private assume({ cell, values }: Condition): void {
    this.narrow(cell, values);
    for (const literal of this.pending) {
      this.done.add(literal);
      for (const atom of this.channel.atoms(literal)) this.narrow(atom.cell, truthSet(atom, sets.ALL));
    }
    this.pending.clear();
  }

  /** Without a conclusion, only failure will do. */
  reached(conclusion: Condition | undefined): boolean {
    return this.failed || (conclusion !== undefined && this.holds(conclusion));
  }

  /** Whether the rule changed anything. */
  apply({ premise, conclusion }: Rule): boolean {
    if (this.reached(conclusion) || !premise.every((condition) => this.holds(condition))) return false;
    if (conclusion) this.assume(conclusion);
    else this.failed = true;
    return true;
  }
}

/**
 * Whether the given rules lead from a rule's premise to its conclusion, or to failure. The conclusion's negation is
 * never assumed: that would show a logical consequence, which propagation need not reach.
 */
export function follows(model: Model, channel: Channel, rule: Rule, given: readonly Rule[]): boolean {
  const derivation = new Derivation(model, channel, rule.premise);
  for (let changed = true; changed && !derivation.reached(rule.conclusion); ) {
    changed = false;
    for (const step of given) changed = derivation.apply(step) || changed;
  }
  return derivation.reached(rule.conclusion);
}
