/** The mappings from whose leaders some symmetry breaking may follow. */

import { isDeepStrictEqual } from "node:util";
import { arrayOf } from "../../model/atom.js";
import { cellsOf, partsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { nodesIn } from "../../model/size.js";
import type { Family, Mapping, Move, Place } from "../../proof/symmetry/format.js";
import { VALUES } from "../../proof/symmetry/format.js";
import type { Given } from "../../proof/symmetry/given.js";
import { applied, shortfall } from "../../proof/symmetry/leaders.js";
import type { Entry } from "../../proof/symmetry/moves.js";
import { entriesOf, generatorsOf, imagesOf, rangeOf, slicesOf } from "../../proof/symmetry/moves.js";
import { placesOf, WORK } from "./find.js";
import type { Comparison, Stated } from "./orders.js";
import type { Sort } from "./source/facts.js";

/** Some instances, with their sorts and their symmetries. */
export interface Symmetric {
  readonly given: Given;
  readonly sorts: readonly Sort[];
  readonly families: readonly Family[];
}

export type Swap = Move & { kind: "cycle" };

/** Of the mappings that are tried beside those that the breaking names. */
const MOST_MAPPINGS = 400;
/** All products of so many reversals and transpositions are tried. */
const MOST_FACTORS = 4;
/** Nodes. In a larger model, a move is tried as dominance only where the text suggests it. */
const SMALL_MODEL = 1500;
/** A definition may rest on another, so many deep. */
const MOST_ROUNDS = 4;

export const entryOf = memoized(
  (model: Model) => new Map([...entriesOf(model).values()].flat().map((entry) => [entry.cell, entry])),
);
const hasPlace = (places: readonly Place[], array: string, dimension: number): boolean =>
  places.some(([name, d]) => name === array && d === dimension);
const distinct = <T>(all: readonly T[]): T[] =>
  [...groupBy(all, (one) => JSON.stringify(one)).values()].map(([one]) => one);
const neighbours = (elements: readonly number[]): number[][] =>
  elements.slice(1).map((element, k) => [elements[k], element]);

function swapsCompared({ given, sorts, families }: Symmetric, { low, high }: Comparison): Swap[] {
  const entries = (terms: Comparison["low"]): Entry[] =>
    terms.flatMap(({ cells }) => cells.flatMap((cell) => entryOf(given.model).get(cell) ?? []));
  const [lows, highs] = [entries(low), entries(high)];
  const k = lows.findIndex((entry, place) => entry !== highs[place]);
  const [a, b] = [lows[k], highs[k]];
  const apart = a && b?.array === a.array ? [...a.at.keys()].filter((d) => a.at[d] !== b.at[d]) : [];
  const sort = apart.length > 0 && sorts.find(({ places }) => hasPlace(places, a.array, apart[0]));
  if (!sort) return [];
  const places = placesOf(given, sort);
  const owners =
    families.find((family) => family.kind === "interchange" && isDeepStrictEqual(family.places, places))?.within ?? [];
  const within = owners.flatMap((owner) => {
    const [, dimension] = owner.places.find(([array]) => array === a.array) as Place;
    const element = a.at[dimension] as number;
    return [...lows, ...highs].every(({ array, at }) => array !== a.array || at[dimension] === element)
      ? [{ places: owner.places, element }]
      : [];
  });
  const elements = [a, b].map(({ at }) => at[apart[0]] as number).sort((x, y) => x - y);
  return [{ kind: "cycle", places, elements, ...(within.length > 0 && { within }) }];
}

/** The swaps that the breaking takes to be symmetries: of what it compares, or of the values that it orders. */
export function presumedSwaps(symmetric: Symmetric, stated: readonly Stated[]): Swap[] {
  const { given, sorts, families } = symmetric;
  const swaps = stated.flatMap(({ comparisons, precedence, cells }) => {
    const entries = (precedence?.terms.flatMap((term) => term.cells) ?? []).flatMap(
      (cell) => entryOf(given.model).get(cell) ?? [],
    );
    const sort =
      entries.length > 0 && cells.length > 0 && sorts.find(({ places }) => hasPlace(places, entries[0].array, VALUES));
    if (!sort) return comparisons.flatMap((comparison) => swapsCompared(symmetric, comparison));
    const places = placesOf(given, sort);
    const family = families.find((one) => one.within && isDeepStrictEqual(one.places, places));
    const within = (family?.within ?? []).flatMap((owner) => {
      const indices = new Set(
        entries.map(({ array, at }) => at[owner.places.find(([name]) => name === array)?.[1] ?? -1]),
      );
      return indices.size === 1 ? [{ places: owner.places, element: [...indices][0] as number }] : [];
    });
    return (precedence?.pairs ?? []).map(
      (elements): Swap => ({ kind: "cycle", places, elements, ...(within.length > 0 && { within }) }),
    );
  });
  return distinct(swaps);
}

/** The move, with each variable that an equation defines computed anew. Those of `kept` stay as the move leaves them. */
function completed(given: Given, move: Move, kept: ReadonlySet<number>): Mapping[] {
  const { model } = given;
  const aimed = new Set(model.goal.objective ? cellsOf(model.goal.objective) : []);
  let mapping: Mapping = { moves: [move] };
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const { images } = applied(given, mapping) ?? {};
    if (!images) return [];
    const solved = [...(mapping.solved ?? [])];
    const broken = new Set([...given.conditions(images)].flatMap(({ part }) => part?.instance ?? []));
    for (const instance of broken) {
      for (const [part, equation] of partsOf(model.instances[instance].expr).entries()) {
        if (
          solved.some(([, id, k]) => id === instance && k === part) ||
          given.states(given.forms.form(equation, images))
        )
          continue;
        const lone = [...groupBy(cellsOf(equation), (cell) => arrayOf(model, cell)).values()].flatMap((cells) =>
          cells.length === 1 ? cells : [],
        );
        const open = lone.filter(
          (cell) => !kept.has(cell) && !solved.some(([other]) => other === cell) && shortfall(equation, cell),
        );
        const cell = open.find((one) => aimed.has(one)) ?? Math.max(...open);
        if (open.length > 0) solved.push([cell, instance, part]);
      }
    }
    if (solved.length === (mapping.solved?.length ?? 0)) break;
    mapping = { moves: [move], solved };
  }
  return applied(given, mapping) ? [mapping] : [];
}

