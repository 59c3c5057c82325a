/** The stored forms of `format.ts`. */

import type { z } from "zod";
import type { SchemaParts } from "../findings/kind.js";
import type { Datum, Family, Place, Soundness, Symmetry, SymmetryEvidence } from "./format.js";

interface Schemas {
  readonly place: z.ZodType<Place>;
  readonly datum: z.ZodType<Datum>;
  readonly family: z.ZodType<Family>;
  readonly soundness: z.ZodType<Soundness>;
  readonly evidence: z.ZodType<SymmetryEvidence>;
}

const KINDS = ["interchange", "reverse", "rotate", "transpose"] as const;

export const symmetrySchema = (z: SchemaParts["z"]): z.ZodType<Symmetry> =>
  z.object({
    kind: z.enum(KINDS),
    over: z.string(),
    classes: z.array(z.array(z.int())),
    brokenBy: z.array(z.string()),
    message: z.string(),
  });

export function symmetrySchemas({
  z,
  index,
  instances,
  implication,
}: Pick<SchemaParts, "z" | "index" | "instances" | "implication">): Schemas {
  const [place, elements, over] = [z.tuple([z.string(), index]), z.array(z.int()), z.string()];
  const [places, classes] = [z.array(place).min(1), z.array(elements).min(1)];
  const kind = z.enum(KINDS);
  const datum = z.object({ name: z.string(), kind: z.enum(["profile", "named", "alike"]), text: z.string() });
  const family = z.object({
    kind,
    over,
    places,
    classes,
    within: z.array(z.object({ over, places })).optional(),
    differences: z.array(z.object({ datum, elements })).optional(),
    implications: z.array(implication).optional(),
  });
  const move = z.discriminatedUnion("kind", [
    z.object({
      kind: z.literal("cycle"),
      places,
      elements,
      within: z.array(z.object({ places, element: z.int() })).optional(),
    }),
    z.object({ kind: z.literal("reverse"), places }),
    z.object({ kind: z.literal("transpose"), places }),
    z.object({ kind: z.literal("exchange"), pairs: z.array(z.tuple([index, index])) }),
    z.object({ kind: z.literal("shift"), steps: z.array(z.tuple([index, z.int()])) }),
  ]);
  const soundness = z.object({
    given: instances,
    breakers: instances,
    order: z.array(z.array(z.union([z.tuple([z.int(), index]), z.tuple([z.int(), index, index])]))),
    mappings: z.array(z.object({ moves: z.array(move), solved: z.array(z.tuple([index, index, index])).optional() })),
    implications: z.array(implication),
  });
  return {
    place,
    datum,
    family,
    soundness,
    evidence: z.object({ aside: z.array(index), families: z.array(family), sound: z.array(soundness) }),
  };
}
