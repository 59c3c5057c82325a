/** What a run found, as types: its results, and the certificate that adds their evidence. docs/certificate.md explains. */

import type { Solver } from "../../minizinc/profile/profile.js";
import type { SparseBox } from "../../model/nogood.js";
import type { Subject } from "../../model/subject.js";
import type { Lemma } from "../symbolic/family.js";
import type { GeneralProof } from "../symbolic/format.js";
import type { Symmetry, SymmetryBreaking, SymmetryEvidence } from "../symmetry/format.js";
import type { ClaimResult, Expectation } from "./asked.js";
import type { Assignment, Finding, Logic, LogicEvidence } from "./logic.js";
import type { EntailmentArgument, Proof, Result, RuleSet, ShapeHints } from "./steps.js";

export type * from "./logic.js";
export type * from "./steps.js";

/** Of what `--json` prints and the library returns. */
export const FORMAT_VERSION = 1;
/** Of `certificate.json`. */
export const STORED_FORMAT = 2;
/** The most targets that one stored argument stands for, so that a small file cannot fill the memory. */
export const MOST_REPEATS = 1000;

export type Verdict = "redundant" | "not-redundant" | "unknown" | "channel";

/** What `prove --json` prints. */
export interface Summary {
  formatVersion: number;
  /** Whose propagators the verdicts are about. An older folder does not say, and means `ideal`. */
  solver?: Solver;
  /** Whether the model has a solution, wrappers included, or `null` if that is not known. Format 1 does not say. */
  satisfiable?: boolean | null;
  /** Where it has none: items that have none. */
  clash?: string[];
  /** Sets of items without which it has one, the smallest first. */
  repairs?: string[][];
  /** With `--claim` and `--expect`. */
  claims?: ClaimResult[];
  expectation?: Expectation;
  /** Where `satisfiable` is `null`: items of which a search found no solution, though Z3 did not confirm that. */
  unconfirmedClash?: string[];
  findings?: Finding[];
  notes?: Finding[];
  symmetries?: Symmetry[];
  /** The items with a wrapper whose claim was neither confirmed nor refuted. */
  unverifiedWrappers?: string[];
  /** One for each item of kind `constraint`, in source order. */
  constraints: ConstraintResult[];
  /** The names of the items and conjuncts that can be deleted together. */
  plan: string[];
  validation?: Validation;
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
  /** Assignments that take the place of the given ones, and a witness for that data. */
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
  logic?: Logic;
  /** For an item that is wrapped as symmetry breaking, or is plain and was judged as that. */
  symmetryBreaking?: SymmetryBreaking;
  /** For a real solver: the change to other items that would make it redundant there. */
  redundantIf?: string;
  /** For `not-redundant` on a real solver: in place of a witness, the difference that the solver itself shows. */
  observed?: Observation;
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
  /** A few conditions, in the model's names. The other items propagate from them to `domain`, or above it if that was grown. */
  assume: string[];
  /** The place, in `targetsOf` the subject, of the constraint that prunes. */
  target: number;
  /** That constraint as a person reads it. */
  constraint: string;
  /** It has no solution within `domain` in which `cell` takes `value`; `atom` is what it concludes. */
  pruned: { cell: number; value: number; variable: string; atom: string };
}

/** From `domain`, the real solver concludes `pruned` with the item, and does not without it. */
export interface Observation extends Pick<Witness, "domain" | "pruned"> {
  /** A solution of the whole model within `domain`. The run that shows the difference ends there. */
  solution: Assignment;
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
  /** Absent until `prove` writes the certificate. */
  hints?: StoredHints;
  /** Why the `redundant` subjects that stay cannot join the plan, where that is known. */
  kept?: Kept[];
  /** What each item's `countermodel` is about. */
  countermodels?: Refutes[];
  /** For the roles, the findings and `satisfiable`. */
  logic?: LogicEvidence & { symmetry?: SymmetryEvidence };
  /** For the claims and the expectation. `pair/schema.ts` reads it. */
  asked?: unknown;
}

export interface StoredHints {
  /** False if `prove` reached a limit, and for format 1. `check` then looks for those that are missing. */
  complete: boolean;
  shapes: ShapeHints[];
  /** For each `failsAt` in turn, in the model that its data gives. */
  otherData?: ShapeHints[][];
}

/** Were the subject removed with the plan, then `against`, which is it or a removed one, would prune the witness. */
export type Kept = Subject & { against: Subject; witness: Witness };

/** That the instance `support` entails the instance `target` across the links, or that those are unrestrictive. */
export interface Refutes {
  item: number;
  kind: "entailment" | "unrestrictive";
  support: number;
  target: number;
  links: EntailmentArgument["links"];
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
  /** The items that count as not understood because the official compiler read them otherwise, with the reason. */
  disputed?: Record<string, string>;
  /** Set if the model has a construct that release 0.1.0 misread. */
  reading?: 2;
}

export const OBLIGATION_KINDS = [
  "entailment",
  "unrestrictive",
  "steps",
  "solutions",
  "complete",
  "witness",
  "all-sizes",
  "implication",
  "violation",
] as const;

export interface ObligationRecord {
  /** Relative to the proof folder. */
  file: string;
  /** The item or conjunct that it serves. */
  subject: string;
  kind: (typeof OBLIGATION_KINDS)[number];
  /** What it states, in words. */
  claim: string;
}

/** The first note of a validation starts so if it tried too little. */
export const NOT_VALIDATED = "not validated";
