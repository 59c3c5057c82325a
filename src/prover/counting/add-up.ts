/** Counting arguments: that demand exceeds capacity, or that a total is implied. Search never finishes on either. */

import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { partsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { nodesIn } from "../../model/size.js";
import type { Row } from "../../proof/counting/rows.js";
import { casesOf, rowsOf } from "../../proof/counting/rows.js";
import type { Remaining } from "../../proof/counting/sum.js";
import { denied, ruleOut, sumOf } from "../../proof/counting/sum.js";
import type { Combination, Implication } from "../../proof/format/logic.js";
import type { Conjecture, ImplicationMethod } from "../logic/reasoner.js";
import { discharge } from "../logic/z3.js";
import { entriesOf, multipliersFor, sidesOf } from "./multipliers.js";
import { Meter } from "./simplex.js";

/** Of a search's budget. Where counting succeeds nothing else does, so it gets more than a search. */
const SHARE = 4;
/** The work of reading one node of an instance as a row. */
const WORK_PER_NODE = 20;
/** Instances of a conclusion. */
const FEW = 6;
/** Up to this many ways to violate it, each gets the whole allowance. */
const MOST_RENEWALS = 32;

type Cited = Map<Row, readonly [instance: number, place: number]>;

/** Rows of one place in the source are a family if they are about the same functions. */
function kindOf({ terms, lo, hi, needs }: Row): string {
  const shapes = new Set(terms.map(([weight, { shape }]) => `${Math.sign(weight)} ${shape}`));
  return `${Number.isFinite(lo)} ${Number.isFinite(hi)} ${!needs?.length} ${[...shapes].sort()}`;
}

/** One sum for each way to violate the conclusion, after the sums that rule out values if it takes those. */
function totalsFor(model: Model, { premises, conclusion }: Conjecture, work: number): Combination[] | undefined {
  const cases = conclusion ? casesOf(model, conclusion) : [undefined];
  let meter = new Meter(work);
  const nodes = premises.reduce((total, id) => total + nodesIn(model.instances[id]), 0);
  if (!cases || !meter.affords(WORK_PER_NODE * nodes)) return undefined;
  const [given, cited]: [Set<number>, Cited] = [new Set(premises), new Map()];
  for (const id of premises) {
    for (const [place, row] of rowsOf(model, id).entries()) {
      if (!meter.affords(WORK_PER_NODE * entriesOf(row))) return undefined;
      if ((row.needs ?? []).every((need) => given.has(need))) cited.set(row, [id, place]);
    }
  }
  const places = [...groupBy(cited, ([, [id]]) => model.instances[id].span).values()].map((own) =>
    own.map(([row]) => row),
  );
  const families = places.flatMap((rows) => [...groupBy(rows, kindOf).values()]);
  const combinationOf = (summands: readonly (readonly [number, Row])[]): Combination =>
    summands.map(([multiplier, row]) => [...(cited.get(row) as readonly [number, number]), multiplier]);
  const [totals, remaining]: [Combination[], Remaining] = [[], new Map()];
  const rulesOutValues = (): boolean => {
    for (const { rows, sign } of places.filter(({ length }) => length > 1).flatMap(sidesOf)) {
      const summands = rows.map((row) => [sign, row] as const);
      const counts = rows[0].terms.length > 2 && rows[0].terms.some(([, { table }]) => table);
      const isDue = counts && meter.affords(WORK_PER_NODE * rows.reduce((total, row) => total + entriesOf(row), 0));
      if (isDue && ruleOut(sumOf(summands), remaining)) totals.push(combinationOf(summands));
    }
    return remaining.size > 0;
  };
  for (const one of cases) {
    const denial = one && denied(rowsOf(model, one[0])[one[1]], one[2]);
    if (one && denial) cited.set(denial, [one[0], one[1]]);
    const groups = denial ? [...families, [denial]] : families;
    let summands = multipliersFor(groups, remaining, meter);
    if (!summands && remaining.size === 0 && rulesOutValues()) summands = multipliersFor(groups, remaining, meter);
    if (!summands) return undefined;
    totals.push(combinationOf(summands));
    if (!summands.some(([, row]) => row === denial)) break;
    // Where one case has its sum, the like ones mostly do too.
    if (cases.length <= MOST_RENEWALS) meter = new Meter(work);
  }
  return totals;
}

/** An implication from just the premises that its sums cite. Z3 has yet to confirm it. */
export function counted(model: Model, conjecture: Conjecture, work: number): Implication | undefined {
  try {
    const totals = totalsFor(model, conjecture, work);
    if (!totals) return undefined;
    const conclusion = conjecture.conclusion && sets.of(conjecture.conclusion);
    const premises = totals
      .flat()
      .flatMap(([id, place]) =>
        conclusion && sets.has(conclusion, id) ? [] : [id, ...(rowsOf(model, id)[place].needs ?? [])],
      );
    return { premises: sets.of(premises), ...(conclusion && { conclusion }), lemmas: [], totals };
  } catch (error) {
    if (error instanceof build.Overflow) return undefined;
    throw error;
  }
}

/** Many short instances follow more cheaply from their neighbours, and a function of a few cells seldom follows from a sum. */
function isAboutTotals({ instances }: Model, conclusion: readonly number[], level: number): boolean {
  const isSum = ({ op, args: [term] }: Expr): boolean => {
    if (op !== "in") return false;
    const terms = term.op === "linear" ? term.args : [term];
    return terms.length > 2 || (conclusion.length <= FEW && (level > 0 || terms.every((one) => one.op === "cell")));
  };
  return conclusion.every((id) => partsOf(instances[id].expr).every(isSum));
}

export const byCounting: ImplicationMethod = {
  name: "counting",
  run(reasoner, conjecture, budget) {
    const [{ model }, { conclusion = [], asGoodAs }] = [reasoner, conjecture];
    if (asGoodAs !== undefined || !isAboutTotals(model, conclusion, budget.level)) return undefined;
    const implication = counted(model, conjecture, SHARE * budget.search);
    return implication && discharge(reasoner, implication, budget);
  },
};
