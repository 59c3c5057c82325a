/**
 * The schema of `certificate.json`, and the one place that decodes it. `store.ts` encodes. This checks form only:
 * whether the numbers fit the model is the checker's job.
 */

import { z } from "zod";
import { SOLVERS } from "../../minizinc/profile/profile.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { LEMMAS } from "../symbolic/family.js";
import { generalProofSchema } from "../symbolic/format.js";
import { symmetrySchema } from "../symmetry/schema.js";
import { stepOf } from "./citation.js";
import type { Certificate, VariableDomain } from "./format.js";
import { FORMAT_VERSION, MOST_REPEATS, OBLIGATION_KINDS, STORED_FORMAT } from "./format.js";
import type { Listing } from "./listing.js";
import { withListing } from "./listing.js";
import { logicSchemas } from "./logic-schema.js";
import type { Patch } from "./shared.js";
import { patched } from "./shared.js";
import type { Hint, ShapeHints, Step, Use } from "./steps.js";
import { RESULTS } from "./steps.js";

const integer = z.int();
const index = z.int().nonnegative();
const results = z.array(z.enum(RESULTS));
const subject = z.object({ item: index, conjunct: index.optional(), byValue: z.boolean().optional() });
const links = z.array(z.tuple([index, integer, index, integer, z.literal([0, 1])]));

// There can be millions of steps, hints and entries, which one loop checks many times faster than a schema for each.
const isIndex = (value: unknown): boolean => Number.isSafeInteger(value) && (value as number) >= 0;
const isIntegers = (value: unknown): value is number[] => Array.isArray(value) && value.every(Number.isSafeInteger);
const isIntSet = (set: unknown): boolean =>
  isIntegers(set) &&
  set.length > 0 &&
  set.length % 2 === 0 &&
  set.every((end, i) => i === 0 || end >= set[i - 1] + (i % 2 === 0 ? 2 : 0));
const holds = (value: unknown, isValid: (member: unknown) => boolean): boolean =>
  typeof value === "object" && value !== null && Object.values(value).every(isValid);

export const intSet = z.custom<IntSet>(isIntSet, "expected ascending ranges that do not touch");

const sparseBox = z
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

const times = z.int().min(1).max(MOST_REPEATS).optional();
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
  .transform((runs) => runs.flatMap(({ times = 1, ...argument }) => new Array(times).fill(argument)));

const ruleSet = z.object({
  nogoods: z.array(sparseBox),
  unclaimed: z.array(z.tuple([index, index])).optional(),
  inTurn: z.literal(true).optional(),
  solutions: z.object({ root: z.int().min(-1), nodes: z.array(z.tuple([index, z.array(z.tuple([intSet, index]))])) }),
});

