/**
 * The parts that the stored formats share. A schema checks form only: whether the numbers fit the model is the checker's job.
 * Zod takes long to load, so what does not read a certificate imports only types from a file of schemas.
 */

import { z } from "zod";
import { InputError } from "../../model/errors.js";
import type { IntSet } from "../../model/intset.js";
import type { Entries } from "./shared.js";
import { expanded } from "./shared.js";

export const integer = z.int();
export const index = z.int().nonnegative();
export const names = z.array(z.string());
export const flag = z.literal(true).optional();

// There can be millions of steps, hints and entries, which one loop checks many times faster than a schema for each.
const isIntegers = (value: unknown): value is number[] => Array.isArray(value) && value.every(Number.isSafeInteger);
const isRanges = (set: unknown): set is IntSet =>
  isIntegers(set) && set.length % 2 === 0 && set.every((end, i) => i === 0 || end >= set[i - 1] + (i % 2 ? 0 : 2));
export const isIntSet = (set: unknown): boolean => isRanges(set) && set.length > 0;
export const holdsOnly = (value: unknown, isValid: (member: unknown) => boolean): boolean =>
  typeof value === "object" && value !== null && Object.values(value).every(isValid);

const RANGES = "expected ascending ranges that do not touch";
export const intSet = z.custom<IntSet>(isIntSet, RANGES);
/** The numbers of some instances, or of none. */
export const instances = z.custom<IntSet>(isRanges, RANGES);

/** `z.record` drops the key `__proto__`, which is a possible name of a variable. An entry that `isPlain` is valid. */
export const byName = <T>(
  value: z.ZodType<T>,
  isPlain: (entry: unknown) => boolean = isIntegers,
): z.ZodType<Record<string, T>> =>
  z.custom<Record<string, T>>(
    (table) => !Array.isArray(table) && holdsOnly(table, (entry) => isPlain(entry) || value.safeParse(entry).success),
    "expected a valid entry for each variable",
  );

/** An integer's values (as ranges, where there are more than 10,000), or a set's bounds. Booleans are 0 and 1. */
export type VariableDomain = z.infer<typeof variableDomain>;
export const variableDomain = z.union([
  z.array(integer),
  z.strictObject({ ranges: z.array(z.tuple([integer, integer])) }),
  z.strictObject({ lower: z.array(integer), upper: z.array(integer) }),
]);

/** A Boolean is 0 or 1, a member of an enum is its number, and a set is the list of its elements. */
export const assigned = z.union([integer, z.array(integer)]);
export const assignment = byName(assigned, Number.isSafeInteger);

const differences = <T>(changes: z.ZodType<Record<string, T | null>>) =>
  z
    .array(z.object({ from: index.optional(), changes }))
    .refine(
      (tables) => tables.every(({ from = -1 }, place) => from < place),
      "expected differences from earlier tables",
    )
    .optional();

export const sharedSchema = z.object({
  shared: z
    .object({
      domains: differences(byName(variableDomain.nullable())),
      solutions: differences(byName(assigned.nullable(), Number.isSafeInteger)),
      assumptions: differences(byName(z.literal(true).nullable(), (entry) => entry === true)),
    })
    .optional(),
});

/** The tables of the certificate that is being parsed. */
let shared: Record<string, Entries<unknown>[]> = {};

/** A number that stands for a table of `shared`. It gives that table's entries. */
export const placeIn = <T>(tables: "domains" | "solutions" | "assumptions") =>
  index
    .refine((place) => place < shared[tables].length, 'expected a place in "shared"')
    .transform((place) => shared[tables][place] as Entries<T>);

/** An assignment, which may be in `shared`. */
export const solution = z.union([
  placeIn<number | number[]>("solutions").transform((entries) => Object.fromEntries(entries)),
  assignment,
]);

/** Throws `InputError` if it is damaged. */
export function parsed<T>(schema: z.ZodType<T>, json: unknown, file: string): T {
  const parse = <Part>(part: z.ZodType<Part>): Part => {
    const result = part.safeParse(json);
    if (result.success) return result.data;
    const [{ path, message }] = result.error.issues;
    throw new InputError(`the certificate is damaged at ${path.join(".") || "its top level"}: ${message}`, { file });
  };
  const [outer, { domains = [], solutions = [], assumptions = [] }] = [shared, parse(sharedSchema).shared ?? {}];
  shared = { domains: expanded(domains), solutions: expanded(solutions), assumptions: expanded(assumptions) };
  try {
    return parse(schema);
  } finally {
    shared = outer;
  }
}

/** Throws `InputError` if a later release wrote it. */
export function refuseNewer(json: unknown, known: number, what: string, file: string): void {
  const version = (json as { formatVersion?: unknown } | null)?.formatVersion;
  if (typeof version !== "number" || version <= known) return;
  const detail = `the ${what} has format ${version}, and this propred reads up to ${known}: upgrade propred`;
  throw new InputError(detail, { file });
}