function isAmong({ families }: Symmetric, swap: Swap): boolean {
  return families.some(
    ({ kind, places, classes }) =>
      kind === "interchange" &&
      isDeepStrictEqual(places, swap.places) &&
      classes.some((members) => swap.elements.every((element) => members.includes(element))),
  );
}

/** The model takes the greatest of its elements, or weighs them in sums, and does no more than that. */
export const isMonotone = ({ isSpoiled, greatest, data }: Sort): boolean =>
  !isSpoiled && (greatest.length > 0 || data.some(({ weight }) => weight));

export const isSymmetry = (symmetric: Symmetric, move: Move): boolean =>
  (move.kind === "cycle" && isAmong(symmetric, move)) || symmetric.given.keeps(imagesOf(symmetric.given.model, move));

/** The swaps of each class, of all its pairs if it is `thorough`; all rotations; and all products of reversals. */
function mappingsOf(model: Model, families: readonly Family[], thorough: boolean): Mapping[] {
  const cycles = families.flatMap((family): Move[][] => {
    const { kind, places, classes } = family;
    if (kind === "rotate")
      return classes[0]
        .slice(1, MOST_FACTORS ** 2)
        .map((_, k) => new Array<Move>(k + 1).fill(generatorsOf(model, family)[0]));
    const pairs = (members: number[]): number[][] =>
      thorough ? members.flatMap((a, k) => members.slice(k + 1).map((b) => [a, b])) : neighbours(members);
    const slices = [[], ...(family.within ? slicesOf(model, family) : [])];
    const all =
      kind === "interchange"
        ? classes.flatMap((members) => (members.length ** 2 > 2 * MOST_MAPPINGS ? neighbours(members) : pairs(members)))
        : [];
    return slices.flatMap((within) =>
      all.map((elements): Move[] => [{ kind: "cycle", places, elements, ...(within.length > 0 && { within }) }]),
    );
  });
  const factors = families.filter(({ kind }) => kind === "reverse" || kind === "transpose").slice(0, MOST_FACTORS);
  const products = factors.reduce<Move[][]>(
    (known, family) => known.flatMap((moves) => [moves, [...moves, ...generatorsOf(model, family)]]),
    [[]],
  );
  return [...products.slice(1), ...cycles].slice(0, MOST_MAPPINGS).map((moves) => ({ moves }));
}

