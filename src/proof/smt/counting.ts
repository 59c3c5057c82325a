/**
 * Counting for Z3. That an `alldifferent` has no solution in a box is a pigeonhole problem, which case analysis takes
 * exponential time over. Stated as sums of 0/1 integers it is a linear program, and Z3's simplex refutes it at once.
 */
import { bounds } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Expr, Global } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { SparseBox } from "../../model/nogood.js";
import { dense } from "../../model/nogood.js";
import type { Shape } from "../../model/shape.js";
import type { Script, Unknown } from "./script.js";
import { member } from "./script.js";
import { formula } from "./terms.js";

/** Case analysis copes with this many pigeons. */
const FEW_POSITIONS = 6;
const MOST_PAIRS = 20_000;

/** How many arguments of a global may take a value, if it says. */
function allowance(global: Global, value: number): IntSet | undefined {
  if (global.name === "alldifferent") return sets.has(global.except, value) ? undefined : sets.BOOLEAN;
  const place = global.name === "cardinality" ? global.cover.indexOf(value) : -1;
  return global.name === "cardinality" && place >= 0 ? sets.range(global.low[place], global.high[place]) : undefined;
}

export const needsCounting = ({ expr }: Shape, box: SparseBox): boolean =>
  box.length > FEW_POSITIONS && expr.op === "global" && ["alldifferent", "cardinality"].includes(expr.global.name);

/**
 * Asserts what the shape and the box imply together, for a script that asserts both: each argument takes one of its
 * values, and each value is taken as often as the global allows.
 */
export function assertCounts(script: Script, shape: Shape, box: SparseBox, unknowns: readonly Unknown[]): void {
  const { expr } = shape;
  if (expr.op !== "global") return;
  const domains = dense(box, shape.domains);
  const possible = (arg: Expr): IntSet =>
    arg.op === "cell" ? domains[arg.cell] : sets.range(...bounds(arg, (p) => domains[p]));
  // An argument that the box leaves free is no pigeon, and only a lower bound on a count could need it.
  const isPigeon = (arg: Expr): boolean => arg.op !== "cell" || domains[arg.cell] !== shape.domains[arg.cell];
  const args =
    expr.global.name === "alldifferent" && box.length < expr.args.length ? expr.args.filter(isPigeon) : expr.args;
  if (args.reduce((pairs, arg) => pairs + sets.size(possible(arg)), 0) > MOST_PAIRS) return;

  const sum = (terms: readonly string[]): string => `(+ 0 ${terms.join(" ")})`;
  const takers = new Map<number, string[]>();
  for (const arg of args) {
    const indicators = sets.values(possible(arg)).map((value) => {
      const { text } = script.declare(sets.ALL);
      const takes = formula(script, build.member(arg, sets.single(value)), (position) => unknowns[position]);
      script.assert(`(and (<= 0 ${text} 1) (= ${takes} (<= 1 ${text})))`);
      takers.set(value, [...(takers.get(value) ?? []), text]);
      return text;
    });
    script.assert(`(= 1 ${sum(indicators)})`);
  }
  for (const [value, indicators] of takers) {
    const allowed = allowance(expr.global, value);
    if (allowed) script.assert(member({ sort: "Int", text: sum(indicators) }, allowed));
  }
}
