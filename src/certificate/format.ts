/**
 * The stored format, as types. `schema.ts` validates it, and docs/certificate.md explains it.
 *
 * Cells, instances and items are numbered as in the model that `source/` grounds to, and positions as in `Shaped`.
 */
import type { Diagram } from "../model/diagram.js";
import type { SparseBox } from "../model/nogood.js";

export type { Diagram, SparseBox };

import type { Lemma } from "../symbolic/family.js";
import type { GeneralProof } from "../symbolic/format.js";

export const FORMAT_VERSION = 1;

export type Verdict = "redundant" | "not-redundant" | "unknown" | "channel";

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

/** What `prove --json` prints. */
export interface Summary {
  formatVersion: number;
  /** Whether the plain items have a solution, or `null` if that is not known. An older folder does not say. */
  satisfiable?: boolean | null;
  findings?: Finding[];
  /** One for each item of kind `constraint`, in source order. */
  constraints: ConstraintResult[];
  /** The names of the items and conjuncts that can be deleted together. */
  plan: string[];
  validation?: Validation;
}

/** Something that the modeller should fix. Reports give these before all else. */
export interface Finding {
  kind: "unsatisfiable";
  /** The names of the items at fault, as far as they are known. */
  constraints: string[];
  message: string;
}

/** A verdict on an item, on a conjunct, or on an item by value. */
export interface Judgement {
  verdict: Verdict;
  /** For `redundant`: the results cited. */
  by?: Result[];
  /** For `redundant`: the names of the items that the proof rests on, channels included. */
  needs?: string[];
  /** For each of `needs`: `channel` if only its rules F_◇ are used, else `domain`. */
  strengths?: { name: string; strength: "channel" | "domain" }[];
  /** `unknown` includes the instances that were not examined once the verdict was settled. */
  instances: { total: number; redundant: number; notRedundant: number; unknown: number };
  witness?: Witness;
  /** For `unknown`: why. */
  reason?: string;
  /** For `unknown`: a witness against all that is understood, which an item that is not understood may disturb. */
  candidate?: Witness;
  /** Refutes the one entailment of Theorem 17 or Lemma 5, and nothing more. */
  countermodel?: Countermodel;
  /** With `--all-sizes`: whether the verdict `redundant` is proved for all data within `general.range`. */
  allSizes?: boolean;
  /** Present exactly where `allSizes` is true. */
  general?: General;
  /** Why a `redundant` verdict has no general proof. */
  notGeneral?: NotGeneral;
}

export interface General {
  /** `for all n ≥ 2`. It includes the given data, and has no upper bound. */
  range: string;
  /** The range in MiniZinc: `n >= 2`, or `true`. */
  condition: string;
  /** The names of the items that the general proof rests on. For a removed item, all are kept. */
  needs: string[];
  /** The lemmas that it takes on trust. */
  lemmas: Lemma[];
}

export interface NotGeneral {
  reason: string;
  /** Assignments that take the place of the given ones, and a witness for that data. `check` does not verify it. */
  failsAt?: { data: string[]; witness: Witness };
}

export interface ConstraintResult extends Judgement {
  name: string;
  /** Set for an item of an included file. */
  file?: string;
  line: number;
  /** In the removal plan. The item's proof then rests on kept items alone. */
  remove: boolean;
  /** Why a `redundant` item is not in the plan. */
  keptBecause?: string;
  channel?: ChannelFunction[];
  /** Present where the item has several. Each is judged against everything else, its siblings included. */
  conjuncts?: ConjunctResult[];
  /** For a `not-redundant` item with an `alldifferent`: the verdict on its pairwise disequations. */
  byValue?: Judgement;
}

export interface ConjunctResult extends Judgement {
  /** `IX1#2` */
  name: string;
  line: number;
  remove: boolean;
  keptBecause?: string;
}

/** An integer's values (as ranges, where there are more than 10,000), or a set's bounds. Booleans are 0 and 1. */
export type VariableDomain = number[] | { ranges: [number, number][] } | { lower: number[]; upper: number[] };

export interface Witness {
  /** Every variable that differs from its declaration. */
  domain: Record<string, VariableDomain>;
  /** A few conditions from which the other items propagate to `domain`, in the model's names. For reading only. */
  assume: string[];
  /** The place, in `targetsOf` the subject, of the constraint that prunes. */
  target: number;
  /** That constraint as a person reads it. */
  constraint: string;
  /** It has no solution within `domain` in which `cell` takes `value`; `atom` is what it concludes. */
  pruned: { cell: number; value: number; variable: string; atom: string };
}

/** A valuation, in the model's names. A set is the list of its elements. */
export interface Countermodel {
  /** The entailment or condition that it refutes, in words. */
  refutes: string;
  values: Record<string, number | number[]>;
}

