/** Candidates: `alldifferent` for a clique of disequations, and `global_cardinality` for the counts of each value. */

import { spellArray } from "../../minizinc/edit/spell.js";
import * as build from "../../model/build.js";
import { poll } from "../../model/deadline.js";
import type { Expr } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Instance } from "../../model/model.js";
import type { Candidate, Change, Original } from "../tune/change.js";
import { addition, replacement } from "../tune/change.js";

/** Over fewer variables, a global sees little that its parts do not. */
const LEAST_CLIQUE = 4;
const LEAST_COUNTED = 4;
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

/** `count = Σ [x = value]`, over cells. */
function countIn({ expr }: Instance): { cells: number[]; value: number; count: Expr } | undefined {
  const [term] = expr.args;
  if (expr.op !== "in" || !sets.isSingle(expr.set) || term.op !== "linear") return undefined;
  const atoms = term.args.flatMap((arg, i) =>
    arg.op === "in" && sets.isSingle(arg.set) && arg.args[0].op === "cell"
      ? { arg, cell: arg.args[0].cell, value: arg.set[0], sign: term.coefficients[i] }
      : [],
  );
  const [first] = atoms;
  if (
    atoms.length < LEAST_COUNTED ||
    !atoms.every(({ value, sign }) => value === first.value && sign === first.sign && sign ** 2 === 1)
  )
    return undefined;
  const count = build.linear(
    [1, -first.sign],
    [build.sum(atoms.map(({ arg }) => arg)), term],
    first.sign * expr.set[0],
  );
  return { cells: atoms.map(({ cell }) => cell), value: first.value, count };
}

function cardinalities(original: Original, item: number): Change[] {
  const { model } = original.loaded;
  const counts = model.items[item].instances.flatMap((id) => countIn(model.instances[id]) ?? []);
  const families = [...groupBy(counts, ({ cells }) => String(cells)).values()].filter(
    (family) => family.length > 2 && new Set(family.map(({ value }) => value)).size === family.length,
  );
  const calls = families.map((family) => [
    spellArray(model, family[0].cells.map(build.cell)),
    spellArray(
      model,
      family.map(({ value }) => build.constant(value)),
    ),
    spellArray(
      model,
      family.map(({ count }) => count),
    ),
  ]);
  if (calls.length === 0 || calls.length > MOST_CALLS || calls.flat().includes(undefined)) return [];
  const states = calls.map((args) => `global_cardinality(${args.join(", ")})`).join(" /\\\n  ");
  const why = `global_cardinality for the counts of ${model.items[item].name}, since it sees them together`;
  const includes = ['include "global_cardinality.mzn";'];
  const isAll = families.flat().length === model.items[item].instances.length;
  return isAll
    ? replacement(original, "global", item, states, why, includes)
    : addition(original, states, why, [item], includes);
}

export const globals = (original: Original): Candidate[] =>
  original.editable
    .flatMap((item) => [
      ...alldifferents(original, item, " :: domain_propagation"),
      ...alldifferents(original, item, ""),
      ...cardinalities(original, item),
    ])
    .map((change) => [change]);
