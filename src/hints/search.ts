/** Gives a certificate the hints for its witnesses: when `prove` writes it, or when `check` opens one without them. */

import type { Grounded } from "../audit/audit.js";
import type { Refutation } from "../audit/refutations.js";
import { otherDataOf, refutationsOf } from "../audit/refutations.js";
import type { Findings, StoredHints } from "../certificate/format.js";
import type { ShapeHints } from "../certificate/steps.js";
import { decodeDomain } from "../certificate/witness.js";
import { claimsOf } from "../checker/claims.js";
import { reject, within } from "../checker/rejection.js";
import { hintedTest } from "../checker/witness.js";
import type { Deadline } from "../model/deadline.js";
import { Timeout } from "../model/deadline.js";
import type { Model } from "../model/model.js";
import type { Shape } from "../model/shape.js";
import { Shapes } from "../model/shape.js";
import type { Z3 } from "../smt/session.js";
import { Finder } from "./finder.js";

interface Limits {
  readonly z3: Z3;
  readonly deadline: Deadline;
  /** For each model, in the native solver's units of work. */
  readonly budget?: number;
}

/** It stops at the first value without a support, where the checker will too. */
async function hintsFor(
  model: Model,
  refutations: readonly Refutation[],
  given: readonly ShapeHints[],
  { z3, deadline, budget }: Limits,
): Promise<{ shapes: ShapeHints[]; complete: boolean }> {
  const shapes = Shapes.of(model);
  const known = given.filter(({ instance }) => instance < model.instances.length);
  const hinted = new Map<Shape, number>(known.map(({ instance }) => [shapes.instance(instance).shape, instance]));
  if (refutations.length === 0) return { shapes: [], complete: true };
  const test = hintedTest(model, known, deadline);
  const finder = new Finder(test.hints, z3, deadline, budget);
  const result = (complete: boolean): { shapes: ShapeHints[]; complete: boolean } => ({
    shapes: [...hinted].map(([shape, instance]) => ({ instance, hints: test.hints.of(shape) })),
    complete,
  });
  for (const { name, witness, isAbsent } of refutations) {
    const domains = within(name, () => decodeDomain(model, witness, reject));
    for (const { instance, unsupported } of test.doubts(domains, isAbsent)) {
      const { shape, scope } = shapes.instance(instance);
      if (!hinted.has(shape)) hinted.set(shape, instance);
      const box = scope.map((cell) => domains[cell]);
      const lack = await finder.cover(shape, box, unsupported);
      if (lack) return result(lack !== "unknown");
    }
  }
  return result(true);
}

/** `complete` is false if a limit was reached. Throws `Rejection` for a certificate that does not fit the model. */
export async function findHints(loaded: Grounded, certificate: Findings, limits: Limits): Promise<StoredHints> {
  const { model } = loaded;
  const claims = claimsOf(model, certificate);
  try {
    const refutations = refutationsOf(model, certificate, claims);
    const hints: StoredHints = await hintsFor(model, refutations, certificate.hints?.shapes ?? [], limits);
    for (const other of otherDataOf(loaded, claims, limits.deadline)) {
      const { shapes, complete } = await hintsFor(other.model, [other.refutation], [], limits);
      hints.complete &&= complete;
      hints.otherData = [...(hints.otherData ?? []), shapes];
    }
    return hints;
  } catch (error) {
    if (error instanceof Timeout) return { complete: false, shapes: [] };
    throw error;
  }
}
