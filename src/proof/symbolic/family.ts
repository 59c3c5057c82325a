/** A model with its parameters symbolic: each item as finitely many families of instances. */
import type { Term } from "./term.js";

/** What general proofs take on trust. docs/all-sizes.md states and proves each. */
export const LEMMAS = ["element by element", "terms of a sum", "same sum", "at most one", "exactly one"] as const;
export type Lemma = (typeof LEMMAS)[number];

/** One constraint `formula` for each value of the binders that satisfies `guard`, which reads no cell. */
export interface Statement {
  readonly binders: readonly string[];
  readonly guard: Term;
  readonly formula: Term;
  /**
   * Conditions on the data under which `guard` and `formula` mean what the source does, such as that an index inside
   * a sum is in range. Any name in them but the binders is universally quantified. They read no cell.
   */
  readonly demands: Term;
}

export interface Family extends Statement {
  readonly conjunct: number;
  /**
   * - A fixpoint of all the `target`s of a conjunct is a fixpoint of its ground instances.
   * - A fixpoint of its ground instances, at the strength that they are annotated with, is one of each `support`.
   */
  readonly role: "target" | "support" | "both";
  /** Set where it is one element's share of a constraint on sets. */
  readonly byElement: boolean;
  /** Set where it is the condition of an `assert`: a target, since removing it must let no more data through. */
  readonly asserted: boolean;
}

export interface SymbolicItem {
  readonly families: readonly Family[];
  /** The parts that lie outside the fragment. They support nothing, and their conjuncts get no general proof. */
  readonly refusals: readonly { readonly conjunct: number; readonly reason: string }[];
}

/** An array of cells or of data. A scalar has rank 0. */
export interface Declaration {
  readonly rank: number;
  /** What its declared type says of the entry whose arguments are the `placeholders`. */
  readonly fact: Term;
}

export interface Parameter {
  readonly name: string;
  /** The name as MiniZinc reads it, which may need quotes. */
  readonly written: string;
  readonly isInteger: boolean;
  /** An integer's value in the given data. No obligation depends on it. */
  readonly given?: number;
}

export interface SymbolicModel {
  /** Numbered as in the ground model. */
  readonly items: readonly SymbolicItem[];
  readonly cells: ReadonlyMap<string, Declaration>;
  readonly data: ReadonlyMap<string, Declaration>;
  /** What the model's `assert`s say of the data. */
  readonly assertions: readonly Statement[];
  /** The parameters that "all data" ranges over, in source order. */
  readonly parameters: readonly Parameter[];
}
