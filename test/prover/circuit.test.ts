import { describe, expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import { inverseLinks } from "../../src/proof/format/circuit.js";
import { outcome, proveText } from "../checker/support.js";

const FORTH = "forall(i in N)(f[g[i]] = i)";
const BACK = "forall(i in N)(g[f[i]] = i)";
const model = (nodes, joined, second = "circuit(g)") => `include "globals.mzn"; set of int: N = ${nodes};
  array[N] of var N: f; array[N] of var N: g;
  constraint :: "f" circuit(f); constraint :: "g" ${second}; constraint :: "joined" ${joined};`;
const verdictOf = ({ certificate }) => certificate.constraints[1];

it("by brute force, each circuit has one valuation that its links allow, and that is a circuit", async () => {
  const ground = (await loadText(model("0..3", "true"))).model;
  const links = inverseLinks(ground, 1, 0);
  const all = Array.from({ length: 4 ** 4 }, (_, k) => [0, 2, 4, 6].map((shift) => (k >> shift) & 3));
  const circuits = all.filter((f) => evaluate(ground.instances[0].expr, f));
  expect(circuits).toHaveLength(6);
  for (const f of circuits) {
    const linked = all
      .map((g) => [...f, ...g])
      .filter((both) => links.every(([cell, value, base, other]) => (both[cell] === value) === (both[base] === other)));
    expect(linked.map((both) => evaluate(ground.instances[1].expr, both))).toEqual([1]);
  }
});

it.each([
  ["1..12", "inverse(f, g)"],
  ["0..11", `${FORTH} /\\ ${BACK}`],
])("over %s, a circuit is redundant beside its inverse by %s", async (nodes, joined) => {
  const proven = await proveText(model(nodes, joined));
  expect(verdictOf(proven)).toMatchObject({ verdict: "redundant", by: ["Theorem 17"], needs: ["f", "joined"] });
  expect(await outcome(proven, () => {})).toBe("accepted");
});

it("lookups in one direction are not enough", async () => {
  expect(verdictOf(await proveText(model("1..4", BACK))).verdict).toBe("not-redundant");
});

describe("the checker rejects", () => {
  const TEXT = model("1..4", `${FORTH} /\\ ${BACK}`);
  it.each([
    ["links without their steps", (argument) => delete argument.steps, /no channel that it may use/],
    ["a missing step", (argument) => argument.steps.pop(), /16 links have 31 steps/],
    ["a step for the other direction", ({ steps }) => steps.splice(0, 1, steps[1]), /does not follow/],
    ["the wrong support", ({ steps }) => Object.assign(steps[0], { support: steps[1].support }), /not follow|refutes/],
  ])("%s", async (_, change, failure) => {
    expect(await outcome(await proveText(TEXT), (f) => change(f.argument("g", "entailment")))).toMatch(failure);
  });

  it("the lemma for a constraint that says more than a circuit", async () => {
    const other = await loadText(model("1..4", `${FORTH} /\\ ${BACK}`, "not (circuit(g) -> g[1] = 2)"));
    const onlyG = ({ certificate }) => {
      certificate.constraints = [certificate.constraints[1]];
      Object.assign(certificate.constraints[0], { remove: false });
      Object.assign(certificate, { plan: [], kept: [], proofs: certificate.proofs.filter(({ item }) => item === 1) });
    };
    const proven = await proveText(TEXT);
    expect(await outcome(proven, onlyG, other.model)).toMatch(/^g: .*Z3 refutes/);
  });
});
