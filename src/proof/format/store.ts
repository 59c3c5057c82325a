/** A certificate as `certificate.json` holds it. `schema.ts` reads it back. */

import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Certificate, VariableDomain, Witness } from "./format.js";
import { STORED_FORMAT } from "./format.js";
import { inRows } from "./json.js";
import { listingOf } from "./listing.js";
import type { Assignment } from "./logic.js";
import { MOST_IN_PLACE, patches, Sharing } from "./shared.js";
import type { Argument, ShapeHints, Step } from "./steps.js";
import { MOST_REPEATS, usesOf } from "./steps.js";

function storedStep(step: Step): number[] {
  const numbers: number[] = [];
  for (const { support, box } of usesOf(step)) numbers.push(support, box);
  return numbers;
}

/** A run of arguments that are the same, as those without a support mostly are, is stored once. */
function storedArguments(proof: readonly Argument[]): object[] {
  const stored: (object & { times?: number })[] = [];
  for (const [i, argument] of proof.entries()) {
    const [before, last] = [proof[i - 1], stored.at(-1)];
    const isBare = (other: Argument): boolean => (other.kind === "rules" ? !other.steps : other.links.length === 0);
    const repeats = last && isBare(argument) && isBare(before) && JSON.stringify(argument) === JSON.stringify(before);
    if (repeats && last.times !== MOST_REPEATS) last.times = (last.times ?? 1) + 1;
    else stored.push({ ...argument, ...("steps" in argument && { steps: argument.steps?.map(storedStep) }) });
  }
  return stored;
}

function storedHints({ instance, hints }: ShapeHints): object {
  const short = (values: IntSet): number | IntSet => (sets.isSingle(values) ? values[0] : values);
  const boxes = patches(hints.flatMap((hint) => (hint.kind === "box" ? [hint.box.map(short)] : [])));
  const lines = hints.filter((hint) => hint.kind === "line");
  const directions = patches(lines.map(({ direction }) => direction));
  const pairs = patches(lines.map(({ from }) => from)).map((from, k) => ({ from, direction: directions[k] }));
  return { instance, boxes, ...(lines.length > 0 && { lines: pairs }) };
}

export function stored(certificate: Certificate): object {
  const [domains, assumptions] = [new Sharing<VariableDomain>(), new Sharing<true>()];
  const solutions = new Sharing<number | number[]>();
  /** A copy of a result, with long assignments and each witness's long lists put into `shared`. */
  const sharing = (value: unknown, field = ""): unknown => {
    if (typeof value !== "object" || value === null) return value;
    if (Array.isArray(value)) return value.map((member) => sharing(member));
    const assigned = (field === "solution" || field === "locals") && Object.entries(value as Assignment);
    if (assigned) return assigned.length > MOST_IN_PLACE ? solutions.add(assigned) : value;
    if (!("pruned" in value && "constraint" in value && typeof value.constraint === "string"))
      return Object.fromEntries(Object.entries(value).map(([key, member]) => [key, sharing(member, key)]));
    const { assume, target, constraint, pruned } = value as Witness;
    const listing = listingOf(value as Witness);
    return {
      domain: listing.length > MOST_IN_PLACE ? domains.add(listing) : Object.fromEntries(listing),
      assume: assume.length > MOST_IN_PLACE ? assumptions.add(assume.map((text) => [text, true])) : assume,
      target,
      constraint,
      pruned,
    };
  };
  const { constraints, kept, proofs, hints = { complete: false, shapes: [] } } = certificate;
  return {
    ...certificate,
    formatVersion: STORED_FORMAT,
    constraints: sharing(constraints),
    findings: sharing(certificate.findings),
    notes: sharing(certificate.notes),
    logic: sharing(certificate.logic),
    kept: sharing(kept),
    proofs: proofs.map((proof) => ({ ...proof, arguments: storedArguments(proof.arguments) })),
    hints: {
      complete: hints.complete,
      shapes: hints.shapes.map(storedHints),
      otherData: hints.otherData?.map((shapes) => shapes.map(storedHints)),
    },
    shared: { domains: domains.stored, solutions: solutions.stored, assumptions: assumptions.stored },
  };
}

/** A line for each constraint, proof or table entry. */
export const certificateText = (certificate: Certificate): Iterable<string> => ({
  [Symbol.iterator]: () => inRows(stored(certificate), (value) => JSON.stringify(value)),
});
