/**
 * Candidates: `alldifferent` for the cliques among an item's disequations on the given data. This finds those that the
 * text does not show, as in a graph that is given by its edges, and so they are guarded.
 */

import { spellArray } from "../../minizinc/edit/spell.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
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

/** `x - y ≠ c` for two cells. */
function differenceOf({ expr }: Instance): { x: number; y: number; gap: number } | undefined {
  const [term] = expr.args;
  const excluded = expr.op === "in" ? sets.complement(expr.set) : sets.EMPTY;
  if (!sets.isSingle(excluded) || term.op !== "linear" || String(term.coefficients) !== "1,-1") return undefined;
  const [x, y] = term.args;
  return x.op === "cell" && y.op === "cell" ? { x: x.cell, y: y.cell, gap: excluded[0] } : undefined;
}

/** Greedy cliques over terms `cell + offset` that cover the disequations. `isAll`: none is left over. */
function cliquesIn(instances: readonly Instance[]): { cliques: Expr[][]; isAll: boolean } {
  const differences = instances.flatMap((instance) => differenceOf(instance) ?? []);
  const keyOf = (x: number, y: number, gap: number): string => (x < y ? `${x} ${y} ${gap}` : `${y} ${x} ${0 - gap}`);
  const stated = new Set(differences.map(({ x, y, gap }) => keyOf(x, y, gap)));
  const directed = differences.flatMap(({ x, y, gap }) => [
    { x, y, gap },
    { x: y, y: x, gap: 0 - gap },
  ]);
  const [neighbours, uncovered, cliques] = [groupBy(directed, ({ x }) => x), new Set(stated), [] as Expr[][]];
  for (const { x, y, gap } of differences) {
    if (!uncovered.has(keyOf(x, y, gap))) continue;
    const members = [
      { y: x, gap: 0 },
      { y, gap },
    ];
    // Offsets that go on in the same direction come first, as those of a diagonal do.
    const others = (neighbours.get(x) ?? []).toSorted(
      (a, b) => +uncovered.has(keyOf(x, b.y, b.gap)) - +uncovered.has(keyOf(x, a.y, a.gap)),
    );
    for (const next of others) {
      poll(members.length);
      if (members.every((member) => member.y !== next.y && stated.has(keyOf(member.y, next.y, next.gap - member.gap))))
        members.push(next);
    }
    if (members.length < LEAST_CLIQUE) continue;
    for (const a of members) for (const b of members) uncovered.delete(keyOf(a.y, b.y, b.gap - a.gap));
    cliques.push(
      members.sort((a, b) => a.y - b.y).map((member) => build.plus(build.cell(member.y), build.constant(member.gap))),
    );
  }
  return { cliques, isAll: uncovered.size === 0 && differences.length === instances.length };
}

function alldifferents(original: Original, item: number, annotation: string): Change[] {
  const { loaded } = original;
  const { model } = loaded;
  const { name, instances } = model.items[item];
  if (instances.length > MOST_DISEQUATIONS) return [];
  const { cliques, isAll } = cliquesIn(instances.map((id) => model.instances[id]));
  const arrays = cliques.map((terms) => spellArray(model, terms));
  if (cliques.length === 0 || cliques.length > MOST_CALLS || arrays.includes(undefined)) return [];
  const states = arrays.map((array) => `alldifferent(${array})${annotation}`).join(" /\\\n  ");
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
