/** Two ground models, with what relates their cells. */

import type { Span } from "../../model/errors.js";
import type { Instance, Model } from "../../model/model.js";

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
