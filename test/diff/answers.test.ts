import { describe, expect, it } from "vitest";
import { thorough } from "../support/thorough.js";
import { AUTOMATON, difference, RULES, SLIP } from "./support.js";

const solutions = async (old, next, options) =>
  (await difference(old, next, { propagation: false, ...options })).solutions;

describe("a refactoring of 28 days", () => {
  const data = ["days=28"];

  it("has the same solutions, and the automaton prunes more", async () => {
    expect(await difference(RULES, AUTOMATON, { data })).toMatchObject({
      solutions: "same",
      propagation: "stronger",
      added: ["dfa"],
      removed: ["night-rest", "eve-day"],
    });
  });

  it("gains a solution by a slip, and the rule that rejects it is named with its day", async () => {
    const { solutions, gained, lost } = await difference(RULES, SLIP, { data });
    expect([solutions, lost, gained.rejectedBy]).toEqual(["more", undefined, ["night-rest"]]);
    const day = Number(/d = (\d+)/.exec(gained.instances[0])[1]);
    expect([gained.solution[`x[${day}]`], gained.solution[`x[${day + 1}]`]]).toEqual([3, 2]);
  });
});

it("a new variable with a half-open domain loses the solutions that put it outside", async () => {
  const next = "var int: x; var 0..infinity: t; constraint t = x;";
  const { solutions, lost } = await difference("var int: x;", next, { propagation: false });
  expect([solutions, lost.solution.x < 0]).toEqual(["fewer", true]);
});

describe("what did not change", () => {
  it("cancels without an obligation, whatever the order, the generators' names and the sides of a comparison", async () => {
    const old = `array[1..40] of var 1..99: x; var bool: b; var int: t = sum(x);
      constraint forall(i, j in 1..40 where i < j)(x[i] + 2 * x[j] != 7 \\/ b);
      constraint let { var 1..5: k } in x[1] = 3 * k;
      solve minimize max(x) + t;`;
    const next = `var bool: b; array[1..40] of var 1..99: x; var int: t = sum(x);
      constraint let { var 1..5: m } in 3 * m = x[1];
      constraint forall(p, q in 1..40 where p < q)(b = true \\/ 7 != 2 * x[q] + x[p]);
      solve maximize -t - max(x);`;
    expect(await difference(old, next)).toMatchObject({
      solutions: "same",
      objective: "same",
      propagation: "equivalent",
      obligations: 0,
    });
  });

  it("is not listed as changed, and an unnamed item is paired with the one that is most like it", async () => {
    const head = "array[1..4] of var 1..4: x;\n";
    const old = `${head}constraint forall(i in 1..3)(x[i] <= x[i+1]);\nconstraint sum(x) > 5;\nconstraint x[1] != 2;\nvar 1..3: y;`;
    const next = `${head}constraint sum(x) >= 5;\nconstraint forall(k in 1..3) (x[k]<=x[k+1]);\nvar 1..4: y;\nconstraint :: "cap" max(x) < y;`;
    expect(await difference(old, next, { propagation: false })).toMatchObject({
      changed: ["declaration of y", "line 2"],
      removed: ["line 4"],
      added: ["cap"],
    });
  });

  it("does not cancel where a local variable has another domain, or a parameter another value", async () => {
    const local = (most) => `var 1..30: x; constraint let { var 1..${most}: k } in x = k * k;`;
    expect(await solutions(local(4), local(5))).toBe("more");
    const bound = (n) => `int: n = ${n}; var 1..9: x; constraint x < n;`;
    expect(await solutions(bound(5), bound(4))).toBe("fewer");
  });
});