/**
 * Lists of mappings to try: those that the breaking names, and then with all that move its variables. A move that is no
 * symmetry counts only where there is an objective, as dominance.
 */
export function mappingsFor(
  symmetric: Symmetric,
  stated: readonly Stated[],
): { named: Mapping[]; all: (thorough: boolean) => Mapping[] } {
  const { given, sorts, families } = symmetric;
  const { model } = given;
  const cells = new Set(stated.flatMap((one) => one.cells));
  const isSmall = model.instances.reduce((total, instance) => total + nodesIn(instance), 0) <= SMALL_MODEL;
  const end = given.forms.work + WORK.judging;
  const usable = (move: Move): Mapping[] => {
    if (given.forms.work > end)
      return model.goal.objective || (move.kind === "cycle" && isAmong(symmetric, move)) ? [{ moves: [move] }] : [];
    if (isSymmetry(symmetric, move)) return [{ moves: [move] }];
    const sort = "places" in move ? sorts.find(({ places }) => places.includes(move.places[0])) : undefined;
    const isLikely = move.kind === "shift" || (sort && isMonotone(sort));
    return model.goal.objective && (isLikely || isSmall) ? completed(given, move, cells) : [];
  };
  const comparisons = stated.flatMap((one) => one.comparisons);
  const lone = (terms: Comparison["low"]): number[] =>
    terms.flatMap((term) => (term.cells.length === 1 ? term.cells : []));
  const shifts = comparisons.flatMap(({ low, high, isExtreme }): Move[] =>
    isExtreme && sets.size(model.cells[low[0].cells[0]].domain) > 2
      ? [
          {
            kind: "shift",
            steps: [
              [low[0].cells[0], -1],
              [high[0].cells[0], 1],
            ],
          },
        ]
      : [],
  );
  const exchanges = (): Move[] =>
    comparisons.flatMap(({ low, high }): Move[] =>
      lone(low).length === low.length && lone(high).length === low.length
        ? [{ kind: "exchange", pairs: lone(low).map((cell, k) => [cell, lone(high)[k]]) }]
        : [],
    );
  const arrays = new Set([...cells].map((cell) => entryOf(model).get(cell)?.array));
  const near = families.filter(({ places }) => places.some(([array]) => arrays.has(array)));
  // What orders nothing, such as `colour[v] <= v`, is mostly about values.
  const unnamed = stated.some((one) => !one.precedence && one.comparisons.length === 0);
  const isOfValues = ({ places }: Pick<Family, "places">): boolean =>
    places.some(([array, dimension]) => dimension === VALUES && arrays.has(array));
  const lowered = sorts.filter(
    (sort) => unnamed && sort.greatest.length > 0 && !sort.isSpoiled && isOfValues({ places: [...sort.places] }),
  );
  const lowering = lowered.flatMap((sort) => {
    const places = placesOf(given, sort);
    const range = rangeOf(model, places[0]);
    return sets.size(range) > MOST_MAPPINGS
      ? []
      : neighbours(sets.values(range)).map((elements): Move => ({ kind: "cycle", places, elements }));
  });
  const named = distinct([
    ...[...(shifts.length > 0 ? distinct(shifts) : []), ...presumedSwaps(symmetric, stated), ...lowering].flatMap(
      usable,
    ),
    ...(unnamed ? mappingsOf(model, near.filter(isOfValues), false) : []),
  ]);
  let exchanged: Mapping[] | undefined;
  const all = (thorough: boolean): Mapping[] => {
    exchanged ??= distinct(exchanges()).slice(0, MOST_MAPPINGS).flatMap(usable);
    return distinct([...named, ...exchanged, ...mappingsOf(model, near, thorough)]);
  };
  return { named, all };
}
