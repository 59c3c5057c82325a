/** Roles, and the implications that they and the findings rest on. Instances are the ground model's, whatever the solver. */

import { z } from "zod";
import { flag, index, instances, integer, names, solution } from "./parts.js";

/** By the names of variables. */
export type Assignment = z.infer<typeof solution>;

/** `permutation.ts`, `counting/sum.ts` and `packing.ts` state them. */
export type LogicLemma = z.infer<typeof lemmas>[number];
const lemmas = z.array(z.enum(["permutation", "counting", "packing"]));

/** Whether an item removes solutions of the other plain items. */
export type Logic = z.infer<typeof logic>;
export const logic = z.object({
  role: z.enum(["implied", "essential", "unknown"]),
  /** For `implied`: plain items that imply it, given the declarations. Without any one of them, the rest do not. */
  needs: names.optional(),
  /** Those of `needs` for which that was not established. */
  perhapsNeedless: names.optional(),
  lemmas: lemmas.optional(),
  /** For `essential`: it satisfies the other plain items, and not this one. */
  solution: solution.optional(),
  /** For `unknown`: why. */
  reason: z.string().optional(),
});

/** Rows of instances, each as `[instance, row, multiplier]`. */
export type Combination = z.infer<typeof combination>;
const combination = z.array(z.tuple([index, index, integer]));

/** The premises entail every instance of the conclusion, or, without one, have no solution. */
export type Implication = z.infer<typeof implication>;
export const implication = z.object({
  premises: instances,
  conclusion: instances.optional(),
  /** One more premise: the objective is at least this good. */
  asGoodAs: integer.optional(),
  lemmas,
  /** For `counting`: the sums of rows that `counting/sum.ts` adds up. They are then the whole query. */
  totals: z.array(combination).optional(),
  /** For `counting` in a folder of release 0.1.0. A row is then a place in a conjunction. */
  sums: z.array(combination).optional(),
  /** What the lemmas derive from the premises is enough, so the query leaves those out. */
  byLemmasAlone: flag,
  /** The query has a Boolean for each value of a cell, in place of integers. */
  byValue: flag,
  /** Each instance of the conclusion follows from its neighbours, so the query has only those. */
  local: flag,
  /** A proof by cases, in place of a query. A step proves a clause by splitting on the cells, or else that they are a permutation. */
  cases: z.array(z.object({ clause: index.optional(), cells: z.array(index) })).optional(),
  /** For an instance of the conclusion with local cells: values of those, of which some serve in every case. */
  choices: z.array(z.tuple([index, z.array(integer)])).optional(),
});

/** Each solution satisfies the definitions and a set of items but `item`, which the set therefore needs. */
export type Without = z.infer<typeof without>[number];
export const without = z.array(z.object({ item: index, solution, violated: index.optional() }));

export type RoleEvidence = z.infer<typeof roleEvidence>;
export const roleEvidence = z.discriminatedUnion("kind", [
  /** `locals` has the values that the role's `solution` leaves out. */
  z.object({ kind: z.literal("essential"), item: index, violated: index, locals: solution }),
  /** Without an implication or `enumerated`, the item's proof of redundancy serves. */
  z.object({
    kind: z.literal("implied"),
    item: index,
    implication: implication.optional(),
    /** A few premises for each of its instances. */
    enumerated: z.array(z.array(index)).optional(),
    without,
  }),
]);
