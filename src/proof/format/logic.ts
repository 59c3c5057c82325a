/** Roles and findings, and their evidence. Instances are those of the ground model, whatever the solver. */

import type { IntSet } from "../../model/intset.js";

/** By variable. A Boolean is 0 or 1, a member of an enum is its number, and a set is the list of its elements. */
export type Assignment = Record<string, number | number[]>;

/** `permutation.ts` and `counting.ts` state them. */
export const LOGIC_LEMMAS = ["permutation", "counting", "packing"] as const;
export type LogicLemma = (typeof LOGIC_LEMMAS)[number];

/** Whether an item removes solutions of the other plain items. */
export interface Logic {
  role: "implied" | "essential" | "unknown";
  /** For `implied`: plain items that imply it, given the declarations. Without any one of them, the rest do not. */
  needs?: string[];
  /** Those of `needs` for which that was not established. */
  perhapsNeedless?: string[];
  lemmas?: LogicLemma[];
  /** For `essential`: it satisfies the other plain items, and not this one. */
  solution?: Assignment;
  /** For `unknown`: why. */
  reason?: string;
}

export const FINDING_KINDS = [
  "unsatisfiable",
  "undefined",
  "not-implied",
  "symmetry-breaking-loses",
  "not-a-symmetry",
  "rejected",
  "unbounded-objective",
  "partial",
  "unbounded",
  "unconstrained",
  "vacuous",
] as const;

/** A mistake that the modeller should mend, or a note that is worth a look. */
export interface Finding {
  kind: (typeof FINDING_KINDS)[number];
  /** The names of the items at fault. */
  constraints: string[];
  /** The declared names, or elements of arrays, that it is about. */
  variables?: string[];
  message: string;
  /** The instances that matter, as the source has them. */
  instances?: string[];
  /** What takes part in it, place by place. */
  members?: Member[];
  /** An assignment that shows it, such as a solution that is lost. */
  solution?: Assignment;
}

/** One place in the source: instances of a constraint, a declared bound, a signature, or a term. */
export interface Member {
  /** The item, variable or function. */
  name: string;
  line: number;
  /** With the generators' values filled in. */
  text: string;
  remark?: string;
}

/** Rows of instances, each with its multiplier. */
export type Combination = [instance: number, row: number, multiplier: number][];

/** The premises entail every instance of the conclusion, or, without one, have no solution. */
export interface Implication {
  premises: IntSet;
  conclusion?: IntSet;
  /** One more premise: the objective is at least this good. */
  asGoodAs?: number;
  lemmas: LogicLemma[];
  /** For `counting`: the sums of rows that `proof/counting/sum.ts` adds up. They are then the whole query. */
  totals?: Combination[];
  /** In an older folder, for `counting`: each combination of the premises' sums that it adds up. `part` is a place in a conjunction. */
  sums?: [instance: number, part: number, multiplier: number][][];
  /** What the lemmas derive from the premises is enough, so the query leaves those out. */
  byLemmasAlone?: true;
  /** The query has a Boolean for each value of a cell, in place of integers. */
  byValue?: true;
  /** Each instance of the conclusion follows from its neighbours, so the query has only those. */
  local?: true;
  /** A proof by cases, in place of a query. A step proves a clause by splitting on the cells, or else that they are a permutation. */
  cases?: { clause?: number; cells: number[] }[];
  /** For an instance of the conclusion with local cells: values of those, of which some serve in every case. */
  choices?: [instance: number, values: number[]][];
}

/** It satisfies the rest of a set of items, and the definitions, and so shows that `item` belongs in the set. */
export interface Without {
  item: number;
  solution: Assignment;
  /** The instance of the conclusion that it violates. */
  violated?: number;
}

export type RoleEvidence = { item: number } & (
  | { kind: "essential"; violated: number /** What `solution` leaves out. */; locals: Assignment }
  /** `enumerated` has a few premises for each of its instances. Without that or an implication, its proof of redundancy serves. */
  | { kind: "implied"; implication?: Implication; enumerated?: number[][]; without: Without[] }
);

/** Each kind in `proof/findings/` adds its own fields. */
export interface FindingEvidence {
  kind: Finding["kind"];
}

export interface LogicEvidence {
  /** Of all the items. In an older folder it may violate wrapped ones. */
  solution?: Assignment;
  roles: RoleEvidence[];
  /** One for each finding, in order, and likewise for the notes. */
  findings: FindingEvidence[];
  notes?: FindingEvidence[];
}
