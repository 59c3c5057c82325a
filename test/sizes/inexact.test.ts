/** Constructs whose meaning a careless translation would change. */
import { expect, test } from "vitest";
import { checkFolder } from "../../src/api/check.js";
import { generalize, z3 } from "./support.js";

const ABSENT = "general proofs do not cover a generator over an array whose entries may be absent";
const OPTIONS = { constraints: ["T"], refute: false, screen: false };
const LIST = "[x[i] | i in 1..n where b[i]]";

const model = (constraint, declarations = "") => `
  int: n; array[1..n] of var 1..2: x; array[1..n] of var bool: b; var set of 1..n: U; ${declarations}
  constraint :: "S" forall(i in 1..n)(b[i] \\/ i in U -> x[i] = 1);
  constraint :: "B" forall(i in 1..n where i <= 2)(b[i] /\\ i in U /\\ x[i] = 1);
  constraint :: "T" ${constraint};
  solve satisfy;`;

test.each([
  [`forall(v in ${LIST})(v = 1)`],
  [`not exists(v in ${LIST})(v != 1)`],
  [`count(v in ${LIST})(v != 1) = 0`],
  [`forall(v in [1] ++ array1d(${LIST}))(v = 1)`],
  ["forall(v in [x[i] | i in U])(v = 1)"],
  [`forall(a = ${LIST}, v in a)(v = 1)`],
  [`let { any: a = ${LIST} } in forall(v in a)(v = 1)`],
  [`ones(${LIST})`, "predicate ones(array[int] of any $T: a) = forall(v in a)(v = 1);"],
  ["others = 0", `var 0..n: others = abs(count(v in ${LIST})(v != 1));`],
])("%s binds a name to <> at n = 3, so it is not claimed for all sizes", async (constraint, declarations) => {
  const judged = async (n) => (await generalize(model(constraint, declarations), [`n = ${n}`], OPTIONS)).named("T");
  expect(await judged(2)).toMatchObject({ verdict: "redundant", allSizes: false, notGeneral: { reason: ABSENT } });
  expect((await judged(3)).verdict).toBe("not-redundant");
});

test.each([
  ["where p[i]", "array[1..n] of var bool: p = [i <= 2 | i in 1..n];"],
  ["where b[i] \\/ true"],
  [", q = p[i] where q", "array[1..n] of var bool: p = [i <= 2 | i in 1..n];"],
])("%s has a fixed value, but a type that makes entries optional", async (where, declarations) => {
  const text = model(`forall(v in [x[i] | i in 1..min(n, 2) ${where}])(v = 1)`, declarations);
  expect((await generalize(text, ["n = 2"], OPTIONS)).named("T").notGeneral).toEqual({ reason: ABSENT });
});

test("a generator over an array that is filtered by the data alone is covered", async () => {
  const text = model("forall(v in [x[i] | i in index_set(x) where i <= min(length(b), 2)])(v = 1)");
  expect((await generalize(text, ["n = 2"], OPTIONS)).named("T").allSizes).toBe(true);
});

test("check refuses a stored proof that skips absent entries, and says why", async () => {
  const checked = await checkFolder("test/fixtures/all-sizes/absent-entries", { z3 });
  expect(checked).toMatchObject({ accepted: false, failure: expect.stringContaining(ABSENT) });
});

test("a stored proof that rests on the conjunct after such a generator stands", async () => {
  expect(await checkFolder("test/fixtures/all-sizes/other-conjunct", { z3 })).toMatchObject({ accepted: true });
});
