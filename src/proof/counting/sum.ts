/**
 * The lemma `counting`. Rows may be multiplied and added, a lower bound with a positive multiplier and an upper bound
 * with a negative one. The functions of each base then merge into one. Z3 confirms that the sum cannot be reached.
 *
 * A row of the conclusion enters as its denial. A sum without one holds in every solution, and may rule out some values.
 */

import * as build from "../../model/build.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { reject } from "../checker/rejection.js";
import type { Combination, Implication, LogicLemma } from "../format/logic.js";
import { and, numeral, or, Script } from "../smt/script.js";
import type { Base, Row } from "./rows.js";
import { casesOf, rowsOf } from "./rows.js";

/** `slope · value + table(value)` */
export interface Merged {
  slope: number;
  readonly table: Map<number, number>;
}

/** `Σ functions ≥ least` */
export interface Sum {
  readonly functions: Map<Base, Merged>;
  readonly least: number;
}

/** The values that each base may still have, where those are fewer than its domain. */
export type Remaining = Map<Base, IntSet>;

const plus = (total: number, a: number, b: number): number => build.exact(total + build.exact(a * b));

export const denied = (row: Row, side: number): Row =>
  side > 0 ? { ...row, lo: row.hi + 1, hi: Infinity } : { ...row, lo: -Infinity, hi: row.lo - 1 };

/** Throws `Overflow` rather than round, and for a bound that a row does not have. */
export function sumOf(summands: Iterable<readonly [multiplier: number, row: Row]>): Sum {
  const functions = new Map<Base, Merged>();
  let least = 0;
  for (const [multiplier, { terms, lo, hi }] of summands) {
    least = plus(least, multiplier, multiplier > 0 ? lo : hi);
    for (const [own, { base, table }] of terms) {
      if (!functions.has(base)) functions.set(base, { slope: 0, table: new Map() });
      const [merged, weight] = [functions.get(base) as Merged, plus(0, multiplier, own)];
      if (!table) merged.slope = plus(merged.slope, weight, 1);
      else
        for (const [value, result] of table)
          merged.table.set(value, plus(merged.table.get(value) ?? 0, weight, result));
    }
  }
  return { functions, least };
}

export const valueAt = ({ slope, table }: Merged, value: number): number => plus(table.get(value) ?? 0, slope, value);

function greatestOf(merged: Merged, domain: IntSet): number {
  if (merged.table.size > 0) return Math.max(...sets.values(domain).map((value) => valueAt(merged, value)));
  if (sets.isEmpty(domain)) return -Infinity;
  const end = merged.slope > 0 ? sets.max(domain) : sets.min(domain);
  return merged.slope === 0 ? 0 : Number.isFinite(end) ? valueAt(merged, end) : Infinity;
}

/** By how much the sum can exceed what it must reach. A negative slack is a contradiction. */
export function slackOf({ functions, least }: Sum, remaining: Remaining = new Map()): number {
  let slack = -least;
  for (const [base, merged] of functions) {
    const greatest = greatestOf(merged, remaining.get(base) ?? base.domain);
    if (!Number.isFinite(greatest)) return greatest;
    slack = plus(slack, greatest, 1);
  }
  return slack;
}

/** Takes out the values that cost more than the slack, and says whether there were any. */
export function ruleOut(sum: Sum, remaining: Remaining): boolean {
  const slack = slackOf(sum, remaining);
  let hasChanged = false;
  for (const [base, merged] of slack >= 0 ? sum.functions : []) {
    if (merged.table.size === 0) continue;
    const domain = remaining.get(base) ?? base.domain;
    const greatest = greatestOf(merged, domain);
    const kept = sets.of(sets.values(domain).filter((value) => greatest - valueAt(merged, value) <= slack));
    if (sets.equal(kept, domain)) continue;
    remaining.set(base, kept);
    hasChanged = true;
  }
  return hasChanged;
}

/** The rows that a combination cites, with their multipliers. Throws `Rejection`. */
export function summandsOf(
  model: Model,
  { premises, conclusion = sets.EMPTY }: Implication,
  combination: Combination,
): [number, Row][] {
  return combination.map(([id, place, multiplier]) => {
    const isDenied = sets.has(conclusion, id);
    const row = isDenied || sets.has(premises, id) ? rowsOf(model, id)[place] : undefined;
    if (!row || multiplier === 0 || row.needs?.some((need) => !sets.has(premises, need)))
      reject("it adds a sum that its premises do not state");
    return [multiplier, isDenied ? denied(row, multiplier) : row];
  });
}

/** Throws `Rejection`. */
export function countingScript(model: Model, implication: Implication): { script: Script; used: LogicLemma[] } {
  const { conclusion, totals = [] } = implication;
  const [script, remaining] = [new Script(), new Map<Base, IntSet>()];
  const reached = ({ functions, least }: Sum): string => {
    const terms = [...functions].flatMap(([base, merged]) => {
      const greatest = greatestOf(merged, remaining.get(base) ?? base.domain);
      return greatest === 0 ? [] : script.declare([-Infinity, greatest]).text;
    });
    return `(>= (+ 0 0 ${terms.join(" ")}) ${numeral(least)})`;
  };
  const byCase = new Map<string, string>();
  const rows: Row[] = [];
  script.note("each unknown is what one variable adds to a sum of the premises");
  for (const combination of totals) {
    const summands = summandsOf(model, implication, combination);
    const [denial, other] = combination.filter(([id]) => conclusion && sets.has(conclusion, id));
    if (other) reject("it denies two things at once");
    for (const [i, [, row]] of summands.entries()) if (combination[i] !== denial) rows.push(row);
    const add = (): true => {
      const sum = sumOf(summands);
      if (denial) byCase.set(`${denial.with(2, Math.sign(denial[2]))}`, reached(sum));
      else script.assert(reached(sum));
      if (!denial) ruleOut(sum, remaining);
      return true;
    };
    if (!build.ifExact(add)) reject("its sum has no exact bound");
  }
  if (conclusion) {
    const cases = casesOf(model, sets.values(conclusion)) ?? reject("its conclusion is not about sums");
    script.note("the conclusion, denied");
    script.assert(or(cases.map((one) => byCase.get(`${one}`) ?? and([]))));
  }
  const isDistinct = rows.map((row) => !!row.isDistinct);
  const used: LogicLemma[] = [];
  if (isDistinct.includes(true)) used.push("permutation");
  if (isDistinct.includes(false) || used.length === 0) used.push("counting");
  return { script, used };
}
