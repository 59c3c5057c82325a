/** A witness's domain, as conditions and as grids of variables against values. */

import { arrayOf, showValue } from "../model/atom.js";
import { groupBy } from "../model/group.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import { memoized } from "../model/memo.js";
import type { Model } from "../model/model.js";
import { variableNamed } from "../model/names.js";
import type { Witness } from "../proof/format/format.js";
import { listingOf } from "../proof/format/listing.js";
import { decodeDomain } from "../proof/format/witness.js";
import type { Block } from "./document.js";
import { counted, inLines } from "./document.js";
import { Grids } from "./grid.js";

type Shown = Pick<Witness, "domain" | "pruned">;

const NAMES_A_LINE = 10;
/** A witness shows the variables nearest to the one that it prunes, so that a folder does not grow with their number. */
const MOST_VARIABLES = 200;

/** The variables that a witness lists or prunes, by array. */
function arraysOf(model: Model, listed: ReadonlySet<string>, { pruned }: Shown): Map<string, number[]> {
  const concerned = model.variables.flatMap(({ name, cells }, variable) =>
    cells.length > 0 && (listed.has(name) || cells.includes(pruned.cell)) ? variable : [],
  );
  return groupBy(concerned, (variable) => arrayOf(model, model.variables[variable].cells[0]));
}

/** What follows the variable's name: `= 2`, `≠ 2`, `∈ {1, 3}` or `∈ [{1} .. {1, 3}]`. */
function showDomain(model: Model, variable: number, domains: readonly IntSet[]): string {
  const { elements, cells } = model.variables[variable];
  const show = (value: number): string => showValue(model, variable, value);
  const braced = (set: IntSet): string => sets.format(set, show).replace(/^[^{].*/s, "{$&}");
  if (elements) {
    const bound = (end: 0 | 1): string => braced(sets.of(elements.filter((_, i) => domains[cells[i]][end] === 1)));
    return bound(0) === bound(1) ? `= ${bound(0)}` : `∈ [${bound(0)} .. ${bound(1)}]`;
  }
  const domain = domains[cells[0]];
  const gone = sets.subtract(model.cells[cells[0]].domain, domain);
  if (sets.isSingle(domain)) return `= ${show(domain[0])}`;
  if (sets.isSingle(gone)) return `≠ ${show(gone[0])}`;
  const shorter = !sets.isEmpty(gone) && gone.length < domain.length;
  return shorter ? `∉ ${sets.format(gone, show)}` : `∈ ${sets.format(domain, show)}`;
}

function nearest(names: readonly string[], distanceOf: (name: string) => number): string[] {
  const ranked = names.map((name) => ({ name, distance: distanceOf(name) })).sort((a, b) => a.distance - b.distance);
  return ranked.slice(0, MOST_VARIABLES).map(({ name }) => name);
}

type DomainBlock = Block & { kind: "domain" };

/** A proof folder shows each witness in its reports, and in a file of its own. */
const drawnIn = memoized((model: Model) => memoized((witness: Shown) => draw(model, witness)));

export const domainBlock = (model: Model, witness: Shown): DomainBlock => drawnIn(model)(witness);

/** The variables of an array that have the same domain share a line: `y[2], y[3] ∈ {2, 3}`. */
function draw(model: Model, witness: Shown): DomainBlock {
  const domains = decodeDomain(model, witness);
  const pruned = model.cells[witness.pruned.cell]?.variable ?? 0;
  const distance = (name: string): number => Math.abs((variableNamed(model, name) as number) - pruned);
  const all = listingOf(witness).map(([name]) => name);
  const listed = new Set(all.length > MOST_VARIABLES ? nearest(all, distance) : all);
  const arrays = [...arraysOf(model, listed, witness)];
  const nameOf = (variable: number): string => model.variables[variable].name;
  const conditions = arrays.flatMap(([, variables]) => {
    const narrowed = variables.filter((variable) => listed.has(nameOf(variable)));
    const alike = groupBy(narrowed, (variable) => showDomain(model, variable, domains));
    return [...alike].flatMap(([domain, members]) =>
      inLines(members.map(nameOf), NAMES_A_LINE).map((names) => `${names} ${domain}`),
    );
  });
  if (listed.size < all.length)
    conditions.push(`… and ${counted(all.length - listed.size, "more variable")}, which --json lists`);
  const grids = new Grids(model, witness.pruned, domains);
  return { kind: "domain", conditions, grids: arrays.map(([array, variables]) => grids.of(array, variables)) };
}
