import { expect, test, vi } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { prove } from "../../src/prover/prove.js";
import { proveAllSizes } from "../../src/prover/sizes/prove.js";
import { generalize, z3 } from "./support.js";

const model = (body, head = "int: n;") => `${head} array[1..n] of var 1..n: x; ${body} solve satisfy;`;
const claim = async (text, data = ["n = 4"]) => (await generalize(text, data, { constraints: ["c"] })).named("c");

test("a constraint that is redundant up to a large bound is not claimed, and the size beyond it is shown", async () => {
  const result = await claim(model('constraint :: "c" forall(i in 1..n)(x[i] <= 1000);'));
  expect(result).toMatchObject({ verdict: "redundant", allSizes: false });
  expect(result.notGeneral.failsAt.data).toEqual(["n = 1001"]);
  expect(result.notGeneral.failsAt.witness.pruned.value).toBe(1001);
});

test.each([
  ["a bound that no grounding reaches", "forall(i in 1..n)(x[i] <= 1000000000)", ""],
  ["one size", "n != 987654321 \\/ x[1] = 1", ""],
  ["a remainder", "forall(i in 1..n)(x[i] mod 100000007 != 0)", ""],
  ["an index that runs out of range", "forall(i in 1..n)(x[i + i div 1000000] >= 1)", ""],
  ["an index inside a sum that does", "sum(i in 1..n)(x[i + i div 1000000]) >= 0", ""],
  ["a support that stops", "forall(i in 1..n)(x[i] != 2)", "constraint forall(i in 1..min(n, 1000000))(x[i] != 2);"],
  [
    "a support that only bounds propagate from some size on",
    "forall(i in 1..n)(x[i] != 2)",
    "constraint forall(i in 1..n)(if n < 1000000 then x[i] != 2 else (x[i] != 2) :: bounds endif);",
  ],
  [
    "a support that a solver may drop from some size on",
    "forall(i in 1..n)(x[i] != 2)",
    "constraint forall(i in 1..n)(if n < 1000000 then x[i] != 2 else redundant_constraint(x[i] != 2) endif);",
  ],
])("what fails only at a huge size is not claimed: %s", async (_, constraint, others) => {
  const result = await claim(model(`${others} constraint :: "c" ${constraint};`));
  expect(result).toMatchObject({ verdict: "redundant", allSizes: false });
  expect(result.general).toBeUndefined();
});

test.each([
  [
    "a partition into sets that share a variable",
    `var set of 2..n: A; var set of 2..n: B; constraint A diff B = {}; constraint A intersect B = {};
     constraint :: "c" partition_set([A diff B, A intersect B], {});`,
  ],
  [
    "a copy of a support that is written over optional variables of its own",
    `var bool: b; any: d = [x[i] | i in 1..min(n, 2) where b];
     constraint n = 1 \\/ sum(d) = 1; constraint :: "c" n = 1 \\/ sum(i in 1..min(n, 2) where b)(x[i]) = 1;`,
  ],
])("what prunes more as a whole than its parts do is not claimed: %s", async (_, body) => {
  const text = model(body, 'include "globals.mzn"; int: n;');
  expect(await claim(text, ["n = 1"])).toMatchObject({ verdict: "redundant", allSizes: false });
  const { model: larger } = await loadText(text, ["n = 4"]);
  const { certificate } = await prove(larger, { z3, constraints: ["c"] });
  expect(certificate.constraints.find(({ name }) => name === "c").verdict).toBe("not-redundant");
});

test("a variable to which the data gives a value is not taken to have it for all data", async () => {
  const text = model('var int: k; constraint :: "c" forall(i in 1..n)(x[i] >= k);');
  expect(await claim(text, ["n = 3; k = 1"])).toMatchObject({ verdict: "redundant", allSizes: false });
  expect((await claim(text, ["n = 3; k = 2"])).verdict).toBe("not-redundant");
});

test("the range is the widest in which the proof holds", async () => {
  const { general } = await claim(model('constraint :: "c" forall(i in 1..n)(x[i] + 3 <= 2 * n);'), ["n = 9"]);
  expect(general).toMatchObject({ range: "for all n ≥ 3", condition: "n >= 3" });
});

test("a size that the model itself sets is taken as data", async () => {
  const result = await claim(model('constraint :: "c" forall(i in 1..n)(x[i] <= 6);', "int: n = 4;"), []);
  expect(result.notGeneral.failsAt.data).toEqual(["n = 7"]);
});