describe("a name that both models declare", () => {
  it.each([
    ["a domain", "var 1..3: x;", "var 1..4: x;", "more"],
    ["a domain and a constraint", "var 1..3: x;", "var int: x; constraint x > 0 /\\ x < 4;", "same"],
    ["one infinite end", "var 0..infinity: x;", "var int: x;", "more"],
    ["that end as a constraint", "var 0..infinity: x;", "var int: x; constraint x >= 0;", "same"],
    ["a Boolean and an integer", "var bool: x; constraint not x;", "var 0..2: x; constraint x != 1;", "more"],
    ["the elements of a set", "var set of 1..3: x; constraint not (3 in x);", "var set of 0..2: x;", "more"],
    ["the same sets", "var set of 1..3: x; constraint not (3 in x);", "var set of 1..2: x;", "same"],
    [
      "an enum in another order",
      "enum E = {A, B, C}; var E: x; constraint x != A;",
      "enum E = {C, B, A}; var E: x; constraint x != A;",
      "same",
    ],
    [
      "its order in a constraint",
      "enum E = {A, B, C}; var E: x; constraint x > B;",
      "enum E = {C, B, A}; var E: x; constraint x > B;",
      "different",
    ],
    [
      "that enum as an index",
      "enum E = {A, B}; array[E] of var 1..2: x; constraint x[A] < x[B];",
      "enum E = {B, A}; array[E] of var 1..2: x; constraint x[A] < x[B];",
      "same",
    ],
    [
      "an enum for a range",
      "array[1..2] of var 1..2: x; constraint x[1] < x[2];",
      "enum E = {A, B}; array[E] of var E: x; constraint x[A] > x[B];",
      "different",
    ],
    ["optional variables", "var opt 0..2: x; constraint x != 0;", "var opt 1..2: x;", "same"],
    ["an optional and a plain one", "var opt 1..2: x;", "var 1..2: x;", "fewer"],
    [
      "a variable and a parameter",
      "var 1..3: k; var 1..3: x; constraint x < k;",
      "int: k = 3; var 1..3: x; constraint x < k;",
      "fewer",
    ],
    ["an alias", "var 1..3: x; var 1..3: y;", "var 1..3: x; var 1..3: y = x;", "fewer"],
    [
      "two aliases",
      "array[1..2] of var 1..2: x; var 1..2: y = x[1];",
      "array[1..2] of var 1..2: x; var 1..2: y = x[2];",
      "different",
    ],
    [
      "a constant part",
      "array[1..2] of var 1..3: x; constraint x[2] = 3;",
      "array[1..2] of var 1..3: x = [_, 3];",
      "same",
    ],
    ["two constants", "var 1..2: x; var int: k = 3;", "var 1..2: x; var int: k = 4;", "different"],
    [
      "a record",
      "record(var 1..2: a, var bool: b): x; constraint x.b;",
      "record(var 1..2: a, var bool: b): x;",
      "more",
    ],
  ])("is one variable: %s", async (_, old, next, answer) => {
    expect(await solutions(old, next)).toBe(answer);
  });

  it("has its declaration named where that rejects a solution", async () => {
    const { gained } = await difference("var 1..3: x; constraint x * x < 30;", "var 1..4: x;");
    expect(gained).toEqual({ solution: { x: 4 }, rejectedBy: ["declaration of x"], instances: ["x in 1..3"] });
  });

  it("is refused if it has another shape on each side", async () => {
    await expect(difference("array[1..4] of var 1..2: x;", "array[1..2, 1..2] of var 1..2: x;")).rejects.toThrow(
      /old_x and new_x/,
    );
  });
});

describe("private variables", () => {
  const head = "array[1..12] of var 0..50: s; array[1..12] of int: d = [3 + i mod 4 | i in 1..12];";
  const plain = `${head} constraint forall(i in 1..11)(s[i] + d[i] <= s[i+1]);`;

  it.each([
    [
      "a definition",
      "array[1..12] of var int: e = [s[i] + d[i] | i in 1..12]; constraint forall(i in 1..11)(e[i] <= s[i+1]);",
    ],
    [
      "an equation",
      "array[1..12] of var 0..60: e; constraint forall(i in 1..12)(e[i] - d[i] = s[i]) /\\ forall(i in 1..11)(e[i] <= s[i+1]);",
    ],
    [
      "a reification",
      "array[1..11] of var bool: b; constraint forall(i in 1..11)(b[i] <-> s[i] + d[i] > s[i+1]) /\\ not exists(b);",
    ],
    ["a slack", "array[1..11] of var 0..50: w; constraint forall(i in 1..11)(s[i] + d[i] + w[i] = s[i+1]);"],
    [
      "bounds alone",
      "array[1..11] of var 0..1000: m; constraint forall(i in 1..11)(s[i] + d[i] <= m[i] /\\ m[i] <= s[i+1]);",
    ],
    ["a let", "constraint forall(i in 1..11)(let { var 0..50: w } in s[i] + d[i] + w = s[i+1]);"],
  ])("are not compared: %s", async (_, rest) => {
    expect(await solutions(plain, `${head} ${rest}`)).toBe("same");
  });

  it("lose a solution where their domain is too small", async () => {
    const next =
      `${head} array[1..11] of var 0..5: w; constraint :: "gap" forall(i in 1..11)(s[i] + d[i] + w[i] = s[i+1]);`.replaceAll(
        "0..50",
        "0..70",
      );
    const {
      solutions,
      lost,
      private: own,
    } = await difference(plain.replace("0..50", "0..70"), next, { propagation: false });
    expect([solutions, lost.rejectedBy, own]).toEqual(["fewer", ["gap"], { old: [], new: ["w"] }]);
  });

  it.runIf(thorough)("that are the inverse of a long permutation always have values", async () => {
    const model = 'include "globals.mzn"; array[1..20] of var 1..20: x; constraint alldifferent(x) /\\ x[1] < x[2];';
    expect(await solutions(model, `${model} array[1..20] of var 1..20: y; constraint inverse(x, y) :: domain;`)).toBe(
      "same",
    );
  });

  it("that nothing determines are chosen case by case", async () => {
    const factors = "var 2..20: n; var 2..10: p; var 2..10: q; constraint n = p * q;";
    const composite = "var 2..20: n; constraint not (n in {2, 3, 5, 7, 11, 13, 17, 19});";
    expect(await solutions(composite, factors)).toBe("same");
    expect((await difference(composite.replace(" 17,", ""), factors)).lost.solution).toEqual({ n: 17 });
  });

  it("that are only renamed cancel", async () => {
    const model = (m) =>
      `${head} var 0..99: ${m}; constraint forall(i in 1..12)(s[i] + d[i] <= ${m}); solve minimize ${m};`;
    expect(await difference(model("makespan"), model("finish"))).toMatchObject({
      solutions: "same",
      objective: "same",
      propagation: "equivalent",
    });
  });
});

