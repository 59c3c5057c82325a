/** Cells that disequations make all different, pair by pair. */

import type { Expr } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";

export interface Clique {
  readonly terms: readonly Expr[];
  readonly needs: readonly number[];
}

type Cell = Extract<Expr, { op: "cell" }>;

function sidesOf(expr: Expr): readonly Cell[] {
  const [term] = expr.args;
  const differs = expr.op === "in" && term.op === "linear" && sets.equal(sets.complement(expr.set), sets.single(0));
  const isPair = differs && term.constant === 0 && String(term.coefficients) === "1,-1";
  return isPair && term.args.every(({ op }) => op === "cell") ? (term.args as Cell[]) : [];
}

/** By the first of their disequations. Those of a clique come from one place in the source. */
export const cliquesIn = memoized(({ instances }: Model): Map<number, Clique[]> => {
  const disequations = [...instances.keys()].filter((id) => sidesOf(instances[id].expr).length > 0);
  const cliques = [...groupBy(disequations, (id) => instances[id].span).values()].flatMap((family) => {
    const ends = family.flatMap((id) => sidesOf(instances[id].expr).map((term) => ({ id, term })));
    const nodes = [...groupBy(ends, ({ term }) => term.cell).values()].map((own) => {
      const neighbours = sets.of(own.flatMap(({ id }) => sidesOf(instances[id].expr).map(({ cell }) => cell)));
      return { term: own[0].term, ids: own.map(({ id }) => id), neighbours };
    });
    // Each node is among its own neighbours. So as many nodes as they have neighbours, all the same, are a clique.
    return [...groupBy(nodes, ({ neighbours }) => String(neighbours)).values()]
      .filter((alike) => alike.length > 2 && alike.length === sets.size(alike[0].neighbours))
      .map((alike) => ({
        terms: alike.map(({ term }) => term),
        needs: sets.values(sets.of(alike.flatMap(({ ids }) => ids))),
      }));
  });
  return groupBy(cliques, ({ needs }) => needs[0]);
});
