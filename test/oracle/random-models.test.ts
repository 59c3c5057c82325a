/** `prove` and `check` against brute force. `PROPRED_SEEDS=1000..5000` runs other seeds. */
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, describe, expect, it } from "vitest";
import { checkAll, checkFolder } from "../../src/api/check.js";
import { certify, folderFiles } from "../../src/api/prove.js";
import { Deadline } from "../../src/host/deadline.js";
import { Z3 } from "../../src/host/z3/session.js";
import { bundle } from "../../src/minizinc/bundle.js";
import type { Loaded } from "../../src/minizinc/load.js";
import { loadText } from "../../src/minizinc/load.js";
import { checkCertificate } from "../../src/proof/checker/certificate.js";
import { Rejection } from "../../src/proof/checker/rejection.js";
import type { Certificate } from "../../src/proof/format/format.js";
import { parseCertificate } from "../../src/proof/format/read.js";
import { certificateText } from "../../src/proof/format/store.js";
import { writeFolder } from "../../src/proof/format/write.js";
import { findHints } from "../../src/prover/hints/search.js";
import { prove } from "../../src/prover/prove.js";
import { audit } from "./audit.js";
import type { RandomModel } from "./generate.js";
import { altered, randomModel, textOf } from "./generate.js";
import { Dice, range } from "./terms.js";

const [first, last] = (process.env.PROPRED_SEEDS ?? "0..119").split("..").map(Number);
/** In these, removing a conjunct changes the proof of an item that was removed before. */
const RARE = [1458, 1522];

const z3 = new Z3();
const folder = mkdtempSync(join(tmpdir(), "propred-random-"));
afterAll(async () => {
  rmSync(folder, { recursive: true });
  await z3.close();
});

/** The certificate as a reader of its file gets it. Validation and reports, which cost more than proofs, are left out. */
async function proved(model: RandomModel): Promise<{ loaded: Loaded; certificate: Certificate }> {
  const loaded = await loadText(textOf(model));
  const { certificate } = await prove(loaded.model, { z3, keep: model.keep, roles: 0 });
  const stored = [...certificateText({ ...certificate, source: { ...bundle(loaded), files: [] } })].join("");
  return { loaded, certificate: parseCertificate(JSON.parse(stored), "certificate.json") };
}

/** The checker alone: the words of a certificate would not fit another model. */
async function checkVerdicts(loaded: Loaded, certificate: Certificate): Promise<unknown> {
  const hints = await findHints(loaded, certificate, { z3, deadline: Deadline.never });
  return checkCertificate(loaded.model, { ...certificate, hints }, z3, Deadline.never);
}

describe("on random dual models", () => {
  const seen = new Map<string, number>();
  const count = (feature: string): unknown => seen.set(feature, (seen.get(feature) ?? 0) + 1);

  it.each([...range(first, last), ...RARE])(
    "prove agrees with brute force, and check accepts only what is true: %i",
    async (seed) => {
      const model = randomModel(seed);
      const { loaded, certificate } = await proved(model);
      expect(audit(model, certificate), textOf(model)).toEqual([]);
      await checkAll(loaded, certificate, z3);

      const other = altered(model, new Dice(seed));
      if (other) {
        const checked = checkVerdicts(await loadText(textOf(other)), certificate);
        const accepted = await checked.then(Boolean, (error) =>
          error instanceof Rejection ? false : Promise.reject(error),
        );
        const falsehoods = accepted ? audit(other, certificate).filter((fault) => !fault.endsWith("as well")) : [];
        expect(falsehoods, textOf(other)).toEqual([]);
        count(accepted ? "still true of another model" : "rejected for another model");
      }

      const outcomes = certificate.constraints.flatMap(({ verdict, by = [], remove, byValue }) => [
        verdict === "redundant" && !remove ? "kept" : verdict,
        ...by,
        ...(byValue ? ["by value"] : []),
      ]);
      for (const feature of new Set([...model.features, ...outcomes])) count(feature);
    },
  );

  it.each(range(first, first + 4))("a whole proof folder is accepted: %i", async (seed) => {
    const loaded = await loadText(textOf(randomModel(seed)));
    writeFolder(folder, folderFiles(loaded, await certify(loaded, { z3 })));
    expect(await checkFolder(folder, { z3 })).toMatchObject({ accepted: true, differing: [] });
  });

  it("every kind of channel, verdict and argument occurs", () => {
    const channels = ["permutation", "boolean", "set", "partial", "global"].map((kind) => `${kind} channel`);
    const verdicts = ["equivalences", "redundant", "kept", "not-redundant", "by value"];
    const alterations = ["rejected for another model", "still true of another model"];
    const results = ["Lemma 5", "Lemma 14", "Lemma 16", "Theorem 17", "Corollary 11", "Theorem 12", "chain"];
    expect(
      [...channels, ...verdicts, ...alterations, ...results].filter((feature) => (seen.get(feature) ?? 0) < 1),
    ).toEqual([]);
  });
});

describe("the audit", () => {
  const model = randomModel(1);
  const report = async () => (await proved(model)).certificate;

  it("notices a flipped verdict", async () => {
    const { constraints, plan } = await report();
    const flipped = constraints.map((c) => (c.verdict === "redundant" ? { ...c, verdict: "not-redundant" } : c));
    expect(audit(model, { constraints: flipped, plan })).toContain("c1 is redundant, not not-redundant");
  });

  it("notices a plan that removes too much or too little", async () => {
    const { constraints } = await report();
    expect(audit(model, { constraints, plan: ["c1", "c4"] })).toContain("the plan may not remove c1");
    expect(audit(model, { constraints, plan: [] })).toContain("the plan could remove c1 as well");
  });
});