describe("the objective", () => {
  const head = "var 1..4: x; var 1..4: y; constraint x + y = 5;";

  it.each([
    ["minimize x", "minimize 5 - y", "same"],
    ["minimize x", "maximize x", "different"],
    ["minimize x", "satisfy", "different"],
    ["satisfy", "satisfy", undefined],
  ])("%s against %s is %s", async (old, next, answer) => {
    expect((await difference(`${head} solve ${old};`, `${head} solve ${next};`)).objective).toBe(answer);
  });

  it("is shown to differ on a solution of both", async () => {
    const { objectives } = await difference(`${head} solve minimize max(x, y);`, `${head} solve minimize max(x, 3);`);
    expect(objectives).toEqual({ solution: { x: 1, y: 4 }, old: 4, new: 3 });
  });
});

describe("an added constraint", () => {
  const model = (added, goal = "satisfy") =>
    `include "globals.mzn"; enum Van = {A, B, C}; array[Van] of var 0..6: load; constraint sum(load) = 9; ${added} solve ${goal};`;

  it.each([
    ["is sound symmetry breaking", "constraint increasing(load);", "minimize max(load)", "sound"],
    ["is none if it removes every copy of a solution", "constraint strictly_increasing(load);", "satisfy", undefined],
    ["is none if the objective tells the copies apart", "constraint increasing(load);", "minimize load[C]", undefined],
  ])("%s", async (_, added, goal, answer) => {
    const { solutions, symmetryBreaking } = await difference(model("", goal), model(added, goal));
    expect([solutions, symmetryBreaking]).toEqual(["fewer", answer]);
  });
});

describe("an item that is not understood", () => {
  const unread = (i = "i", factor = "1.5") =>
    `float: k = ${factor}; constraint forall(${i} in 1..2)(x[${i}] * k <= 4.0);`;
  const model = (...items) => `array[1..2] of var 1..3: x; ${items.join(" ")}`;

  it("cancels if it is unchanged", async () => {
    const [old, next] = [
      model(unread(), "constraint x[1] < x[2];"),
      model("constraint x[1] + 1 <= x[2];", unread("j")),
    ];
    expect(await difference(old, next)).toMatchObject({ solutions: "same", propagation: "equivalent" });
  });

  it.each([
    ["is added", model(), model(unread())],
    ["reads a parameter that changed", model(unread()), model(unread("i", "2.5"))],
    ["is a declaration that changed", model("var 0.0..1.0: f;"), model("var 0.0..2.0: f;")],
    [
      "reads a bound that another item narrows",
      model("constraint x[1] <= 2; constraint x[2] = ub(x[1]);"),
      model("constraint x[1] * x[1] < 9; constraint x[2] = ub(x[1]);"),
    ],
  ])("leaves the answer open if it %s", async (_, old, next) => {
    const { solutions, propagation, reasons } = await difference(old, next);
    expect([solutions, propagation]).toEqual(["unknown", "unknown"]);
    expect(reasons[0]).toMatch(/is not understood/);
  });

  it("may reject what looks like a lost solution", async () => {
    expect(await difference(model(unread()), model(unread(), "constraint x[1] < 3;"))).not.toHaveProperty("lost");
  });
});
