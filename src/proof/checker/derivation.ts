/**
 * Lemma 8: propagators implement a rule if, from its premise, rules that they implement reach its conclusion or fail.
 * The conclusion's negation is never assumed: that would show a logical consequence, which propagation need not reach.
 */
import type { Atom, Condition } from "../../model/atom.js";
import { truthSet } from "../../model/atom.js";
import type { Channel } from "../../model/channel.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Rule } from "../../model/nogood.js";

/** Told of each narrowing, with the rule that fired or the atom that crossed the channel. The premise has neither. */
export type Observer = (condition: Condition, before: IntSet, cause?: Rule | Atom) => void;

/** A domain that every fixpoint of the channel rules F_◇, and of the rules applied, lies below if it meets the premise. */
export class Derivation {
  private failed = false;
  private readonly domains = new Map<number, IntSet>();
  /** The atoms that have become true and have yet to cross. The loop of `cross` visits those added while it runs. */
  private readonly pending: Atom[] = [];
  private readonly crossed = new Set<number>();

  constructor(
    private readonly model: Model,
    private readonly channel: Channel,
    premise: readonly Condition[],
    private readonly observer?: Observer,
  ) {
    for (const condition of premise) this.narrow(condition);
    this.cross();
  }

  domain(cell: number): IntSet {
    return this.domains.get(cell) ?? this.model.cells[cell].domain;
  }

  private holds({ cell, values }: Condition): boolean {
    return sets.isSubset(this.domain(cell), values);
  }

  private narrow(condition: Condition, cause?: Rule | Atom): void {
    if (this.reached(condition)) return;
    const { cell, values } = condition;
    const [before, after] = [this.domain(cell), sets.intersect(this.domain(cell), values)];
    this.observer?.(condition, before, cause);
    this.domains.set(cell, after);
    this.failed = sets.isEmpty(after);
    for (const value of this.channel.linked(cell)) {
      const equal = sets.has(after, value);
      if (equal ? sets.isSingle(after) : sets.has(before, value)) this.pending.push({ cell, value, equal });
    }
  }

  private cross(): void {
    for (const atom of this.pending) {
      const literal = this.channel.literal(atom);
      if (this.crossed.has(literal)) continue;
      this.crossed.add(literal);
      for (const image of this.channel.atoms(literal))
        this.narrow({ cell: image.cell, values: truthSet(image, sets.ALL) }, atom);
    }
    this.pending.length = 0;
  }

  /** Without a conclusion, only failure will do. */
  reached(conclusion: Condition | undefined): boolean {
    return this.failed || (conclusion !== undefined && this.holds(conclusion));
  }

  /** Whether the rule changed anything. */
  apply(rule: Rule): boolean {
    if (this.reached(rule.conclusion) || !rule.premise.every((condition) => this.holds(condition))) return false;
    if (rule.conclusion) this.narrow(rule.conclusion, rule);
    else this.failed = true;
    this.cross();
    return true;
  }
}

export function follows(
  model: Model,
  channel: Channel,
  rule: Rule,
  given: readonly Rule[],
  observer?: Observer,
): boolean {
  const derivation = new Derivation(model, channel, rule.premise, observer);
  for (let changed = true; changed; ) {
    changed = false;
    for (const step of given) changed = !derivation.reached(rule.conclusion) && (derivation.apply(step) || changed);
  }
  return derivation.reached(rule.conclusion);
}
