/** What `tune` did, as its JSON tells it. */
import type { ChangeKind } from "./change.js";
import type { Result, Task } from "./track.js";

export interface TunedChange {
  readonly kind: ChangeKind;
  /** The names of the items that it edits. */
  readonly constraints: readonly string[];
  readonly what: string;
  /** Over the changes before it. Changes that won together share one. */
  readonly gain: number;
  /** The parameters whose present values it is guarded by. */
  readonly parameters: readonly string[];
  /** Its proof folder, within that of the run. An annotation or a search changes no solution, and has none. */
  readonly proof?: string;
}

/** What `tune --json` prints. */
export interface Tuning {
  readonly formatVersion: number;
  readonly solver: string;
  readonly task: Task;
  readonly candidates: { readonly proposed: number; readonly raced: number };
  readonly changes: readonly TunedChange[];
  /** One for each set of data. */
  readonly results: readonly Result[];
  /** The run was stopped, so the changes won their races and were not confirmed. */
  readonly interrupted: boolean;
}

/** The time limit of `tune` and `compare`, unless one is given. */
export const RUNNING_SECONDS = 120;
