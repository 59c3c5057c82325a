/**
 * The evidence in a certificate. The checker has a file for each kind, which opens with the rule that it checks.
 * Cells, instances and items are numbered as in the model that `source/` grounds to, and positions as in `Shaped`.
 */
import type { Diagram } from "../../model/diagram.js";
import type { SparseBox } from "../../model/nogood.js";
import type { Box } from "../../model/shape.js";
import type { Subject } from "../../model/subject.js";

/** The results that an argument can cite. `chain` is Lemma 8 with more than one step for some rule. */
export const RESULTS = [
  "D_init",
  "Lemma 14",
  "Lemma 15",
  "Lemma 16",
  "channel rules",
  "Lemma 5",
  "Lemma 7",
  "Theorem 17",
  "Lemma 4",
  "Lemma 10",
  "Corollary 11",
  "Theorem 12",
  "chain",
] as const;
export type Result = (typeof RESULTS)[number];

/** The most targets that one stored argument stands for, so that a small file cannot fill the memory. */
export const MOST_REPEATS = 1000;

/** For each of `targetsOf` the subject, in order, why the others prune all that it does. */
export type Proof = Subject & { arguments: Argument[] };
export type Argument = EntailmentArgument | RulesArgument;

export interface EntailmentArgument {
  kind: "entailment";
  by: Result[];
  supports: number[];
  /** The obligation assumes only these operands of the one support, which is a conjunction. */
  parts?: number[];
  /** `cell = value` is in the same class of the channel as `baseCell = baseValue` (or `≠`, if `equal` is 0). */
  links: [cell: number, value: number, baseCell: number, baseValue: number, equal: 0 | 1][];
  /** For links that no channel has: two steps for each, which implement its rules. */
  steps?: Step[];
}

export interface RulesArgument {
  kind: "rules";
  by: Result[];
  /** A place in `ruleSets`. */
  ruleSet: number;
  /** One for each nogood of the rule set. Absent if the channel alone does for all. */
  steps?: Step[];
}

export interface RuleSet {
  nogoods: SparseBox[];
  /** Rules that are not claimed. At least one rule of each nogood is. */
  unclaimed?: [nogood: number, position: number][];
  /** They are complete only when applied in turn, so the completeness obligation assumes more of a closed domain. */
  inTurn?: true;
  /** Solutions of the shape, by which the completeness obligation knows a domain that needs no pruning. */
  solutions: Diagram;
}

/** The instance `support` has no solution in `boxes[box]`, so its `dsb` implements that box's rules (Lemma 4). */
export interface Use {
  readonly support: number;
  readonly box: number;
}

/** What implements a nogood's rules, with the channel: nothing (Lemma 14), one support (Lemma 10), or several (Lemma 8). */
export type Step = { kind: "channel" } | ({ kind: "support" } & Use) | { kind: "chain"; uses: readonly Use[] };

const BY_CHANNEL: Step = { kind: "channel" };

/** The step that consists of these uses. */
export function stepOf(uses: readonly Use[]): Step {
  if (uses.length === 1) return { kind: "support", support: uses[0].support, box: uses[0].box };
  return uses.length === 0 ? BY_CHANNEL : { kind: "chain", uses };
}

export const usesOf = (step: Step | undefined): readonly Use[] =>
  step?.kind === "support" ? [step] : step?.kind === "chain" ? step.uses : [];

/** Solutions of a shape: every valuation in a box, or each `from + t · direction` within D_init for an integer `t`. */
export type Hint = { kind: "box"; box: Box } | { kind: "line"; from: readonly number[]; direction: readonly number[] };

/** They serve all instances of that one's shape, in all witnesses. */
export interface ShapeHints {
  instance: number;
  hints: Hint[];
}