/** The links between two arrays of variables. */
export interface ChannelFunction {
  kind: "permutation" | "boolean" | "set" | "other";
  /** The names of the arrays. */
  from: string;
  to: string;
  links: number;
  /** One link, as `x[0] = 1 ⇔ y[1] = 0`. */
  example: string;
  /** Whether some valuation of `from` (for `backward`, of `to`) cannot be extended across the channel. */
  forward: Restrictiveness;
  backward: Restrictiveness;
}

export interface Restrictiveness {
  /** `null` if Z3 did not decide it in time. */
  restrictive: boolean | null;
  countermodel?: Countermodel;
}

export interface Validation {
  seed: number;
  /** Domains on which the full and the reduced model reached the same fixpoint. */
  domains: number;
  /** Search nodes at which they agreed. */
  nodes: number;
  /** Why validation stopped early or did not run. */
  note?: string;
}

/** `certificate.json` */
export interface Certificate extends Summary {
  source: Source;
  /** The sizes that the numbering relies on: all cells, and the instances of each item. */
  grounding: { cells: number; instances: number[] };
  /** One for each `redundant` judgement. The conjuncts of a `redundant` item share the item's proof. */
  proofs: Proof[];
  ruleSets: RuleSet[];
  /** The boxes that steps cite. */
  boxes: SparseBox[];
  /** With `--all-sizes`. A conjunct without one of its own shares its item's. */
  generalProofs?: GeneralProof[];
  obligations: ObligationRecord[];
  /** They spare the checker a search, and it believes none of them. */
  hints?: Hint[];
}

/** Solutions of an instance's shape, with a value for each position, which may support the values of witnesses. */
export interface Hint {
  instance: number;
  solutions: number[][];
}

/** A certificate apart from the files that it was made from. */
export type Findings = Omit<Certificate, "source">;

/** Paths are relative to `source/`, with `/` between their parts. */
export interface Source {
  model: string;
  data: string[];
  definitions: string[];
  includePaths: string[];
  files: { path: string; sha256: string }[];
}

export interface ObligationRecord {
  /** Relative to the proof folder. */
  file: string;
  /** The item or conjunct that it serves. */
  subject: string;
  kind: "entailment" | "unrestrictive" | "steps" | "solutions" | "complete" | "witness" | "all-sizes";
  /** What it states, in words. */
  claim: string;
}

export interface Proof {
  item: number;
  conjunct?: number;
  byValue?: boolean;
  /** One for each of `targetsOf` the subject, in order. */
  arguments: Argument[];
}

export type Argument = EntailmentArgument | RulesArgument;

/**
 * One entailment covers every rule (Lemmas 5, 7, 15, 16, Theorem 17).
 *
 * Each cell of the target is either **linked**, if `links` has it, or else **shared**. The **base** is the cells of
 * the supports, the shared cells and the cells that `links` maps to; no linked cell is in it. At a fixpoint, each value
 * of a base cell extends to a valuation of the base that satisfies the supports, provided these form no cycle through
 * their cells (Lemma 7). The links carry that valuation to values of the linked cells that are still in their domains,
 * provided each linked cell has one link, or has one for every value of which exactly one holds (unrestrictiveness).
 * The entailment shows that those values satisfy the target.
 */
export interface EntailmentArgument {
  kind: "entailment";
  by: Result[];
  supports: number[];
  /** `cell = value` is in the same class of the channel as `baseCell = baseValue` (or `≠`, if `equal` is 0). */
  links: [cell: number, value: number, baseCell: number, baseValue: number, equal: 0 | 1][];
}

/** Rule by rule (Lemmas 4, 8, 10, 14, Corollary 11, Theorem 12). */
export interface RulesArgument {
  kind: "rules";
  by: Result[];
  /** A place in `ruleSets`. */
  ruleSet: number;
  /**
   * For each nogood of the rule set, its steps as `[support, box, support, box, …]`; absent if no nogood needs any.
   * A step says that the instance `support` has no solution in `boxes[box]`, so its `dsb` implements that box's rules
   * (Lemma 4). From each rule's premise, those rules and the channel's reach its conclusion, or fail.
   */
  steps?: number[][];
}

/**
 * Rules, grouped as **nogoods**: boxes without a solution. A nogood stands for one rule for each position `p` that it
 * restricts: "every other position lies within the box ↣ `p` does not". A nogood that restricts nothing says "fail".
 */
export interface RuleSet {
  nogoods: SparseBox[];
  /** `[nogood, position]`, for rules that are not claimed. At least one rule of each nogood is. */
  unclaimed?: [nogood: number, position: number][];
  /** Solutions of the shape, by which the completeness obligation knows a domain that needs no pruning. */
  solutions: Diagram;
}
