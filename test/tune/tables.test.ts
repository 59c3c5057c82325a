import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { candidatesFor, expectSameOfficially } from "./harness.js";

const tablesFor = (model, data) => candidatesFor(model, data, { kinds: ["table"] });
const isComputed = ({ guard, appendix }) => guard.length === 0 && !appendix.join().includes("[|");

const HEAD = "int: n; int: lo; int: k; array[1..n] of var lo..4: s;";
const TUNED = "n = 3; lo = 0; k = 2;";
const steps = (body, where = "") => `constraint forall(i in 1..n - 1 ${where})(${body});`;
const weak = (right) => `abs(s[i] - s[i + 1]) * (s[i] + 1) = ${right}`;

it.each([
  [
    "an overload for parameters",
    `function int: band(int: q) = abs(q) div 2; function var int: band(var int: q) = q div 2;
     ${steps("abs(band(s[i]) - band(s[i + 1])) * (s[i] + 5) = 5")}`,
    "n = 2; lo = -4; k = 2;",
  ],
  [
    "an undefined entry of an array",
    steps(weak("[2, 2 + 0 div (s[i] + k)][s[i] mod 2 + 1]")),
    "n = 2; lo = 0; k = -1;",
  ],
  [
    "a parameter with a declared domain",
    `predicate far(var 0..4: a, var 0..4: b) = abs(a - b) * (a + 1) = k; ${steps("far(s[i], s[i + 1])")}`,
    "n = 2; lo = -2; k = 2;",
  ],
  [
    "a result with a declared domain",
    `function var 0..4: gap(var int: a, var int: b) = abs(a - b); ${steps("gap(s[i], s[i + 1]) * s[i] != k")}`,
    "n = 2; lo = -3; k = 2;",
  ],
  [
    "an undefined definition",
    steps("let { var int: q = 4 div (s[i] + k) } in q * s[i + 1] != 2"),
    "n = 2; lo = -2; k = 0;",
  ],
  [
    "an assertion that the original may skip",
    `function int: area(int: a) = assert(a > 0, "positive", a); ${steps(`s[i] < 9 + k * 0 - 5 * (k > 0) \\/ ${weak("area(k)")}`)}`,
    "n = 2; lo = 0; k = 1;",
  ],
])("leaves other data its solutions where the expression has %s", async (_, body, other) => {
  const candidates = await tablesFor(`${HEAD} ${body}`, TUNED);
  expect(candidates.changes.filter(isComputed)).toEqual([]);
  await expectSameOfficially(candidates, [other]);
});

it.each([
  [
    "an assertion under a where",
    `function int: area(int: a) = assert(a > 0, "positive", a); ${steps(weak("area(k)"), "where k > 0")}`,
    "n = 2; lo = 0; k = 0;",
  ],
  [
    "an optional parameter under its test",
    `opt int: o = if k > 0 then k else <> endif; constraint if occurs(o) then forall(i in 1..n - 1)(${weak("deopt(o)")}) endif;`,
    "n = 2; lo = 0; k = 0;",
  ],
  ["a division under a negation", steps("not (s[i] div s[i + 1] = k - 1)"), "n = 2; lo = -2; k = 2;"],
  [
    "a variable that other data lacks",
    "constraint forall(i in 1..2)(i + k > n + 1 \\/ s[i] * s[i + 1] = 4 \\/ s[i] = 3);",
    "n = 2; lo = 0; k = 2;",
  ],
  [
    "a function and a let",
    `function var int: band(var int: q) = q div k; predicate far(var int: a, var int: b) = let { var int: d = a - b } in d * d > 1 /\\ band(a) != 1;
     ${steps("far(s[i], s[i + 1])")}`,
    "n = 2; lo = -3; k = 0;",
  ],
  [
    "a lookup",
    `array[0..4] of int: w = array1d(0..4, [3, 1, 4, 1, 5]); ${steps("w[s[i]] * w[s[i + 1]] = 2 * k")}`,
    "n = 2; lo = -2; k = 1;",
  ],
  [
    "variables that are declared without bounds",
    "array[1..n] of var int: t = [s[n + 1 - i] | i in 1..n]; constraint forall(i in 1..2)(i + k > n + 1 \\/ t[i] * t[i + 1] = 12);",
    "n = 2; lo = -1; k = 2;",
  ],
  ["no rows on other data", steps(weak("k")), "n = 2; lo = 0; k = 97;"],
])("computes a table that is right on other data from an expression with %s", async (_, body, other) => {
  const candidates = await tablesFor(`${HEAD} ${body}`, TUNED);
  expect(candidates.changes.map(isComputed)).toEqual([true]);
  await expectSameOfficially(candidates, [other]);
});

const tablesIn = async (text, data) =>
  (await loadText(text, [data])).model.instances.filter(({ global }) => global === "table").length;

it("gives each instance its own rows only while they are about as few as on the given data", async () => {
  const model = `int: n; array[1..n] of int: step = [2 | i in 1..n]; array[1..n] of var 0..n * n - 1: s;
    ${steps("abs(s[i] div n - s[i + 1] div n) * abs(s[i] mod n - s[i + 1] mod n) = step[i]")}`;
  const { changes, textWith } = await tablesFor(model, "n = 6;");
  const counts = await Promise.all([6, 7, 13].map((n) => tablesIn(textWith(...changes), `n = ${n};`)));
  expect(counts).toEqual([5, 6, 0]);
});

it("writes one definition for a table that all instances share, and uses it on larger data", async () => {
  const { changes, textWith } = await tablesFor(readFileSync("examples/knight.mzn", "utf8"), "n = 4;");
  expect(changes[0].appendix).toEqual([
    'include "table.mzn";',
    expect.stringMatching(/^% [^\n]*\narray\[int, int\] of int: /),
  ]);
  expect(await tablesIn(textWith(changes[0]), "n = 7;")).toBe(48);
});
