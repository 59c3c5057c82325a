/** Constructs that release 0.1.0 read otherwise than the official compiler, their relatives, and its folders of them. */
import { readFileSync } from "node:fs";
import { afterAll, describe, expect, it } from "vitest";
import { checkFolder } from "../../dist/api/check.js";
import { certifyConfirmed } from "../../dist/api/confirmed.js";
import { Z3 } from "../../dist/host/z3/session.js";
import { loadText } from "../../dist/minizinc/load.js";
import { bruteForce } from "./brute-force.js";
import { expectSameRoots, expectSameSolutions, expectSameTruth, lines } from "./oracle.js";

const z3 = new Z3(1);
afterAll(() => z3.close());

const textOf = (name) => readFileSync(`test/fixtures/wrong-claims/${name}/source/${name}.mzn`, "utf8");
const proved = async (text, solver) => (await certifyConfirmed(await loadText(text), { z3, solver })).certificate;
const count = async (text) => bruteForce((await loadText(text)).model).length;
const reasons = async (text) => (await loadText(text)).model.items.flatMap((item) => item.unsupported?.reason ?? []);

describe("the right answer of", () => {
  it.each([
    ["sorted-from-zero", 2],
    ["linear-from-zero", 3],
    ["where-fixed", 2],
  ])("%s is %i solutions, and that every item is essential", async (name, solutions) => {
    const { constraints, plan } = await proved(textOf(name));
    expect(await count(textOf(name))).toBe(solutions);
    expect([plan, [...new Set(constraints.map(({ logic }) => logic.role))]]).toEqual([[], ["essential"]]);
  });

  it("sum-where is no solution, because of a[0]", async () => {
    const { satisfiable, findings, plan } = await proved(textOf("sum-where"));
    expect([satisfiable, plan]).toEqual([false, []]);
    expect(findings.find(({ kind }) => kind === "undefined").message).toContain("the index 0 is outside 1..3");
  });

  it("search-term is no finding", async () => {
    expect((await proved(textOf("search-term"))).findings).toEqual([]);
    expect(await count(textOf("search-term").replace(/^constraint.*/m, ""))).toBe(8);
  });

  it.each([
    ["chuffed", false],
    ["gecode", null],
    ["ideal", null],
  ])("set-order for %s is no deletion", async (solver, satisfiable) => {
    expect(await proved(textOf("set-order"), solver)).toMatchObject({ satisfiable, plan: [] });
  });

  it.each([textOf("float-clash"), "var 0..3: x; var float: f; constraint x <= 1;"])(
    "a model with a part that is not understood is an open question",
    async (text) => expect((await proved(text)).satisfiable).toBe(null),
  );
});

it.each(["e in [x[4], y]", "e in [x[i] | i in 2..4]", "e in [x[1], 1 div 0]", "i in 3..4, e in [x[i]]"])(
  "%s, which the compiler fails at the root, is not understood",
  async (generators) => {
    const text = `array[1..3] of var 1..2: x; var 1..2: y; var bool: p; constraint p \\/ forall(${generators})(e > 1);`;
    expect(await reasons(text)).toEqual([expect.stringContaining("one is undefined")]);
  },
);

it("reads generators as the compiler does", () =>
  expectSameTruth(
    `array[1..3] of var 1..2: x; array[1..2] of var bool: p; var 0..3: y; array[1..2] of int: a = [1, 2];
     array[1..3] of var bool: b = [false, true, true]; var 1..3: k = 2;
     array[1..2] of tuple(var 1..2, int): t = [(x[1], 0), (x[2], 1)];
     function var int: fixed(array[int] of var bool: c) = length([1 | i in 1..3 where c[i]]);
     function var int: open(array[int] of var bool: c) = length([x[i] | i in 1..3 where c[i]]);`,
    lines`
      [x[i] | i in 1..3 where b[i]][2] = 1
      [x[i] | i in 1..3 where i >= k][2] = 1
      [x[i] | i in 1..3 where b[i] /\ i > 1][1] = 1
      [x[i] | i in 1..3 where not b[i] \/ i > 2][3] = 1
      [x[i] | i in 1..3 where i > lb(k)][1] = 1
      [x[i] | i in 1..3, c = b[i] where c][2] = 1
      [e.1 | e in t where e.2 > 0][1] = 1
      [t[i].1 | i in 1..2 where t[i].2 > 0][1] = 1
      let { var bool: c = false } in length([1 | i in 1..2 where c]) = y
      length([1 | i, j in 1..2 where x[i] != x[j] /\ i <= j]) = y
      fixed(b) = y
      open(b) = y
      sum(i in 1..2 where p[i])(a[i + 1]) <= y
      sum(i in 1..3 where not b[i])(a[i]) <= y
      sum(i in 1..2 where p[i])(x[i + 2]) <= y
      sum(i in 1..3 where i < 3 /\ b[i])(a[i]) <= y
      max([0] ++ [a[i + 1] | i in 1..2 where p[i]]) <= y
      forall(i in 1..3, j in 1..a[i] where i < 3)(x[j] = 1)
      count(i in 1..4)(x[i] = 1) <= y
      1 >= count(i in 1..3)(i = x[y])
      count(i in 1..3)(x[i + y] = 1) != 0
      count(i in 1..4)(x[i] = i) <= y
      count(i in 1..4)(x[i] = 1) + 0 <= y
      sum(i in 1..4)(x[i] = 1) <= y
      sort_by(array1d(0..2, x), array1d(0..2, [3, 1, 2]))[1] = y
      y in array_intersect([1..i | i in 1..0])
      string_length(show(0.1 + 0.2) ++ show(1e-7) ++ show(1e20) ++ show(1 / 3)) = 31 + y`,
  ));

