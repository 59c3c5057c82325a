/**
 * What has to be shown of a family. A fixpoint is a fixpoint of `dsb(c)` iff each value of each cell of `c` extends to
 * a solution of `c` within it, so there is one case for each place at which the family reads a cell.
 */
import type { Family, Lemma } from "./family.js";
import type { Cell, Sum, Term } from "./term.js";
import * as t from "./term.js";

/** Wherever `guard` holds, any value of `pivot` extends to a solution of `formula`. All names are arbitrary. */
export interface Case {
  readonly guard: Term;
  readonly formula: Term;
  /** Absent where the formula reads no cell. */
  readonly pivot?: Cell;
  /** Set where the model's `assert`s may not be assumed. */
  readonly unaided?: boolean;
}

interface Breakdown {
  /** Must hold in every valuation within D_init, so it is proved without an attempt. */
  readonly sideCondition: Case;
  readonly cases: readonly Case[];
  readonly lemmas: readonly Lemma[];
}

const always = (...conditions: Term[]): Case => ({ guard: true, formula: t.and(...conditions) });

function casesOf(guard: Term, formula: Term): Case[] {
  // A variable index may pick any cell of the array.
  const anywhere = (site: Cell): Cell => t.mapped(site, (arg, k) => (t.isFixed(arg) ? arg : `any#${k}`));
  const pivots = t.distinct(t.cellsOf(formula).map(anywhere));
  return pivots.length === 0 ? [{ guard, formula }] : pivots.map((pivot) => ({ guard, formula, pivot }));
}

/** Whether each term of a sum reads a few fixed cells, and no variable decides which terms there are. */
const isNarrow = ({ args: [range, body] }: Sum): boolean =>
  t.isFixed(range) && !t.subterms(body).some(t.isSum) && t.cellsOf(body).every((cell) => cell.args.every(t.isFixed));

/** The sum of narrow terms that a formula says is at most one, or exactly one. */
export function unitSum(formula: Term): { sum: Sum; exactly: boolean } | undefined {
  const negated = t.is(formula, "not");
  const comparison = negated ? formula.args[0] : formula;
  if (!t.is(comparison, "=") && !t.is(comparison, "<=")) return undefined;
  const [a, b] = comparison.args;
  const exactly = comparison.op === "=";
  const unit = (sum: Term, bound: Term, wanted: number): ReturnType<typeof unitSum> =>
    bound === wanted && t.isSum(sum) && isNarrow(sum) ? { sum, exactly } : undefined;
  if (negated) return exactly ? undefined : unit(b, a, 2);
  return unit(a, b, 1) ?? (exactly ? unit(b, a, 1) : undefined);
}

/** The lemmas "at most one" and "exactly one": their terms are 0 or 1, and no two of them share a cell. */
function byPairs({ guard, formula, demands }: Family): Breakdown {
  const unit = unitSum(formula);
  if (!unit) throw new t.Refusal("only a sum that is at most one, or exactly one, can be taken pair by pair");
  const { binders, args } = unit.sum;
  const cells = t.cellsOf(args[1]);
  const others = binders.map((binder) => `${binder}#other`);
  const other = (term: Term): Term => t.substitute(term, t.binding(binders, others));
  const [range, body] = args;
  const pair = t.and(guard, range, other(range), t.not(t.allEqual(binders, others)));
  const apart = cells.flatMap((a) =>
    cells.filter((b) => a.name === b.name).map((b) => t.not(t.allEqual(a.args, b.args.map(other)))),
  );
  return {
    sideCondition: always(
      demands,
      t.implies(t.and(guard, range), t.and(t.le(0, body), t.le(body, 1))),
      t.implies(pair, t.and(...apart)),
    ),
    cases: [
      ...casesOf(pair, t.le(t.plus(body, other(body)), 1)),
      ...(unit.exactly ? casesOf(guard, t.le(1, unit.sum)) : []),
    ],
    lemmas: [unit.exactly ? "exactly one" : "at most one"],
  };
}

export function breakDown(family: Family, pairs: boolean): Breakdown {
  const { guard, formula, demands, asserted } = family;
  if (asserted)
    return { sideCondition: { ...always(demands, t.implies(guard, formula)), unaided: true }, cases: [], lemmas: [] };
  return pairs ? byPairs(family) : { sideCondition: always(demands), cases: casesOf(guard, formula), lemmas: [] };
}
