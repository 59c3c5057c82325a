/** What an argument cites: its supports, and the paper's results. The prover names them so, and `check` compares. */

import { evaluate } from "../../model/evaluate.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { SparseBox } from "../../model/nogood.js";
import type { Shaped } from "../../model/shape.js";
import type { Entailment } from "./entailment.js";
import { projected } from "./entailment.js";
import type { Argument, Result, Step } from "./steps.js";
import { RESULTS, usesOf } from "./steps.js";

/** The instances that an argument rests on besides the channel's, in order of first use. */
export function supportsOf(argument: Argument): number[] {
  const supports = new Set(argument.kind === "entailment" ? argument.supports : []);
  for (const step of argument.steps ?? []) for (const { support } of usesOf(step)) supports.add(support);
  return [...supports];
}

/** A verdict's `by`. An instance that D_init satisfies says nothing about why the others are redundant. */
export function resultsOf(proof: readonly Argument[]): Result[] {
  const cited = new Set(proof.flatMap(({ by }) => by));
  const results = RESULTS.filter((result) => cited.has(result) && result !== "D_init");
  return results.length > 0 ? results : ["D_init"];
}

/** For rules that need no support. */
export function channelResult({ cells }: Model, { scope }: Shaped, nogoods: readonly SparseBox[]): Result {
  if (nogoods.length === 0) return "D_init";
  const forbidsEqualPair = (nogood: SparseBox): boolean =>
    nogood.length === 2 && sets.isSingle(nogood[0][1]) && sets.equal(nogood[0][1], nogood[1][1]);
  if (!nogoods.every(forbidsEqualPair)) return "channel rules";
  if (scope.every((cell) => cells[cell].element !== undefined)) return "Lemma 16";
  return scope.length === 2 && nogoods.length > 1 ? "Lemma 14" : "channel rules";
}

/** For rules that each need one support at most, some across the channel. */
export function acrossResult(nogoods: readonly SparseBox[], steps: readonly Step[]): Result {
  const first = usesOf(steps.find(({ kind }) => kind !== "channel"))[0]?.support;
  if (steps.some((step) => usesOf(step).some(({ support }) => support !== first))) return "Theorem 12";
  return nogoods.length === 1 && nogoods[0].length === 1 ? "Lemma 10" : "Corollary 11";
}

function linksResult({ cells }: Model, target: Shaped, links: Entailment["links"]): Result {
  if (links.length === 0) return "D_init";
  const allowsNone = evaluate(target.shape.expr, new Array<number>(target.scope.length).fill(0)) === 1;
  if (target.scope.every((cell) => cells[cell].element !== undefined)) return allowsNone ? "Lemma 16" : "channel rules";
  const hub = links[0][2];
  const coversHub = links.length === sets.size(cells[hub].domain) && links.every((link) => link[2] === hub);
  return coversHub && !allowsNone ? "Lemma 15" : "channel rules";
}

export function entailmentResults(model: Model, target: Shaped, { supports, links }: Entailment): Result[] {
  if (supports.length === 0) return [linksResult(model, projected(model, target), links)];
  const linksOf = new Map<number, number>();
  for (const [cell] of links) linksOf.set(cell, (linksOf.get(cell) ?? 0) + 1);
  const partial = [...linksOf].some(([cell, count]) => count === 1 && sets.size(model.cells[cell].domain) > 2);
  const main = links.length === 0 ? "Lemma 5" : partial ? "Corollary 11" : "Theorem 17";
  return supports.length > 1 ? [main, "Lemma 7"] : [main];
}
