/** Theorem 17: across an unrestrictive channel, what one support entails is redundant. */
import { expect, it, test } from "vitest";
import { proveExample, proveText } from "./support.js";

test("Examples 21 and 22: the curriculum", async () => {
  const { of, having, plan } = await proveExample("curriculum", { data: ["examples/curriculum-small.dzn"] });
  expect(having("redundant")).toEqual(["BX1", "BX2", "BS1", "BS2", "BS3", "BS4"]);
  expect(having("not-redundant")).toEqual(["B1", "B2", "BX3"]);
  expect(plan).toEqual(["BX1", "BX2", "BS1", "BS4"]);
  expect([of.BS1.by, of.BS4.by, of.BX2.by]).toEqual([["Lemma 16"], ["Theorem 17"], ["Corollary 11"]]);
});

test("Example 18: a countermodel refutes the entailment, and the constraint is redundant all the same", async () => {
  const { of } = await proveExample("example-18", {}, { keep: ["cX"] });
  expect(of.cY).toMatchObject({ verdict: "redundant", remove: true, by: ["chain"] });
  const { values } = of.cY.countermodel;
  expect(values["x[0]"] + values["x[1]"]).toBeLessThan(2);
  expect(values["x[2]"]).not.toBe(2);
});

test("over a restrictive channel, an entailed constraint need not be redundant", async () => {
  const { of } = await proveExample("example-18-restrictive");
  expect(of.cY.verdict).toBe("not-redundant");
  expect(of.cY.countermodel.refutes).toMatch(/unrestrictive/);
});

test("of a long support, only the operands that entail the target are assumed", async () => {
  const { of, certificate } = await proveText(`include "cumulative.mzn"; array[1..8] of var 0..20: s;
    constraint :: "load" cumulative(s, [3 | i in 1..8], [2, 2, 1, 1, 1, 1, 1, 1], 3);
    constraint :: "apart" s[1] + 3 <= s[2] \\/ s[2] + 3 <= s[1];`);
  expect(of.apart).toMatchObject({ verdict: "redundant", needs: ["load"] });
  expect(certificate.proofs[0].arguments).toMatchObject([{ kind: "entailment", parts: [0, 1] }]);
});

it.each([
  [3, "redundant"],
  [4, "not-redundant"],
])("an order that a local Boolean chooses, with a gap of %i, is %s beside a cumulative", async (gap, verdict) => {
  const { of } = await proveText(`include "cumulative.mzn"; array[1..3] of var 0..400: s;
    constraint cumulative(s, [3, 5, 2], [1, 1, 1], 1);
    constraint :: "order" let { var bool: first } in (first -> s[1] + ${gap} <= s[2]) /\\ (not first -> s[2] + 5 <= s[1]);`);
  expect(of.order.verdict).toBe(verdict);
  if (verdict === "redundant") expect(of.order.by).toEqual(["Lemma 5"]);
});

test("a forest is found although the first failures go round a cycle", async () => {
  const { of } = await proveText(`var 0..300: a; var 0..300: b; var 0..300: gap; var 0..300: c;
    constraint :: "detour" c <= 8 * (a - b);
    constraint :: "gap" gap = a - b;
    constraint :: "rate" c <= 7 * gap;
    constraint :: "copy" c <= 7 * (a - b);`);
  expect(of.copy).toMatchObject({ verdict: "redundant", needs: ["gap", "rate"], by: ["Lemma 5", "Lemma 7"] });
});
