/** The data for which each removal holds: all that a general proof covers, or else the data that it was proved with. */

import { Deadline } from "../../host/deadline.js";
import type { Loaded } from "../../minizinc/load.js";
import { readsBounds } from "../../minizinc/reflection.js";
import { itemNamed } from "../../model/names.js";
import type { General } from "../../proof/format/format.js";
import { generalize } from "../../prover/sizes/prove.js";
import type { Guard } from "../guard.js";
import { guardOf } from "../guard.js";
import type { Plan, PlanOptions } from "./plan.js";
import type { Planned } from "./supports.js";

export interface Extent {
  readonly guard: Guard;
  readonly general?: General;
  /** It needs a guard, and the user wants none. */
  readonly isForced?: boolean;
  /** The same removal on other data that was given. Its guard admits those too. */
  readonly alternatives?: readonly Extent[];
  /** For one of those: the number of its set of data, from 2. */
  readonly set?: number;
}

/** Of the time that is left. */
const GENERALIZING_SHARE = 0.8;

export async function extentsOf(loaded: Loaded, plan: Plan, options: PlanOptions): Promise<Map<Planned, Extent>> {
  const guards = plan.removals.map(({ subject, needs }) => guardOf(loaded, [subject.item, ...needs]));
  const isPlain = (guard: Guard | string): boolean => typeof guard !== "string" && guard.size === 0;
  if (options.guards === false) {
    return new Map(plan.removals.map((removal, i) => [removal, { guard: new Map(), isForced: !isPlain(guards[i]) }]));
  }
  // The plan has no removal that cannot be guarded.
  const extents = new Map<Planned, Extent>(plan.removals.map((removal, i) => [removal, { guard: guards[i] as Guard }]));
  // A general proof takes the model's assertions for granted, so other data must still meet them.
  const assertions = [...loaded.model.items.keys()].filter((item) => loaded.model.items[item].checksData);
  const wanted = plan.removals.filter(
    ({ subject, asWritten }, i) => !asWritten && !isPlain(guards[i]) && !assertions.includes(subject.item),
  );
  if (wanted.length === 0 || readsBounds(loaded.program)) return extents;

  const deadline = (options.deadline ?? Deadline.never).share(GENERALIZING_SHARE);
  const subjects = plan.removals.map(({ subject }) => subject);
  const { run, answers } = await generalize(loaded, subjects, wanted, { ...options, deadline });
  const free = new Set(run?.evidence.symbolic.parameters.map(({ name }) => name));
  for (const [k, removal] of wanted.entries()) {
    const general = answers[k];
    if ("reason" in general) continue;
    const needs = general.needs.map((needed) => itemNamed(loaded.model, needed) as number);
    const guard = guardOf(loaded, [removal.subject.item, ...needs, ...assertions], free);
    if (typeof guard !== "string") extents.set(removal, { guard, general });
  }
  return extents;
}
