/** Terms as a certificate stores them: a list of nodes, each of which names its arguments by their earlier places. */

import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { fold } from "../../model/expr.js";
import { withoutGlobals } from "../../model/globals.js";
import * as sets from "../../model/intset.js";
import { reject } from "../checker/rejection.js";

/** The number of arguments of each operator, or 0 for any number from one. */
export const ARITIES = {
  linear: 0,
  in: 1,
  times: 2,
  div: 2,
  mod: 2,
  abs: 1,
  min: 0,
  max: 0,
  not: 1,
  and: 0,
  or: 0,
  iff: 2,
  ite: 3,
  element: 0,
} as const;

/**
 * `["const", value]`, `["cell", number]`, or an operator with its arguments. `linear` then has its constant and its
 * coefficients, and `in` its ranges, with `null` for an infinite end.
 */
export type Node = ["const" | "cell", number] | [keyof typeof ARITIES, number[], (number | null)[]];

/** The nodes, and the place of each term among them. */
export function storedTerms(terms: readonly Expr[]): { nodes: Node[]; places: number[] } {
  const [nodes, known, done] = [[] as Node[], new Map<string, number>(), new Map<Expr, number>()];
  const stored = (node: Expr, args: number[]): Node => {
    if (node.op === "const" || node.op === "cell") return [node.op, node.op === "const" ? node.value : node.cell];
    if (node.op === "in") return [node.op, args, node.set.map((end) => (Number.isFinite(end) ? end : null))];
    return [node.op as keyof typeof ARITIES, args, node.op === "linear" ? [node.constant, ...node.coefficients] : []];
  };
  const placeOf = (node: Expr, args: number[]): number => {
    if (node.op === "global") return fold(withoutGlobals(node), placeOf, done);
    const entry = stored(node, args);
    const key = JSON.stringify(entry);
    return known.get(key) ?? (known.set(key, nodes.push(entry) - 1).get(key) as number);
  };
  return { places: terms.map((term) => fold(term, placeOf, done)), nodes };
}

/** A connective's arguments are made formulas, so that every list of nodes means something. Throws `Rejection`. */
export function termsOf(nodes: readonly Node[]): Expr[] {
  const terms: Expr[] = [];
  for (const node of nodes) {
    if (node.length === 2) {
      terms.push(node[0] === "const" ? build.constant(node[1]) : build.cell(node[1]));
      continue;
    }
    const [op, places, numbers] = node;
    const truths = op === "ite" ? 1 : ["not", "and", "or", "iff"].includes(op) ? Infinity : 0;
    const args = places
      .map((place) => terms[place] ?? reject("a term cites a later one"))
      .map((arg, i) => (i < truths ? build.member(arg, sets.single(1)) : arg));
    const fits = ARITIES[op] > 0 ? args.length === ARITIES[op] : args.length > (op === "element" ? 1 : 0);
    if (!fits || (op === "linear" && (numbers.length !== args.length + 1 || numbers.includes(null))))
      reject("a term has the wrong number of arguments");
    let set = sets.EMPTY;
    for (let i = 0; op === "in" && i < numbers.length; i += 2)
      set = sets.union(set, sets.range(numbers[i] ?? -Infinity, numbers[i + 1] ?? Infinity));
    const [constant, ...coefficients] = numbers as number[];
    terms.push(build.rebuilt({ op, args, set, constant, coefficients } as Expr, args));
  }
  return terms;
}
