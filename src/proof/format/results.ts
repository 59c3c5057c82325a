/** What `prove --json` prints. A certificate stores it too, so each type is that of a schema. */

import { z } from "zod";
import { SOLVERS } from "../../minizinc/profile/profile.js";
import { poll } from "../../model/host.js";
import { finding } from "../findings/schema.js";
import { LEMMAS } from "../symbolic/family.js";
import { symmetry, symmetryBreaking } from "../symmetry/schema.js";
import { claimResult, expectation } from "./asked.js";
import { withListing } from "./listing.js";
import { logic } from "./logic.js";
import type { VariableDomain } from "./parts.js";
import { assignment, byName, index, integer, names, placeIn, solution, variableDomain } from "./parts.js";
import { RESULTS } from "./steps.js";

/** A list that can be so long that parsing it must obey the deadline in force. */
export const longList = <T extends z.ZodType>(member: T) => z.array(member.refine(() => poll(4) ?? true));

export const results = z.array(z.enum(RESULTS));

/** The constraint has no solution within the domain in which `cell` takes `value`; `atom` is what it concludes. */
const pruned = z.object({ cell: index, value: integer, variable: z.string(), atom: z.string() });

export type Witness = z.infer<typeof witness>;
export const witness = z
  .object({
    /** Every variable that differs from its declaration. */
    domain: z.union([placeIn<VariableDomain>("domains"), byName(variableDomain).transform(Object.entries)]),
    /** A few conditions, in the model's names. The other items propagate from them to `domain`, or above it if that was grown. */
    assume: z.union([placeIn("assumptions").transform((entries) => entries.map(([text]) => text)), names]),
    /** The place, in `targetsOf` the subject, of the constraint that prunes. */
    target: index,
    /** That constraint as a person reads it. */
    constraint: z.string(),
    pruned,
  })
  .transform(({ domain, ...rest }) => withListing(domain, rest));

/** From `domain`, the real solver concludes `pruned` with the item, and does not without it. The run ends at the solution. */
export type Observation = z.infer<typeof observation>;
const observation = z.object({ domain: byName(variableDomain), pruned, solution });

/** A valuation, and in words the entailment or condition that it refutes. */
export type Countermodel = z.infer<typeof countermodel>;
const countermodel = z.object({ refutes: z.string(), values: assignment });

/** It is `null` if Z3 did not decide it in time. */
export type Restrictiveness = z.infer<typeof restrictiveness>;
const restrictiveness = z.object({ restrictive: z.boolean().nullable(), countermodel: countermodel.optional() });

/** The links between two arrays of variables. */
export type ChannelFunction = z.infer<typeof channelFunction>;
const channelFunction = z.object({
  kind: z.enum(["permutation", "boolean", "set", "other"]),
  from: z.string(),
  to: z.string(),
  links: index,
  /** One link, as `x[0] = 1 ⇔ y[1] = 0`. */
  example: z.string(),
  /** Whether some valuation of `from` (for `backward`, of `to`) cannot be extended across the channel. */
  forward: restrictiveness,
  backward: restrictiveness,
});

export type General = z.infer<typeof general>;
const general = z.object({
  /** `for all n ≥ 2`. It includes the given data, and has no upper bound. */
  range: z.string(),
  /** The range in MiniZinc: `n >= 2`, or `true`. */
  condition: z.string(),
  /** The names of the items that the general proof rests on. For a removed item, all are kept. */
  needs: names,
  /** The lemmas that it takes on trust. */
  lemmas: z.array(z.enum(LEMMAS)),
});

/** `failsAt` has assignments that take the place of the given ones, and a witness for that data. */
export type NotGeneral = z.infer<typeof notGeneral>;
const notGeneral = z.object({ reason: z.string(), failsAt: z.object({ data: names, witness }).optional() });

export type Verdict = Judgement["verdict"];

