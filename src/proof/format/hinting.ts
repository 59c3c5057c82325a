/** What the prover asks of the search for hints, which lies beside it. */

import type { Deadline } from "../../model/deadline.js";
import type { Witness } from "./format.js";

/** A value without a support (at position -1, if the shape has no cell to prune), or a search that gave up. */
export type Lack = { readonly position: number; readonly value: number } | "unknown";

export interface Wanted {
  readonly witness: Witness;
  readonly isAbsent: (instance: number) => boolean;
  /** Solutions of an instance's shape that the caller has at hand. They need no trust. */
  readonly solutions?: (instance: number) => readonly (readonly number[])[];
}

export interface Hinting {
  /** Its work so far, in the native solver's units. */
  readonly work: number;
  /** Finds the hints for a witness, or names an instance for which it could not. */
  lack(wanted: Wanted, deadline: Deadline, work?: number): Promise<{ instance: number; lack: Lack } | undefined>;
}
