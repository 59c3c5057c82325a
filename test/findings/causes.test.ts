/** Causes, notes and repairs on models that state their right answers, and forgeries of their evidence. */
import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { itemNamed } from "../../src/model/names.js";
import { findingOf } from "../../src/proof/findings/table.js";
import { budgetAt } from "../../src/prover/budget.js";
import { plainOf } from "../../src/prover/findings/minimal.js";
import { Oracle } from "../../src/prover/logic/oracle.js";
import { z3 } from "../prover/support.js";
import { audit, diagnosed } from "./support.js";

const read = (name) => readFileSync(`test/fixtures/causes/${name}`, "utf8");
const of = async (text, data = []) => diagnosed(await loadText(`include "globals.mzn"; ${text}`, data));
const clashOf = ({ findings }) => findings.find(({ kind }) => kind === "unsatisfiable");
const message = (pattern) => ({ message: expect.stringMatching(pattern) });

test.each([
  [
    "declared-bound",
    { clash: ["feed off"], findings: [message(/feed off and the declared lower bound 1 of visits clash/)] },
  ],
  ["through-definition", { clash: ["visit live", "feed off"], repairs: [["visit live"], ["feed off"]] }],
  ["result-type", { findings: [message(/backup\(3\) = 7, which lies outside the declared result type Site/)] }],
  ["values-as-indices", { satisfiable: false, findings: [message(/d\[k\+1\] reads d\[4\] for k = 3/)] }],
  [
    "index-in-branch",
    { satisfiable: true, findings: [{ kind: "undefined", ...message(/reads stop\[\d,0\] for v = \d, k = 1/) }] },
  ],
  ["unbounded-divisor", { satisfiable: true, findings: [], notes: [{ variables: ["a"] }, { variables: ["b"] }] }],
  [
    "leftovers",
    {
      findings: [{ kind: "unbounded-objective", variables: ["slack"] }],
      notes: [
        message(/^slack .* at most 4/),
        { kind: "unconstrained", variables: ["overtime"] },
        { kind: "vacuous", constraints: ["empty"] },
        { constraints: ["never"], ...message(/premise x\[i\] > n/) },
      ],
    },
  ],
])("%s", async (name, expected) => {
  expect(await of(read(`${name}.mzn`))).toMatchObject(expected);
});

test("a clash names the branches of a disjunction", async () => {
  const { members } = clashOf(await of(read("rule-branches.mzn")));
  expect(members.at(-1)).toMatchObject({
    name: "refer",
    text: "age < 60 /\\ age > 25",
    remark: 'in the branch "young"',
  });
});

test("a clash leaves out the conjuncts that it does not need, and fills in the generators", async () => {
  const { members } = clashOf(
    await of(`array[1..3] of var 0..9: a; var 0..9: b; constraint a[3] = 5;
      constraint forall(i in 1..2)((a[i + 1] > 7 /\\ b > i) \\/ (b = 0 /\\ a[i + 1] < 2));`),
  );
  expect(members.map(({ text }) => text)).toEqual(["a[3] = 5", "a[3] > 7 /\\ …", "… /\\ a[3] < 2"]);
});

test.each([
  ["top = max(i in 1..n)(y[i] + h[i])"],
  ["top = max(ends); array[1..n] of var int: ends = [y[i] + h[i] | i in 1..n]"],
])("a cumulative follows from a diffn and %s", async (height) => {
  const { model } = await loadText(read("strip-columns.mzn").replace("top = max(i in 1..n)(y[i] + h[i])", height));
  const conjecture = {
    premises: plainOf(model, model.items.keys()),
    conclusion: model.items[itemNamed(model, "columns")].instances,
  };
  expect((await new Oracle(model, z3).refute(conjecture, budgetAt(1))).implication.lemmas).toEqual(["packing"]);
});

