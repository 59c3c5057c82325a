/** The hints for witnesses: for each that `prove` finds, and for all of a certificate that lacks them when `check` opens it. */

import { Deadline, IN_FORCE, inTime, Timeout } from "../../host/deadline.js";
import { spend } from "../../host/work.js";
import type { Z3 } from "../../host/z3/session.js";
import { Fault } from "../../model/errors.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Shape } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import type { Grounded } from "../../proof/audit/audit.js";
import type { Refutation } from "../../proof/audit/refutations.js";
import { otherDataOf, refutationsOf } from "../../proof/audit/refutations.js";
import { claimsOf } from "../../proof/checker/claims.js";
import type { FixpointTest } from "../../proof/checker/fixpoint.js";
import { reject, within } from "../../proof/checker/rejection.js";
import { hintedTest } from "../../proof/checker/witness.js";
import type { Findings, StoredHints, Witness } from "../../proof/format/format.js";
import type { ShapeHints } from "../../proof/format/steps.js";
import { decodeDomain } from "../../proof/format/witness.js";
import { HintFinder, type Lack } from "./finder.js";

interface Limits {
  readonly z3: Z3;
  readonly deadline: Deadline;
}

/** To see whether one value of a known hint lies in a box. */
const WORK_PER_HINTED_VALUE = 2;

export interface Wanted {
  readonly witness: Witness;
  readonly isAbsent: (instance: number) => boolean;
  /** Solutions of an instance's shape that the caller has at hand. They need no trust. */
  readonly solutions?: (instance: number) => readonly (readonly number[])[];
}

/** The hints for one model, which its witnesses share. */
export class Hinter {
  private readonly hinted = new Map<Shape, number>();
  private made: { readonly test: FixpointTest; readonly finder: HintFinder } | undefined;

  constructor(
    readonly model: Model,
    private readonly z3: Z3,
    private readonly given: readonly ShapeHints[] = [],
  ) {}

  get shapes(): readonly ShapeHints[] {
    const { made, hinted, given } = this;
    return made ? [...hinted].map(([shape, instance]) => ({ instance, hints: made.test.hints.of(shape) })) : given;
  }

  /** Finds the hints for a witness of the prover's own, unless that takes more work. */
  async covers(wanted: Wanted, work: number): Promise<boolean> {
    const lacking = await this.lack(wanted, Deadline.inForce, work);
    if (lacking && lacking.lack !== "unknown")
      throw new Fault(`the witness for ${wanted.witness.constraint} is no fixpoint`);
    return !lacking;
  }

  /** Finds the hints for a witness, or names an instance for which it could not. */
  async lack(
    { witness, isAbsent, solutions }: Wanted,
    deadline: Deadline,
    work = Infinity,
  ): Promise<{ instance: number; lack: Lack } | undefined> {
    const { model, hinted } = this;
    const shapes = Shapes.of(model);
    const domains = decodeDomain(model, witness, reject);
    // The checker evaluates a valuation, unless local cells are left to choose. A caller with solutions wants that done now.
    if (!solutions && domains.every(sets.isSingle) && !model.variables.some(({ local }) => local)) return undefined;
    if (!this.made) {
      const known = this.given.filter(({ instance }) => instance < model.instances.length);
      for (const { instance } of known) hinted.set(shapes.instance(instance).shape, instance);
      const test = hintedTest(model, known, IN_FORCE);
      this.made = { test, finder: new HintFinder(test.hints, this.z3) };
    }
    const { test, finder } = this.made;
    finder.allow(deadline, work);
    for (const { instance, unsupported } of test.doubts(domains, isAbsent)) {
      const { shape, scope } = shapes.instance(instance);
      if (!hinted.has(shape)) hinted.set(shape, instance);
      spend(WORK_PER_HINTED_VALUE * scope.length * test.hints.of(shape).length);
      const box = scope.map((cell) => domains[cell]);
      const lack = await finder.cover(shape, box, unsupported, solutions?.(instance));
      if (lack) return { instance, lack };
    }
    return undefined;
  }
}

/** It stops at the first value without a support, where the checker will too. */
async function hintsFor(hinter: Hinter, refutations: readonly Refutation[], deadline: Deadline): Promise<StoredHints> {
  for (const refutation of refutations) {
    within(refutation.name, () => decodeDomain(hinter.model, refutation.witness, reject));
    const lacking = await inTime(deadline, async () => (await hinter.lack(refutation, deadline)) ?? false);
    if (lacking !== false) return { shapes: [...hinter.shapes], complete: !!lacking && lacking.lack !== "unknown" };
  }
  return { shapes: [...hinter.shapes], complete: true };
}

/**
 * Adds the hints that the certificate lacks. `complete` is false if a limit was reached. Throws `Rejection` for a
 * certificate that does not fit the model.
 */
export async function findHints(loaded: Grounded, certificate: Findings, limits: Limits): Promise<StoredHints> {
  const [{ model }, { z3, deadline }] = [loaded, limits];
  const claims = claimsOf(model, certificate);
  const given = certificate.hints;
  const hints = given?.complete
    ? { ...given }
    : await hintsFor(new Hinter(model, z3, given?.shapes), refutationsOf(model, certificate, claims), deadline);
  try {
    const otherData: StoredHints["shapes"][] = [];
    for (const other of otherDataOf(loaded, claims, deadline)) {
      const { shapes, complete } = await hintsFor(new Hinter(other.model, z3), [other.refutation], deadline);
      hints.complete &&= complete;
      otherData.push(shapes);
    }
    return otherData.length > 0 ? { ...hints, otherData } : hints;
  } catch (error) {
    if (error instanceof Timeout) return { ...hints, complete: false };
    throw error;
  }
}
