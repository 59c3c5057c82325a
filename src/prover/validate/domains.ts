/** Domains on which to compare two models: random ones, and all of them. The pair stands at its root fixpoint. */
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Random } from "../../model/random.js";
import type { Pair } from "./pair.js";

/** Exhaustive comparison is not begun unless it could end within its budget at this rate. Most domains are no fixpoint. */
const LEAST_WORK_PER_DOMAIN = 30;
/** A descent gives up after this many steps that fail. */
const MOST_FAILURES = 3;

/** A proper part of a domain of several values: one value, all but one, or those on one side of a value. */
export function randomPart(domain: IntSet, random: Random): IntSet {
  const size = sets.size(domain);
  const value = random.memberOf(domain);
  const cut = sets.nth(domain, random.below(size - 1));
  const parts = [
    sets.single(value),
    sets.without(domain, value),
    random.pick([
      [-Infinity, cut],
      [cut + 1, Infinity],
    ]),
  ];
  return sets.intersect(domain, random.pick(parts));
}

/**
 * Narrows random cells one after another and compares at every step, since a domain drawn in one go is nearly always
 * false. `focus` is where most of the cells are drawn from.
 */
function descend(pair: Pair, focus: readonly number[], random: Random, isOver: () => boolean): void {
  const isOpen = (cell: number): boolean => pair.reduced.size(cell) > 1;
  const anyOpen = (cells: readonly number[]): number | undefined => {
    const start = random.below(cells.length);
    for (let i = 0; i < cells.length; i++)
      if (isOpen(cells[(start + i) % cells.length])) return cells[(start + i) % cells.length];
    return undefined;
  };
  let depth = 0;
  try {
    for (let failures = 0; failures < MOST_FAILURES && !isOver(); ) {
      const cell = (random.below(3) > 0 ? anyOpen(focus) : undefined) ?? anyOpen(pair.cells);
      if (cell === undefined) return;
      pair.push();
      depth++;
      if (pair.check([{ cell, values: randomPart(pair.reduced.domain(cell), random) }])) continue;
      pair.pop();
      depth--;
      failures++;
    }
  } finally {
    for (; depth > 0; depth--) pair.pop();
  }
}

/** Compares on about `count` random domains, or until the pair's work reaches `limit`. */
export function compareAtRandom(
  pair: Pair,
  scopes: () => readonly number[],
  random: Random,
  count: number,
  limit: number,
): void {
  const end = pair.agreed + pair.unclear + count;
  const isOver = (): boolean => pair.agreed + pair.unclear >= end || pair.work >= limit;
  if (pair.cells.every((cell) => pair.reduced.size(cell) === 1)) return;
  while (!isOver()) descend(pair, scopes(), random, isOver);
}

/**
 * Visits once every fixpoint of the reduced model that narrowing these cells leads to. It removes values in ascending
 * order, and passes over each result that has lost an earlier value. Says if all were visited, and exact.
 */
function visitFixpoints(pair: Pair, cells: readonly number[], limit: number): boolean {
  const { store } = pair.reduced.space;
  const atoms = cells.flatMap((cell) => sets.values(store.domain(cell)).map((value) => ({ cell, value })));
  const isLeft = ({ cell, value }: (typeof atoms)[number]): boolean => store.has(cell, value);

  const visit = (start: number): boolean => {
    if (pair.work >= limit || pair.full.undecided().length > 0) return false;
    pair.spend(pair.full.space.propagators.length / 2 + 3 * atoms.length);
    const kept = atoms.slice(0, start).filter(isLeft);
    for (let i = start; i < atoms.length; i++) {
      const { cell, value } = atoms[i];
      if (!store.has(cell, value)) continue;
      const removal = [{ cell, values: sets.complement(sets.single(value)) }];
      const goOn = (): boolean => !pair.check(removal) || !kept.every(isLeft) || visit(i + 1);
      if (!store.isFixed(cell) && !pair.below(goOn)) return false;
      kept.push(atoms[i]);
    }
    return true;
  };
  return visit(0);
}

/**
 * Compares on every domain of the cells of each removed instance, where those are few. An instance that prunes some
 * fixpoint also prunes the one that the domains of its own cells lead to, so `true` means agreement on all domains.
 */
export function compareExhaustively(pair: Pair, scopes: readonly (readonly number[])[], limit: number): boolean {
  const distinct = [...new Map(scopes.map((cells) => [`${cells.toSorted((a, b) => a - b)}`, cells])).values()];
  const domainsOf = (cells: readonly number[]): number =>
    cells.reduce((count, cell) => count * (2 ** pair.reduced.size(cell) - 1), 1);
  const domains = distinct.reduce((total, cells) => total + domainsOf(cells), 0);
  const unclear = pair.unclear;
  const isFeasible = pair.work + LEAST_WORK_PER_DOMAIN * domains <= limit;
  return isFeasible && distinct.every((cells) => visitFixpoints(pair, cells, limit)) && pair.unclear === unclear;
}
