/** The schema of `certificate.json`. It checks form only: whether the numbers fit the model is the checker's job. */
import { z } from "zod";
import type { IntSet } from "../model/intset.js";
import { LEMMAS } from "../symbolic/family.js";
import { generalProofSchema } from "../symbolic/format.js";
import type { Certificate, ConstraintResult } from "./format.js";
import { FORMAT_VERSION, RESULTS } from "./format.js";

const integer = z.int();
const index = z.int().nonnegative();
const results = z.array(z.enum(RESULTS));

const isIndex = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const ascends = (set: readonly number[]): boolean =>
  set.length % 2 === 0 && set.every((end, i) => i === 0 || end >= set[i - 1] + (i % 2 === 0 ? 2 : 0));

const intSet: z.ZodType<IntSet> = z
  .array(integer)
  .min(2)
  .refine(ascends, "expected ascending ranges that do not touch");

const sparseBox = z
  .array(z.tuple([index, intSet]))
  .refine((box) => box.every(([position], i) => i === 0 || position > box[i - 1][0]), "expected ascending positions");

// A proof can hold millions of steps, which one loop checks many times faster than a schema for each.
const steps = z.custom<number[][]>(
  (value) =>
    Array.isArray(value) && value.every((list) => Array.isArray(list) && list.length % 2 === 0 && list.every(isIndex)),
  "expected lists of [support, box, support, box, …]",
);

/** `value` takes any list of integers. `z.record` drops the key `__proto__`, which is a possible name of a variable. */
function byName<T>(value: z.ZodType<T>): z.ZodType<Record<string, T>> {
  // Nearly all of millions of entries are lists of integers, which need no schema to recognize.
  const isValid = (entry: unknown): boolean =>
    (Array.isArray(entry) && entry.every(Number.isSafeInteger)) || value.safeParse(entry).success;
  const isTable = (table: unknown): table is object =>
    typeof table === "object" && table !== null && !Array.isArray(table);
  return z.custom<Record<string, T>>(
    (table) => isTable(table) && Object.values(table).every(isValid),
    "expected a valid entry for each variable",
  );
}

const witness = z.object({
  domain: byName(
    z.union([
      z.array(integer),
      z.strictObject({ ranges: z.array(z.tuple([integer, integer])) }),
      z.strictObject({ lower: z.array(integer), upper: z.array(integer) }),
    ]),
  ),
  assume: z.array(z.string()),
  target: index,
  constraint: z.string(),
  pruned: z.object({ cell: index, value: integer, variable: z.string(), atom: z.string() }),
});

const countermodel = z.object({ refutes: z.string(), values: byName(z.union([integer, z.array(integer)])) });
const restrictiveness = z.object({ restrictive: z.boolean().nullable(), countermodel: countermodel.optional() });

const judgement = z.object({
  verdict: z.enum(["redundant", "not-redundant", "unknown", "channel"]),
  by: results.optional(),
  needs: z.array(z.string()).optional(),
  strengths: z.array(z.object({ name: z.string(), strength: z.enum(["channel", "domain"]) })).optional(),
  instances: z.object({ total: index, redundant: index, notRedundant: index, unknown: index }),
  witness: witness.optional(),
  reason: z.string().optional(),
  candidate: witness.optional(),
  countermodel: countermodel.optional(),
  allSizes: z.boolean().optional(),
  general: z
    .object({ range: z.string(), condition: z.string(), needs: z.array(z.string()), lemmas: z.array(z.enum(LEMMAS)) })
    .optional(),
  notGeneral: z
    .object({ reason: z.string(), failsAt: z.object({ data: z.array(z.string()), witness }).optional() })
    .optional(),
});

const removable = judgement.extend({
  name: z.string(),
  line: index,
  remove: z.boolean(),
  keptBecause: z.string().optional(),
});

const channelFunction = z.object({
  kind: z.enum(["permutation", "boolean", "set", "other"]),
  from: z.string(),
  to: z.string(),
  links: index,
  example: z.string(),
  forward: restrictiveness,
  backward: restrictiveness,
});

export const constraintSchema: z.ZodType<ConstraintResult> = removable.extend({
  file: z.string().optional(),
  channel: z.array(channelFunction).optional(),
  conjuncts: z.array(removable).optional(),
  byValue: judgement.optional(),
});

const argument = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("entailment"),
    by: results,
    supports: z.array(index),
    links: z.array(z.tuple([index, integer, index, integer, z.literal([0, 1])])),
  }),
  z.object({ kind: z.literal("rules"), by: results, ruleSet: index, steps: steps.optional() }),
]);

const ruleSet = z.object({
  nogoods: z.array(sparseBox),
  unclaimed: z.array(z.tuple([index, index])).optional(),
  solutions: z.object({ root: z.int().min(-1), nodes: z.array(z.tuple([index, z.array(z.tuple([intSet, index]))])) }),
});

export const certificateSchema: z.ZodType<Certificate> = z.object({
  formatVersion: z.literal(FORMAT_VERSION),
  satisfiable: z.boolean().nullable().optional(),
  findings: z
    .array(z.object({ kind: z.enum(["unsatisfiable"]), constraints: z.array(z.string()), message: z.string() }))
    .optional(),
  constraints: z.array(constraintSchema),
  plan: z.array(z.string()),
  validation: z.object({ seed: integer, domains: index, nodes: index, note: z.string().optional() }).optional(),
  source: z.object({
    model: z.string(),
    data: z.array(z.string()),
    definitions: z.array(z.string()),
    includePaths: z.array(z.string()),
    files: z.array(z.object({ path: z.string(), sha256: z.string() })),
  }),
  grounding: z.object({ cells: index, instances: z.array(index) }),
  proofs: z.array(
    z.object({
      item: index,
      conjunct: index.optional(),
      byValue: z.boolean().optional(),
      arguments: z.array(argument),
    }),
  ),
  ruleSets: z.array(ruleSet),
  boxes: z.array(sparseBox),
  hints: z.array(z.object({ instance: index, solutions: z.array(z.array(integer)) })).optional(),
  generalProofs: z.array(generalProofSchema).optional(),
  obligations: z.array(
    z.object({
      file: z.string(),
      subject: z.string(),
      kind: z.enum(["entailment", "unrestrictive", "steps", "solutions", "complete", "witness", "all-sizes"]),
      claim: z.string(),
    }),
  ),
});
