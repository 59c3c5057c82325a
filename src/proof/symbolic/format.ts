/** The stored form of a general proof, with its schema. docs/all-sizes.md explains it. */
import { z } from "zod";
import type { Cell, Hop, Operator, Path, Term } from "./term.js";
import { OPERATORS } from "./term.js";

export type GeneralProof = z.infer<typeof generalProofSchema>;
export type LowerBound = GeneralProof["atLeast"][number];
export type FamilyProof = GeneralProof["families"][number];
export type Attempt = z.infer<typeof attemptSchema>;
export type Pick = Attempt["picks"][number];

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
const terms: z.ZodType<readonly Term[]> = z.array(
  z.lazy(() => term).refine((value) => sortOf(value) === "i", "expected an integer term"),
);
const cell: z.ZodType<Cell> = z.strictObject({
  op: z.literal("cell"),
  name: z.string(),
  args: terms,
  path: z.lazy(() => path).optional(),
});
const hop: z.ZodType<Hop> = z.strictObject({ family: z.tuple([index, index]), args: terms, at: cell });
const path: z.ZodType<Path> = z.array(hop);

/** No sum: its finiteness would have to be taken on trust. */
const term: z.ZodType<Term> = z.union([
  z.int(),
  z.boolean(),
  z.string(),
  z.strictObject({ op: z.enum(OPERATORS), args: z.array(z.lazy(() => term)) }),
  z.strictObject({ op: z.literal("data"), name: z.string(), args: terms }),
  cell,
]);

/** One way to build a solution within a fixpoint, by mixing the valuations that paths lead to. */
export const attemptSchema = z.strictObject({
  /** Followed even if no pick reads it, since an instance on the way may have no solution. */
  path,
  /**
   * A cell takes its value from the first pick that applies to it. The pivot, and any other, keeps its own. A pick
   * without `only` applies to its whole array, and `$0`, `$1`, … in its `path` are the cell's indices.
   */
  picks: z.array(z.strictObject({ array: z.string(), only: terms.optional(), path })),
  /** The values of binders at which the terms of sums are looked at. */
  points: z.array(terms),
  /** The offsets between binders at which two sums are compared. */
  shifts: z.array(terms),
});

/** That an item or conjunct is redundant for all data within `atLeast`. */
export const generalProofSchema = z.strictObject({
  item: index,
  conjunct: index.optional(),
  /** Lower bounds on integer parameters. There are no upper bounds. */
  atLeast: z.array(z.tuple([z.string(), z.int()])),
  /**
   * One for each target family of the subject, in order. Each case has attempts of which one succeeds, whatever the data
   * and the fixpoint. If `byPairs`, the family is a sum that is at most, or exactly, one, and is taken pair by pair.
   */
  families: z.array(z.strictObject({ byPairs: z.boolean(), cases: z.array(z.array(attemptSchema)) })),
});

export const MOST_ROUNDS = 2;

/** That an item follows from its `needs` for all data within `atLeast`, which may also bound each entry of an array. */
export const impliedItemSchema = z.strictObject({
  item: index,
  needs: z.array(index),
  /** How often instances are added at the indices that have been read. */
  rounds: z.int().min(1).max(MOST_ROUNDS),
  atLeast: generalProofSchema.shape.atLeast,
});

export type ImpliedItem = z.infer<typeof impliedItemSchema>;
