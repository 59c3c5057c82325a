/** The stored form of a general proof, with its schema. docs/all-sizes.md explains it. */
import { z } from "zod";
import type { Cell, Hop, Operator, Path, Term } from "./term.js";
import { OPERATORS } from "./term.js";

/** That an item or conjunct is redundant for all data within `atLeast`. */
export interface GeneralProof {
  item: number;
  conjunct?: number;
  /** Lower bounds on integer parameters. There are no upper bounds. */
  atLeast: LowerBound[];
  /** One for each family of the subject that is a target, in order. */
  families: FamilyProof[];
}

export type LowerBound = [parameter: string, least: number];

export interface FamilyProof {
  /** The family is a sum that is at most, or exactly, one, and is taken pair by pair. */
  byPairs: boolean;
  /** For each of its cases, the attempts of which one succeeds, whatever the data and the fixpoint. */
  cases: Attempt[][];
}

/** One way to build a solution within a fixpoint, by mixing the valuations that paths lead to. */
export interface Attempt {
  /** Followed even if no pick reads it, since an instance on the way may have no solution. */
  path: Path;
  /** A cell takes its value from the first pick that applies to it. The pivot, and any other, keeps its own. */
  picks: Pick[];
  /** The values of binders at which the terms of sums are looked at. */
  points: Term[][];
  /** The offsets between binders at which two sums are compared. */
  shifts: Term[][];
}

export interface Pick {
  array: string;
  /** The one cell that it applies to. If absent it applies to all, and `$0`, `$1`, … in `path` are their indices. */
  only?: readonly Term[];
  path: Path;
}

/** The sorts that each operator takes and gives: `i` for an integer, `b` for a formula. */
const SIGNATURES: Record<Operator, [args: RegExp, result: string]> = {
  "+": [/^ii+$/, "i"],
  "*": [/^ii$/, "i"],
  div: [/^ii$/, "i"],
  mod: [/^ii$/, "i"],
  abs: [/^i$/, "i"],
  ite: [/^bii$/, "i"],
  "=": [/^ii$/, "b"],
  "<=": [/^ii$/, "b"],
  not: [/^b$/, "b"],
  and: [/^bb+$/, "b"],
  or: [/^bb+$/, "b"],
  iff: [/^bb$/, "b"],
};

function sortOf(term: Term): string {
  if (typeof term !== "object") return typeof term === "boolean" ? "b" : "i";
  if (term.op === "data" || term.op === "cell") return "i";
  if (term.op === "sum") return "?";
  const [args, result] = SIGNATURES[term.op];
  return args.test(term.args.map(sortOf).join("")) ? result : "?";
}

const index = z.int().nonnegative();
const terms = z.array(z.lazy(() => term).refine((value) => sortOf(value) === "i", "expected an integer term"));
const cell: z.ZodType<Cell> = z.strictObject({
  op: z.literal("cell"),
  name: z.string(),
  args: terms,
  path: z.lazy(() => path).optional(),
});
const hop: z.ZodType<Hop> = z.strictObject({ family: z.tuple([index, index]), args: terms, at: cell });
const path = z.array(hop);

/** No sum: its finiteness would have to be taken on trust. */
const term: z.ZodType<Term> = z.union([
  z.int(),
  z.boolean(),
  z.string(),
  z.strictObject({ op: z.enum(OPERATORS), args: z.array(z.lazy(() => term)) }),
  z.strictObject({ op: z.literal("data"), name: z.string(), args: terms }),
  cell,
]);

export const attemptSchema: z.ZodType<Attempt> = z.strictObject({
  path,
  picks: z.array(z.strictObject({ array: z.string(), only: terms.optional(), path })),
  points: z.array(terms),
  shifts: z.array(terms),
});

export const generalProofSchema: z.ZodType<GeneralProof> = z.strictObject({
  item: index,
  conjunct: index.optional(),
  atLeast: z.array(z.tuple([z.string(), z.int()])),
  families: z.array(z.strictObject({ byPairs: z.boolean(), cases: z.array(z.array(attemptSchema)) })),
});
