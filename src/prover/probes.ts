/** Searching for a witness with the native solver. A probe that finds nothing shows nothing. */
import type { Condition } from "../model/atom.js";
import * as build from "../model/build.js";
import { compile } from "../model/evaluate.js";
import { cellsOf } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import { isLocal } from "../model/model.js";
import type { Random } from "../model/random.js";
import type { Target } from "../model/subject.js";
import type { Engine } from "../solver/engine.js";
import { findValuation } from "../solver/valuation.js";
import type { Context, Lead } from "./context.js";
import type { Others } from "./parts.js";
import { confirms, pruning } from "./witness.js";

/** Narrows a domain of two values or more. */
type Decision = (domain: IntSet, random: Random) => IntSet;

const anyValue = (domain: IntSet, random: Random): number => sets.nth(domain, random.below(sets.size(domain)));
const lowerHalf = (domain: IntSet): IntSet =>
  sets.intersect(domain, [-Infinity, sets.nth(domain, Math.floor(sets.size(domain) / 2) - 1)]);

const STYLES: readonly Decision[] = [
  (domain, random) => sets.single(anyValue(domain, random)),
  (domain) => sets.single(sets.min(domain)),
  (domain) => sets.single(sets.max(domain)),
  (domain, random) => (sets.size(domain) > 16 ? lowerHalf(domain) : sets.without(domain, anyValue(domain, random))),
  (domain, random) => (random.below(2) ? lowerHalf(domain) : sets.subtract(domain, lowerHalf(domain))),
  (domain, random) =>
    sets.of([anyValue(domain, random), sets.size(domain) > 2 ? anyValue(domain, random) : sets.min(domain)]),
  (domain, random) => STYLES[random.below(STYLES.length - 1)](domain, random),
];

/** The failed decisions after which a dive gives up. */
const MOST_FAILURES = 8;
const LARGEST_VIEW = 2000;

/** Narrows the target's cells one decision at a time, staying at fixpoints of the others, until the target prunes. */
function dive(context: Context, others: Others, target: Target, style: Decision, random: Random): Lead | undefined {
  const { shape, scope } = context.shapes.expr(target.expr);
  return context.fixpoints.below(others, [], (engine) => {
    const decisions: Condition[] = [];
    let open = scope.slice(0, shape.arity);
    let prunes = pruning(context, target, engine) !== undefined;
    for (let failures = 0; !prunes && failures < MOST_FAILURES; ) {
      context.deadline.check();
      open = open.filter((cell) => engine.size(cell) > 1);
      if (open.length === 0) break;
      const cell = random.pick(open);
      const size = engine.size(cell);
      const values = (failures > MOST_FAILURES / 2 ? STYLES[0] : style)(engine.domain(cell), random);
      engine.push();
      if (engine.restrict(cell, values) && engine.propagate() && engine.size(cell) < size) {
        decisions.push({ cell, values });
        prunes = pruning(context, target, engine) !== undefined;
      } else {
        engine.pop();
        failures++;
      }
    }
    const found = prunes && engine.undecided().length === 0;
    for (const _ of decisions) engine.pop();
    return found ? decisions : undefined;
  });
}

/** Crowds two or three arguments of a global into as many values: a Hall set, which a dive would seldom meet. */
function crowd(context: Context, target: Target, engine: Engine, random: Random): Lead {
  const terms = target.expr.op === "global" ? target.expr.args : cellsOf(target.expr).map(build.cell);
  const views = random
    .shuffled(terms)
    .map((term) => ({ term, cells: cellsOf(term) }))
    .filter(({ cells }) => cells.length === 1 && !isLocal(context.model, cells[0]))
    .filter(({ cells }) => engine.size(cells[0]) > 1 && engine.size(cells[0]) <= LARGEST_VIEW)
    .slice(0, 2 + random.below(2))
    .map(({ term, cells: [cell] }) => {
      const evaluate = compile(term);
      return {
        cell,
        image: new Map(sets.values(engine.domain(cell)).map((v) => [v, evaluate({ length: 0, [cell]: v })])),
      };
    });
  const common = views
    .map(({ image }) => sets.of(image.values()))
    .reduce(sets.intersect, views.length > 0 ? sets.ALL : sets.EMPTY);
  const chosen = random.shuffled(sets.values(common)).slice(0, views.length);
  return views.map(({ cell, image }) => ({
    cell,
    values: sets.of([...image.keys()].filter((v) => chosen.includes(image.get(v) as number))),
  }));
}

/** A confirmed lead, from at most `rounds` probes. */
export function probe(
  context: Context,
  others: Others,
  target: Target,
  rounds: number,
  random: Random,
): Lead | undefined {
  for (let round = 0; round < rounds; round++) {
    if (target.expr.op === "global" || round % 4 === 3) {
      const crowded = context.fixpoints.below(others, [], (engine) => crowd(context, target, engine, random));
      if (crowded && confirms(context, others, target, crowded)) return crowded;
    }
    const lead = dive(context, others, target, STYLES[round % STYLES.length], random);
    if (lead) return lead;
  }
  return undefined;
}

/**
 * A valuation that satisfies the others and violates the target is a witness, and one that every propagator can be
 * shown to leave alone, however hard its constraint.
 */
export function violation(
  context: Context,
  others: Others,
  target: Target,
  budget: number,
  seed: number,
): Lead | undefined {
  const { model, deadline } = context;
  const instances = [...others.present].flatMap((part) => part.instances);
  const valuation = findValuation(model, instances, {
    also: build.not(target.expr),
    near: context.valuation,
    budget,
    seed,
    deadline,
  });
  if (!valuation) return undefined;
  context.valuation = valuation;
  const lead = valuation.flatMap((value, cell) => (isLocal(model, cell) ? [] : [{ cell, values: sets.single(value) }]));
  return confirms(context, others, target, lead) ? lead : undefined;
}
