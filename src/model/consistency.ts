/** How much a propagator prunes. A profile gives each instance a floor and a ceiling on this scale. */
import type { IntSet } from "./intset.js";
import * as sets from "./intset.js";

/**
 * Which of the values without a support a propagator removes:
 * - `domain`: all of them. This is the paper's `dsb`.
 * - `bounds`: the least and the greatest of each cell.
 * - `value`: those of the last cell that is not fixed.
 * - `check`: none until all cells are fixed. Then it fails.
 * - `none`: none.
 */
export type Consistency = "domain" | "bounds" | "value" | "check" | "none";

/** What an annotation can ask for. */
export type Annotation = Extract<Consistency, "domain" | "bounds" | "value">;

/** For each of a constraint's cells other than local ones, the values that go unless they have a support. */
export function examined(consistency: Consistency, domains: readonly IntSet[]): readonly IntSet[] {
  if (consistency === "domain") return domains;
  if (consistency === "bounds") return domains.map((values) => sets.of([sets.min(values), sets.max(values)]));
  const unfixed = domains.filter((values) => !sets.isSingle(values)).length;
  const acts = consistency === "value" ? unfixed <= 1 : consistency === "check" && unfixed === 0;
  return acts ? domains : domains.map(() => sets.EMPTY);
}

/** Where a floor may find supports for a cell with these `values`. On bounds it does not see their holes. */
export const seen = (floor: Consistency, values: IntSet, initial: IntSet): IntSet =>
  floor === "bounds" ? sets.intersect(sets.range(sets.min(values), sets.max(values)), initial) : values;
