/** Proofs to tamper with. */
import { afterAll } from "vitest";
import { checkAll } from "../../src/api/check.js";
import type { Certified } from "../../src/api/prove.js";
import { certify } from "../../src/api/prove.js";
import { Z3 } from "../../src/host/z3/session.js";
import type { Loaded } from "../../src/minizinc/load.js";
import { loadModel, loadText } from "../../src/minizinc/load.js";
import type { Model } from "../../src/model/model.js";
import { Rejection } from "../../src/proof/checker/rejection.js";
import type { Argument, Certificate, ConstraintResult, Proof } from "../../src/proof/format/format.js";
import { parseCertificate } from "../../src/proof/format/read.js";
import { certificateText } from "../../src/proof/format/store.js";

export const z3 = new Z3();
afterAll(() => z3.close());

export type Proven = Certified & { readonly loaded: Loaded };

const proven = async (loaded: Loaded, keep?: string[]): Promise<Proven> => ({
  loaded,
  ...(await certify(loaded, { z3, keep, roles: 0 })),
});

export const proveText = async (text: string, keep?: string[]): Promise<Proven> => proven(await loadText(text), keep);
export const proveExample = async (name: string, definition: string): Promise<Proven> =>
  proven(await loadModel({ model: `examples/${name}.mzn`, definitions: [definition] }));

/** A copy of a certificate, whose parts can be reached by name. */
export class Forgery {
  readonly certificate: Certificate;

  constructor(
    readonly model: Model,
    original: Certificate,
  ) {
    this.certificate = JSON.parse(JSON.stringify(original));
  }

  item(name: string): number {
    return this.model.items.findIndex((item) => item.name === name);
  }

  instances(name: string): readonly number[] {
    return this.model.items[this.item(name)].instances;
  }

  cell(name: string): number {
    return this.model.cells.findIndex(({ variable }) => this.model.variables[variable].name === name);
  }

  result(name: string): Required<ConstraintResult> {
    return this.certificate.constraints.find((result) => result.name === name) as Required<ConstraintResult>;
  }

  proof(name: string): Proof {
    return this.certificate.proofs.find(({ item }) => item === this.item(name)) as Proof;
  }

  /** The item's first argument of that kind. */
  argument<K extends Argument["kind"]>(name: string, kind: K): Required<Argument & { kind: K }> {
    return this.proof(name).arguments.find((argument) => argument.kind === kind) as Required<Argument & { kind: K }>;
  }

  /** Puts an item into the plan. */
  remove(name: string): void {
    this.result(name).remove = true;
    this.certificate.plan.push(name);
    this.certificate.kept = [];
  }

  /** Declares an item redundant, with the same argument for each instance. */
  claim(name: string, needs: string[], argument: Argument): void {
    const result: ConstraintResult = this.result(name);
    Object.assign(result, { verdict: "redundant", needs, strengths: undefined, witness: undefined });
    result.conjuncts = undefined;
    const others = this.certificate.proofs.filter(({ item }) => item !== this.item(name));
    this.certificate.proofs = [
      ...others,
      { item: this.item(name), arguments: this.instances(name).map(() => argument) },
    ];
  }
}

/** The certificate as a reader of its file gets it. */
export const reread = (certificate: Certificate): Certificate =>
  parseCertificate(JSON.parse([...certificateText(certificate)].join("")), "certificate.json");

/** Why the checker rejects the changed certificate, which must still fit the schema; or `accepted`. */
export async function outcome(
  { loaded, certificate }: Proven,
  change: (forgery: Forgery) => unknown,
  model = loaded.model,
): Promise<string> {
  const forgery = new Forgery(model, certificate);
  change(forgery);
  try {
    // The hints are sought anew, so that a false witness does not fail for want of them alone.
    await checkAll({ model }, reread({ ...forgery.certificate, hints: undefined }), z3);
    return "accepted";
  } catch (error) {
    if (error instanceof Rejection) return error.message;
    throw error;
  }
}
