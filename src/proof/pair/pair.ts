/** Two ground models, with what relates their cells. */

import type { Span } from "../../model/errors.js";
import type { Cell, Instance, Model } from "../../model/model.js";

export const SIDES = ["old", "new"] as const;
export type Side = (typeof SIDES)[number];

export const otherThan = (side: Side): Side => (side === "old" ? "new" : "old");

/** A constraint over both models. In it, the cells of the new model are numbered after those of the old. */
export interface Link {
  readonly name: string;
  readonly span: Span;
  readonly instances: readonly Omit<Instance, "item">[];
}

/** An item or a declaration that is not understood. */
export interface Unread {
  readonly name: string;
  readonly reason: string;
  /** The other model has one that surely means the same. */
  readonly cancels: boolean;
}

export interface Pair {
  readonly models: Readonly<Record<Side, Model>>;
  /** For each shared cell of a side, the same cell on the other side. Any other cell is private. */
  readonly shared: Readonly<Record<Side, ReadonlyMap<number, number>>>;
  readonly links: readonly Link[];
  readonly unread: Readonly<Record<Side, readonly Unread[]>>;
  /** The objectives are not understood, and surely mean the same. */
  readonly objectivesCancel?: boolean;
}

/** Two sets of instances over the same cells. The bounds that were inferred for `old` are not assumed of `next`. */
export function overSameCells(old: Model, next: Model): Pair {
  const visible = [...old.cells.keys()].filter((cell) => !old.variables[old.cells[cell].variable].local);
  const same = new Map(visible.map((cell) => [cell, cell]));
  const cells = next.cells.map((cell): Cell => (cell.declared ? { ...cell, boundedBy: "open" } : cell));
  const unread = ({ items, opaque = [] }: Model): Unread[] =>
    [...items, ...opaque].flatMap(({ name, unsupported }) =>
      unsupported ? { name, reason: unsupported.reason, cancels: false } : [],
    );
  return {
    models: { old, new: { ...next, cells } },
    shared: { old: same, new: same },
    links: [],
    unread: { old: unread(old), new: unread(next) },
  };
}
