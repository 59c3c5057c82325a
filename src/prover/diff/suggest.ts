/** The links that the declarations of two models point to, for where they share no variable. */

import * as values from "../../minizinc/ground/value.js";
import type { Loaded } from "../../minizinc/load.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Sources } from "../../proof/pair/links.js";

interface Declared {
  readonly name: string;
  /** Its index sets, and then its values or elements. */
  readonly ranges: readonly IntSet[];
  readonly kind: "int" | "bool" | "set";
}

function arraysOf({ model, program, scope }: Loaded): Declared[] {
  return [...model.arrays].flatMap(([name, variables]) => {
    const entry = program.declarations.get(name);
    const value = entry && !entry.value && scope.value({ kind: "identifier", name, span: entry.declaration.span });
    if (!value || !values.is(value, "array")) return [];
    const { kind, cells, elements } = model.variables[variables[0]];
    const domain = elements ? sets.of(elements) : model.cells[cells[0]].domain;
    return { name, ranges: [...value.dims.map(({ members }) => members), domain], kind };
  });
}

const LETTERS = "ijklmn";

/** How a channel between the two would be written, if `a` holds integers and `b` says who takes each. */
function channel(a: Declared, b: Declared): string | undefined {
  const same = (some: readonly IntSet[]): boolean => some.join(";") === b.ranges.join(";");
  const [outer, [index, domain]] = [a.ranges.slice(0, -2), a.ranges.slice(-2)];
  if (a.kind !== "int" || a.ranges.length > LETTERS.length) return undefined;
  const letters = [...LETTERS.slice(0, a.ranges.length)];
  const each = (body: string): string =>
    `forall(${letters.map((letter, d) => `${letter} in ${sets.format(a.ranges[d])}`).join(", ")})(${a.name}[${letters.slice(0, -1)}] = ${letters.at(-1)} <-> ${body})`;
  const [taker, place] = [letters.at(-2), letters.toSpliced(-2, 1)];
  if (same([...a.ranges, sets.BOOLEAN])) return each(`${b.name}[${letters}]${b.kind === "bool" ? "" : " = 1"}`);
  if (!same([...outer, domain, index])) return undefined;
  if (b.kind === "set") return each(`${taker} in ${b.name}[${place}]`);
  return outer.length === 0 ? `inverse(${a.name}, ${b.name})` : each(`${b.name}[${place}] = ${taker}`);
}

/** A channel is preferred to an equation, though a permutation's declaration points to both. */
export function suggestedLinks(sources: Sources): string[] {
  const left = arraysOf(sources.new);
  return arraysOf(sources.old).flatMap((a) => {
    const renamed = (b: Declared): string | undefined =>
      a.kind === b.kind && a.ranges.join(";") === b.ranges.join(";") ? `${a.name} = ${b.name}` : undefined;
    const links = left.map((b) => channel(a, b) ?? channel(b, a) ?? renamed(b));
    const place = links.findIndex(Boolean);
    if (place >= 0) left.splice(place, 1);
    return links[place] ?? [];
  });
}
