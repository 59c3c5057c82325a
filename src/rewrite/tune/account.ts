/** What `tune` did, as its JSON tells it. */
import type { Summary } from "../../proof/format/format.js";
import type { Advice } from "./advice.js";
import type { ChangeKind, Justification } from "./change.js";
import type { Result } from "./confirm.js";
import type { Task } from "./track.js";

export interface TunedChange {
  readonly kind: ChangeKind;
  /** The names of the items that it edits. */
  readonly constraints: readonly string[];
  readonly what: string;
  /** The speed-up over the changes before it, or `null` where no run finished. Changes that won together share one. */
  readonly gain: number | null;
  /** The parameters whose given values it is guarded by. On other values it does nothing. */
  readonly parameters: readonly string[];
  /** It keeps the optimum, or a symmetric copy of each solution, but not all solutions. */
  readonly removesSolutions?: true;
  readonly justification: Justification["by"];
  /** Why it is right on data for which it was not proved. */
  readonly argument?: string;
  /** Its proof folder, within that of the run. A change that is right by construction has none. */
  readonly proof?: string;
}

/** What `tune --json` prints. */
export interface Tuning {
  readonly formatVersion: number;
  readonly solver: string;
  /** Those that the solver was run with. */
  readonly flags: readonly string[];
  readonly task: Task;
  readonly candidates: {
    readonly proposed: number;
    /** The number of races. A candidate may have several. */
    readonly raced: number;
    /** Of each kind that has any: the changes that were proposed, and those of them that ran in a race. */
    readonly kinds: Partial<Record<ChangeKind, { readonly proposed: number; readonly tried: number }>>;
    /** Those for which there was no time. */
    readonly untried: readonly string[];
    /** Those that went for another reason than being no faster. */
    readonly dropped: readonly { readonly what: string; readonly reason: string }[];
  };
  readonly changes: readonly TunedChange[];
  /** One for each set of data. */
  readonly results: readonly Result[];
  /** The gain showed on more than one set of data. */
  readonly confirmed: boolean;
  readonly advice: readonly Advice[];
  /** With `--try view`: the verdicts on the full combined model, whose proof folder is kept whether or not it wins. */
  readonly combined?: Pick<Summary, "constraints" | "plan"> & { readonly proof: string };
  /** The run was stopped, so the changes won their races and had no fresh runs. */
  readonly interrupted: boolean;
}

/** The time limit of `tune` and `compare`, unless one is given. */
export const RUNNING_SECONDS = 120;
