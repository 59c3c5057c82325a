import { createHash } from "node:crypto";
import { cpSync, existsSync, readdirSync, readFileSync, rmSync } from "node:fs";
import { describe, expect, it } from "vitest";
import type { Checked } from "../../src/api/check.js";
import { checkAll, checkFolder } from "../../src/api/check.js";
import { certify } from "../../src/api/prove.js";
import { loadText } from "../../src/minizinc/load.js";
import { InputError } from "../../src/model/errors.js";
import type { Certificate } from "../../src/proof/format/format.js";
import { Workspace } from "../support/cli.js";
import { z3 } from "./support.js";

const FROZEN = "test/fixtures/format-1";
const workspace = new Workspace();

const proofFolders = (parent: string): string[] =>
  readdirSync(parent)
    .map((name) => `${parent}/${name}`)
    .filter((folder) => existsSync(`${folder}/certificate.json`));

/** A copy of a frozen folder to damage. */
class Copy {
  private static count = 0;
  readonly name = `copy-${Copy.count++}`;

  constructor() {
    cpSync(`${FROZEN}/all-interval`, workspace.path(this.name), { recursive: true });
  }

  edit(file: string, change: (text: string) => string): this {
    const before = readFileSync(workspace.path(`${this.name}/${file}`), "utf8");
    expect(change(before)).not.toBe(before);
    workspace.write(`${this.name}/${file}`, change(before));
    return this;
  }

  editCertificate(change: (certificate: Certificate) => unknown): this {
    return this.edit("certificate.json", (text) => {
      const certificate = JSON.parse(text);
      change(certificate);
      return JSON.stringify(certificate);
    });
  }

  /** Changes the model as a forger would, who also updates its hash. */
  editModel(from: string, to: string): this {
    this.edit("source/all-interval.mzn", (text) => text.replace(from, to));
    const bytes = readFileSync(workspace.path(`${this.name}/source/all-interval.mzn`));
    const sha256 = createHash("sha256").update(bytes).digest("hex");
    return this.editCertificate(({ source }) => Object.assign(source.files[0], { sha256 }));
  }

  delete(path: string): this {
    rmSync(workspace.path(`${this.name}/${path}`), { recursive: true });
    return this;
  }

  check(): Promise<Checked> {
    return checkFolder(workspace.path(this.name), { z3 });
  }
}

describe("check accepts", () => {
  it.each(proofFolders("proofs"))("the example's folder %s, whose saved obligations are current", async (folder) => {
    expect(await checkFolder(folder, { z3 })).toMatchObject({
      accepted: true,
      differing: [],
      verdicts: { unknown: 0 },
    });
  });

  // These folders are never regenerated: users keep such folders, and every release must go on accepting them.
  it.each([FROZEN, "test/fixtures/format-2"].flatMap(proofFolders))(
    "the folder %s, as its release wrote it",
    async (folder) => {
      const { constraints, plan } = JSON.parse(readFileSync(`${folder}/certificate.json`, "utf8"));
      const unknown = constraints.filter(({ verdict }) => verdict === "unknown").length;
      const roles = constraints.filter(({ logic }) => logic && logic.role !== "unknown").length;
      expect(await checkFolder(folder, { z3 })).toMatchObject({ accepted: true, verdicts: { unknown }, roles, plan });
    },
  );

  it("a frozen folder with claims, an expectation, symmetries and notes, and rebuilds its obligations", async () => {
    const folder = "test/fixtures/format-2/claims";
    const { claims, expectation, symmetries, notes } = JSON.parse(readFileSync(`${folder}/certificate.json`, "utf8"));
    expect([claims.map(({ holds }) => holds), expectation.holds]).toEqual([[true, false], false]);
    expect([symmetries.length, notes.map(({ kind }) => kind)]).toEqual([2, ["unconstrained", "vacuous"]]);
    expect(await checkFolder(folder, { z3 })).toMatchObject({ accepted: true, differing: [] });
  });

  it("a frozen comparison, and rebuilds its obligations", async () => {
    expect(await checkFolder("test/fixtures/format-diff-1/fewer", { z3 })).toMatchObject({
      accepted: true,
      comparison: { solutions: "fewer", objective: "same", propagation: "stronger" },
      differing: [],
      unverified: [],
    });
  });

  it("the counting lemma of release 0.1.0, and rebuilds its obligation", async () => {
    expect(await checkFolder("test/fixtures/format-2/counting", { z3 })).toMatchObject({
      accepted: true,
      differing: [],
    });
  });
});