describe("demand above capacity", () => {
  test("in a roster", async () => {
    expect(await of(read("roster.mzn"), [read("short.dzn")])).toMatchObject({
      clash: ["cover", "nights"],
      repairs: [["cover"], ["nights"]],
      findings: [
        message(/Counting x = Night, cover \(14 sums\) needs at least 28, but nights \(12 sums\) allows at most 24/),
      ],
    });
  });

  const WEIGHTS = "array[1..30] of int: w = [10 + 7 * i mod 11 | i in 1..30];";
  test.each([
    [
      "bins",
      `${WEIGHTS} array[1..30] of var 1..9: bin; constraint :: "fits" bin_packing(50, bin, w);`,
      /the variables need at least 453, but fits .*at most 450/,
    ],
    [
      "a matrix of Booleans",
      `array[1..26, 1..5] of var bool: at; constraint :: "once" forall(c in 1..26)(exists(p in 1..5)(at[c, p]));
       constraint :: "rooms" forall(p in 1..5)(sum(c in 1..26)(at[c, p]) <= 5);`,
      /once .*at least 26, but rooms .*at most 25/,
    ],
    [
      "sets",
      `array[1..6] of var set of 1..23: team; constraint :: "size" forall(t in 1..6)(card(team[t]) >= 4);
       constraint :: "apart" forall(p in 1..23)(sum(t in 1..6)(p in team[t]) <= 1);`,
      /size .*at least 24, but apart .*at most 23/,
    ],
    [
      "disequations",
      `array[1..21] of var 1..20: slot; constraint :: "apart" forall(i, j in 1..21 where i < j)(slot[i] != slot[j]);`,
      /at least 21, but apart allows at most 20/,
    ],
    [
      "a resource",
      `${WEIGHTS} array[1..30] of var 0..200: s; constraint :: "due" forall(i in 1..30)(s[i] + w[i] <= 150);
       constraint :: "crew" cumulative(s, w, [1 | i in 1..30], 3);`,
      /what crew has to place needs at least 453, but crew allows at most 450/,
    ],
  ])("in %s", async (_, text, sentence) => {
    expect(clashOf(await of(text)).message).toMatch(sentence);
  });
});

test("two separate clashes need a repair of two items", async () => {
  const { repairs } = await of(`var 0..3: a; var 0..3: b;
    constraint :: "p" a > 2; constraint :: "q" a < 1; constraint :: "r" b > 3;`);
  expect(repairs).toEqual([
    ["p", "r"],
    ["q", "r"],
  ]);
});

test("a term that is guarded, or defaulted, is no finding", async () => {
  const { findings, notes } = await of(`array[1..3] of var 0..3: x; var 0..3: y;
    constraint forall(i in 1..3)(x[i - 1] <= x[i] \\/ i = 1); constraint y > 0 -> x[y] > 0; constraint (x[y] default 1) > 0;`);
  expect([findings, notes]).toEqual([[], []]);
});

test("an objective that only a declaration bounds is bounded", async () => {
  expect((await of("var 0..infinity: u; var int: v; constraint v >= u; solve minimize v;")).findings).toEqual([]);
});

describe("check rejects", () => {
  const BOUNDED = "array[1..4] of var 0..2: x; var 1..2: y; constraint sum(x) >= 6; constraint sum(x) + y <= 6;";
  const PARTIAL =
    "array[1..3] of var 0..3: x; var 0..3: y; constraint x[y] > 0 \\/ x[1] > 5; constraint x[2] + x[3] < 9;";
  const WIDE = "var 0..9999: load; var int: u; var 0..3: x; constraint load <= x; constraint u >= 0; solve maximize u;";
  test.each([
    [
      "other multipliers",
      BOUNDED,
      ({ findings: [{ clash }] }) => clash.totals[0][0].splice(2, 1, 9),
      /refutes|no exact bound/,
    ],
    [
      "a bound that is not to blame",
      BOUNDED,
      ({ findings: [{ causes }] }) => Object.assign(causes.bounds[0], { side: "upper" }),
      /outside its decl/,
    ],
    [
      "a repair that leaves the clash",
      BOUNDED,
      ({ findings: [{ repairs }] }) => repairs[0].items.splice(0, 1, 1),
      /violate/,
    ],
    [
      "a term that removes nothing",
      PARTIAL,
      ({ notes }) => Object.assign(notes[0].removal.solution, { y: 1, "x[1]": 0 }),
      /even where/,
    ],
    [
      "a branch that can hold",
      PARTIAL,
      ({ notes }) => notes[1].branch.at.splice(0, 2, PARTIAL.indexOf("x[y]"), PARTIAL.indexOf(" \\/")),
      /refutes|no exact bound/,
    ],
    ["tighter bounds", WIDE, ({ notes }) => Object.assign(notes[0].bounds, { hi: 2 }), /refutes|cases|no exact|sum/],
    ["a ray the wrong way", WIDE, ({ findings }) => findings[0].direction[0].splice(1, 1, -1), /refutes/],
    [
      "a variable that is constrained",
      WIDE,
      ({ notes }) => notes.push({ kind: "unconstrained", name: "x" }),
      /x is constrained/,
    ],
  ])("%s", async (_, text, forge, failure) => {
    const { model } = await loadText(text);
    const certificate = structuredClone(await diagnosed({ model }));
    forge(certificate.logic);
    const forged = async () => {
      for (const list of ["findings", "notes"])
        certificate[list] = certificate.logic[list].map((one) => findingOf(model, one));
      await audit(model, certificate);
    };
    await expect(forged()).rejects.toThrow(failure);
  });
});
