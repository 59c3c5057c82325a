import { expect, test } from "vitest";
import { loadModel } from "../../src/minizinc/load.js";
import { parseHandProof } from "../../src/prover/crosscheck/parse.js";
import { claimsOf } from "./support.js";

const curriculum = loadModel({ model: "examples/curriculum.mzn", data: ["examples/curriculum-small.dzn"] });
const interval = loadModel({ model: "examples/all-interval.mzn", definitions: ["n=4"] });

async function statusOf(loaded, name, citation) {
  const text = `hand-proof 1\nclaim ${name} is redundant\n  by ${citation}\n`;
  return (await claimsOf(loaded, parseHandProof({ name: "p", text })))[0].status;
}

test.each([
  ["BS4", "Theorem 17 from BX3", "valid"],
  ["BS4", 'Theorem 17 from "BX3"', "valid"],
  ["BS3", "Theorem 17 from BX2", "valid"],
  ["BS3", "Theorem 17 from BX3", "refuted"],
  ["BS3", "Theorem 17 from B2#2", "refuted"],
  ["BS3", "Theorem 17 from BS3", "refuted"],
])("%s by %s is %s", async (name, citation, status) => {
  expect(await statusOf(curriculum, name, citation)).toBe(status);
});

test("a name that the model lacks is an error with its place", async () => {
  await expect(statusOf(interval, "IY2", "Corollary 11 from IX9#1")).rejects.toThrow(/^p:3:3: no constraint is named/);
});
