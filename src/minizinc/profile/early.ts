/**
 * What a constraint does before propagation starts.
 *
 * The compiler turns a unary constraint into a domain and merges equated variables, and Gecode prunes a little as it
 * posts. What is fixed or merged by then decides which primitive another constraint gets: `x + y = z` is propagated on
 * bounds, but on domains once `x` is fixed. So deleting the first constraint can weaken the second, unless that is `dsb`
 * in any case.
 */
import { bounds } from "../../model/bounds.js";
import { linkOf, truthOf } from "../../model/channel.js";
import type { Expr } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Folding, Unit } from "./folding.js";
import { MOST_CELLS, MOST_NARROWINGS, unitsOf } from "./folding.js";
import { equated } from "./keys.js";

/** Removes the least and greatest values that interval evaluation refutes, as long as that gives anything. */
function shave(domains: IntSet[], units: readonly Unit[], over: ReadonlyMap<number, Unit[]>): void {
  const narrowings = new Map<number, number>();
  const pending = new Set(units);
  for (const unit of pending) {
    pending.delete(unit);
    for (const cell of unit.cells.length <= MOST_CELLS ? unit.cells : []) {
      for (const end of [sets.min, sets.max]) {
        const count = narrowings.get(cell) ?? 0;
        if (sets.isSingle(domains[cell]) || count >= MOST_NARROWINGS) break;
        const value = end(domains[cell]);
        if (bounds(unit.expr, (other) => (other === cell ? sets.single(value) : domains[other]))[1] > 0) continue;
        domains[cell] = sets.without(domains[cell], value);
        narrowings.set(cell, count + 1);
        for (const other of over.get(cell) ?? []) pending.add(other);
      }
    }
  }
}

/** Whether the unit can take part in narrowing a cell, however far the others have got. */
function mayShave({ expr, cells }: Unit, stated: readonly IntSet[], domains: readonly IntSet[]): boolean {
  const refutes = (cell: number, value: number): boolean =>
    bounds(expr, (other) => (other === cell ? sets.single(value) : domains[other]))[1] === 0;
  return (
    cells.length > MOST_CELLS ||
    cells.some((cell) => sets.values(sets.subtract(stated[cell], domains[cell])).some((value) => refutes(cell, value)))
  );
}

/**
 * For each ground instance that acts early, the cells that it may narrow, fix or merge. With a `folding`, only the compiler
 * acts.
 */
export function earlyActors(
  model: Model,
  posted: readonly (readonly Expr[])[],
  folding?: Folding,
): Map<number, (readonly number[])[]> {
  const actors = new Map<number, (readonly number[])[]>();
  const act = (instance: number, cells: readonly number[]): void => {
    if (!actors.get(instance)?.push(cells)) actors.set(instance, [cells]);
  };
  const units = unitsOf(posted);
  if (folding) {
    for (const { instance, expr, cells } of units) if (equated(expr) || linkOf(model, instance)) act(instance, cells);
    for (const [instance, cells] of folding.actors()) act(instance, cells);
    return actors;
  }
  const over = new Map<number, Unit[]>();
  const narrowing = new Set<Unit>();
  const stated = model.cells.map(({ domain }) => domain);
  for (const unit of units) {
    const { instance, expr, cells } = unit;
    for (const cell of cells) if (!over.get(cell)?.push(unit)) over.set(cell, [unit]);
    const truth = cells.length === 1 ? truthOf(model, expr, cells[0]) : undefined;
    const narrows = truth && !sets.isSubset(model.cells[cells[0]].domain, truth);
    if (narrows || (cells.length === 1 && !truth)) narrowing.add(unit);
    if (narrows && sets.overlaps(stated[cells[0]], truth)) stated[cells[0]] = sets.intersect(stated[cells[0]], truth);
    if (narrows || equated(expr) || linkOf(model, instance)) act(instance, cells);
  }
  const domains = [...stated];
  shave(domains, units, over);
  // Where shaving fixes a cell, every unit that connects it to other narrowed cells may have had a part in that.
  const isNarrowed = (cell: number): boolean => domains[cell] !== model.cells[cell].domain;
  const seen = new Set<Unit>();
  for (const [start, domain] of domains.entries()) {
    if (domain === stated[start] || !sets.isSingle(domain)) continue;
    const [cells, component] = [new Set([start]), [] as Unit[]];
    for (const cell of cells) {
      for (const unit of (over.get(cell) ?? []).filter((other) => !seen.has(other))) {
        seen.add(unit);
        if (unit.cells.length > 1 ? !mayShave(unit, stated, domains) : !narrowing.has(unit)) continue;
        component.push(unit);
        for (const other of unit.cells) if (isNarrowed(other)) cells.add(other);
      }
    }
    const fixed = [...cells].filter((cell) => domains[cell] !== stated[cell] && sets.isSingle(domains[cell]));
    for (const { instance } of component) act(instance, fixed);
  }
  return actors;
}
