/** Chooses the probes and the values to watch: random domains round some solutions. */

import { workDone } from "../../host/work.js";
import { cellsOf } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Item, Model } from "../../model/model.js";
import type { Random } from "../../model/random.js";
import { findValuation } from "../../solver/valuation.js";
import { budgetAt } from "../budget.js";
import type { Oracle } from "../logic/oracle.js";
import type { Probe, Watched } from "./probes.js";

const MOST_SOLUTIONS = 64;
/** The compiler's time grows with cells times probes, and the solver's with watched values times probes. */
const MOST_IMPOSED = 40_000;
const FEWEST_PROBES = 4;
const MOST_WATCHED = 300;
/** In percent: the parts of the cells that a probe may narrow, and of those the parts that it may fix. */
const NARROWED = [5, 15, 30, 50, 70, 90];
const FIXED = [0, 0, 30, 60, 90];
export const MOST_HOLES = 2;

export const isTooLarge = ({ cells }: Model): boolean => cells.length * FEWEST_PROBES > MOST_IMPOSED;

/** Solutions of all the instances. Each after the first is sought near another, of which some values are drawn anew. */
export function someSolutions(oracle: Oracle, random: Random): (readonly number[])[] {
  const { model } = oracle;
  const premises = [...model.instances.keys()];
  const first = oracle.best?.falsified.size === 0 ? oracle.best : oracle.solve(premises, undefined, budgetAt(2).search);
  if (!first) return [];
  const [solutions, end] = [[first.valuation], workDone() + budgetAt(1).search];
  for (let tries = 1; tries < MOST_SOLUTIONS && workDone() < end; tries++) {
    const share = random.pick(NARROWED);
    const near = random
      .pick(solutions)
      .map((value, cell) => (random.below(100) < share ? random.memberOf(model.cells[cell].domain) : value));
    const found = findValuation(model, premises, { near, budget: budgetAt(0).search, seed: tries });
    if (found) solutions.push(found);
  }
  return solutions;
}

/** Some of the values, `kept` among them. Bounds come at all scales, since a wide domain is mostly of no interest. */
function narrowed(values: IntSet, kept: number, random: Random): IntSet {
  const reach = (room: number): number => random.below(1 + (room >> random.below(3)));
  const isBounded = (): boolean => random.below(3) > 0;
  const lo = isBounded() ? kept - reach(kept - sets.min(values)) : -Infinity;
  const hi = isBounded() ? kept + reach(sets.max(values) - kept) : Infinity;
  let left = sets.intersect(values, sets.range(lo, hi));
  for (let holes = random.below(MOST_HOLES + 1); holes > 0; holes--) {
    const gone = random.memberOf(left);
    if (gone !== kept) left = sets.without(left, gone);
  }
  return left;
}

/** For each of the items that has any, those of the `cells` that it reads. */
export function scopesOf(model: Model, items: readonly number[], cells: readonly number[]): Map<number, number[]> {
  const named = new Set(cells);
  const scopeOf = ({ unsupported, instances }: Item): number[] =>
    [...new Set(unsupported?.cells ?? instances.flatMap((id) => cellsOf(model.instances[id].expr)))].filter((cell) =>
      named.has(cell),
    );
  return new Map(items.map((item) => [item, scopeOf(model.items[item])] as const).filter(([, { length }]) => length));
}

/** As many probes as one run can take, up to `most`. */
export const probeCount = (cells: readonly number[], most: number): number =>
  Math.min(most, Math.floor(MOST_IMPOSED / cells.length));

/**
 * The first narrows nothing. Every second one narrows only the `scope`: that tells its item as much, and the other items less.
 */
export function randomProbe(
  model: Model,
  cells: readonly number[],
  scope: readonly number[],
  solutions: readonly (readonly number[])[],
  count: number,
  random: Random,
): Probe {
  const solution = random.pick(solutions);
  const domains = model.cells.map(({ domain }) => domain);
  const some = count % 2 === 0 ? cells : scope;
  const [share, fixed] = [count === 0 ? 0 : random.pick(NARROWED), random.pick(FIXED)];
  for (const cell of random.shuffled(some).slice(0, Math.ceil((share * some.length) / 100))) {
    domains[cell] =
      random.below(100) < fixed ? sets.single(solution[cell]) : narrowed(domains[cell], solution[cell], random);
  }
  return { domains, solution };
}

/** Values in the `scopes`, which is where a difference starts: all of them, or the `aimed` and some that lie near a solution. */
export function watchedFor(
  model: Model,
  cells: readonly number[],
  scopes: readonly (readonly number[])[],
  solutions: readonly (readonly number[])[],
  random: Random,
  aimed: readonly Watched[] = [],
): Watched[] {
  const valuesIn = (some: readonly number[]): number =>
    some.reduce((total, cell) => total + sets.size(model.cells[cell].domain), 0);
  const all = [cells, [...new Set(scopes.flat())]].find((some) => valuesIn(some) <= MOST_WATCHED);
  if (all) return all.flatMap((cell) => sets.values(model.cells[cell].domain).map((value) => ({ cell, value })));
  const chosen = new Map<string, Watched>();
  for (const one of aimed) if (chosen.size < MOST_WATCHED) chosen.set(`${one.cell} ${one.value}`, one);
  for (let k = 0; k < 2 * MOST_WATCHED && chosen.size < MOST_WATCHED; k++) {
    const cell = random.pick(scopes[k % scopes.length]);
    const value = random.memberOf(narrowed(model.cells[cell].domain, random.pick(solutions)[cell], random));
    chosen.set(`${cell} ${value}`, { cell, value });
  }
  return [...chosen.values()];
}