test("a model without parameters has no sizes to claim", async () => {
  const result = await claim('var 1..3: x; constraint :: "c" x <= 6; solve satisfy;', []);
  expect(result).toMatchObject({ allSizes: false, notGeneral: { reason: "the model has no parameters" } });
});

test("an assert narrows the data for other items, and is not itself removed for all data", async () => {
  const text = (assertion) =>
    model(`${assertion} constraint :: "c" forall(i in 1..n)(x[i] + t[i] >= 2);`, "int: n; array[1..n] of int: t;");
  const data = ["n = 2; t = [1, 5]"];
  const { named } = await generalize(text('constraint :: "a" assert(forall(i in 1..n)(t[i] > 0), "t");'), data);
  expect([named("a").allSizes, named("c").allSizes]).toEqual([false, true]);
  expect((await claim(text(""), data)).notGeneral.failsAt.data.at(-1)).toMatch(/^t = /);
});

test("an assert inside an expression is not removed for all data", async () => {
  const { allSizes, notGeneral } = await claim(model('constraint :: "c" x[1] >= assert(n < 9, "n", 0);'));
  expect([allSizes, notGeneral.reason]).toEqual([false, "general proofs do not cover an assert inside an expression"]);
});

test("a removed item is proved from kept items alone, and each conjunct has its own answer", async () => {
  const different = "forall(i in 1..n)(x[i] != 2)";
  const text = model(`constraint :: "a" ${different}; constraint :: "c" ${different} /\\ x[1] <= 6;`);
  const { named } = await generalize(text, ["n = 4"], { keep: ["a"] });
  expect(["a", "c", "c#1", "c#2"].map((name) => named(name).allSizes)).toEqual([true, false, true, false]);
  expect(named("c#1").general.needs).toEqual(["a"]);
});

test("what lies outside the fragment is refused by name", async () => {
  const { notGeneral } = await claim(model('constraint :: "c" max(x) >= 1;'));
  expect(notGeneral.reason).toMatch(/do not cover the least or greatest of an array/);
});

test("a time-out leaves the verdict for the given data", async () => {
  const loaded = await loadText(model('constraint :: "c" forall(i in 1..n)(x[i] >= 0);'), ["n = 4"]);
  const proved = await proveAllSizes(loaded, await prove(loaded.model, { z3 }), { z3, deadline: Deadline.after(0) });
  expect(proved.certificate.constraints).toMatchObject([
    { verdict: "redundant", allSizes: false, notGeneral: { reason: "time-out" } },
  ]);
});

test("a parameter that no constraint reads does not stand in the way", async () => {
  const text =
    'int: n; int: w; var 1..n: x; var 1..n: y; constraint x < y; constraint :: "c" x <= y; solve minimize w * x;';
  expect((await claim(text, ["n = 3; w = 2"])).general).toMatchObject({ range: "for all n and w", condition: "true" });
});

/** The outcome for "c", with the number of times that Z3 was asked to choose among guesses. */
async function searched(text, data) {
  const core = vi.spyOn(z3, "core");
  const result = (await generalize(text, data, { constraints: ["c"], refute: false })).named("c");
  const searches = core.mock.calls.length;
  core.mockRestore();
  return { ...result, searches };
}

test("what fails at the next size, or lies outside the fragment, is declined before any search", async () => {
  const next = await searched(model('constraint :: "c" forall(i in 1..n)(x[i] <= 3);'), ["n = 3"]);
  expect(next).toMatchObject({ searches: 0, notGeneral: { failsAt: { data: ["n = 4"] } } });
  expect(await searched(model('constraint :: "c" max(x) >= 1;'), ["n = 3"])).toMatchObject({
    searches: 0,
    allSizes: false,
  });
});

test("what fails at a smaller size can still hold from some size up", async () => {
  const { general } = await claim(model('constraint :: "c" forall(i in 1..n)(x[i] + 7 <= 2 * n);'), ["n = 9"]);
  expect(general.range).toBe("for all n ≥ 7");
});

test("a constraint on a set of squares gets one round of guesses", async () => {
  const body = `set of int: Square = {k * k | k in 1..n}; constraint forall(i in 1..n)(x[i] + 1 in Square);
    constraint forall(i in 1..n)(x[i] >= i - n); constraint :: "c" forall(i, v in 1..n where not (v + 1 in Square))(x[i] != v);`;
  expect(await searched(model(body), ["n = 4"])).toMatchObject({ verdict: "redundant", allSizes: false, searches: 1 });
});
