/** The evidence that one model's solutions are another's, or are not. Cells and instances are numbered as in `facing.ts`. */

import { z } from "zod";
import { pins } from "../format/asked.js";
import { implication } from "../format/logic.js";
import { assignment, index, integer } from "../format/parts.js";
import { ARITIES } from "./terms.js";

/** A private cell of the other model, and the cell of this one whose value it takes. */
export type Alias = z.infer<typeof aliases>[number];
export const aliases = z.array(z.tuple([index, index]));

const operator = z.enum(Object.keys(ARITIES) as (keyof typeof ARITIES)[]);
const nodes = z.array(
  z.union([
    z.tuple([z.enum(["const", "cell"]), integer]),
    z.tuple([operator, z.array(index), z.array(integer.nullable())]),
  ]),
);

/** Each list of `enumerated` is an instance, and then a few that entail it on every valuation of their cells. */
const direct = z.union([z.object({ enumerated: z.array(z.array(index).min(1)) }), implication]);

/** Its steps conclude some instances, and on the way the lemmas. Each list of those nodes is one more item. */
export type Detour = z.infer<typeof detour>;
const detour = z.object({ concludes: z.array(index), nodes, lemmas: z.array(z.array(index)), steps: z.array(direct) });

/** Each may assume what the earlier ones conclude. */
export type Step = z.infer<typeof steps>[number];
export const steps = z.array(z.union([direct, detour]));

/** Each solution of one model is a solution of the other. A definition is a private cell, and the node that gives its value. */
export type Inclusion = z.infer<typeof inclusion>;
export const inclusion = z.object({ aliases, nodes, definitions: z.array(z.tuple([index, index])), steps });

/** A solution of one model that is none of the other. */
export type Example = z.infer<typeof example>;
export const example = z.object({
  solution: assignment,
  /** No values of the private cells satisfy all of these instances. */
  rejecting: z.array(index),
  /** That, unless evaluation shows that each is violated. */
  implication: implication.optional(),
});

export type ClaimEvidence = Asked["claims"][number];
export type Asked = z.infer<typeof asked>;
export const asked = z.object({
  /** Neither is there for a claim that is open. */
  claims: z.array(z.object({ inclusion: inclusion.optional(), example: example.optional() })),
  /** The values of `--expect`, and a solution that has them. */
  pins: pins.optional(),
  solution: assignment.optional(),
});
