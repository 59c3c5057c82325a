/** Terms that disequations make all different, pair by pair. */

import type { Expr } from "../../model/expr.js";
import { fold, label } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";

export interface Clique {
  readonly terms: readonly Expr[];
  readonly needs: readonly number[];
}

/** Gives one number to expressions that are the same node for node. */
export function structuralNumbering(): (expr: Expr) => number {
  const [numbers, done] = [new Map<string, number>(), new Map<Expr, number>()];
  const numberOf = (node: Expr, args: number[]): number => {
    const key = `${label(node)}(${args})`;
    return numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
  };
  return (expr) => fold(expr, numberOf, done);
}

function sidesOf(expr: Expr): readonly Expr[] {
  const [term] = expr.args;
  const differs = expr.op === "in" && term.op === "linear" && sets.equal(sets.complement(expr.set), sets.single(0));
  return differs && term.constant === 0 && String(term.coefficients) === "1,-1" ? term.args : [];
}

/** The connected groups of more than two terms in which every two differ, by instances from one place in the source. */
export function cliquesAmong({ instances }: Model, ids: readonly number[]): Clique[] {
  const numberOf = structuralNumbering();
  return [...groupBy(ids, (id) => instances[id].span).values()].flatMap((family) => {
    const ends = family.flatMap((id) => {
      const sides = sidesOf(instances[id].expr);
      const pair = sides.map(numberOf);
      return pair[0] === pair[1] ? [] : sides.map((term) => ({ id, term, pair }));
    });
    const nodes = [...groupBy(ends, ({ term }) => numberOf(term)).values()];
    // Each node is among its own neighbours. So as many nodes as they have neighbours, all the same, are a clique.
    const neighboursOf = (node: typeof ends): IntSet => sets.of(node.flatMap(({ pair }) => pair));
    return [...groupBy(nodes, (node) => String(neighboursOf(node))).values()]
      .filter((alike) => alike.length > 2 && alike.length === sets.size(neighboursOf(alike[0])))
      .map((alike) => ({
        terms: alike.map(([{ term }]) => term),
        needs: sets.values(sets.of(alike.flat().map(({ id }) => id))),
      }));
  });
}

/** The cliques of cells, by the first of their disequations. */
export const cliquesIn = memoized((model: Model): Map<number, Clique[]> => {
  const isOfCells = (id: number): boolean =>
    sidesOf(model.instances[id].expr).filter(({ op }) => op === "cell").length > 1;
  return groupBy(cliquesAmong(model, [...model.instances.keys()].filter(isOfCells)), ({ needs }) => needs[0]);
});
