/** Finds a proof by cases, as `checker/cases.ts` defines them. It splits on the cells of a clause, or of a premise beside it. */

import { spend } from "../../host/work.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { Shapes } from "../../model/shape.js";
import { instancesByCell, localsOf } from "../../model/violations.js";
import { Cases, clausesOf } from "../../proof/checker/cases.js";
import type { Implication } from "../../proof/format/logic.js";
import { distinctLists } from "../../proof/format/permutation.js";
import { type ImplicationMethod, sizeOf } from "./reasoner.js";

/** Work: for one evaluation, and to take up a character of the premises. */
const WORK_PER_STEP = 1;
const WORK_PER_CHARACTER = 4;
/** In budgets of search: for each split at first, so that a cheap one is found; then for a few that ran out; and for all. */
const [SHORT, LONG] = [1 / 16, 1];
const ALL_BUDGETS = 30;
/** The order of so few cells is varied. */
const FEW = 3;
const MOST_SPLITS = 24;
/** A proof that needs a larger budget has too many cases for `check` to go through. */
const LAST_LEVEL = 1;

/** The lists of cells to split on. Clauses from one place in the source get lists that correspond. */
function splitsFor(model: Model, premises: IntSet, clause: Expr): number[][] {
  const own = cellsOf(clause).sort((a, b) => a - b);
  const beside = own.slice(0, FEW).flatMap((cell) => {
    const over = instancesByCell(model)[cell].filter((id) => sets.has(premises, id));
    return [...groupBy(over, (id) => model.instances[id].span).values()].map(
      ([id]) => Shapes.of(model).instance(id).scope,
    );
  });
  const rotated = (cells: readonly number[]): number[][] =>
    cells.map((_, i) => [...new Set([...cells.slice(i), ...cells.slice(0, i), ...own])]);
  const others = [own, ...beside].filter(({ length }) => length <= FEW).flatMap(rotated);
  return [own, ...others].slice(0, MOST_SPLITS);
}

/** The lists of cells that may be permutations, and that meet a clause or a premise beside it: arrays, and lists that all differ. */
function listsNear(model: Model, premises: readonly number[], clauses: readonly Expr[]): number[][] {
  const beside = new Set([...new Set(clauses.flatMap(cellsOf))].flatMap((cell) => instancesByCell(model)[cell]));
  const near = new Set([...beside].flatMap((id) => Shapes.of(model).instance(id).scope));
  const arrays = [...model.arrays.values()].map((ids) => ids.flatMap((id) => model.variables[id].cells));
  const lists = [...arrays, ...distinctLists(model, premises).map((terms) => terms.flatMap(cellsOf))];
  return [...new Map(lists.map((cells) => [String(cells), cells])).values()].filter((cells) =>
    cells.some((cell) => near.has(cell)),
  );
}

export const byCases: ImplicationMethod = {
  name: "cases",
  run(reasoner, { premises, conclusion }, budget) {
    const [{ model }, given] = [reasoner, sets.of(premises)];
    const setUp = WORK_PER_CHARACTER * sizeOf(model, [...premises, ...(conclusion ?? [])]);
    if (
      !conclusion ||
      budget.level > LAST_LEVEL ||
      setUp > budget.search ||
      conclusion.some((id) => localsOf(model, id).length > 0)
    )
      return undefined;
    const [analysis, cases] = [new Cases(model, given), [] as NonNullable<Implication["cases"]>];
    const steps = (budgets: number): number => (budgets * budget.search) / WORK_PER_STEP;
    const within = (budgets: number, prove: () => boolean): boolean => {
      analysis.limit = Math.min(analysis.steps + steps(budgets), steps(ALL_BUDGETS));
      return analysis.steps < analysis.limit && prove();
    };
    const clauses = conclusion.flatMap((id) =>
      clausesOf(model, id).map((expr, place) => ({ expr, family: `${model.instances[id].span.start} ${place}` })),
    );
    // The clauses of a family are alike: the split that served for one is tried first, and one that fails stops them all.
    const families = [...groupBy(clauses.keys(), (k) => clauses[k].family).values()].map((open) => ({
      open,
      last: -1,
    }));
    const close = (family: (typeof families)[number], clause: number): boolean => {
      const { expr } = clauses[clause];
      const splits = splitsFor(model, given, expr);
      const spent: number[] = [];
      const serves =
        (budgets: number) =>
        (place: number): boolean => {
          const holds = !!splits[place] && within(budgets, () => analysis.proves(expr, splits[place]));
          if (analysis.steps > analysis.limit) spent.push(place);
          return holds;
        };
      const place =
        [family.last].find(serves(LONG)) ??
        [...splits.keys()].find(serves(SHORT)) ??
        spent.slice(0, FEW).find(serves(LONG));
      if (place === undefined) return false;
      family.last = place;
      return cases.push({ clause, cells: splits[place] }) > 0;
    };
    const closeAll = (): boolean => {
      for (const family of families)
        while (family.open.length > 0 && close(family, family.open[0])) family.open.shift();
      return families.every(({ open }) => open.length === 0);
    };
    const addLemmas = (): boolean => {
      const stuck = families.flatMap(({ open }) => open.slice(0, 1).map((clause) => clauses[clause].expr));
      const proved = listsNear(model, premises, stuck).filter((cells) =>
        within(LONG, () => analysis.provesPermutation(cells)),
      );
      cases.push(...proved.map((cells) => ({ cells })));
      return proved.length > 0;
    };
    const isProved = closeAll() || (addLemmas() && closeAll());
    spend(setUp + WORK_PER_STEP * analysis.steps);
    const lemmas: Implication["lemmas"] = cases.some(({ clause }) => clause === undefined) ? ["permutation"] : [];
    return isProved ? { implication: { ...reasoner.stated({ premises, conclusion }), lemmas, cases } } : undefined;
  },
};
