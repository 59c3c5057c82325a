/** What a formula forces of the cells that have no term yet, in terms of those that have. */

import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { fold } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";

/** Where the guard holds, the cell has the value of the term. */
export interface Forced {
  readonly cell: number;
  readonly guard: Expr;
  readonly term: Expr;
}

/** Deeper formulas force nothing, which keeps the recursion within the call stack. */
const MOST_DEPTH = 50;

const under = (guard: Expr, all: readonly Forced[]): Forced[] =>
  all.map((one) => ({ ...one, guard: build.and([guard, one.guard]) }));

/** A cell that both branches force is forced whatever the condition. */
function branching(condition: Expr, then: readonly Forced[], otherwise: readonly Forced[]): Forced[] {
  const always = new Map(otherwise.filter(({ guard }) => guard === build.TRUE).map(({ cell, term }) => [cell, term]));
  const both = then.flatMap(({ cell, guard, term }) =>
    guard === build.TRUE && always.has(cell)
      ? { cell, guard, term: build.ite(condition, term, always.get(cell) as Expr) }
      : [],
  );
  return [...both, ...under(condition, then), ...under(build.not(condition), otherwise)];
}

export function forcedBy(root: Expr, isKnown: (cell: number) => boolean, domainOf: (cell: number) => IntSet): Forced[] {
  const opens = new Map<Expr, boolean>();
  const isOpen = (expr: Expr): boolean =>
    fold<boolean>(expr, (node, args) => (node.op === "cell" ? !isKnown(node.cell) : args.includes(true)), opens);
  const onlyOpen = ({ args }: Expr): number => {
    const places = [...args.keys()].filter((i) => isOpen(args[i]));
    return places.length === 1 ? places[0] : -1;
  };

  /** `node = term`, where only `node` is open. */
  const equation = (node: Expr, term: Expr): Forced[] => {
    if (node.op === "cell") return isKnown(node.cell) ? [] : [{ cell: node.cell, guard: build.TRUE, term }];
    const [index, ...items] = node.args;
    if (node.op === "element" && !isOpen(index))
      return items.flatMap((item, i) => under(build.member(index, sets.single(i + 1)), equation(item, term)));
    const place = onlyOpen(node);
    if (node.op !== "linear" || place < 0) return [];
    const weight = node.coefficients[place];
    const rest = build.linear([1, -1, weight], [term, node, node.args[place]]);
    return equation(
      node.args[place],
      Math.abs(weight) === 1 ? build.linear([weight], [rest]) : build.div(rest, build.constant(weight)),
    );
  };

  const formula = (node: Expr, holds: boolean, depth: number): Forced[] => {
    if (!isOpen(node) || depth > MOST_DEPTH) return [];
    const inner = (arg: Expr, truth = holds): Forced[] => formula(arg, truth, depth + 1);
    const [[first, second, third], place] = [node.args, onlyOpen(node)];
    if (node.op === "cell") return equation(node, build.bool(holds));
    if (node.op === "not") return inner(first, !holds);
    if (node.op === "in") {
      const set = holds ? node.set : sets.complement(node.set);
      const left = first.op === "cell" ? sets.intersect(set, domainOf(first.cell)) : set;
      return sets.isSingle(left) ? equation(first, build.constant(left[0])) : [];
    }
    if (node.op === (holds ? "and" : "or")) return node.args.flatMap((arg) => inner(arg));
    if (node.op === "ite" && !isOpen(first)) return branching(first, inner(second), inner(third));
    if (place < 0) return [];
    const [open, rest] = [node.args[place], node.args.toSpliced(place, 1)];
    if (node.op === "iff") return branching(rest[0], inner(open), inner(open, !holds));
    if (node.op === "or") return under(build.not(build.or(rest)), inner(open));
    return node.op === "and" ? under(build.and(rest), inner(open)) : [];
  };
  return formula(root, true, 0);
}
