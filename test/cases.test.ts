import { resolve } from "node:path";
import { expect, test } from "vitest";
import { checkAll } from "../src/api/check.js";
import { certify } from "../src/api/prove.js";
import { loadModel } from "../src/minizinc/load.js";
import { proveText, z3 } from "./prover/support.js";
import { Workspace } from "./support/cli.js";
import { cases } from "./support/thorough.js";

/** The small models in fixtures/cases, each of which states its right answer. Those on `optimize` and all sizes have tests there. */

const pathOf = (name) => resolve(`test/fixtures/cases/${name}.mzn`);
const workspace = new Workspace();

async function proved(name, definitions = [], options = {}) {
  const loaded = await loadModel({ model: pathOf(name), definitions });
  const { certificate } = await certify(loaded, { z3, roles: 20, ...options });
  await checkAll(loaded, certificate, z3);
  return { ...certificate, of: Object.fromEntries(certificate.constraints.map((result) => [result.name, result])) };
}

test.each([
  [
    "false-label",
    {
      of: { good: { logic: { role: "implied", needs: ["perm"] } }, bad: { logic: { role: "essential" } } },
      findings: [{ kind: "not-implied", constraints: ["bad"] }],
    },
  ],
  [
    "symmetry-clash",
    {
      satisfiable: false,
      plan: [],
      findings: [
        { kind: "unsatisfiable" },
        { kind: "not-a-symmetry", constraints: ["rising", "mirror"] },
        { kind: "symmetry-breaking-loses", constraints: ["rising", "mirror"] },
      ],
    },
  ],
  ["no-solution", { satisfiable: false, clash: ["first", "gap", "last"], plan: [] }],
  ["index-typo", { plan: [], findings: [{ kind: "undefined", constraints: ["line 3"] }, { kind: "unsatisfiable" }] }],
  ["roomy-cumulative", { plan: ["room"], of: { room: { needs: [] } } }],
  ["unbounded-twins", { of: { a: { verdict: "redundant", needs: ["b"] }, b: { verdict: "redundant", needs: ["a"] } } }],
  ["solver-library", { of: { twice: { verdict: "redundant" } } }],
  ["set-membership", { of: { again: { verdict: "redundant" } } }],
])("%s", async (name, expected) => {
  expect(await proved(name)).toMatchObject(expected);
});

test("unread-parameter", async () => {
  expect((await proved("unread-parameter", ["n = 3; w = 2;"], { allSizes: true })).of.T.allSizes).toBe(true);
});

test("what holds only within the window of an unbounded variable is not redundant", async () => {
  const { of } = await proveText(
    'var int: x; var int: y; constraint x + y >= 4; constraint :: "far" x + y <= 100000000;',
  );
  expect(of.far).toMatchObject({ verdict: "unknown", reason: expect.stringContaining("nothing bounds") });
});

test.each(
  cases(
    [2],
    [
      ["ignored-wrappers", 6],
      ["solver-library", 3],
      ["set-membership", 2],
    ],
  ),
)("%s has %i solutions for solve and compare", (name, count) => {
  const json = (...args) => JSON.parse(workspace.run([...args, pathOf(name), "--json"]).stdout);
  const { original, optimized } = json("compare", "--runs", "1");
  expect([json("solve", "-a").solutions, original.solutions, optimized.solutions]).toEqual([count, count, count]);
});

test("partly-fixed", () => {
  expect(workspace.run(["solve", pathOf("partly-fixed")]).stdout).toContain("a = [1, 3, 2]");
});
