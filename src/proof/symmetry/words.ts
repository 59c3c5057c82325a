/** Symmetries in the modeller's words, made from their evidence alone. */

import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { inWords } from "../findings/words.js";
import type { Family, Place } from "./format.js";
import { VALUES } from "./format.js";
import { entriesOf, rangeOf } from "./moves.js";

const MOST_CLASSES = 4;

function labelsOf(model: Model, [array, dimension]: Place): readonly string[] | undefined {
  if (dimension !== VALUES) return model.indexSets?.get(array)?.[dimension - 1]?.labels;
  const [first] = entriesOf(model).get(array) ?? [];
  return first && model.variables[model.cells[first.cell].variable].labels;
}

/** `1 to 3 and 7`, or `Ann and Bo`. */
export function elementsInWords(model: Model, places: readonly Place[], elements: readonly number[]): string {
  const labels = places.map((place) => labelsOf(model, place)).find(Boolean);
  const show = (element: number): string => labels?.[element - 1] ?? `${element}`;
  const ranges = sets.of(elements);
  const runs = ranges.flatMap((low, k) => {
    if (k % 2 > 0) return [];
    return ranges[k + 1] - low > 1
      ? `${show(low)} to ${show(ranges[k + 1])}`
      : sets.values([low, ranges[k + 1]]).map(show);
  });
  return inWords(runs);
}

function placeInWords(model: Model, [array, dimension]: Place): string {
  const arity = model.indexSets?.get(array)?.length;
  if (dimension === VALUES) return `the values of ${array}`;
  if (arity === 2) return `the ${dimension === 1 ? "rows" : "columns"} of ${array}`;
  return arity === 1 ? `the indices of ${array}` : `dimension ${dimension} of ${array}`;
}

/** `Van`; or `the rows of load`, for a set that has no name of its own. */
export function setInWords(model: Model, { over, places }: Pick<Family, "over" | "places">, isShared = false): string {
  const own = places.filter(([array]) => array === places[0][0]).map((place) => placeInWords(model, place));
  return /^[A-Za-z]\w*$/.test(over) && !isShared ? over : inWords(own);
}

const capitalized = (text: string): string =>
  text.replace(/^(the|dimension) /, (word) => word[0].toUpperCase() + word.slice(1));

/** A name `isShared` if another family has it too, as `1..n` may be both the rows and the columns. */
export function familyInWords(model: Model, family: Family, isShared = false): string {
  const { kind, places, classes, within = [], differences = [] } = family;
  const listed = (elements: readonly number[]): string => elementsInWords(model, places, elements);
  const all = inWords(places.map((place) => placeInWords(model, place)));
  const isBits = places.every((place) => place[1] === VALUES && sets.equal(rangeOf(model, place), sets.BOOLEAN));
  if (kind === "transpose") return `${inWords([...new Set(places.map(([array]) => array))])} can be transposed.`;
  if (kind === "rotate") return `${capitalized(all)} can be rotated.`;
  if (kind === "reverse")
    return `${capitalized(all)} can be ${isBits ? "negated" : "reversed"}${places.length > 1 ? " together" : ""}.`;
  const [first, ...others] = classes.slice(0, MOST_CLASSES).map(listed);
  const [more, classed] = [classes.length - MOST_CLASSES, new Set(classes.flat())];
  const reasons = differences.map(({ datum, elements }) => {
    const lone = elements.filter((element) => !classed.has(element));
    const subject =
      lone.length === 0 ? "the classes" : sets.of(lone).length > 2 * MOST_CLASSES ? "others" : listed(lone);
    return `; ${subject} ${differenceInWords(datum, lone.length || 2)}`;
  });
  return [
    `In ${setInWords(model, family, isShared)}, ${first} are interchangeable`,
    within.length > 0 ? `, separately for each of ${inWords(within.map((owner) => setInWords(model, owner)))}` : "",
    others.length > 0 ? `, and so are ${others.join("; ")}` : "",
    more > 0 ? `; and the members of ${more > 1 ? `${more} more classes` : "one more class"}` : "",
    ...reasons,
    ".",
  ].join("");
}

export function differenceInWords({ name, text }: { name: string; text: string }, count: number): string {
  if (/^'the element' = /.test(text)) return `${count > 1 ? "are" : "is"} named in a constraint`;
  return `${count > 1 ? "differ" : "differs"} in ${/^'the element' in \S*\.\./.test(text) ? `belonging to ${name}` : name}`;
}
