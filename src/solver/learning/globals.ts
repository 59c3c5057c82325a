/** The globals that are stated value by value. Each function says whether the global was small enough. */
import type { Global } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Linear } from "./linear.js";
import { type Literal, negated } from "./trail.js";

/** The most pairs of a variable and a value, or of a variable and a row, in one global. */
const MOST_ENTRIES = 200_000;

type Rows = readonly (readonly number[])[];

export function allDifferent(to: Linear, guard: Literal, variables: readonly number[], except: IntSet): boolean {
  const domains = variables.map((variable) => to.domains[variable]);
  const all = domains.reduce(sets.union);
  if (variables.length * sets.size(all) > MOST_ENTRIES) return false;
  const isPermutation = sets.size(all) <= variables.length && !sets.overlaps(all, except);
  if (isPermutation && sets.size(all) < variables.length) to.clause([negated(guard)]);
  for (const value of sets.values(sets.subtract(all, except))) {
    const takers = variables.map((variable) => to.equals(variable, value));
    to.atMostOne(guard, takers);
    if (isPermutation) to.clause([negated(guard), ...takers]);
  }
  return true;
}

export function table(to: Linear, guard: Literal, variables: readonly number[], all: Rows): boolean {
  const rows = all.filter((row) => row.every((value, p) => sets.has(to.domains[variables[p]], value)));
  if (rows.length * variables.length > MOST_ENTRIES) return false;
  const supports = (row: readonly number[]): Literal[] => {
    const atoms = row.map((value, p) => to.equals(variables[p], value));
    if (row.length <= 2) return atoms.reverse();
    const chosen = to.flag();
    for (const atom of atoms) to.clause([negated(chosen), atom]);
    return row.map(() => chosen);
  };
  const supporting = rows.map(supports);
  for (const [p, variable] of variables.entries()) {
    const byValue = groupBy([...rows.keys()], (r) => rows[r][p]);
    to.member(guard, variable, sets.of(byValue.keys()));
    for (const [value, own] of byValue)
      to.clause([negated(guard), negated(to.equals(variable, value)), ...own.map((r) => supporting[r][p])]);
  }
  return true;
}

/** A table of transitions for each symbol, between the states that lie on an accepting path. */
export function regular(
  to: Linear,
  guard: Literal,
  variables: readonly number[],
  { next, first, start, accepting }: Global & { name: "regular" },
): boolean {
  let [states, entries] = [new Set([start]), 0];
  const layers: Rows[] = [];
  for (const variable of variables) {
    const moves = [...states].flatMap((state) =>
      (next[state - 1] ?? []).map((target, i) => [state, first + i, target]),
    );
    const rows = moves.filter(([, symbol, target]) => target !== 0 && sets.has(to.domains[variable], symbol));
    entries += rows.length;
    if (entries > MOST_ENTRIES / 3) return false;
    layers.push(rows);
    states = new Set(rows.map(([, , target]) => target));
  }
  let live = sets.intersect(sets.of(states), accepting);
  if (sets.isEmpty(live)) to.clause([negated(guard)]);
  else {
    let after = to.variable(live);
    for (let i = variables.length - 1; i >= 0; i--) {
      const rows = layers[i].filter(([, , target]) => sets.has(live, target));
      live = sets.of(rows.map(([state]) => state));
      const before = to.variable(live);
      table(to, guard, [before, variables[i], after], rows);
      after = before;
    }
  }
  return true;
}
