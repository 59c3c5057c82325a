/** Symmetries and judgements of symmetry breaking, as results and as stored evidence. docs/symmetry.md explains them. */

import type { IntSet } from "../../model/intset.js";
import type { Implication } from "../format/logic.js";

/** A dimension of a declared array of variables, counted from 1. Dimension 0 is its values, or its sets' elements. */
export type Place = [array: string, dimension: number];

export const VALUES = 0;

/** The part of each array that has `element` as its index in these places. */
export interface Slice {
  places: Place[];
  element: number;
}

/** A map from assignments to assignments. */
export type Move =
  /** Each element takes the place of the next, and the last that of the first. With two, that is a swap. */
  | { kind: "cycle"; places: Place[]; elements: number[]; within?: Slice[] }
  | { kind: "reverse"; places: Place[] }
  /** Each array has two of the places, which change roles. */
  | { kind: "transpose"; places: Place[] }
  | { kind: "exchange"; pairs: [cell: number, cell: number][] }
  | { kind: "shift"; steps: [cell: number, by: number][] };

export interface Mapping {
  /** Applied in turn. */
  moves: Move[];
  /** Then each of these cells takes the value that an equation gives it: that part of that instance. */
  solved?: [cell: number, instance: number, part: number][];
}

/** A sum of weighted cells, and of subterms: the node of an instance that `fold` visits at that turn. */
export type Key = ([weight: number, cell: number] | [weight: number, instance: number, node: number])[];

/** Each solution of `given` has an image under the mappings that is as good and satisfies `breakers` too. */
export interface Soundness {
  given: IntSet;
  breakers: IntSet;
  /** Assignments with one objective are compared by these, lexicographically. */
  order: Key[];
  mappings: Mapping[];
  /** About the model of `leaders.ts`. */
  implications: Implication[];
}

/** What sets some elements apart from others. */
export interface Datum {
  /** As the model writes it: `capacity`. */
  name: string;
  /**
   * MiniZinc over the elements `ELEMENT` and `OTHER`. A `profile` is a value that alike elements share, `named` is the
   * set of those that are like no other, and `alike` is true of two that are alike.
   */
  kind: "profile" | "named" | "alike";
  text: string;
}

export const ELEMENT = "'the element'";
export const OTHER = "'the other'";

/** Symmetries of one kind over one index set. */
export interface Family {
  kind: "interchange" | "reverse" | "rotate" | "transpose";
  /** The index set, as the model writes it. */
  over: string;
  places: Place[];
  /** For `interchange`, any permutation within each class; otherwise, one class of all the elements. */
  classes: number[][];
  /** The permutation can differ for each index of these other sets. */
  within?: { over: string; places: Place[] }[];
  /** What tells the classes, and the elements outside them, from the first class. */
  differences?: { datum: Datum; elements: number[] }[];
  /** For each generator whose images of the instances are not all instances: that they are implied. */
  implications?: Implication[];
}

export interface SymmetryEvidence {
  /** The plain items that are taken for symmetry breaking. The families are symmetries of the other plain items. */
  aside: number[];
  families: Family[];
  sound: Soundness[];
}

/** As `prove --json` prints it. */
export interface Symmetry {
  kind: Family["kind"];
  over: string;
  /** A member of an enum is its number. */
  classes: number[][];
  /** The items that break it. Without any, it is a symmetry of the model as written. */
  brokenBy: string[];
  message: string;
}

export type SymmetryBreaking = "sound" | "loses" | "unknown";
