/** The schema of `certificate.json`: the results with their evidence. It decodes what `store.ts` encodes. */

import { z } from "zod";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { SparseBox } from "../../model/nogood.js";
import { findingEvidence } from "../findings/schema.js";
import { asked } from "../pair/evidence.js";
import { generalProofSchema } from "../symbolic/format.js";
import { symmetryEvidence } from "../symmetry/schema.js";
import { roleEvidence } from "./logic.js";
import { flag, holdsOnly, index, integer, intSet, isIntSet, names, solution } from "./parts.js";
import { longList, results, summary, witness } from "./results.js";
import type { Patch } from "./shared.js";
import { patched } from "./shared.js";
import type { Argument, Hint, RuleSet, ShapeHints, Step, Use } from "./steps.js";
import { MOST_REPEATS, stepOf } from "./steps.js";

const subject = z.object({ item: index, conjunct: index.optional(), byValue: z.boolean().optional() });
const links = z.array(z.tuple([index, integer, index, integer, z.literal([0, 1])]));
const isIndex = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;

const sparseBox: z.ZodType<SparseBox> = z
  .array(z.tuple([index, intSet]))
  .refine((box) => box.every(([position], i) => i === 0 || position > box[i - 1][0]), "expected ascending positions");

function stepFrom(numbers: readonly number[]): Step {
  const uses: Use[] = [];
  for (let k = 0; k < numbers.length; k += 2) uses.push({ support: numbers[k], box: numbers[k + 1] });
  return stepOf(uses);
}

const steps = z
  .custom<number[][]>(
    (value) =>
      Array.isArray(value) &&
      value.every((list) => Array.isArray(list) && list.length % 2 === 0 && list.every(isIndex)),
    "expected lists of [support, box, support, box, …]",
  )
  .transform((lists) => lists.map(stepFrom));

const times = index.min(1).max(MOST_REPEATS).optional();
const proofArguments = z
  .array(
    z.discriminatedUnion("kind", [
      z.object({
        kind: z.literal("entailment"),
        by: results,
        supports: z.array(index),
        parts: z.array(index).optional(),
        links,
        steps: steps.optional(),
        times,
      }),
      z.object({ kind: z.literal("rules"), by: results, ruleSet: index, steps: steps.optional(), times }),
    ]),
  )
  .transform((runs): Argument[] => runs.flatMap(({ times = 1, ...argument }) => new Array(times).fill(argument)));

const ruleSet: z.ZodType<RuleSet> = z.object({
  nogoods: z.array(sparseBox),
  unclaimed: z.array(z.tuple([index, index])).optional(),
  inTurn: flag,
  solutions: z.object({ root: z.int().min(-1), nodes: z.array(z.tuple([index, z.array(z.tuple([intSet, index]))])) }),
});

const point = z.custom<Patch<number>>((patch) => holdsOnly(patch, Number.isSafeInteger), "expected integers");
const box = z.custom<Patch<number | IntSet>>(
  (patch) => holdsOnly(patch, (values) => Number.isSafeInteger(values) || isIntSet(values)),
  "expected integers and sets",
);

const shapeHints = z
  .object({
    instance: index,
    boxes: z.array(box),
    lines: z.array(z.object({ from: point, direction: point })).optional(),
  })
  .transform(({ instance, boxes, lines = [] }): ShapeHints => {
    const long = (values: number | IntSet): IntSet => (typeof values === "number" ? sets.single(values) : values);
    const directions = patched(lines.map(({ direction }) => direction));
    const hints = [
      ...patched(boxes, long).map((box): Hint => ({ kind: "box", box })),
      ...patched(lines.map(({ from }) => from)).map(
        (from, k): Hint => ({ kind: "line", from, direction: directions[k] }),
      ),
    ];
    return { instance, hints };
  });

export type StoredHints = z.infer<typeof hints>;
export const hints = z.object({
  /** False if `prove` reached a limit, and for format 1. `check` then looks for those that are missing. */
  complete: z.boolean(),
  shapes: longList(shapeHints),
  /** For each `failsAt` in turn, in the model that its data gives. */
  otherData: z.array(z.array(shapeHints)).optional(),
});

/** Were the subject removed with the plan, then `against`, which is it or a removed one, would prune the witness. */
export type Kept = z.infer<typeof kept>;
const kept = subject.extend({ against: subject, witness });

/** That the instance `support` entails the instance `target` across the links, or that those are unrestrictive. */
export type Refutes = z.infer<typeof refutes>;
const refutes = z.object({
  item: index,
  kind: z.enum(["entailment", "unrestrictive"]),
  support: index,
  target: index,
  links,
});

export type LogicEvidence = z.infer<typeof logicEvidence>;
const logicEvidence = z.object({
  /** Of all the items. In an older folder it may violate wrapped ones. */
  solution: solution.optional(),
  roles: z.array(roleEvidence),
  /** One for each finding, in order, and likewise for the notes. */
  findings: z.array(findingEvidence),
  notes: z.array(findingEvidence).optional(),
  symmetry: symmetryEvidence.optional(),
});

/** Paths are relative to `source/`, with `/` between their parts. */
export type Source = z.infer<typeof source>;
export const source = z.object({
  model: z.string(),
  data: names,
  definitions: names,
  includePaths: names,
  /** The items that count as not understood because the official compiler read them otherwise, with the reason. */
  disputed: z.record(z.string(), z.string()).optional(),
  /** Set if the model has a construct that release 0.1.0 misread. */
  reading: z.literal(2).optional(),
  files: z.array(z.object({ path: z.string(), sha256: z.string() })),
});

export type ObligationRecord = z.infer<typeof obligationRecord>;
export const obligationRecord = z.object({
  /** Relative to the proof folder. */
  file: z.string(),
  /** The item or conjunct that it serves. */
  subject: z.string(),
  kind: z.enum([
    "entailment",
    "unrestrictive",
    "steps",
    "solutions",
    "complete",
    "witness",
    "all-sizes",
    "implication",
    "violation",
  ]),
  /** What it states, in words. */
  claim: z.string(),
});

/** A certificate apart from the files that it was made from. */
export type Findings = Omit<Certificate, "source">;

export type Certificate = z.infer<typeof certificate>;
export const certificate = summary.extend({
  source,
  /** The sizes that the numbering relies on: all cells, and the instances of each item. */
  grounding: z.object({ cells: index, instances: z.array(index) }),
  /** One for each `redundant` judgement. The conjuncts of a `redundant` item share the item's proof. */
  proofs: longList(subject.extend({ arguments: proofArguments })),
  ruleSets: longList(ruleSet),
  /** The boxes that steps cite. */
  boxes: longList(sparseBox),
  /** Absent until `prove` writes the certificate. */
  hints: hints.optional(),
  /** Why the `redundant` subjects that stay cannot join the plan, where that is known. */
  kept: z.array(kept).optional(),
  /** What each item's `countermodel` is about. */
  countermodels: z.array(refutes).optional(),
  /** For the roles, the findings and `satisfiable`. */
  logic: logicEvidence.optional(),
  /** For the claims and the expectation. */
  asked: asked.optional(),
  /** With `--all-sizes`. A conjunct without one of its own shares its item's. */
  generalProofs: z.array(generalProofSchema).optional(),
  obligations: z.array(obligationRecord),
});
