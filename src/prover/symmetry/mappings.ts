/** The mappings from whose leaders some symmetry breaking may follow. */

import { isDeepStrictEqual } from "node:util";
import { arrayOf } from "../../model/atom.js";
import { cellsOf, partsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { nodesIn } from "../../model/size.js";
import type { Family, Mapping, Move, Place } from "../../proof/symmetry/format.js";
import { VALUES } from "../../proof/symmetry/format.js";
import type { Given } from "../../proof/symmetry/given.js";
import { applied, shortfall } from "../../proof/symmetry/leaders.js";
import type { Entry, Images } from "../../proof/symmetry/moves.js";
import { entriesOf, entryOf, generatorsOf, isAmong, rangeOf, slicesOf } from "../../proof/symmetry/moves.js";
import { placesOf, spoils, WORK } from "./find.js";
import type { Comparison, Stated, Term } from "./orders.js";
import type { Sort } from "./source/facts.js";
import { sortAt } from "./source/facts.js";

/** Some instances, with their sorts and their symmetries. */
export interface Symmetric {
  readonly given: Given;
  readonly sorts: readonly Sort[];
  readonly families: readonly Family[];
  /** See `mirrorsOf`. */
  readonly mirrors?: readonly Mapping[];
}

type Swap = Move & { kind: "cycle" };

/** Of the mappings that are tried beside those that the breaking names. */
const MOST_MAPPINGS = 400;
/** All products of so many reversals and transpositions are tried, and rotations by up to so many steps. */
const MOST_FACTORS = 4;
const MOST_ROTATIONS = 32;
/** Nodes. In a larger model, a move is tried as dominance only where the text suggests it. */
const SMALL_MODEL = 1500;
/** Of the swaps that go together: how many, how far apart their indices, and the cells of a constraint that asks for one. */
const MOST_SWAPS = 8;
const FARTHEST_SWAP = 12;
const MOST_CELLS = 4;
/** A definition may rest on another, so many deep. */
const MOST_ROUNDS = 4;

export const distinct = <T>(all: readonly T[]): T[] =>
  [...groupBy(all, (one) => JSON.stringify(one)).values()].map(([one]) => one);
const neighbours = (elements: readonly number[]): number[][] =>
  elements.slice(1).map((element, k) => [elements[k], element]);
const entriesIn = (model: Model, terms: readonly Term[]): Entry[] =>
  terms.flatMap(({ cells }) => cells.flatMap((cell) => entryOf(model).get(cell) ?? []));

/** The swap in a place of the entries' array. Where each row can be swapped alone and they lie in one, it is in that alone. */
function swapAt({ given, sorts, families }: Symmetric, place: Place, elements: number[], entries: Entry[]): Swap[] {
  const [[array], sort] = [place, sortAt(sorts, place)];
  if (!sort) return [];
  const places = placesOf(given, sort);
  const owners = families.find((family) => family.within && isDeepStrictEqual(family.places, places))?.within ?? [];
  const within = owners.flatMap((owner) => {
    const [, dimension] = owner.places.find(([name]) => name === array) as Place;
    const rows = new Set(entries.flatMap((entry) => (entry.array === array ? (entry.at[dimension] as number) : [])));
    return rows.size === 1 ? [{ places: owner.places, element: [...rows][0] }] : [];
  });
  return [{ kind: "cycle", places, elements, ...(within.length > 0 && { within }) }];
}

function swapCompared(symmetric: Symmetric, { low, high }: Comparison): Swap[] {
  const [lows, highs] = [low, high].map((terms) => entriesIn(symmetric.given.model, terms));
  const k = lows.findIndex((entry, place) => entry !== highs[place]);
  const [a, b] = [lows[k], highs[k]];
  const dimension = a && b?.array === a.array ? a.at.findIndex((index, d) => index !== b.at[d]) : -1;
  if (dimension < 0) return [];
  const elements = [a, b].map(({ at }) => at[dimension] as number).sort((x, y) => x - y);
  return swapAt(symmetric, [a.array, dimension], elements, [...lows, ...highs]);
}

/** The swaps that the breaking takes to be symmetries: of what it compares, or of the values that it orders. */
export function presumedSwaps(symmetric: Symmetric, stated: readonly Stated[]): Swap[] {
  const swaps = stated.flatMap(({ comparisons, precedence }) => {
    const entries = entriesIn(symmetric.given.model, precedence?.terms ?? []);
    return precedence && entries.length > 0
      ? precedence.pairs.flatMap((pair) => swapAt(symmetric, [entries[0].array, VALUES], pair, entries))
      : comparisons.flatMap((comparison) => swapCompared(symmetric, comparison));
  });
  return distinct(swaps);
}

/** The move, with each variable that an equation defines computed anew. Those of `kept` stay as the move leaves them. */
function completed(given: Given, move: Move, kept: readonly number[]): Mapping[] {
  const { model, forms } = given;
  const aimed = model.goal.objective ? cellsOf(model.goal.objective) : [];
  const [solved, taken]: [NonNullable<Mapping["solved"]>, Set<number>] = [[], new Set(kept)];
  for (let round = 0, known = -1; ; round++) {
    const mapping = { moves: [move], ...(solved.length > 0 && { solved }) };
    const { images } = applied(given, mapping) ?? {};
    if (!images || solved.length === known || round === MOST_ROUNDS) return images ? [mapping] : [];
    known = solved.length;
    for (const instance of new Set([...given.conditions(images)].flatMap(({ part }) => part?.instance ?? []))) {
      for (const [part, equation] of partsOf(model.instances[instance].expr).entries()) {
        const isUsed = solved.some(([, id, k]) => id === instance && k === part);
        if (isUsed || given.states(forms.form(equation, images))) continue;
        // In `d[k] = x[j] - x[i]`, it is the one of its array that is defined.
        const open = [...groupBy(cellsOf(equation), (cell) => arrayOf(model, cell)).values()].flatMap(
          ([cell, other]) => (other === undefined && !taken.has(cell) && shortfall(equation, cell) ? cell : []),
        );
        if (open.length === 0) continue;
        const cell = open.find((one) => aimed.includes(one)) ?? Math.max(...open);
        solved.push([cell, instance, part]);
        taken.add(cell);
      }
    }
  }
}

/**
 * The swap with swaps in other sorts, if that makes it a symmetry: two jobs may change places if their tasks do too. Each
 * further swap makes the image of one more constraint a constraint.
 */
function accompanied({ given, sorts }: Symmetric, swap: Swap): Mapping[] {
  const { model, forms } = given;
  const imagesOf = (moves: Move[]): Images => applied(given, { moves })?.images ?? new Map();
  const swapsOf = ({ array, at }: Entry): Swap[] =>
    at.flatMap((index, dimension) => {
      const sort = index !== undefined && sortAt(sorts, [array, dimension]);
      if (!sort || sort === sortAt(sorts, swap.places[0])) return [];
      const near = sets.intersect(rangeOf(model, [array, dimension]), [index - FARTHEST_SWAP, index + FARTHEST_SWAP]);
      return sets
        .values(near)
        .map((other): Swap => ({ kind: "cycle", places: placesOf(given, sort), elements: [index, other] }));
    });
  for (const moves = [swap]; moves.length <= MOST_SWAPS && imagesOf(moves).size > 0; ) {
    const [missing] = given.conditionsOfSymmetry(imagesOf(moves));
    if (!missing) return [{ moves }];
    const expr = missing.part?.expr;
    if (!expr || cellsOf(expr).length > MOST_CELLS) break;
    const mends = (move: Swap): boolean => {
      const images = imagesOf([...moves, move]);
      const isApart = moves.every(
        ({ places, elements }) => places[0] !== move.places[0] || !elements.some((one) => move.elements.includes(one)),
      );
      return isApart && images.size > 0 && given.states(forms.form(expr, images));
    };
    const further = cellsOf(expr)
      .flatMap((cell) => entryOf(model).get(cell) ?? [])
      .flatMap(swapsOf)
      .find(mends);
    if (!further) break;
    moves.push(further);
  }
  return [];
}

/** The reversal of the gaps of each array that rises in the solution, such as a ruler's marks, if that gives a solution again. */
export function mirrorsOf(given: Given, solution: readonly number[]): Mapping[] {
  const rising = [...entriesOf(given.model)].filter(
    ([, [, ...rest]]) => rest.length > 1 && rest.every(({ cell }) => solution[cell - 1] < solution[cell]),
  );
  return rising
    .flatMap(([array]) => completed(given, { kind: "mirror", array }, []))
    .filter((mapping) => !spoils(given, applied(given, mapping)?.images ?? new Map(), solution));
}

/** The model takes the greatest of the sort's elements, or weighs them in sums, and does no more than that. */
export function isMonotone({ sorts }: Symmetric, { places }: { places: Place[] }): boolean {
  const sort = sortAt(sorts, places[0]);
  return !!sort && !sort.isSpoiled && (sort.greatest.length > 0 || sort.data.some(({ weight }) => weight));
}

/** A family that may differ from row to row is also one of all rows at once. */
export const wholeFamilies = ({ families }: Symmetric): Family[] =>
  families.map(({ within: _, differences: __, ...family }) => family);

const isKnown = (symmetric: Symmetric, move: Move): boolean =>
  wholeFamilies(symmetric).some((family) => isAmong(symmetric.given.model, family, move));

export const isSymmetry = (symmetric: Symmetric, move: Move): boolean =>
  isKnown(symmetric, move) || symmetric.given.keeps(move);

/** All products of reversals; all rotations; and in each class the swaps of neighbours, or of all pairs if it is `thorough`. */
function mappingsOf(model: Model, families: readonly Family[], thorough: boolean): Mapping[] {
  const pairsIn = (members: number[]): number[][] =>
    thorough && members.length ** 2 <= 2 * MOST_MAPPINGS
      ? members.flatMap((a, k) => members.slice(k + 1).map((b) => [a, b]))
      : neighbours(members);
  const cycles = families.flatMap((family): Move[][] => {
    const { kind, places, classes } = family;
    if (kind === "rotate")
      return classes[0].slice(1, MOST_ROTATIONS).map((_, k) => new Array(k + 1).fill(generatorsOf(model, family)[0]));
    if (kind !== "interchange") return [];
    return [[], ...(family.within ? slicesOf(model, family) : [])].flatMap((within) =>
      classes
        .flatMap(pairsIn)
        .map((elements): Move[] => [{ kind: "cycle", places, elements, ...(within.length > 0 && { within }) }]),
    );
  });
  const factors = families.filter(({ kind }) => kind === "reverse" || kind === "transpose").slice(0, MOST_FACTORS);
  const products = factors.reduce<Move[][]>(
    (known, family) => known.flatMap((moves) => [moves, [...moves, ...generatorsOf(model, family)]]),
    [[]],
  );
  return [...products.slice(1), ...cycles].slice(0, MOST_MAPPINGS).map((moves) => ({ moves }));
}

/** `x[b] = 0 \/ x[a] = 9` may follow from moving one unit from `x[b]` to `x[a]`. */
function shiftOf(model: Model, { low, high, isExtreme }: Comparison): Move[] {
  const [from, to] = [low, high].map(([{ cells }]) => cells[0]);
  if (!isExtreme || sets.size(model.cells[from].domain) <= 2) return [];
  return [{ kind: "shift", steps: [from, to].map((cell) => [cell, cell === from ? -1 : 1]) }];
}

/** Of what is compared, and of nothing else. */
function exchangeOf({ low, high }: Comparison): Move[] {
  if ([...low, ...high].some(({ cells }) => cells.length !== 1)) return [];
  return [{ kind: "exchange", pairs: low.map(({ cells }, k) => [cells[0], high[k].cells[0]]) }];
}

/**
 * Lists of mappings to try: those that the breaking names, and then with all that move its variables. A move that is no
 * symmetry counts only where there is an objective, as dominance.
 */
export function mappingsFor(
  symmetric: Symmetric,
  stated: readonly Stated[],
): { named: Mapping[]; all: (thorough: boolean) => Mapping[] } {
  const { given, sorts, families, mirrors = [] } = symmetric;
  const { model } = given;
  const [cells, comparisons] = [stated.flatMap((one) => one.cells), stated.flatMap((one) => one.comparisons)];
  const isSmall = model.instances.reduce((total, instance) => total + nodesIn(instance), 0) <= SMALL_MODEL;
  const end = given.forms.work + WORK.judging;
  const usable = (move: Move): Mapping[] => {
    if (given.forms.work > end) return model.goal.objective || isKnown(symmetric, move) ? [{ moves: [move] }] : [];
    if (isSymmetry(symmetric, move)) return [{ moves: [move] }];
    const isLikely = move.kind === "shift" || ("places" in move && isMonotone(symmetric, move));
    const together = move.kind === "cycle" && !isLikely ? accompanied(symmetric, move) : [];
    return together.length === 0 && model.goal.objective && (isLikely || isSmall)
      ? completed(given, move, cells)
      : together;
  };
  const arrays = new Set(cells.map((cell) => entryOf(model).get(cell)?.array));
  const near = families.filter(({ places }) => places.some(([array]) => arrays.has(array)));
  // What orders nothing, such as `colour[v] <= v`, is mostly about values.
  const unnamed = stated.some((one) => !one.precedence && one.comparisons.length === 0);
  const isOfValues = ({ places }: Pick<Sort, "places">): boolean =>
    unnamed && places.some(([array, dimension]) => dimension === VALUES && arrays.has(array));
  const lowerings = sorts.flatMap((sort): Move[] => {
    if (sort.greatest.length === 0 || sort.isSpoiled || !isOfValues(sort)) return [];
    const places = placesOf(given, sort);
    const range = rangeOf(model, places[0]);
    const pairs = sets.size(range) > MOST_MAPPINGS ? [] : neighbours(sets.values(range));
    return pairs.map((elements) => ({ kind: "cycle", places, elements }));
  });
  const shifts = distinct(comparisons.flatMap((comparison) => shiftOf(model, comparison)));
  const named = distinct([
    ...[...shifts, ...presumedSwaps(symmetric, stated), ...lowerings].flatMap(usable),
    ...mappingsOf(model, near.filter(isOfValues), false),
  ]);
  let exchanged: Mapping[] | undefined;
  const all = (thorough: boolean): Mapping[] => {
    exchanged ??= distinct(comparisons.flatMap(exchangeOf)).slice(0, MOST_MAPPINGS).flatMap(usable);
    return distinct([...named, ...exchanged, ...mirrors, ...mappingsOf(model, near, thorough)]);
  };
  return { named, all };
}
