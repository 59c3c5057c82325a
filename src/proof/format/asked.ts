/** What `prove --claim` and `prove --expect` add to a result. */

import { z } from "zod";
import { assigned, assignment, names } from "./parts.js";

/** The name of a variable, or of a constant part of an array of variables, with its value. `null` is `<>`. */
export type Pin = z.infer<typeof pins>[number];
export const pins = z.array(z.tuple([z.string(), assigned.nullable()]));

/** Where `holds` is `null`, it is not known, and `reason` says why. */
const answer = { holds: z.boolean().nullable(), solution: assignment.optional(), reason: z.string().optional() };

/** Whether every solution satisfies the text. If not, `solution` violates these instances of it. */
export type ClaimResult = z.infer<typeof claimResult>;
export const claimResult = z.object({ text: z.string(), ...answer, instances: names.optional() });

/** Whether the file's values extend to a solution. If they do not, the findings say why. */
export type Expectation = z.infer<typeof expectation>;
export const expectation = z.object({ file: z.string(), ...answer });
