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

export const FINDING_KINDS = ["unsatisfiable", "not-implied", "symmetry-breaking-loses", "undefined"] as const;

/** Something that the modeller should fix. Reports give these before all else. */
export interface Finding {
  kind: (typeof FINDING_KINDS)[number];
  /** The names of the items at fault. */
  constraints: string[];
  message: string;
  /** The instances that matter, as the source has them. */
  instances?: string[];
  /** A solution of the plain items that is lost. */
  solution?: Assignment;
}

/** The premises entail every instance of the conclusion, or, without one, have no solution. */
export interface Implication {
  premises: IntSet;
  conclusion?: IntSet;
  /** One more premise: the objective is at least this good. */
  asGoodAs?: number;
  lemmas: LogicLemma[];
  /** For `counting`: each combination of the premises' sums that it adds up. `part` is a place in a conjunction. */
  sums?: [instance: number, part: number, multiplier: number][][];
  /** What the lemmas derive from the premises is enough, so the query leaves those out. */
  byLemmasAlone?: true;
  /** The query has a Boolean for each value of a cell, in place of integers. */
  byValue?: true;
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

export type FindingEvidence =
  | { kind: "undefined"; term: number }
  /** Unless `proved`, only the native solver's search says so. */
  | { kind: "unsatisfiable"; clash: Implication; proved: boolean; without: Without[] }
  | { kind: "symmetry-breaking-loses"; clash: Implication; solution: Assignment }
  | {
      kind: "not-implied";
      violated: number;
      solution: Assignment;
      givenSymmetry?: Implication;
      /** A solution that the wrapped instances keep, and that the plain items have none that is better. */
      optimum?: { solution: Assignment; proof: Implication };
    };

export interface LogicEvidence {
  /** Of the plain items. */
  solution?: Assignment;
  roles: RoleEvidence[];
  /** One for each finding, in order. */
  findings: FindingEvidence[];
}
