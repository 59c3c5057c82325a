/** Turns a difference between the full and the reduced model into a witness that is small enough to read. */

import type { Condition } from "../../model/atom.js";
import { showCondition } from "../../model/atom.js";
import { Fault } from "../../model/errors.js";
import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { isLocal } from "../../model/model.js";
import { showInstance } from "../../model/show.js";
import { encodeDomain } from "../../proof/format/encode.js";
import type { Witness } from "../../proof/format/format.js";
import { tableOf } from "../../proof/format/listing.js";
import type { TraceEvent } from "../../solver/engine.js";
import type { Pair } from "./pair.js";

/** Values are put back one by one into a condition that excludes at most this many. */
const MOST_RESTORED = 64;

interface Refutation {
  /** The removed item that prunes the witness. */
  prunedBy: string;
  witness: Witness;
}

/** Leaves out conditions in ever smaller runs, and then weakens the rest, while `differs` holds. */
function shrunk(pair: Pair, start: readonly Condition[], differs: (conditions: Condition[]) => boolean): Condition[] {
  let kept = [...start];
  for (let run = 2 ** Math.ceil(Math.log2(kept.length + 1)); run >= 1; run /= 2) {
    for (let at = 0; at < kept.length; ) {
      const fewer = kept.toSpliced(at, run);
      if (differs(fewer)) kept = fewer;
      else at += run;
    }
  }
  for (const [i, { cell, values }] of kept.entries()) {
    const excluded = sets.subtract(pair.model.cells[cell].domain, values);
    // An equation is the easiest to read as it is.
    if (sets.isSingle(values) || sets.size(excluded) > MOST_RESTORED) continue;
    for (const value of sets.values(excluded)) {
      const weaker = { cell, values: sets.union(kept[i].values, sets.single(value)) };
      if (differs(kept.with(i, weaker))) kept[i] = weaker;
    }
  }
  return kept;
}

/** The first step by which the full model leaves the reduced one's fixpoint, which only a removed instance can take. */
function firstPruning(pair: Pair, conditions: readonly Condition[]): TraceEvent {
  const { full, reduced } = pair;
  const trace: TraceEvent[] = [];
  full.trace = trace;
  const comparison = pair.compare(conditions);
  full.trace = undefined;
  const step = trace.find(({ cell, removed }) => cell < 0 || sets.overlaps(removed, reduced.domain(cell)));
  if (comparison !== "differ" || !step || !pair.removed.has(step.instance)) {
    throw new Fault("the native solver does not repeat a difference that it found");
  }
  return step.cell < 0 ? step : { ...step, removed: sets.intersect(step.removed, reduced.domain(step.cell)) };
}

/** The pair stands at D_init. Shrinking stops when its work reaches `limit`. */
export function refutationOf(pair: Pair, conditions: readonly Condition[], limit: number): Refutation {
  const { model, reduced } = pair;
  const differs = (candidate: Condition[]): boolean =>
    pair.work < limit && pair.below(() => pair.compare(candidate)) === "differ";
  const assumed = shrunk(pair, conditions, differs);
  return pair.below(() => {
    const { instance, cell: prunedCell, removed } = firstPruning(pair, assumed);
    const { expr, item } = model.instances[instance];
    const scope = cellsOf(expr).filter((cell) => !isLocal(model, cell));
    // An instance that fails supports no value at all.
    const cell = prunedCell >= 0 ? prunedCell : (scope[0] ?? pair.cells[0]);
    const value = cell === undefined ? 0 : sets.min(prunedCell >= 0 ? removed : reduced.domain(cell));
    const values = sets.complement(sets.single(value));
    return {
      prunedBy: model.items[item].name,
      witness: {
        domain: tableOf(encodeDomain(model, (other) => reduced.domain(other))),
        assume: assumed.map((condition) => showCondition(model, condition)),
        target: model.items[item].instances.indexOf(instance),
        constraint: showInstance(model, instance),
        pruned: {
          cell: cell ?? -1,
          value,
          variable: cell === undefined ? "" : model.variables[model.cells[cell].variable].name,
          atom: prunedCell < 0 ? "false" : showCondition(model, { cell, values }),
        },
      },
    };
  });
}