const point = z.custom<Patch<number>>((patch) => holds(patch, Number.isSafeInteger), "expected integers");
const box = z.custom<Patch<number | IntSet>>(
  (patch) => holds(patch, (values) => Number.isSafeInteger(values) || isIntSet(values)),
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

/** `value` takes any list of integers. `z.record` drops the key `__proto__`, which is a possible name of a variable. */
const byName = <T>(
  value: z.ZodType<T>,
  isPlain: (entry: unknown) => boolean = isIntegers,
): z.ZodType<Record<string, T>> =>
  z.custom<Record<string, T>>(
    (table) => !Array.isArray(table) && holds(table, (entry) => isPlain(entry) || value.safeParse(entry).success),
    "expected a valid entry for each variable",
  );

const variableDomain: z.ZodType<VariableDomain> = z.union([
  z.array(integer),
  z.strictObject({ ranges: z.array(z.tuple([integer, integer])) }),
  z.strictObject({ lower: z.array(integer), upper: z.array(integer) }),
]);

const assigned = z.union([integer, z.array(integer)]);

const differences = <T>(changes: z.ZodType<Record<string, T | null>>) =>
  z
    .array(z.object({ from: index.optional(), changes }))
    .refine(
      (tables) => tables.every(({ from = -1 }, place) => from < place),
      "expected differences from earlier tables",
    )
    .optional();

const answer = {
  holds: z.boolean().nullable(),
  solution: z.record(z.string(), z.union([integer, z.array(integer)])).optional(),
  reason: z.string().optional(),
};

export const sourceSchema = z.object({
  model: z.string(),
  data: z.array(z.string()),
  definitions: z.array(z.string()),
  includePaths: z.array(z.string()),
  disputed: z.record(z.string(), z.string()).optional(),
  reading: z.literal(2).optional(),
  files: z.array(z.object({ path: z.string(), sha256: z.string() })),
});

export const sharedSchema = z.object({
  shared: z
    .object({
      domains: differences(byName(variableDomain.nullable())),
      solutions: differences(byName(assigned.nullable(), Number.isSafeInteger)),
      assumptions: differences(byName(z.literal(true).nullable(), (entry) => entry === true)),
    })
    .optional(),
});

/** The tables of `shared`, expanded. */
interface Shared {
  readonly domains: readonly Listing[];
  readonly solutions: readonly (readonly (readonly [string, number | number[]])[])[];
  readonly assumptions: readonly (readonly (readonly [string, true])[])[];
}

const pruned = z.object({ cell: index, value: integer, variable: z.string(), atom: z.string() });
const countermodel = z.object({ refutes: z.string(), values: byName(assigned) });
const restrictiveness = z.object({ restrictive: z.boolean().nullable(), countermodel: countermodel.optional() });

const channelFunction = z.object({
  kind: z.enum(["permutation", "boolean", "set", "other"]),
  from: z.string(),
  to: z.string(),
  links: index,
  example: z.string(),
  forward: restrictiveness,
  backward: restrictiveness,
});

/** `tick` is called all along, and may throw. */
export function certificateSchema(
  { domains, solutions, assumptions }: Shared,
  tick: () => void,
): z.ZodType<Certificate> {
  const placeIn = (tables: readonly unknown[]): z.ZodNumber => index.lt(tables.length, 'expected a place in "shared"');
  const timed = <T>(schema: z.ZodType<T>): z.ZodType<T> => schema.refine(() => tick() ?? true);

  const witness = z
    .object({
      domain: z.union([placeIn(domains), byName(variableDomain)]),
      assume: z.union([placeIn(assumptions), z.array(z.string())]),
      target: index,
      constraint: z.string(),
      pruned,
    })
    .transform(({ domain, assume, ...rest }) =>
      withListing(typeof domain === "number" ? domains[domain] : Object.entries(domain), {
        assume: typeof assume === "number" ? assumptions[assume].map(([text]) => text) : assume,
        ...rest,
      }),
    );

  const solution = z
    .union([placeIn(solutions), byName(assigned, Number.isSafeInteger)])
    .transform((stored) => (typeof stored === "number" ? Object.fromEntries(solutions[stored]) : stored));
  const { logic, finding, evidence } = logicSchemas(solution, z.union([z.tuple([]), intSet]));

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

  const constraint = removable.extend({
    file: z.string().optional(),
    logic: logic.optional(),
    symmetryBreaking: z.enum(["sound", "loses", "unknown"]).optional(),
    redundantIf: z.string().optional(),
    observed: z.object({ domain: byName(variableDomain), pruned, solution }).optional(),
    channel: z.array(channelFunction).optional(),
    conjuncts: z.array(removable).optional(),
    byValue: judgement.optional(),
  });

  return z.object({
    formatVersion: z.literal(STORED_FORMAT).transform(() => FORMAT_VERSION),
    satisfiable: z.boolean().nullable().optional(),
    solver: z.enum(SOLVERS).optional(),
    clash: z.array(z.string()).optional(),
    repairs: z.array(z.array(z.string())).optional(),
    claims: z.array(z.object({ text: z.string(), ...answer, instances: z.array(z.string()).optional() })).optional(),
    expectation: z.object({ file: z.string(), ...answer }).optional(),
    asked: z.unknown().optional(),
    unconfirmedClash: z.array(z.string()).optional(),
    findings: z.array(finding).optional(),
    notes: z.array(finding).optional(),
    unverifiedWrappers: z.array(z.string()).optional(),
    symmetries: z.array(symmetrySchema(z)).optional(),
    logic: evidence.optional(),
    constraints: z.array(timed(constraint)),
    plan: z.array(z.string()),
    validation: z.object({ seed: integer, domains: index, nodes: index, note: z.string().optional() }).optional(),
    source: sourceSchema,
    grounding: z.object({ cells: index, instances: z.array(index) }),
    proofs: z.array(timed(subject.extend({ arguments: proofArguments }))),
    ruleSets: z.array(timed(ruleSet)),
    boxes: z.array(timed(sparseBox)),
    hints: z.object({
      complete: z.boolean(),
      shapes: z.array(timed(shapeHints)),
      otherData: z.array(z.array(shapeHints)).optional(),
    }),
    kept: z.array(subject.extend({ against: subject, witness })).optional(),
    countermodels: z
      .array(
        z.object({ item: index, kind: z.enum(["entailment", "unrestrictive"]), support: index, target: index, links }),
      )
      .optional(),
    generalProofs: z.array(generalProofSchema).optional(),
    obligations: z.array(
      z.object({
        file: z.string(),
        subject: z.string(),
        kind: z.enum(OBLIGATION_KINDS),
        claim: z.string(),
      }),
    ),
  });
}