it("lists a candidate as unverified where prove did not find all hints, and does not search for them", async () => {
  const loaded = await loadText(`var 0..3: a; var 0.0..1.0: f; constraint :: "c" a < 2; constraint int2float(a) <= f;`);
  const { certificate } = await certify(loaded, { z3 });
  const { unverified } = await checkAll(loaded, { ...certificate, hints: { complete: false, shapes: [] } }, z3);
  expect(unverified).toContainEqual({ field: "candidate", of: ["c"] });
});

describe("the model under source/", () => {
  it("must match its hash", async () => {
    const copy = new Copy().edit("source/all-interval.mzn", (text) => `${text}% a comment\n`);
    expect(await copy.check()).toEqual({
      accepted: false,
      failure: "source/all-interval.mzn is not the file that the certificate was made from",
    });
  });

  it.each([
    ["a weaker support", "u[i] = abs", "u[i] <= abs", /^IY2: .*does not implement/],
    ["a stronger constraint", "y[i] != y[j]", "y[i] < y[j]", /^IX2: the witness is no fixpoint.*y\[i\] < y\[j\]/],
    ["another channel", "inverse(u, v)", "inverse(u, array1d(0..n-2, reverse(v)))", /^IY2: .*does not follow/],
    ["more instances", "forall(i in 0..n-2)(u", "forall(i in 0..n-2, k in 1..2)(u", /grounds IX2 to another number/],
  ])("is what is checked, whatever its hash says: %s", async (_, from, to, failure) => {
    expect(await new Copy().editModel(from, to).check()).toEqual({
      accepted: false,
      failure: expect.stringMatching(failure),
    });
  });

  it("may change in ways that leave its meaning", async () => {
    expect(await new Copy().editModel("% All-interval", "% The all-interval").check()).toMatchObject({
      accepted: true,
    });
  });
});

describe("saved obligations", () => {
  it("are reported, and not needed, if they are gone", async () => {
    const checked = await new Copy().delete("obligations").check();
    expect(checked.accepted && checked.differing.length === checked.obligations && checked.obligations > 0).toBe(true);
  });

  it("are never believed", async () => {
    const copy = new Copy().editModel("u[i] = abs", "u[i] <= abs");
    for (const name of readdirSync(workspace.path(`${copy.name}/obligations`))) {
      copy.edit(`obligations/${name}`, () => "(assert false)(check-sat)");
    }
    expect(await copy.editCertificate((c) => c.obligations.splice(0)).check()).toMatchObject({ accepted: false });
  });
});

describe("a damaged folder gets a clear error", () => {
  it.each<[string, (copy: Copy) => Copy, RegExp]>([
    ["no certificate", (copy) => copy.delete("certificate.json"), /certificate\.json: cannot read the certificate/],
    ["a cut certificate", (copy) => copy.edit("certificate.json", (text) => text.slice(0, 900)), /is damaged/],
    ["a missing field", (copy) => copy.editCertificate((c) => Object.assign(c, { boxes: null })), /damaged at boxes/],
    ["a newer format", (copy) => copy.editCertificate((c) => (c.formatVersion += 2)), /has format 3.*upgrade propred/],
    ["no model", (copy) => copy.delete("source"), /all-interval\.mzn: the proof folder is damaged/],
    [
      "a source outside the folder",
      (copy) => copy.editCertificate(({ source }) => source.files.push({ path: "../certificate.json", sha256: "" })),
      /lies outside source\//,
    ],
  ])("%s", async (_, damage, message) => {
    const error = await damage(new Copy())
      .check()
      .catch((thrown: unknown) => thrown);
    expect(error).toBeInstanceOf(InputError);
    expect((error as InputError).message).toMatch(message);
  });
});

describe("propred check", () => {
  it("exits 0 and says what it verified", () => {
    const { status, stdout } = workspace.run(["check", new Copy().name]);
    expect(stdout).toMatch(
      /: accepted\n {2}verdicts {2}3 redundant, 2 not-redundant, 2 channel\n {2}plan +remove IX1, IY1, IY2\n/,
    );
    expect(status).toBe(0);
  });

  it("exits 1 and names the step, with the folder's text kept harmless", () => {
    const { status, stdout } = workspace.run([
      "check",
      new Copy().editCertificate(({ plan }) => plan.push("\x1b[2J")).name,
    ]);
    expect(stdout).toMatch(/: rejected\n {2}the plan lists \\u\{1b\}\[2J/);
    expect(status).toBe(1);
  });

  it("exits 2 where there is no proof folder", () => {
    const { status, stderr } = workspace.run(["check", "nowhere"]);
    expect(stderr).toMatch(/cannot read the certificate/);
    expect(status).toBe(2);
  });
});
