/**
 * Witnesses against an implied subject, from a **near miss**: a valuation that violates it and little else.
 *
 * The others fail on that valuation. Cells are freed where they fail, until they no longer see the contradiction. If the
 * subject's own cells are still fixed by then, it sees what they do not.
 */

import { workDone } from "../../host/work.js";
import { groupBy } from "../../model/group.js";
import type { Model } from "../../model/model.js";
import { Shapes } from "../../model/shape.js";
import type { Target } from "../../model/subject.js";
import type { Attempt, VerdictMethod } from "../attempt.js";
import { budgetAt } from "../budget.js";
import { smallCore } from "../logic/learning.js";
import type { Found } from "../logic/reasoner.js";
import type { Others } from "../others/parts.js";
import type { Lead, Prover } from "../prover.js";
import type { Probing } from "./probes.js";
import { descend, mayPrune } from "./probes.js";
import { fixing, premisesOf } from "./violation.js";
import type { Refuting } from "./witness.js";

/** For each level: more items that may be left out in turn; and the share of a search's budget that each gets. */
const MOST_LEFT_OUT = 3;
const SEARCH_SHARE = 0.3;
/** Beyond this level, other random choices help more than larger budgets. */
const HIGHEST_LEVEL = 3;
/** The cells that one failure frees at first, in each attempt. Few keep exact propagation cheap, and many end soon. */
const FIRST_FREED = [2, Infinity, 6];
/** After so many failures, each frees twice as many. */
const FAILURES_PER_DOUBLING = 6;

/** The premises of each item that has a `needed` one, first those that share most cells with the conclusion. */
function suspects(
  model: Model,
  premises: readonly number[],
  needed: readonly number[],
  conclusion: number,
): number[][] {
  const scopeOf = (id: number): readonly number[] => Shapes.of(model).instance(id).scope;
  const own = new Set(scopeOf(conclusion));
  const itemOf = (id: number): number => model.instances[id].item;
  const whole = groupBy(premises, itemOf);
  return [...groupBy(needed, itemOf)]
    .map(([item, ids]) => ({ item, shared: new Set(ids.flatMap(scopeOf).filter((cell) => own.has(cell))).size }))
    .sort((a, b) => b.shared - a.shared)
    .map(({ item }) => whole.get(item) as number[]);
}

/** Frees cells of the valuation until the others do not fail on the rest. The target's go last, and not all of them. */
function loosened(
  prover: Prover,
  others: Others,
  target: Target,
  { valuation }: Found,
  { round = 0, random, limit }: Probing,
): Lead | undefined {
  const own = new Set(prover.shapes.expr(target.expr).scope);
  const whole = fixing(prover, valuation);
  const fixed = new Set(whole.map(({ cell }) => cell));
  // A target that prunes needs no more than that one of its cells keeps its value, beside any others.
  const prunes = prover.model.instances[target.instance].floor === "domain" && (round > 0 || own.size === 1);
  const pivot = prunes ? random.pick([...own].filter((cell) => fixed.has(cell))) : undefined;
  const kept = pivot === undefined ? undefined : { cell: pivot, value: valuation[pivot] };
  const free = new Set(kept ? [kept.cell] : []);
  for (let failures = 0, spare = (own.size - 1) >> 1; workDone() <= limit; failures++) {
    const lead = whole.filter(({ cell }) => !free.has(cell));
    const blamed = prover.fixpoints.blame(others, lead, kept);
    if (!blamed) return lead;
    const tiers = blamed.map((cells) => cells.filter((cell) => fixed.has(cell) && !free.has(cell)));
    const foreign = tiers.map((cells) => cells.filter((cell) => !own.has(cell))).find(({ length }) => length > 0);
    const count = FIRST_FREED[round] * 2 ** Math.floor(failures / FAILURES_PER_DOUBLING);
    const chosen = foreign
      ? random.shuffled(foreign).slice(0, count)
      : random.shuffled(tiers.flat()).slice(0, +(spare-- > 0));
    if (chosen.length === 0) return undefined;
    for (const cell of chosen) free.add(cell);
  }
  return undefined;
}

function fromNearMiss({ prover, others, target, budget, random }: Attempt): Refuting | undefined {
  const [{ model, oracle }, { level }] = [prover, budget];
  const { expr, source = target.instance, item } = model.instances[target.instance];
  if (expr !== target.expr || !mayPrune(prover, target) || (level < 2 && !prover.fixpoints.costly)) return undefined;
  const conclusion = [source];
  let premises = premisesOf(prover, others);
  const { search } = budgetAt(Math.min(level, HIGHEST_LEVEL));
  const work = SEARCH_SHARE * search;
  const core = smallCore(oracle, { premises, conclusion: oracle.model.items[item].instances }, work);
  const all = suspects(oracle.model, premises, core ?? premises, source);
  const end = workDone() + 2 * search;
  const likely = all.slice(0, MOST_LEFT_OUT * level);
  for (const leftOut of level > 2 ? random.shuffled(likely) : likely) {
    if (workDone() > end) break;
    const gone = new Set(leftOut);
    const rest = premises.filter((id) => !gone.has(id));
    const found = oracle.search({ premises: rest, conclusion }, work);
    // The rest implies the target too, so this item stays out while the next is tried.
    if (found === false) premises = rest;
    for (let round = 0; found && round < FIRST_FREED.length; round++) {
      const probing = { round, random, limit: workDone() + search / FIRST_FREED.length, base: found.valuation };
      const start = loosened(prover, others, target, found, probing);
      const refuting = start && descend(prover, others, target, start, probing);
      if (refuting) return refuting;
    }
  }
  return undefined;
}

export const byNearMiss: VerdictMethod = { name: "near miss", seeks: "witness", run: fromNearMiss };
