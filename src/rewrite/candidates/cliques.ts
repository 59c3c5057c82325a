/**
 * Candidates: `alldifferent` for the cliques among an item's disequations on the given data. This finds those that the
 * text does not show, as in a graph that is given by its edges, and so they are guarded.
 */

import { spellCell } from "../../minizinc/edit/spell.js";
import { cellsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import { poll } from "../../model/host.js";
import * as sets from "../../model/intset.js";
import type { Instance } from "../../model/model.js";
import type { Candidate, Change, Original } from "../tune/change.js";
import { addition, replacement } from "../tune/change.js";
import { ANNOTATIONS, LEAST_CLIQUE } from "./alldifferent.js";

/** More are too long to read, written one by one. */
const MOST_CALLS = 120;
const MOST_DISEQUATIONS = 200_000;
const ALLDIFFERENT = 'include "alldifferent.mzn";';

/** The two cells of `x != y`. */
function sidesOf({ expr }: Instance): number[][] {
  const [term] = expr.args;
  const differs = expr.op === "in" && sets.equal(sets.complement(expr.set), sets.single(0));
  const isPair = differs && term.op === "linear" && term.constant === 0 && String(term.coefficients) === "1,-1";
  return isPair && term.args.every(({ op }) => op === "cell") ? [cellsOf(term)] : [];
}

/** Greedy cliques that cover the disequations. `isAll`: no instance is left over. */
function cliquesIn(instances: readonly Instance[]): { cliques: number[][]; isAll: boolean } {
  const pairs = instances.flatMap(sidesOf);
  const keyOf = (x: number, y: number): string => `${Math.min(x, y)} ${Math.max(x, y)}`;
  const stated = new Set(pairs.map(([x, y]) => keyOf(x, y)));
  const neighbours = groupBy([...pairs, ...pairs.map((pair) => pair.toReversed())], ([x]) => x);
  const [uncovered, cliques] = [new Set(stated), [] as number[][]];
  for (const [x, y] of pairs) {
    if (!uncovered.has(keyOf(x, y))) continue;
    const members = [x, y];
    const isNew = ([, other]: number[]): number => +uncovered.has(keyOf(x, other));
    for (const [, next] of (neighbours.get(x) ?? []).toSorted((a, b) => isNew(b) - isNew(a))) {
      poll(members.length);
      if (members.every((member) => stated.has(keyOf(member, next)))) members.push(next);
    }
    if (members.length < LEAST_CLIQUE) continue;
    for (const a of members) for (const b of members) uncovered.delete(keyOf(a, b));
    cliques.push(members.sort((a, b) => a - b));
  }
  return { cliques, isAll: uncovered.size === 0 && pairs.length === instances.length };
}

function alldifferents(original: Original, item: number, annotation: string): Change[] {
  const { loaded } = original;
  const { model } = loaded;
  const { name, instances } = model.items[item];
  if (instances.length > MOST_DISEQUATIONS) return [];
  const { cliques, isAll } = cliquesIn(instances.map((id) => model.instances[id]));
  const arrays = cliques.map((cells) => cells.map((cell) => spellCell(model, cell)));
  if (cliques.length === 0 || cliques.length > MOST_CALLS || arrays.flat().includes(undefined)) return [];
  const states = arrays.map((array) => `alldifferent([${array.join(", ")}])${annotation}`).join(" /\\\n  ");
  const what = `alldifferent for the disequations of ${name}, since it sees them together`;
  if (isAll) return replacement(original, "global", item, states, what, [ALLDIFFERENT]);
  return annotation ? addition(original, states, what, [item], [ALLDIFFERENT]) : [];
}

/** Only for the items that have no global in the modeller's own terms. */
export const cliques = (original: Original, earlier: readonly Change[]): Candidate[] =>
  original.editable
    .filter((item) => !earlier.some(({ kind, needs }) => kind === "global" && needs.includes(item)))
    .flatMap((item) => ANNOTATIONS.flatMap((annotation) => alldifferents(original, item, annotation)))
    .map((change) => [change]);
