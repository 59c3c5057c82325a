/** The paper's Examples 18 to 22, as examples/hand-proofs has them. */
import { readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { loadModel } from "../../src/minizinc/load.js";
import { readHandProof } from "../../src/prover/crosscheck/parse.js";
import { examplePath, Workspace } from "../support/cli.js";
import { claimsOf, failedSteps } from "./support.js";

const CURRICULUM =
  "courses=4; periods=3; min_load=1; max_load=6; min_courses=1; max_courses=2; credits=[1,2,2,3]; before=[|1,2|3,4|]";

const check = (model: string, data: string, proof: string) =>
  claimsOf(
    loadModel({ model: examplePath(`${model}.mzn`), definitions: data ? [data] : [] }),
    readHandProof(examplePath(`hand-proofs/${proof}.proof`)),
  );

describe("the paper's examples", () => {
  it.each([
    ["example-18-repaired", "example-18", "", ["cY"]],
    ["example-18-restrictive", "example-18-restrictive", "", ["cY"]],
    ["example-19", "all-interval", "n=5", ["IY2", "IY1"]],
    ["example-20-repaired", "queens", "n=5", ["QZ1", "QZ3", "QZ4", "QZ2"]],
    ["example-21", "curriculum", CURRICULUM, ["BS1", "BS4"]],
    ["example-22-repaired", "curriculum", CURRICULUM, ["BX2", "BX1"]],
  ])("%s is valid", async (proof, model, data, names) => {
    const claims = await check(model, data, proof);
    expect(claims.flatMap(failedSteps)).toEqual([]);
    expect(claims.map(({ name, status }) => [name, status])).toEqual(names.map((name) => [name, "valid"]));
  });

  it("Theorem 17 is refused for Example 18 because the channel is restrictive, though the claim is true", async () => {
    const [claim] = await check("example-18", "", "example-18");
    const [step, ...others] = failedSteps(claim);
    expect(step).toMatchObject({ status: "refuted", reason: expect.stringContaining("the channel is restrictive") });
    expect(Object.values(step.countermodel ?? {}).filter((value) => value === 2)).not.toHaveLength(1);
    expect(Object.keys(step.countermodel ?? {})).toEqual(["x[0]", "x[1]", "x[2]"]);
    expect(others).toEqual([]);
    expect(claim.prover?.verdict).toBe("redundant");
  });

  it("the same argument at n = 4 is refused, and there the claim is false", async () => {
    const [claim] = await check("example-18-restrictive", "", "example-18");
    expect(claim).toMatchObject({ status: "refuted", prover: { verdict: "not-redundant" } });
  });

  it("Example 19 without r3 is incomplete, and a case of r3 is shown", async () => {
    const [claim] = await check("all-interval", "n=5", "example-19-without-r3");
    expect(claim.status).toBe("incomplete");
    const [{ where, reason }] = failedSteps(claim);
    const [, next, k] = /y\[0\] = (\d) ∧ v\[0\] ≠ (\d) ↣ y\[1\] ≠ \2$/.exec(reason ?? "") ?? [];
    expect([where, Number(next)]).toEqual(["i = 0, j = 1", Number(k) + 1]);
  });

  it("Example 20's entailment is refuted by two other queens on the diagonal", async () => {
    const [rows, diagonal] = await check("queens", "n=4", "example-20");
    expect(rows.status).toBe("valid");
    const [{ step, countermodel = {} }, ...others] = failedSteps(diagonal);
    const x = [0, 1, 2, 3].map((i) => countermodel[`x[${i}]`] as number);
    expect(step).toBe("Theorem 17: the support entails the constraint");
    expect([1, 2, 3].every((j) => x[0] !== x[j] - j) && x.filter((column, row) => column === row).length > 1).toBe(
      true,
    );
    expect(others).toEqual([]);
    expect(diagonal.prover).toMatchObject({ verdict: "redundant", by: ["Theorem 12"] });
  });

  it("Example 22's second and fourth mapped rules are refuted, and no others", async () => {
    const [claim] = await check("curriculum", CURRICULUM, "example-22");
    expect(failedSteps(claim).map(({ step, countermodel }) => [step, countermodel !== undefined])).toEqual([
      ["this is the image of rule at_least", false],
      ["the support implies the image of rule at_least", true],
      ["this is the image of rule at_most", false],
      ["the support implies the image of rule at_most", true],
    ]);
    expect(claim.prover?.verdict).toBe("redundant");
  });
});

describe("hand proofs of format 1, as the first release read them", () => {
  const FROZEN = "test/fixtures/format-1/hand-proofs";

  it.each(readdirSync(FROZEN).filter((name) => name.endsWith(".proof")))("%s stays valid", async (name) => {
    const model = `${FROZEN}/${name.replace(".proof", ".mzn")}`;
    const claims = await claimsOf(loadModel({ model }), readHandProof(`${FROZEN}/${name}`));
    expect(claims.flatMap(failedSteps)).toEqual([]);
    expect(new Set(claims.map(({ status }) => status))).toEqual(new Set(["valid"]));
  });
});

describe("propred crosscheck", () => {
  const workspace = new Workspace({ "bad.proof": "hand-proof 1\nclaim cY is redundant\n  by Theorem 17 from w < 2\n" });
  const run = (proof: string, ...flags: string[]) =>
    workspace.run(["crosscheck", examplePath("example-18.mzn"), "--proof", proof, ...flags]);

  it("exits 0 on a valid argument, and prints each step as JSON", () => {
    const { status, stdout } = run(examplePath("hand-proofs/example-18-repaired.proof"), "--json");
    expect(JSON.parse(stdout).claims[0].steps).toContainEqual({
      line: 9,
      step: "the support is in the model",
      status: "valid",
      cases: 2,
      failures: 0,
    });
    expect(status).toBe(0);
  });

  it("exits 1 on a wrong argument, and shows one that holds", () => {
    const { status, stdout } = run(examplePath("hand-proofs/example-18.proof"));
    expect(stdout).toMatch(/line 6 +refuted +Theorem 17[\s\S]*true all the same[\s\S]*x\[0\] ≠ 2 ↣ y\[2\] ≠ 0/);
    expect(status).toBe(1);
  });

  it("exits 2 with the place of an unknown name", () => {
    const { status, stderr } = run("bad.proof");
    expect(stderr).toMatch(/^bad\.proof:3:22: .*\bw\b/m);
    expect(status).toBe(2);
  });
});
