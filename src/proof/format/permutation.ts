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
import { partsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Instance, Model } from "../../model/model.js";
import { cliquesAmong } from "../counting/cliques.js";

/** Beyond this many pairs of a term and a value, only the sum is stated. */
const MOST_PAIRS = 2500;
const MOST_VALUES = 10_000;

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
    ...cliquesAmong(model, premises).map(({ terms }) => terms),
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
