/** What a comparison of two models claims, and its `certificate.json`. docs/diff.md explains. */

import { z } from "zod";
import { inRows } from "../format/json.js";
import { assignment, names, parsed, refuseNewer } from "../format/parts.js";
import { parseCertificate } from "../format/read.js";
import type { Certificate } from "../format/schema.js";
import { obligationRecord, source } from "../format/schema.js";
import { stored } from "../format/store.js";
import { soundness } from "../symmetry/schema.js";
import { aliases, example, inclusion, steps } from "./evidence.js";
import { SIDES } from "./pair.js";

export const PAIR_FORMAT = 1;

/** Each says it of the new model. */
export type Answers = z.infer<typeof answers>;
const answers = z.object({
  solutions: z.enum(["same", "fewer", "more", "different", "unknown"]),
  /** Left out for two satisfaction models. */
  objective: z.enum(["same", "different", "unknown"]).optional(),
  propagation: z.enum(["equivalent", "stronger", "weaker", "incomparable", "unknown"]),
  /** Set where all that one model adds to the other is sound symmetry breaking. */
  symmetryBreaking: z.literal("sound").optional(),
});

export type ObjectiveEvidence = z.infer<typeof objective>;
const objective = z.discriminatedUnion("kind", [
  /** The steps conclude that the objectives are equal, from the instances of both models. The old one faces the new. */
  z.object({ kind: z.literal("equal"), steps }),
  /** Each solution of either model is one of the other, with the same objective. */
  z.object({ kind: z.literal("matched"), old: inclusion, new: inclusion }),
  /** The example is a solution of the other model too, with the private values of `partner`, but never with its objective. */
  z.object({ kind: z.literal("different"), from: z.enum(SIDES), example, partner: assignment }),
]);

/** The verdict on all that the other model propagates, as one item beside those of this model. None, if all of it cancels. */
export type Strength = z.infer<typeof strength>;
const strength = z.object({ aliases, certificate: z.custom<Certificate>().optional() });

/** By the model that faces the other. */
const bySide = <T extends z.ZodType>(schema: T) => z.object({ old: schema.optional(), new: schema.optional() });

export type Evidence = PairCertificate["evidence"];
export type PairCertificate = z.infer<typeof comparison>;
const comparison = answers.extend({
  kind: z.literal("diff"),
  formatVersion: z.literal(PAIR_FORMAT),
  /** Under `source/old` and `source/new`. */
  sources: z.object({ old: source, new: source }),
  links: names,
  evidence: z.object({
    inclusions: bySide(inclusion),
    examples: bySide(example),
    objective: objective.optional(),
    strengths: bySide(strength),
    breaking: z.object({ side: z.enum(SIDES), soundness }).optional(),
  }),
  obligations: z.array(obligationRecord),
});

/** With each verdict's certificate, which has a format of its own, converted. */
function converted<T>({ evidence, ...rest }: PairCertificate, convert: (verdict: Certificate) => T) {
  const [old, next] = SIDES.map((side) => evidence.strengths[side]).map(
    (one) => one && { ...one, certificate: one.certificate === undefined ? undefined : convert(one.certificate) },
  );
  return { ...rest, evidence: { ...evidence, strengths: { old, new: next } } };
}

/** Throws `InputError` if it is damaged or of a newer format. */
export function parseComparison(json: unknown, file: string): PairCertificate {
  refuseNewer(json, PAIR_FORMAT, "comparison", file);
  return converted(parsed(comparison, json, file), (verdict) => parseCertificate(verdict, file));
}

export const comparisonText = (certificate: PairCertificate): Iterable<string> => ({
  [Symbol.iterator]: () => inRows(converted(certificate, stored), (value) => JSON.stringify(value)),
});
