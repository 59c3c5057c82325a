/** The symmetries and the judgements of symmetry breaking that some evidence shows. `prove` and `check` both get them here. */

import { isDeepStrictEqual } from "node:util";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import type { Finding } from "../findings/schema.js";
import { inWords } from "../findings/words.js";
import type { Family, Soundness, Symmetry, SymmetryBreaking, SymmetryEvidence } from "./format.js";
import { Given } from "./given.js";
import type { Images } from "./moves.js";
import { generatorsOf, imagesOf } from "./moves.js";
import { familyInWords } from "./words.js";

const plainOf = memoized(
  ({ instances }: Model): IntSet => sets.of([...instances.keys()].filter((id) => !instances[id].droppable)),
);

/** The plain instances, but those of some items. */
export const plainWithout = (model: Model, aside: readonly number[]): IntSet =>
  sets.subtract(plainOf(model), sets.of(aside.flatMap((item) => model.items[item].instances)));

/** What an item has in a `symmetry_breaking_constraint`; for one that is taken for symmetry breaking, all of it. */
export function breakersOf({ items, instances }: Model, item: number, aside: readonly number[]): number[] {
  return items[item].instances.filter((id) => aside.includes(item) || instances[id].wrapper === "symmetry");
}

export const breakingItems = (model: Model, aside: readonly number[]): number[] =>
  [...model.items.keys()].filter((item) => breakersOf(model, item, aside).length > 0);

/**
 * A wrapped item is judged in the whole model, and a plain one in the model without those that are `aside`. A proof may assume
 * wrapped instances only if it is the one proof, and about all of the model, or two copies of a mistake would justify each other.
 */
function proofOf(model: Model, { aside, sound }: SymmetryEvidence, item: number): Soundness | undefined {
  const [own, plain] = [sets.of(breakersOf(model, item, aside)), plainWithout(model, [])];
  const needed = aside.includes(item) ? plainWithout(model, aside) : plain;
  return sound.find(({ given, breakers }) => {
    const both = sets.union(given, breakers);
    const mayAssume = sets.isSubset(given, plain) || (sound.length === 1 && sets.size(both) === model.instances.length);
    return mayAssume && sets.isSubset(own, breakers) && !sets.overlaps(given, own) && sets.isSubset(needed, both);
  });
}

/** An order of the rows is changed by a swap of columns too, but a proof shows that it is not about those. */
function breaks(model: Model, evidence: SymmetryEvidence, item: number, family: Family): boolean {
  const moves = proofOf(model, evidence, item)?.mappings.flatMap((mapping) => mapping.moves);
  const isUsed = moves?.some(
    (move) =>
      "places" in move && move.places.some((place) => family.places.some((own) => isDeepStrictEqual(own, place))),
  );
  if (moves && !isUsed && moves.every((move) => "places" in move)) return false;
  const own = Given.of(model, sets.of(breakersOf(model, item, evidence.aside)));
  return generatorsOf(model, family).some((move) => own.isChangedBy(imagesOf(model, move) as Images));
}

export function symmetriesOf(model: Model, evidence: SymmetryEvidence): Symmetry[] {
  const items = breakingItems(model, evidence.aside);
  return evidence.families.map((family) => {
    const { kind, over, classes } = family;
    const brokenBy = items
      .filter((item) => breaks(model, evidence, item, family))
      .map((item) => model.items[item].name);
    const state = brokenBy.length > 0 ? `Broken by ${inWords(brokenBy)}.` : "Left unbroken.";
    const isShared = evidence.families.some((other) => other !== family && other.over === over && other.kind === kind);
    return { kind, over, classes, brokenBy, message: `${familyInWords(model, family, isShared)} ${state}` };
  });
}

/** By the item's name. `told` are the findings and notes. A plain item that is neither sound nor loses has no entry. */
export function judgementsOf(
  model: Model,
  evidence: SymmetryEvidence,
  told: readonly Finding[],
): Map<string, SymmetryBreaking> {
  const losing = told.flatMap(({ kind, constraints }) =>
    kind === "not-a-symmetry" || kind === "symmetry-breaking-loses" ? constraints : [],
  );
  const judged = breakingItems(model, evidence.aside).map(
    (item) => [model.items[item].name, proofOf(model, evidence, item) ? "sound" : "unknown"] as const,
  );
  return new Map<string, SymmetryBreaking>([...judged, ...losing.map((name) => [name, "loses"] as const)]);
}
