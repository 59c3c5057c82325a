/** A comparison's `certificate.json`: how it is written, and the form that it must have to be read. */

import { z } from "zod";
import { InputError } from "../../model/errors.js";
import { pinsSchema } from "../findings/rejected.js";
import type { Certificate } from "../format/format.js";
import { OBLIGATION_KINDS } from "../format/format.js";
import { inRows } from "../format/json.js";
import { implicationSchema } from "../format/logic-schema.js";
import { parseCertificate } from "../format/read.js";
import { intSet, sourceSchema } from "../format/schema.js";
import { stored } from "../format/store.js";
import { symmetrySchemas } from "../symmetry/schema.js";
import type { Asked, Example, Inclusion, PairCertificate } from "./format.js";
import { OBJECTIVES, PROPAGATIONS, SOLUTIONS } from "./format.js";
import { SIDES } from "./pair.js";
import { ARITIES } from "./terms.js";

export const PAIR_FORMAT = 1;

const index = z.int().nonnegative();
const pairs = z.array(z.tuple([index, index]));
const assignment = z.record(z.string(), z.union([z.int(), z.array(z.int())]));
const implication = implicationSchema(intSet);
const operator = z.enum(Object.keys(ARITIES) as (keyof typeof ARITIES)[]);
const nodes = z.array(
  z.union([
    z.tuple([z.enum(["const", "cell"]), z.int()]),
    z.tuple([operator, z.array(index), z.array(z.int().nullable())]),
  ]),
);
const direct = z.union([z.object({ enumerated: z.array(z.array(index).min(1)) }), implication]);
const detour = z.object({ concludes: z.array(index), nodes, lemmas: z.array(z.array(index)), steps: z.array(direct) });
const steps = z.array(z.union([direct, detour]));

const inclusionSchema: z.ZodType<Inclusion> = z.object({ aliases: pairs, nodes, definitions: pairs, steps });

const exampleSchema: z.ZodType<Example> = z.object({
  solution: assignment,
  rejecting: z.array(index),
  implication: implication.optional(),
});

export const askedSchema: z.ZodType<Asked> = z.object({
  claims: z.array(z.object({ inclusion: inclusionSchema.optional(), example: exampleSchema.optional() })),
  pins: pinsSchema({ z }).optional(),
  solution: assignment.optional(),
});

const bySide = <T>(schema: z.ZodType<T>): z.ZodType<{ old?: T; new?: T }> =>
  z.object({ old: schema.optional(), new: schema.optional() });

const objective = z.discriminatedUnion("kind", [
  z.object({ kind: z.literal("equal"), steps }),
  z.object({ kind: z.literal("matched"), old: inclusionSchema, new: inclusionSchema }),
  z.object({ kind: z.literal("different"), from: z.enum(SIDES), example: exampleSchema, partner: assignment }),
]);

/** Throws `InputError` if it is damaged or of a newer format. */
export function parseComparison(json: unknown, file: string): PairCertificate {
  const { formatVersion } = json as PairCertificate;
  if (formatVersion > PAIR_FORMAT) {
    const detail = `the comparison has format ${formatVersion}, and this propred reads up to ${PAIR_FORMAT}: upgrade propred`;
    throw new InputError(detail, { file });
  }
  const certificate = z.unknown().transform((verdict): Certificate => parseCertificate(verdict, file));
  const strength = z.object({ aliases: pairs, certificate: certificate.optional() });
  const record = z.object({ file: z.string(), subject: z.string(), kind: z.enum(OBLIGATION_KINDS), claim: z.string() });
  const { soundness } = symmetrySchemas({ z, index, instances: intSet.or(z.tuple([])), implication });
  const parsed = z
    .object({
      kind: z.literal("diff"),
      formatVersion: z.literal(PAIR_FORMAT),
      solutions: z.enum(SOLUTIONS),
      objective: z.enum(OBJECTIVES).optional(),
      propagation: z.enum(PROPAGATIONS),
      symmetryBreaking: z.literal("sound").optional(),
      sources: z.object({ old: sourceSchema, new: sourceSchema }),
      links: z.array(z.string()),
      evidence: z.object({
        inclusions: bySide(inclusionSchema),
        examples: bySide(exampleSchema),
        objective: objective.optional(),
        strengths: bySide(strength),
        breaking: z.object({ side: z.enum(SIDES), soundness }).optional(),
      }),
      obligations: z.array(record),
    })
    .safeParse(json);
  if (parsed.success) return parsed.data;
  const [{ path, message }] = parsed.error.issues;
  throw new InputError(`the certificate is damaged at ${path.join(".") || "its top level"}: ${message}`, { file });
}

export function comparisonText(certificate: PairCertificate): Iterable<string> {
  const { evidence } = certificate;
  const strengths = Object.entries(evidence.strengths).map(([side, strength]) => [
    side,
    strength?.certificate ? { ...strength, certificate: stored(strength.certificate) } : strength,
  ]);
  const whole = { ...certificate, evidence: { ...evidence, strengths: Object.fromEntries(strengths) } };
  return { [Symbol.iterator]: () => inRows(whole, (value) => JSON.stringify(value)) };
}
