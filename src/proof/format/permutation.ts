/**
 * The lemma `permutation`. If n terms all differ, and can take only the values V, then
 * - n of those values are taken, and
 * - the sum of the terms lies between the sum of the n least values and that of the n greatest.
 *
 * With |V| = n that fixes the sum. Z3 alone needs exponential time for either.
 */

import type { DomainOf } from "../../model/bounds.js";
import { bounds } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { fold, label, partsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Instance, Model } from "../../model/model.js";

/** Beyond this many pairs of a term and a value, only the sum is stated. */
const MOST_PAIRS = 2500;
const MOST_VALUES = 10_000;

function sidesOf(expr: Expr): readonly Expr[] | undefined {
  const [term] = expr.args;
  const differs = expr.op === "in" && sets.equal(sets.complement(expr.set), sets.single(0));
  return differs && term.op === "linear" && term.constant === 0 && String(term.coefficients) === "1,-1"
    ? term.args
    : undefined;
}

/** The connected groups of terms in which every two are said to differ. */
function cliquesOf(disequations: readonly Expr[]): Expr[][] {
  const [numbers, known] = [new Map<string, number>(), new Map<Expr, number>()];
  const numberOf = (node: Expr, args: number[]): number => {
    const key = `${label(node)}(${args})`;
    return numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
  };
  const nodes = new Map<number, { term: Expr; neighbours: Set<number> }>();
  for (const expr of disequations) {
    const sides = sidesOf(expr) ?? [];
    const keys = sides.map((side) => fold(side, numberOf, known));
    for (const [i, key] of keys[0] === keys[1] ? [] : keys.entries()) {
      const node = nodes.get(key) ?? { term: sides[i], neighbours: new Set([key]) };
      nodes
        .set(key, node)
        .get(key)
        ?.neighbours.add(keys[1 - i]);
    }
  }
  const alike = groupBy(nodes.values(), ({ neighbours }) => String([...neighbours].sort((a, b) => a - b)));
  return [...alike.values()]
    .filter((members) => members.length > 2 && members.length === members[0].neighbours.size)
    .map((members) => members.map(({ term }) => term));
}

/** Lists of terms that the premises make all different: by `alldifferent`, by `inverse`, or pair by pair. */
export function distinctLists(model: Model, premises: readonly number[]): (readonly Expr[])[] {
  const instances = premises.map((id) => model.instances[id]);
  const parts = instances.flatMap(({ expr }) => partsOf(expr));
  const given = new Set(premises);
  const inverses = groupBy(
    instances.filter(({ arrays, global }) => arrays && global === "inverse"),
    ({ arrays }) => arrays,
  );
  const isWhole = ([{ item, arrays }]: Instance[]): boolean =>
    model.items[item].instances.every((id) => given.has(id) || model.instances[id].arrays !== arrays);
  return [
    ...parts.flatMap((part) =>
      part.op === "global" && part.global.name === "alldifferent" && sets.isEmpty(part.global.except)
        ? [part.args]
        : [],
    ),
    ...[...inverses.values()].filter(isWhole).flatMap(([{ arrays = [] }]) => arrays),
    ...[...groupBy(instances, ({ span }) => span).values()].flatMap((alike) =>
      cliquesOf(alike.map(({ expr }) => expr)),
    ),
  ];
}

export function permutationFacts(
  model: Model,
  premises: readonly number[],
  domainOf: DomainOf,
  only?: "sums" | "values",
): Expr[] {
  return distinctLists(model, premises).flatMap((terms) => {
    const possible = terms
      .map((term) => (term.op === "cell" ? domainOf(term.cell) : sets.range(...bounds(term, domainOf))))
      .reduce(sets.union, sets.EMPTY);
    const n = terms.length;
    const isModest = sets.size(possible) <= MOST_VALUES && Math.max(-sets.min(possible), sets.max(possible)) < 2 ** 36;
    if (n < 2 || !isModest) return [];
    const values = sets.values(possible);
    if (values.length < n) return [build.FALSE];
    const total = (some: number[]): number => some.reduce((a, b) => a + b);
    const sum = build.member(build.sum(terms), sets.range(total(values.slice(0, n)), total(values.slice(-n))));
    const sums = only === "values" ? [] : [sum];
    if (only === "sums" || n * values.length > MOST_PAIRS || values.length > 2 * n) return sums;
    const taken = values.map((value) => build.or(terms.map((term) => build.member(term, sets.single(value)))));
    return [...sums, values.length === n ? build.and(taken) : build.member(build.sum(taken), sets.single(n))];
  });
}
