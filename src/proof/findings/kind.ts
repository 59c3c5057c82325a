/** What a kind of finding or note supplies. `table.ts` lists the kinds. */

import type { Span } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { OpenPoints } from "../audit/open.js";
import type { Query } from "../format/obligations.js";
import type { Finding, FindingEvidence, Member } from "./schema.js";

export interface Kind<Evidence extends FindingEvidence> {
  readonly name: Evidence["kind"];
  /** For code scanning: one line, the whole meaning, and what to do. */
  readonly rule: { readonly short: string; readonly full: string; readonly help: string };
  /** A note is worth a look, and never changes the exit code. */
  isNote?(evidence: Evidence): boolean;
  /** The words come from the evidence alone, so `check` can make them again and compare. */
  tell(model: Model, evidence: Evidence): Told;
  /** Throws `Rejection`, or gives the obligations that complete the check. */
  audit(model: Model, evidence: Evidence, open: OpenPoints): Query[];
}

/** A finding, with the places in the source that a stored one gives only as lines. */
export interface Told extends Omit<Finding, "kind" | "members"> {
  /** By default, its first constraint. */
  readonly span?: Span;
  readonly members?: PlacedMember[];
}

export type PlacedMember = Omit<Member, "line"> & { readonly span: Span };

export const isPlainIn =
  ({ instances }: Model) =>
  (id: number): boolean =>
    !instances[id].droppable;

/** The plain instances and the symmetry breaking. */
export const mayBreakIn =
  ({ instances }: Model) =>
  (id: number): boolean =>
    instances[id].wrapper !== "implied";