it("negates a comparison of optional values as the compiler does", () =>
  expectSameTruth(
    "var 2..3: x; var opt 1..3: o; var bool: p;",
    lines`
      not (x > o)
      x <= o -> p
      p <- x < o
      p -> not (o >= x /\ p)
      not (x > o -> p)
      not exists(i in 1..2)(o < i)
      not not (x > o)
      (x > o) + (not (o > 1)) = 1`,
  ));

it("shows sets as the compiler does", () =>
  expectSameTruth(
    "enum E = {A, B, C, D}; var 0..20: n;",
    ["{2}", "1..2", "{1, 2, 3, 5}", "{}", "{B}", "A..C", "{A, C}", "A..B", "[1..1]", "{true}"].map(
      (set) => `string_length(show(${set})) = n`,
    ),
  ));

it("pairs the arrays of FlatZinc's linear constraints by position", () =>
  expectSameRoots("array[0..2] of var 0..1: v;", ["int_lin_eq([1, 2, 4], v, 2)", "int_lin_ne([1, 2, 4], v, 2)"]));

it.each([
  "constraint y = 0 \\/ forall(e in [x[y], 1])(e = 1);",
  "constraint length([x[y]]) = 1;",
  "array[1..0] of var bool: p; constraint p[y] = (x[1] = 1);",
  "array[1..2] of var bool: p; constraint array_var_bool_element(y, p, false);",
  "solve :: seq_search([int_search([x[1] div y], input_order, indomain_min)]) satisfy;",
  "solve :: warm_start([x[y]], [1]) satisfy;",
  "annotation hint(var int: a); var bool: z :: hint(x[y]);",
  'include "nosets.mzn"; var set of 1..3: A; var set of 1..3: B; constraint A < B /\\ y = 0;',
])("has the compiler's solutions of %s", (text) =>
  expectSameSolutions(`array[1..2] of var 0..1: x; var 0..3: y; ${text}`),
);

it.each([
  ["annotation hint(var int: a); constraint (y > 0) :: hint(a[y]);", "annotation with a term"],
  ["constraint S subset 1..2; constraint sum(i in S)(a[i]) <= 2;", "may narrow"],
  ["constraint S subset 2..3; constraint [i | i in S][1] = 2;", "may narrow"],
  ["constraint sum(i in S intersect 1..2)(a[i]) <= 2;", "differs by solver"],
])("does not understand %s", async (text, reason) => {
  const all = await reasons(`var set of 1..3: S; var 0..3: y; array[1..2] of int: a = [1, 2]; ${text}`);
  expect(all).toEqual([expect.stringContaining(reason)]);
});

describe("a folder of that release", () => {
  it.each([
    ["sorted-from-zero", "its plan deletes cap, which the model may need"],
    ["linear-from-zero", "does not hold"],
    ["where-fixed", "second is redundant, but that is wrong"],
    ["sum-where", "it says that the model has a solution, and it has none"],
    ["search-term", "inside is marked as redundant"],
    ["set-order", "it says that the model has a solution, and it has none"],
    ["float-clash", "MiniZinc rejects the one that it shows"],
  ])("is refused where a claim is wrong: %s", async (name, claim) => {
    const { failure } = await checkFolder(`test/fixtures/wrong-claims/${name}`, { z3 });
    expect(failure).toContain(claim);
    expect(failure).toMatch(/propred 0\.1\.0 misread line \d+ of .*Run prove again/);
  });

  it.each([
    ["search-term", ["weak"]],
    ["float", ["line 5"]],
    ["sorted", ["loose"]],
    ["set-order", ["small"]],
  ])("is accepted where all are right: %s", async (name, plan) => {
    expect(await checkFolder(`test/fixtures/misread/${name}`, { z3 })).toMatchObject({ accepted: true, plan });
  });
});
