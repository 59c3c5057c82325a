/** Findings and notes as they are stored. The file of each kind says what its evidence shows. */

import { z } from "zod";
import { pins } from "../format/asked.js";
import { implication, without } from "../format/logic.js";
import { flag, index, integer, names, solution } from "../format/parts.js";
import { datum, family, places } from "../symmetry/schema.js";

const offsets = z.tuple([index, index]).readonly();

export type Removal = z.infer<typeof removal>;
/** The assignment violates the instance, whose item has the term. */
const removal = z.object({ violated: index, at: offsets, isFixed: z.boolean(), solution });

export type Causes = z.infer<typeof causes>;
const causes = z.object({
  /** With the bound moved out `by` so much, the clash has this solution. */
  bounds: z.array(z.object({ name: z.string(), side: z.enum(["lower", "upper"]), by: index, solution })),
  /** Each removes an assignment that the rest of the clash accepts. */
  terms: z.array(removal),
  /** Conjuncts within its instances, without which it still has no solution. */
  spared: z.object({ parts: z.array(offsets), proof: implication }).optional(),
  /** The clash may have more than it needs. */
  stoppedEarly: flag,
});

const evidence = <Name extends string, Fields extends z.ZodRawShape>(name: Name, fields: Fields) =>
  z.object({ kind: z.literal(name), ...fields });

export type FindingEvidence = z.infer<typeof findingEvidence>;
export type Evidence<Name extends Finding["kind"]> = Extract<FindingEvidence, { kind: Name }>;
export const findingEvidence = z.discriminatedUnion("kind", [
  evidence("unsatisfiable", {
    clash: implication,
    /** Only an older folder has `false`: a search said so, and Z3 was not asked in time. `check` asks it. */
    proved: z.boolean(),
    without,
    causes: causes.optional(),
    /** Each is a solution of the model without some items. */
    repairs: z.array(z.object({ items: z.array(index), solution })).optional(),
  }),
  /** A term that falsifies its instance has its place in the model's `undefinedTerms`, and any other a removal. */
  evidence("undefined", { term: index.optional(), removal: removal.optional() }),
  evidence("not-implied", {
    violated: index,
    solution,
    givenSymmetry: implication.optional(),
    /** A solution that the wrapped instances keep, and that the plain items have none that is better. */
    optimum: z.object({ solution, proof: implication }).optional(),
  }),
  evidence("symmetry-breaking-loses", { clash: implication, solution }),
  evidence("not-a-symmetry", {
    items: z.array(index).min(1),
    /** The plain items that are taken for symmetry breaking. `solution` satisfies the others. */
    aside: z.array(index),
    solution,
    /** That no solution stays, or none that is as good. Without it, no copy of `solution` under the `families` stays. */
    clash: implication.optional(),
    families: z.array(family).optional(),
    /** Two elements that the breaking takes to be interchangeable, and what tells them apart. */
    presumes: z.object({ over: z.string(), places, elements: z.tuple([integer, integer]), datum }).optional(),
  }),
  /** The clash is in the model with the pins, which are those that matter, as its last instances. */
  evidence("rejected", { file: z.string(), pins, clash: implication }),
  /** The direction says what one step adds to each integer that moves. */
  evidence("unbounded-objective", { solution, direction: z.array(z.tuple([z.string(), integer])) }),
  evidence("partial", { removal }),
  evidence("unbounded", {
    name: z.string(),
    /** They hold of all its variables in every solution. */
    bounds: z.object({ lo: integer.optional(), hi: integer.optional(), proof: implication }).optional(),
  }),
  evidence("unconstrained", { name: z.string() }),
  /** The proof concludes that the branch is false, wherever it is evaluated. */
  evidence("vacuous", { item: index, branch: z.object({ at: offsets, proof: implication }).optional() }),
]);

/** One place in the source: instances of a constraint, a declared bound, a signature, or a term. */
export type Member = z.infer<typeof member>;
/** `name` is that of the item, variable or function, and `text` has the generators' values filled in. */
const member = z.object({ name: z.string(), line: index, text: z.string(), remark: z.string().optional() });

/** A mistake that the modeller should mend, or a note that is worth a look. */
export type Finding = z.infer<typeof finding>;
export const finding = z.object({
  kind: z.enum(findingEvidence.options.map(({ shape }) => shape.kind.value)),
  /** The names of the items at fault. */
  constraints: names,
  /** The declared names, or elements of arrays, that it is about. */
  variables: names.optional(),
  message: z.string(),
  /** What takes part in it, place by place. */
  members: z.array(member).optional(),
  /** The instances that matter, as the source has them. */
  instances: names.optional(),
  /** An assignment that shows it, such as a solution that is lost. */
  solution: solution.optional(),
});
