/** The paper's results, with the verdicts that exhaustive enumeration of domains gives. */
import { expect, test } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { listRules } from "../../src/prover/rules/listing.js";
import { thorough } from "../support/thorough.js";
import { proveExample, proveText } from "./support.js";

async function rules(text) {
  const { model } = await loadText(`${text} solve satisfy;`);
  return [...listRules(model, { item: 0 })].flatMap((instance) => instance.rules);
}

test("Example 2: the rules of a disequation", async () => {
  expect(await rules("var 1..3: x1; var 1..3: x2; constraint x1 != x2;")).toEqual([
    "x1 = 1 ↣ x2 ≠ 1",
    "x1 = 2 ↣ x2 ≠ 2",
    "x1 = 3 ↣ x2 ≠ 3",
    "x2 = 1 ↣ x1 ≠ 1",
    "x2 = 2 ↣ x1 ≠ 2",
    "x2 = 3 ↣ x1 ≠ 3",
  ]);
});

test("Example 3: the rules of set inclusion", async () => {
  expect(await rules("var set of 1..2: S; var set of 1..2: T; constraint S subset T;")).toEqual([
    "1 ∈ S ↣ 1 ∈ T",
    "2 ∈ S ↣ 2 ∈ T",
    "1 ∉ T ↣ 1 ∉ S",
    "2 ∉ T ↣ 2 ∉ S",
  ]);
});

test("Lemma 5 and Example 6: an equation makes its two halves redundant, and they do not make it so", async () => {
  const { of } = await proveText(`var 0..7: x; var 0..7: y;
    constraint :: "eq" x = 3 * y; constraint :: "le" x <= 3 * y; constraint :: "ge" x >= 3 * y;`);
  expect(of.le).toMatchObject({ verdict: "redundant", by: ["Lemma 5"], needs: ["eq"] });
  expect(of.eq.verdict).toBe("not-redundant");
});

test.runIf(thorough)(
  "Lemma 7 joins supports that share one integer variable, however many rules the target has",
  async () => {
    const { of } = await proveText(`array[1..24] of var 0..9: x; var 0..108: a; var 0..108: b;
    constraint sum(i in 1..12)(x[i]) = a; constraint sum(i in 13..24)(x[i]) = b; constraint a + b <= 40;
    constraint :: "total" sum(x) <= 40;`);
    expect(of.total).toMatchObject({ verdict: "redundant", by: ["Lemma 5", "Lemma 7"] });
  },
);

test("Lemma 7 does not join over a set variable", async () => {
  const { of } = await proveText(`var set of 1..3: S; var bool: b;
    constraint S = {1} \\/ S = {2, 3}; constraint S = {2} \\/ S = {1, 3}; constraint :: "entailed" b;`);
  expect(of.entailed.verdict).toBe("not-redundant");
});

test("beside inverse, alldifferent has a Hall set for a witness, and is redundant by value", async () => {
  const { of, having } = await proveExample("all-interval-alldifferent", { definitions: ["n=7"] });
  expect([having("redundant"), having("not-redundant")]).toEqual([
    ["IY1", "IY2"],
    ["IX1", "IX2", "IY3"],
  ]);
  expect(of.IX1.byValue).toMatchObject({ verdict: "redundant", by: ["Lemma 14"] });
});
