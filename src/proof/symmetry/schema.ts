/** Symmetries and judgements of symmetry breaking, as results and as stored evidence. docs/symmetry.md explains them. */

import { z } from "zod";
import { implication } from "../format/logic.js";
import { index, instances, integer, names } from "../format/parts.js";

/** A declared array of variables, and a dimension of it, counted from 1. Dimension 0 is its values, or its sets' elements. */
export type Place = z.infer<typeof places>[number];
export const places = z.array(z.tuple([z.string(), index])).min(1);
const elements = z.array(integer);

/** The part of each array that has `element` as its index in these places. */
export type Slice = z.infer<typeof slice>;
const slice = z.object({ places, element: integer });

/** A map from assignments to assignments. */
export type Move = z.infer<typeof move>;
const move = z.discriminatedUnion("kind", [
  /** Each element takes the place of the next, and the last that of the first. With two, that is a swap. */
  z.object({ kind: z.literal("cycle"), places, elements, within: z.array(slice).optional() }),
  z.object({ kind: z.literal("reverse"), places }),
  /** Each array has two of the places, which change roles. */
  z.object({ kind: z.literal("transpose"), places }),
  /** The gaps of a one-dimensional array are reversed: `x[i]` becomes `x[1] + x[n] - x[n + 1 - i]`. */
  z.object({ kind: z.literal("mirror"), array: z.string() }),
  /** Pairs of cells. */
  z.object({ kind: z.literal("exchange"), pairs: z.array(z.tuple([index, index])) }),
  /** Cells, each with what is added to it. */
  z.object({ kind: z.literal("shift"), steps: z.array(z.tuple([index, integer])) }),
]);

export type Mapping = z.infer<typeof mapping>;
const mapping = z.object({
  /** Applied in turn. */
  moves: z.array(move),
  /** Then, for each `[cell, instance, part]`, the cell takes the value that the equation in that part gives it. */
  solved: z.array(z.tuple([index, index, index])).optional(),
});

/** A sum of `[weight, cell]`, and of `[weight, instance, node]`: the subterm of the instance that `fold` visits at that turn. */
export type Key = z.infer<typeof key>;
const key = z.array(z.union([z.tuple([integer, index]), z.tuple([integer, index, index])]));

/** What sets some elements apart from others. */
export type Datum = z.infer<typeof datum>;
export const datum = z.object({
  /** As the model writes it: `capacity`. */
  name: z.string(),
  /**
   * The text is MiniZinc over the elements `ELEMENT` and `OTHER`. A `profile` is a value that alike elements share,
   * `named` is the set of those that are like no other, and `alike` is true of two that are alike.
   */
  kind: z.enum(["profile", "named", "alike"]),
  text: z.string(),
});

/** Symmetries of one kind over one index set. */
export type Family = z.infer<typeof family>;
export const family = z.object({
  kind: z.enum(["interchange", "reverse", "rotate", "transpose"]),
  /** The index set, as the model writes it. */
  over: z.string(),
  places,
  /** For `interchange`, any permutation within each class; otherwise, one class of all the elements. */
  classes: z.array(elements).min(1),
  /** The permutation can differ for each index of these other sets. */
  within: z.array(z.object({ over: z.string(), places })).optional(),
  /** What tells the classes, and the elements outside them, from the first class. */
  differences: z.array(z.object({ datum, elements })).optional(),
  /** For each generator whose images of the instances are not all instances: that they are implied. */
  implications: z.array(implication).optional(),
});

/** Each solution of `given` has an image under the mappings that is as good and satisfies `breakers` too. */
export type Soundness = z.infer<typeof soundness>;
export const soundness = z.object({
  given: instances,
  breakers: instances,
  /** Assignments with one objective are compared by these, lexicographically. */
  order: z.array(key),
  mappings: z.array(mapping),
  /** Symmetries of `given`. A mapping that they generate needs no further argument that its image is a solution. */
  families: z.array(family).optional(),
  /** About the model of `leaders.ts`. */
  implications: z.array(implication),
});

/** The plain items `aside` are taken for symmetry breaking. The families are symmetries of the other plain items. */
export type SymmetryEvidence = z.infer<typeof symmetryEvidence>;
export const symmetryEvidence = z.object({
  aside: z.array(index),
  families: z.array(family),
  sound: z.array(soundness),
});

/** A family as `prove --json` prints it. Unless it is `brokenBy` some items, it is a symmetry of the model as written. */
export type Symmetry = z.infer<typeof symmetry>;
export const symmetry = family
  .pick({ kind: true, over: true, classes: true })
  .extend({ brokenBy: names, message: z.string() });

export type SymmetryBreaking = z.infer<typeof symmetryBreaking>;
export const symmetryBreaking = z.enum(["sound", "loses", "unknown"]);
