/** The part of the certificate's schema that is about roles and findings. */

import { z } from "zod";
import type { IntSet } from "../../model/intset.js";
import { KINDS } from "../findings/table.js";
import { symmetrySchemas } from "../symmetry/schema.js";
import type { Assignment, Finding, Implication, Logic, LogicEvidence } from "./logic.js";
import { FINDING_KINDS, LOGIC_LEMMAS } from "./logic.js";

const index = z.int().nonnegative();
const names = z.array(z.string());
const lemmas = z.array(z.enum(LOGIC_LEMMAS));

export const implicationSchema = (instances: z.ZodType<IntSet>): z.ZodType<Implication> =>
  z.object({
    premises: instances,
    conclusion: instances.optional(),
    asGoodAs: z.int().optional(),
    lemmas,
    totals: z.array(z.array(z.tuple([index, index, z.int()]))).optional(),
    sums: z.array(z.array(z.tuple([index, index, z.int()]))).optional(),
    byLemmasAlone: z.literal(true).optional(),
    byValue: z.literal(true).optional(),
    local: z.literal(true).optional(),
    cases: z.array(z.object({ clause: index.optional(), cells: z.array(index) })).optional(),
    choices: z.array(z.tuple([index, z.array(z.int())])).optional(),
  });

export function logicSchemas(
  solution: z.ZodType<Assignment>,
  instances: z.ZodType<IntSet>,
): { logic: z.ZodType<Logic>; finding: z.ZodType<Finding>; evidence: z.ZodType<LogicEvidence> } {
  const implication = implicationSchema(instances);
  const without = z.array(z.object({ item: index, solution, violated: index.optional() }));
  const role = z.discriminatedUnion("kind", [
    z.object({ kind: z.literal("essential"), item: index, violated: index, locals: solution }),
    z.object({
      kind: z.literal("implied"),
      item: index,
      implication: implication.optional(),
      enumerated: z.array(z.array(index)).optional(),
      without,
    }),
  ]);
  const [first, ...rest] = KINDS.map(({ name, schema }) =>
    z.object({ ...schema({ z, index, instances, solution, implication, without }), kind: z.literal(name) }),
  );
  const findings = z.array(z.discriminatedUnion("kind", [first, ...rest]));
  return {
    logic: z.object({
      role: z.enum(["implied", "essential", "unknown"]),
      needs: names.optional(),
      perhapsNeedless: names.optional(),
      lemmas: lemmas.optional(),
      solution: solution.optional(),
      reason: z.string().optional(),
    }),
    finding: z.object({
      kind: z.enum(FINDING_KINDS),
      constraints: names,
      variables: names.optional(),
      message: z.string(),
      members: z
        .array(z.object({ name: z.string(), line: index, text: z.string(), remark: z.string().optional() }))
        .optional(),
      instances: names.optional(),
      solution: solution.optional(),
    }),
    evidence: z.object({
      solution: solution.optional(),
      roles: z.array(role),
      findings,
      notes: findings.optional(),
      symmetry: symmetrySchemas({ z, index, instances, implication }).evidence.optional(),
    }),
  };
}
