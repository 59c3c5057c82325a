/** A second view of an array: its declaration, its channel, and a search on it. All hold for any data. */

import type { Expression } from "../../minizinc/ast.js";
import { differenceOf, endsOf, isSameSize } from "../../minizinc/edit/indices.js";
import { loopsOver, over } from "../../minizinc/edit/posted.js";
import { written } from "../../minizinc/edit/syntax.js";
import { operand, parsed, spelled } from "../../minizinc/edit/text.js";
import type { Loaded } from "../../minizinc/load.js";
import * as sets from "../../model/intset.js";
import type { Functional } from "./functions.js";
import type { Relation } from "./relation.js";
import { atomOf } from "./relation.js";

export interface View {
  readonly name: string;
  readonly of: Relation;
  /** Absent for a view of Booleans, one for each tuple. */
  readonly function?: Functional;
  /** The view's value where the function has none. */
  readonly dummy?: string;
  /** What it is, as in "who takes each value of x". */
  readonly what: string;
  readonly includes: readonly string[];
  readonly declaration: string;
  readonly channel: string;
  /** Its variables as one list. */
  readonly list: string;
}

const SUFFIXES = { int: "inverse", bool: "choice", bit: "choice", set: "holder" } as const;
const MEANINGS = {
  int: "who takes each value of",
  bool: "which entry is true in each line of",
  bit: "which entry is 1 in each line of",
  set: "which set has each element of",
} as const;

function freeName({ files }: Loaded, { array }: Relation, suffix: string): string {
  const stem = `${array.replace(/^array1d\(|\)$|'/g, "")}_${suffix}`;
  let name = stem;
  for (let n = 2; files.some(({ file }) => file.text.includes(name)); n++) name = stem + n;
  return written(name);
}

const without = <T>(list: readonly T[], place: number): T[] => list.toSpliced(place, 1);
const flat = (name: string, dimensions: number): string => (dimensions > 1 ? `array1d(${name})` : name);
const arrayOf = (indices: readonly Expression[], type: string, name: string): string =>
  `array[${indices.map((set) => spelled(set)).join(", ")}] of var ${type}: ${name} :: no_output;`;

export const cardOf = ({ scope }: Loaded, set: Expression): number => sets.size(scope.intSet(set));

export function functionView(loaded: Loaded, found: Functional, rank: number): View {
  const { relation, axis, isTotal } = found;
  const { array, kind, places } = relation;
  const name = freeName(loaded, relation, SUFFIXES[kind] + (rank > 0 ? rank + 1 : ""));
  const loops = loopsOver(loaded, places);
  const names = loops.map((loop) => loop.name);
  const [values, last] = [spelled(places[axis]), places.length - 1];
  const lowest = places.map((set) => {
    const [least] = endsOf(loaded.program, set) ?? [];
    return least && differenceOf(loaded.program, least, parsed("0"));
  });
  const below = lowest[axis] === undefined ? `min({1} union ${operand(places[axis])}) - 1` : String(lowest[axis] - 1);
  const dummy = isTotal ? undefined : below;
  const links = over(
    "forall",
    loops,
    `${atomOf(relation, names)} <-> ${name}[${without(names, axis)}] = ${names[axis]}`,
  );

  // Gecode's `inverse` takes no empty array and no negative index.
  const isPermutation =
    kind === "int" &&
    [axis, last].every((place) => (lowest[place] ?? -1) >= 0) &&
    cardOf(loaded, places[axis]) === cardOf(loaded, places[last]);
  const [line, rest] = [names.with(axis, "..").slice(0, last), without(loops.slice(0, last), axis)];
  const lines = last > 1 ? `${array}[${line}], ${name}[${[...without(line, axis), ".."]}]` : `${array}, ${name}`;
  const sizes = `card(${values}) > 0${isTotal ? "" : ` /\\ card(${values}) = card(${spelled(places[last])})`}`;
  const inverse = `if ${sizes} then ${over("forall", rest, `inverse(${lines}) :: domain`)}`;
  const otherwise = isSameSize(loaded.program, places[axis], places[last]) ? " else true" : `\nelse ${links}`;
  return {
    name,
    of: relation,
    function: found,
    dummy,
    what: `${MEANINGS[kind]} ${array}${dummy ? `, or ${dummy} for none` : ""}`,
    includes: isPermutation ? ['include "inverse.mzn";'] : [],
    declaration: arrayOf(without(places, axis), dummy ? `{${dummy}} union ${operand(places[axis])}` : values, name),
    channel: isPermutation ? `${inverse}${otherwise} endif` : links,
    list: flat(name, last),
  };
}

/** The values come first, so that a search in order fills one value after another. */
export function booleanView(loaded: Loaded, relation: Relation): View {
  const name = freeName(loaded, relation, "is");
  const loops = loopsOver(loaded, relation.places);
  const names = loops.map((loop) => loop.name);
  const turned = [...loops.slice(-1), ...loops.slice(0, -1)];
  return {
    name,
    of: relation,
    what: `which entries of ${relation.array} take each value`,
    includes: [],
    declaration: arrayOf(
      turned.map(({ source }) => source),
      "bool",
      name,
    ),
    channel: over("forall", loops, `${atomOf(relation, names)} <-> ${name}[${turned.map((loop) => loop.name)}]`),
    list: flat(name, loops.length),
  };
}

/** `last` breaks ties from the far end, and `both` includes the integers that the views are views of. */
export type Order = "first" | "last" | "both";

export function searchOn(views: readonly View[], order: Order): string {
  const own = views.map(({ of }) => (of.array.endsWith(")") ? of.array : flat(of.array, of.places.length - 1)));
  const lists = [...views.map(({ list }) => list), ...(order === "both" ? own : [])].join(" ++ ");
  if (!views[0].function) return `bool_search(${lists}, input_order, indomain_max)`;
  // A dummy is the least value, and the last to try.
  const value = views.some(({ dummy }) => dummy) ? "indomain_max" : "indomain_min";
  return `int_search(${order === "last" ? `reverse(${lists})` : lists}, first_fail, ${value})`;
}
