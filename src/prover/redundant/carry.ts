/** Choosing the links that carry a valuation of some supports' cells over to a target's cells. */

import type { Atom } from "../../model/atom.js";
import type { Channel, Link } from "../../model/channel.js";
import { linkOf } from "../../model/channel.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import type { Shape, Shaped } from "../../model/shape.js";
import { valueClasses } from "../../model/tabulate.js";
import type { EntailmentArgument } from "../../proof/format/format.js";

export type Links = EntailmentArgument["links"];

/** How a shape sees a position: not at all, through the one atom `position = value`, or through every value. */
type View = "none" | number | "all";

const viewsOf = memoized((shape: Shape): View[] =>
  shape.domains.map((domain, position): View => {
    if (sets.size(domain) <= 2) return sets.isSingle(domain) ? "none" : sets.max(domain);
    const classes = valueClasses(shape.expr, position, domain);
    if (classes?.length === 1) return "none";
    return (classes?.length === 2 ? classes.find(sets.isSingle)?.[0] : undefined) ?? "all";
  }),
);

/** A cell of the target that it depends on, with the classes of the atoms that would have to be linked. */
export interface Seen {
  readonly cell: number;
  /** Empty if the channel does not link them all. */
  readonly atoms: readonly { readonly value: number; readonly equivalents: readonly Atom[] }[];
}

export function seenCells({ shape, scope }: Shaped, channel: Channel): Seen[] {
  return viewsOf(shape).flatMap((view, position) => {
    if (view === "none") return [];
    const [cell, domain] = [scope[position], shape.domains[position]];
    const linked = channel.linked(cell);
    const values = view === "all" ? linked : [view];
    if (view === "all" ? linked.length < sets.size(domain) : !linked.includes(view)) return [{ cell, atoms: [] }];
    const atoms = values.map((value) => ({
      value,
      equivalents: channel.atoms(channel.literal({ cell, value, equal: true })).filter((atom) => atom.cell !== cell),
    }));
    return [{ cell, atoms }];
  });
}

/** The cell itself, and the cells that its first atom is linked to. */
export const reach = ({ cell, atoms }: Seen): number[] => [
  cell,
  ...(atoms[0]?.equivalents.map((atom) => atom.cell) ?? []),
];

/**
 * Links each seen cell outside `base` into it where the channel allows, or else to a cell that several are linked to,
 * since the channel alone then relates them. With `anywhere`, any linked cell will do. The rest stay `free`.
 */
export function carry(
  seen: readonly Seen[],
  supported: Iterable<number>,
  anywhere = false,
): { links: Links; free: number } {
  const base = new Set(supported);
  const linked = new Set<number>();
  const uses = new Map<number, number>();
  for (const cell of seen.flatMap(reach)) uses.set(cell, (uses.get(cell) ?? 0) + 1);
  const isHub = (cell: number): boolean => (uses.get(cell) ?? 0) > 1;

  const links: Links = [];
  let free = 0;
  for (const { cell, atoms } of seen) {
    if (base.has(cell)) continue;
    const chosen = atoms.map(
      ({ equivalents }) =>
        equivalents.find((atom) => base.has(atom.cell)) ??
        equivalents.find((atom) => !linked.has(atom.cell) && (anywhere || isHub(atom.cell))),
    );
    if (atoms.length === 0 || chosen.includes(undefined)) {
      base.add(cell);
      if (!isHub(cell)) free++;
      continue;
    }
    linked.add(cell);
    for (const [i, atom] of (chosen as Atom[]).entries()) {
      base.add(atom.cell);
      links.push([cell, atoms[i].value, atom.cell, atom.value, atom.equal ? 1 : 0]);
    }
  }
  return { links, free };
}

/** The link instances by which a class joins its atoms on two cells. */
export function linksBetween(
  model: Model,
  channel: Channel,
  literal: number,
  from: number,
  to: number,
): readonly number[] {
  let tree = channel.links(literal);
  const cellsOfLink = (id: number): number[] => (linkOf(model, id) as Link).map(({ cell }) => cell);
  // Stripping the tree's other leaves, again and again, leaves the path.
  for (let size = 0; tree.length > 1 && tree.length !== size; ) {
    size = tree.length;
    const ends = tree.flatMap(cellsOfLink);
    const isInner = (cell: number): boolean =>
      cell === from || cell === to || ends.indexOf(cell) !== ends.lastIndexOf(cell);
    tree = tree.filter((id) => cellsOfLink(id).every(isInner));
  }
  return tree;
}
