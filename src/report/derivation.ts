/** Replays a nogood's steps from one rule's premise, to put them in the order and direction in which a person reads. */
import type { Atom, Condition } from "../model/atom.js";
import { truthSet } from "../model/atom.js";
import type { Channel } from "../model/channel.js";
import { Fault } from "../model/errors.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import type { Rule, SparseBox } from "../model/nogood.js";
import { ruleOf } from "../model/nogood.js";

/** The instance `support` has no solution in `box`. */
export interface Nogood {
  readonly support: number;
  readonly scope: readonly number[];
  readonly box: SparseBox;
}

/** A rule that fired: one of a support's, one of the channel's, or what a variable's conditions imply by themselves. */
export interface Inference extends Rule {
  readonly by: number | "channel" | "same variable";
}

/** The inferences, and no others, by which the nogoods and the channel lead from the premise to the conclusion. */
export function derive(model: Model, channel: Channel, rule: Rule, nogoods: readonly Nogood[]): Inference[] {
  return new Replay(model, channel).run(rule, nogoods);
}

interface Event {
  readonly time: number;
  /** Absent for a condition of the premise. */
  readonly inference?: Inference;
  readonly condition: Condition;
  readonly before: IntSet;
  readonly after: IntSet;
}

class Replay {
  private readonly events: Event[] = [];
  private readonly history = new Map<number, Event[]>();
  private crossed = 0;
  private failure: Event | undefined;

  constructor(
    private readonly model: Model,
    private readonly channel: Channel,
  ) {}

  run({ premise, conclusion }: Rule, nogoods: readonly Nogood[]): Inference[] {
    for (const condition of premise) this.narrow(condition);
    const refuting = nogoods.find(({ box }) => box.length === 0);
    const unspent = new Set(nogoods);
    for (;;) {
      if (this.failure) return this.slice(this.history.get(this.failure.condition.cell) ?? []);
      if (conclusion && this.holds(conclusion)) return this.slice(this.causes(conclusion, Infinity));
      if (refuting) return [{ premise: [], by: refuting.support }];
      // The channel goes first, so that a support is cited only where it is needed.
      if (this.crossed < this.events.length) this.cross(this.events[this.crossed++]);
      else if (!this.fireFirst(unspent)) throw new Fault("a proof's steps do not reach their rule");
    }
  }

  private domain(cell: number): IntSet {
    return this.history.get(cell)?.at(-1)?.after ?? this.model.cells[cell].domain;
  }

  private holds({ cell, values }: Condition): boolean {
    return sets.isSubset(this.domain(cell), values);
  }

  private narrow(condition: Condition, inference?: Inference): boolean {
    if (this.failure || this.holds(condition)) return false;
    const before = this.domain(condition.cell);
    const after = sets.intersect(before, condition.values);
    const event = { time: this.events.length, inference, condition, before, after };
    this.events.push(event);
    if (!this.history.get(condition.cell)?.push(event)) this.history.set(condition.cell, [event]);
    if (sets.isEmpty(after)) this.failure = event;
    return true;
  }

  private cross({ condition: { cell }, before, after }: Event): void {
    const conditionOf = (atom: Atom): Condition => ({
      cell: atom.cell,
      values: truthSet(atom, this.model.cells[atom.cell].domain),
    });
    for (const value of this.channel.linked(cell)) {
      const equal = sets.has(after, value);
      if (equal ? !sets.isSingle(after) : !sets.has(before, value)) continue;
      const atom = { cell, value, equal };
      for (const image of this.channel.atoms(this.channel.literal(atom))) {
        const conclusion = conditionOf(image);
        this.narrow(conclusion, { premise: [conditionOf(atom)], conclusion, by: "channel" });
      }
    }
  }

  /** A nogood is spent once its conclusion holds. Steps come in the order of propagation, so the first left mostly fires. */
  private fireFirst(unspent: Set<Nogood>): boolean {
    for (const nogood of unspent) {
      const { support, scope, box } = nogood;
      const open = box.filter(([position, values]) => !this.holds({ cell: scope[position], values }));
      if (open.length > 1) continue;
      unspent.delete(nogood);
      const rule = ruleOf(box, (open[0] ?? box[box.length - 1])[0], scope);
      if (this.narrow(rule.conclusion as Condition, { ...rule, by: support })) return true;
    }
    return false;
  }

  /** The events before `time` that make a condition hold: one, where one is enough. */
  private causes({ cell, values }: Condition, time: number): Event[] {
    const { domain } = this.model.cells[cell];
    const earlier = (this.history.get(cell) ?? []).filter((event) => event.time < time);
    const enough = earlier.find((event) => sets.isSubset(sets.intersect(event.condition.values, domain), values));
    if (enough) return [enough];
    return earlier.filter(({ before, after }) => !sets.isSubset(sets.subtract(before, after), values));
  }

  private slice(last: readonly Event[]): Inference[] {
    const used = new Set(last);
    for (const { inference, time } of used) {
      for (const condition of inference?.premise ?? [])
        for (const cause of this.causes(condition, time)) used.add(cause);
    }
    return [...used].sort((a, b) => a.time - b.time).flatMap((event) => this.inferencesOf(event));
  }

  /** A link starts from one atom. Where no event says just that, the step to it is spelt out. */
  private inferencesOf({ inference, time }: Event): Inference[] {
    if (inference?.by !== "channel") return inference ? [inference] : [];
    const [atom] = inference.premise;
    const premise = this.causes(atom, time).map(({ condition }) => condition);
    const stated = premise.some(({ cell, values }) =>
      sets.equal(sets.intersect(values, this.model.cells[cell].domain), atom.values),
    );
    return stated ? [inference] : [{ premise, conclusion: atom, by: "same variable" }, inference];
  }
}
