/** Shrinks a set that suffices for something, until each member is needed. */

import { memoized } from "../../model/memo.js";
import type { Instance, Model } from "../../model/model.js";
import { assignmentFor } from "../../proof/format/encode.js";
import type { Without } from "../../proof/format/logic.js";
import type { Found } from "../logic/oracle.js";

/** Up to this many members, leaving out several at once saves nothing. */
const FEW = 6;

export interface Minimal<T> {
  members: T[];
  /** For each member that is known to be needed, the valuation that the rest allow. */
  readonly shown: Map<T, Found>;
}

/** `test` says that the rest suffice, or gives a valuation that they allow. A time-out leaves `state` valid. */
export async function minimize<T>(
  state: Minimal<T>,
  test: (rest: T[]) => Promise<true | Found | undefined>,
): Promise<void> {
  const open = state.members.length - state.shown.size;
  for (let run = open > FEW ? Math.ceil(open / 2) : 1; ; run = Math.ceil(run / 2)) {
    for (let start = 0; start < state.members.length; ) {
      const [member, rest] = [state.members[start], state.members.toSpliced(start, run)];
      const outcome = state.shown.has(member) ? undefined : await test(rest);
      if (outcome === true) state.members = rest;
      else start += run;
      if (run === 1 && typeof outcome === "object") state.shown.set(member, outcome);
    }
    if (run === 1) return;
  }
}

export const instancesWhere = (model: Model, test: (instance: Instance) => boolean): number[] =>
  [...model.instances.keys()].filter((id) => test(model.instances[id]));

/** The instances outside all wrappers. */
export const plainOf = (model: Model, items: Iterable<number>): number[] =>
  [...items].flatMap((item) => model.items[item].instances.filter((id) => !model.instances[id].droppable));

/** The plain instances of these items, and of the definitions. */
export const withDefinitions = (model: Model, items: readonly number[]): number[] =>
  plainOf(model, [...definitionsOf(model), ...items]);

export const definitionsOf = memoized(({ items }: Model): number[] =>
  [...items.keys()].filter((item) => items[item].kind === "definition"),
);

/** The evidence that each member is needed. Its assignments have only the variables of these instances. */
export const neededOf = (model: Model, { members, shown }: Minimal<number>, instances: readonly number[]): Without[] =>
  members.flatMap((item) => {
    const { valuation, violated } = shown.get(item) ?? {};
    if (!valuation) return [];
    return { item, solution: assignmentFor(model, valuation, instances), ...(violated !== undefined && { violated }) };
  });

export const withoutEach = (model: Model, set: Minimal<number>, conclusion: readonly number[]): Without[] =>
  set.members.length > 0 ? neededOf(model, set, [...withDefinitions(model, set.members), ...conclusion]) : [];
