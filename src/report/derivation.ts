/** Watches the checker's replay of one rule, and keeps the inferences that a person needs to read. */

import type { Condition } from "../model/atom.js";
import { truthSet } from "../model/atom.js";
import type { Channel } from "../model/channel.js";
import { Fault } from "../model/errors.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import type { Rule, SparseBox } from "../model/nogood.js";
import { directions, ruleOf } from "../model/nogood.js";
import type { Observer } from "../proof/checker/derivation.js";
import { follows } from "../proof/checker/derivation.js";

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

interface Event {
  readonly time: number;
  /** Absent for a condition of the premise. */
  readonly inference?: Inference;
  readonly condition: Condition;
  readonly removed: IntSet;
}

/** The inferences, and no others, by which the nogoods and the channel lead from the premise to the conclusion. */
export function derive(model: Model, channel: Channel, rule: Rule, nogoods: readonly Nogood[]): Inference[] {
  const history = new Map<number, Event[]>();
  const within = (cell: number, values: IntSet): IntSet => sets.intersect(values, model.cells[cell].domain);

  /** The events before `time` that make a condition hold: one, where one is enough. */
  const causes = ({ cell, values }: Condition, time: number): Event[] => {
    const earlier = (history.get(cell) ?? []).filter((event) => event.time < time);
    const enough = earlier.find((event) => sets.isSubset(within(cell, event.condition.values), values));
    return enough ? [enough] : earlier.filter(({ removed }) => !sets.isSubset(removed, values));
  };

  const { conclusion } = rule;
  let last: Event[] | undefined =
    conclusion && sets.isSubset(model.cells[conclusion.cell].domain, conclusion.values) ? [] : undefined;
  let time = 0;
  const observe: Observer = ({ cell, values }, before, cause) => {
    if (last) return;
    const condition = { cell, values: within(cell, values) };
    const crossed = cause &&
      "cell" in cause && { cell: cause.cell, values: within(cause.cell, truthSet(cause, sets.ALL)) };
    const inference = crossed
      ? { premise: [crossed], conclusion: condition, by: "channel" as const }
      : (cause as Inference | undefined);
    const events = history.get(cell) ?? [];
    history.set(cell, events);
    events.push({ time: time++, inference, condition, removed: sets.subtract(before, values) });
    const after = sets.intersect(before, values);
    if (sets.isEmpty(after)) last = events;
    else if (conclusion?.cell === cell && sets.isSubset(after, conclusion.values)) last = causes(conclusion, time);
  };
  const given = nogoods.flatMap(({ support, scope, box }) =>
    directions(box)
      .reverse()
      .map((position): Inference => ({ ...ruleOf(box, position, scope), by: support })),
  );
  if (!follows(model, channel, rule, given, observe)) throw new Fault("a proof's steps do not reach their rule");
  if (!last) return given.filter((inference) => !inference.conclusion).slice(0, 1);

  const used = new Set(last);
  for (const { inference, time } of used) {
    for (const condition of inference?.premise ?? []) for (const cause of causes(condition, time)) used.add(cause);
  }
  return [...used]
    .sort((a, b) => a.time - b.time)
    .flatMap(({ inference, time }): Inference[] => {
      if (inference?.by !== "channel") return inference ? [inference] : [];
      // A link starts from one atom. Where no event says just that, the step to it is spelt out.
      const [atom] = inference.premise;
      const premise = causes(atom, time).map(({ condition }) => condition);
      const isStated = premise.some(({ values }) => sets.equal(values, atom.values));
      return isStated ? [inference] : [{ premise, conclusion: atom, by: "same variable" }, inference];
    });
}
