/** Changes a few cells of a solution so that a goal holds: a search of ever larger neighbourhoods, with the rest fixed. */

import { spend, workDone } from "../../host/work.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import { memoized } from "../../model/memo.js";
import type { Instance, Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import type { Random } from "../../model/random.js";
import { nodesIn } from "../../model/size.js";
import { instancesByCell } from "../../model/violations.js";
import type { Learnt } from "../../solver/learning/learner.js";
import { findValuation } from "../../solver/valuation.js";
import type { AssignmentMethod, Reasoner } from "./reasoner.js";

/** With fewer cells, a search of the whole model, which is compiled only once, costs less than a repair. */
const LEAST_CELLS = 200;
/** Of a budget: for the whole repair, and for one neighbourhood. */
const SHARE = 1 / 2;
const NEIGHBOURHOOD_SHARE = 1 / 32;
/** The numbers of cells that are freed beside some of the goal's own, in turn. */
const NEIGHBOURHOODS = [0, 2, 8, 24, 80];
/** Of a goal with more cells than this, a random few are freed. */
const MOST_OWN = 12;
/** A cell that occurs in so few instances is likely to be defined by one, and must follow its other cells. */
const LOOSE_DEGREE = 2;
const MOST_LOOSE = 4;
/** In the native solver's units: to put constants into one node of an instance, and to set up a small search. */
const WORK_PER_NODE = 40;
const WORK_PER_SEARCH = 20_000;

const scopeOf = memoized(({ expr }: Instance): number[] => cellsOf(expr));

/** Some of the goal's cells and about `size` more, found by a random walk along the instances that they share. */
export function neighbourhood(
  model: Model,
  goal: Expr,
  size: number,
  isGiven: (id: number) => boolean,
  random: Random,
): number[] {
  const over = instancesByCell(model);
  const own = cellsOf(goal);
  const cells = own.length > MOST_OWN + size ? random.shuffled(own).slice(0, MOST_OWN + size) : own;
  for (let step = 0; step < size && cells.length > 0; step++) {
    const id = random.pick(over[random.pick(cells)]);
    if (id !== undefined && isGiven(id)) cells.push(random.pick(scopeOf(model.instances[id])));
  }
  const [free, seen] = [new Set(cells), new Set<number>()];
  const most = 4 * (free.size + MOST_OWN);
  for (const cell of free) {
    for (const id of over[cell]) {
      if (seen.has(id) || !isGiven(id)) continue;
      seen.add(id);
      const scope = scopeOf(model.instances[id]);
      const loose = scope.filter((other) => over[other].length <= LOOSE_DEGREE && !isLocal(model, other));
      for (const other of scope) if (isLocal(model, other)) free.add(other);
      if (loose.length <= MOST_LOOSE && free.size < most) for (const other of loose) free.add(other);
    }
  }
  return [...free];
}

function repair(
  { model, best, random }: Reasoner,
  premises: readonly number[],
  whole: Expr | undefined,
  work: number,
): Learnt {
  if (!best || !whole || whole.op === "const" || model.cells.length < LEAST_CELLS) return undefined;
  const [given, base, over] = [new Set(premises), best.valuation, instancesByCell(model)];
  const isGiven = (id: number): boolean => given.has(id);
  if ([...best.falsified].some(isGiven)) return undefined;
  for (let [round, end] = [0, workDone() + SHARE * work]; workDone() < end; round++) {
    spend(WORK_PER_SEARCH);
    const goal = whole.op === "or" ? random.pick(whole.args) : whole;
    const size = NEIGHBOURHOODS[round % NEIGHBOURHOODS.length];
    const free = neighbourhood(model, goal, size, isGiven, random);
    // A search of the whole model does better than one of most of it.
    if (free.length === 0 || 2 * free.length > model.cells.length) {
      if (size <= NEIGHBOURHOODS[1]) break;
      continue;
    }
    const places = new Map(free.map((cell, place) => [cell, build.cell(place)]));
    const affected = [...new Set(free.flatMap((cell) => over[cell]))].filter(isGiven).map((id) => model.instances[id]);
    const within = (expr: Expr): Expr =>
      build.substitute(expr, (cell) => places.get(cell) ?? build.constant(base[cell]));
    const price = WORK_PER_NODE * affected.reduce((total, instance) => total + nodesIn(instance), 0);
    // Cutting a long instance down to the free cells costs more than a search of the whole, which is compiled only once.
    if (price > SHARE * work) break;
    spend(price);
    const also = build.and([goal, ...affected.map(({ expr }) => expr)].map(within));
    const part: Model = {
      ...model,
      cells: free.map((cell) => model.cells[cell]),
      goal: { kind: "satisfy", search: [] },
    };
    const near = free.map((cell) => base[cell]);
    const found = findValuation(part, [], { also, near, budget: NEIGHBOURHOOD_SHARE * work, seed: round });
    if (!found) continue;
    const valuation = [...base];
    for (const [place, cell] of free.entries()) valuation[cell] = found[place];
    return { valuation };
  }
  return undefined;
}

export const byRepair: AssignmentMethod = { name: "repair", run: repair };
