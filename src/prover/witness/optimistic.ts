/**
 * Witnesses where the engine cannot propagate some of the others exactly. A witness need not be the greatest fixpoint
 * below its lead, so it is enough to find a hint for each value, and to drop the values for which none turns up.
 * Unlike a search for a valuation, that works on a model that is too tight to solve.
 */

import type { Condition } from "../../model/atom.js";
import * as sets from "../../model/intset.js";
import type { Random } from "../../model/random.js";
import type { Target } from "../../model/subject.js";
import type { Context, Lead } from "../context.js";
import type { Effort } from "../effort.js";
import type { Others } from "../others/parts.js";
import { dive, narrowed } from "./probes.js";
import type { Fixpoint } from "./witness.js";
import { pruning, witnessOf } from "./witness.js";

/** At level 0, and as many again at each further one: the dives, and the values that each may drop. */
const DIVES = 2;
const DROPS = 12;
/** The work of one search for hints, and on one target beyond that of its probes. The hints serve all later witnesses too. */
const HINT_WORK = 12e6;
const TARGET_WORK = 50e6;
/** A cell of more values is not narrowed one value at a time. Fixing an instance's cells counts as so many drops. */
const FEW_VALUES = 64;
const DROPS_PER_FIXING = 4;

function pointBelow(context: Context, others: Others, target: Target, lead: Lead): Fixpoint | undefined {
  return context.fixpoints.below(others, lead, (engine) => {
    const pruned = pruning(context, target, engine);
    const domains = context.model.cells.map((_, cell) => engine.domain(cell));
    return pruned && { domain: (cell: number) => domains[cell], pruned };
  });
}

/** A lead below `start`, with its fixpoint, which has been replayed from its hints. */
export async function optimistically(
  context: Context,
  others: Others,
  target: Target,
  start: Lead,
  { level, probeWork }: Effort,
  random: Random,
): Promise<{ lead: Lead; point: Fixpoint } | undefined> {
  const { hinting, parts, shapes } = context;
  const isAbsent = (id: number): boolean => !others.has(parts.of[id]);
  const end = context.work + TARGET_WORK + probeWork;
  for (let round = 0; hinting && round < DIVES * (level + 1) && context.work < end; round++) {
    const probing = { round: round + DIVES * level, random, limit: context.work + probeWork, isOptimistic: true };
    let lead = dive(context, others, target, start, probing);
    for (let drops = 0; lead && drops <= DROPS * (level + 1) && context.work < end; drops++) {
      const point = pointBelow(context, others, target, lead);
      const witness = point && witnessOf(context, others, target, 0, { lead, point });
      if (!witness) break;
      const lacking = await hinting.lack({ witness, isAbsent }, context.deadline, HINT_WORK * (level + 1), true);
      if (!lacking) return { lead, point };
      const { instance, lack } = lacking;
      const again = { ...probing, limit: context.work + probeWork };
      const cell = lack === "unknown" ? undefined : shapes.instance(instance).scope[lack.position];
      if (lack === "unknown" || cell === undefined || sets.size(point.domain(cell)) > FEW_VALUES) {
        drops += DROPS_PER_FIXING - 1;
        lead = narrowed(context, others, target, lead, instance, again);
      } else {
        const dropped: Condition = { cell, values: sets.without(point.domain(cell), lack.value) };
        lead = dive(context, others, target, [...lead, dropped], again);
      }
    }
  }
  return undefined;
}