/** A verdict on an item, on a conjunct, or on an item by value. */
export type Judgement = z.infer<typeof judgement>;
const judgement = z.object({
  verdict: z.enum(["redundant", "not-redundant", "unknown", "channel"]),
  /** For `redundant`: the results cited. */
  by: results.optional(),
  /** For `redundant`: the names of the items that the proof rests on, channels included. */
  needs: names.optional(),
  /** For each of `needs`: `channel` if only its rules F_◇ are used, else `domain`. */
  strengths: z.array(z.object({ name: z.string(), strength: z.enum(["channel", "domain"]) })).optional(),
  /** `unknown` includes the instances that were not examined once the verdict was settled. */
  instances: z.object({ total: index, redundant: index, notRedundant: index, unknown: index }),
  witness: witness.optional(),
  /** For `unknown`: why. */
  reason: z.string().optional(),
  /** For `unknown`: a witness against all that is understood, which an item that is not understood may disturb. */
  candidate: witness.optional(),
  /** Refutes the one entailment of Theorem 17 or Lemma 5, and nothing more. */
  countermodel: countermodel.optional(),
  /** With `--all-sizes`: whether the verdict `redundant` is proved for all data within `general.range`. */
  allSizes: z.boolean().optional(),
  /** Present exactly where `allSizes` is true. */
  general: general.optional(),
  /** Why a `redundant` verdict has no general proof. */
  notGeneral: notGeneral.optional(),
});

export type ConjunctResult = z.infer<typeof conjunctResult>;
const conjunctResult = judgement.extend({
  /** For a conjunct, as in `IX1#2`. */
  name: z.string(),
  line: index,
  /** In the removal plan. Its proof then rests on kept items alone. */
  remove: z.boolean(),
  /** Why a `redundant` one is not in the plan. */
  keptBecause: z.string().optional(),
});

export type ConstraintResult = z.infer<typeof constraintResult>;
const constraintResult = conjunctResult.extend({
  /** Set for an item of an included file. */
  file: z.string().optional(),
  logic: logic.optional(),
  /** For an item that is wrapped as symmetry breaking, or is plain and was judged as that. */
  symmetryBreaking: symmetryBreaking.optional(),
  /** For a real solver: the change to other items that would make it redundant there. */
  redundantIf: z.string().optional(),
  /** For `not-redundant` on a real solver: in place of a witness, the difference that the solver itself shows. */
  observed: observation.optional(),
  channel: z.array(channelFunction).optional(),
  /** Present where the item has several. Each is judged against everything else, its siblings included. */
  conjuncts: z.array(conjunctResult).optional(),
  /** For a `not-redundant` item with an `alldifferent`: the verdict on its pairwise disequations. */
  byValue: judgement.optional(),
});

/** The numbers of domains and search nodes at which the full and the reduced model agreed, and why there are no more. */
export type Validation = z.infer<typeof validation>;
const validation = z.object({ seed: integer, domains: index, nodes: index, note: z.string().optional() });

export type Summary = z.infer<typeof summary>;
export const summary = z.object({
  formatVersion: integer,
  /** Whether the model has a solution, wrappers included, or `null` if that is not known. Format 1 does not say. */
  satisfiable: z.boolean().nullable().optional(),
  /** Whose propagators the verdicts are about. An older folder does not say, and means `ideal`. */
  solver: z.enum(SOLVERS).optional(),
  /** Where it has no solution: items that have none. */
  clash: names.optional(),
  /** Sets of items without which it has one, the smallest first. */
  repairs: z.array(names).optional(),
  claims: z.array(claimResult).optional(),
  expectation: expectation.optional(),
  /** Where `satisfiable` is `null`: items of which a search found no solution, though Z3 did not confirm that. */
  unconfirmedClash: names.optional(),
  findings: z.array(finding).optional(),
  notes: z.array(finding).optional(),
  /** The items with a wrapper whose claim was neither confirmed nor refuted. */
  unverifiedWrappers: names.optional(),
  symmetries: z.array(symmetry).optional(),
  /** One for each item of kind `constraint`, in source order. */
  constraints: longList(constraintResult),
  /** The names of the items and conjuncts that can be deleted together. */
  plan: names,
  validation: validation.optional(),
});
