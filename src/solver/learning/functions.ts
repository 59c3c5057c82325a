/** The arithmetic functions, as formulas of sums and comparisons. */
import { bounds } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";

/** A factor with more values is taken digit by digit. */
const MOST_CASES = 24;

const ZERO = build.constant(0);
const scaled = (factor: number, term: Expr): Expr => build.linear([factor], [term], 0);
const from = (term: Expr, least: number): Expr => build.member(term, [least, Infinity]);
const upTo = (term: Expr, most: number): Expr => build.member(term, [-Infinity, most]);

const greatest = (result: Expr, args: readonly Expr[]): Expr =>
  build.and([...args.map((arg) => build.le(arg, result)), build.or(args.map((arg) => build.le(result, arg)))]);

/** `domains` gains the cells that the formula needs. */
function product(result: number, factors: readonly number[], domains: IntSet[]): Expr {
  const [narrow, wide] = factors.toSorted((a, b) => sets.size(domains[a]) - sets.size(domains[b]));
  const [z, x, y] = [result, narrow, wide].map(build.cell);
  if (sets.size(domains[narrow]) <= MOST_CASES) {
    const given = (value: number): Expr[] => {
      const [isLess, isMore, multiple] = [upTo(x, value - 1), from(x, value + 1), scaled(value, y)];
      return sets.min(domains[wide]) >= 0
        ? [build.or([isLess, build.le(multiple, z)]), build.or([isMore, build.le(z, multiple)])]
        : [build.or([isLess, isMore, build.eq(z, multiple)])];
    };
    return build.and(sets.values(domains[narrow]).flatMap(given));
  }
  const [lo, hi] = [sets.min(domains[narrow]), sets.max(domains[narrow])];
  const powers = [...(hi - lo).toString(2)].map((_, i) => 2 ** i);
  const digits = powers.map(() => build.cell(domains.push(sets.BOOLEAN) - 1));
  const parts = digits.map((digit) => build.times(digit, y));
  return build.and([
    build.eq(x, build.linear(powers, digits, lo)),
    build.eq(z, build.linear([lo, ...powers], [y, ...parts], 0)),
  ]);
}

function division(kind: "div" | "mod", cells: readonly number[], domains: IntSet[]): Expr {
  const [z, x, y] = cells.map(build.cell);
  const like = (op: "div" | "mod"): Expr =>
    op === kind
      ? z
      : build.cell(domains.push(sets.range(...bounds({ op, args: [x, y] }, (cell) => domains[cell]))) - 1);
  const [quotient, remainder] = [like("div"), like("mod")];
  const divides = build.and([
    build.eq(x, build.sum([build.times(quotient, y), remainder])),
    build.lt(build.abs(remainder), build.abs(y)),
    build.or([upTo(x, -1), from(remainder, 0)]),
    build.or([from(x, 1), upTo(remainder, 0)]),
  ]);
  if (!sets.has(domains[cells[2]], 0)) return divides;
  return build.or([build.and([y, quotient, remainder].map((term) => build.eq(term, ZERO))), divides]);
}

/** Holds for exactly one value of `cells[0]`, which is the function of the others. */
export function definitionOf(
  kind: "min" | "max" | "abs" | "times" | "div" | "mod",
  cells: readonly number[],
  domains: IntSet[],
): Expr {
  const [result, ...args] = cells.map(build.cell);
  switch (kind) {
    case "max":
      return greatest(result, args);
    case "min":
      return greatest(
        scaled(-1, result),
        args.map((arg) => scaled(-1, arg)),
      );
    case "abs":
      return greatest(result, [args[0], scaled(-1, args[0])]);
    case "times":
      return product(cells[0], cells.slice(1), domains);
    default:
      return division(kind, cells, domains);
  }
}
