import { expect, test } from "vitest";
import { checkAll } from "../../src/api/check.js";
import { loadText } from "../../src/minizinc/load.js";
import { prove } from "../../src/prover/prove.js";
import { renderMarkdown } from "../../src/report/markdown.js";
import { summaryBlocks } from "../../src/report/overview.js";
import { renderSections } from "../../src/report/terminal.js";
import { proveText, z3 } from "../prover/support.js";

const TWINS = 'var 1..5: a; var 1..5: b; constraint :: "one" a < b; constraint :: "two" a < b;';
const PIGEONS = (n) => `array[1..${n}] of var 2..${n}: p;`;

test.each([
  ["an index out of range", "array[1..3] of var 1..3: x; constraint forall(i in 1..3)(x[i] <= x[i + 1]);"],
  ["bounds that cross", "array[1..3] of var 3..8: t; constraint forall(i in 1..2)(t[i] + 3 <= t[i + 1]);"],
  ["a clash that takes search", `${PIGEONS(5)} constraint forall(i, j in 1..5 where i < j)(p[i] != p[j]);`],
  ["a clash in a global", `include "alldifferent.mzn"; ${PIGEONS(6)} constraint alldifferent(p);`],
  ["a clash beside an unbounded variable", "var int: u; constraint u != a; constraint b < a;"],
])("a model with %s is said to have no solution, and nothing is to be deleted", async (_, text) => {
  const { certificate, plan, of } = await proveText(`${TWINS} ${text}`, { constraints: ["one", "two"], roles: 5 });
  expect([certificate.satisfiable, certificate.findings.at(-1).kind]).toEqual([false, "unsatisfiable"]);
  expect(plan).toEqual([]);
  expect(of.two).toMatchObject({ verdict: "redundant", remove: false, keptBecause: "the model has no solution" });
});

test("the reports say so first", async () => {
  const { model, certificate } = await proveText(`${TWINS} constraint b < a;`);
  const whole = { ...certificate, source: { model: "m.mzn", data: [], definitions: [] } };
  expect(renderSections(summaryBlocks(model, whole), { colour: false, width: 100 })).toMatch(
    /^The model has no solution/,
  );
  expect(renderMarkdown(model, whole).split("\n\n")[1]).toContain("The model has no solution");
});

test("a model with a solution has no finding, and a plan", async () => {
  const { certificate } = await proveText(TWINS);
  expect(certificate).toMatchObject({ satisfiable: true, findings: [], plan: ["two"] });
});

test("the window of an unbounded variable shows nothing", async () => {
  const { certificate } = await proveText("var int: u; var int: v; constraint u * u - v * v = 1000000007;");
  expect([certificate.satisfiable, certificate.findings, certificate.unconfirmedClash]).toEqual([null, [], undefined]);
});

test("wrapped items that clash leave the model no solution", async () => {
  const { certificate } = await proveText(`${TWINS} constraint symmetry_breaking_constraint(b < a);`);
  expect(certificate).toMatchObject({ satisfiable: false, plan: [] });
});

const judge = async (text) => {
  const { model } = await loadText(text);
  const { certificate } = await prove(model, { z3, roles: 20 });
  await checkAll({ model }, certificate, z3);
  return certificate;
};
const PAIR = 'var 0..3: a; var 0..3: b; constraint :: "differ" a != b;';

test("a clash is narrowed to the instances that matter", async () => {
  const { clash, findings } = await judge(`array[1..6] of var 0..9: t;
    constraint :: "order" forall(i in 1..5)(t[i] < t[i + 1]); constraint :: "idle" t[1] != t[6]; constraint :: "back" t[4] < t[2];`);
  expect(clash).toEqual(["order", "back"]);
  expect(findings[0].instances).toEqual(["t[i] < t[i + 1] (i = 2)", "t[i] < t[i + 1] (i = 3)", "t[4] < t[2]"]);
});

test("a false label that holds given the symmetry breaking, and leaves the optimum alone, is said to", async () => {
  const { findings } = await judge(`${PAIR} constraint symmetry_breaking_constraint(a < b);
    constraint :: "label" redundant_constraint(a < 3); solve minimize a + b;`);
  expect(findings).toMatchObject([{ kind: "not-implied", constraints: ["label"], solution: { a: 3 } }]);
  expect(findings[0].message).toMatch(/given the symmetry breaking.*leaves the optimum alone/);
});

test("only the wrapped part of an item is held to its label", async () => {
  const findingsOf = async (wrapped) =>
    (await judge(`${PAIR} constraint a < b /\\ redundant_constraint(${wrapped});`)).findings;
  expect([await findingsOf("a < 3"), await findingsOf("a < 2")]).toMatchObject([[], [{ kind: "not-implied" }]]);
});

test.each([
  ["b", [{ kind: "symmetry-breaking-loses", constraints: ["break"], solution: { b: 0 } }]],
  ["a + b", []],
])("symmetry breaking is held to the optimum of %s", async (objective, findings) => {
  const certificate = await judge(
    `${PAIR} constraint :: "break" symmetry_breaking_constraint(a < b); solve minimize ${objective};`,
  );
  expect(certificate).toMatchObject({ findings });
  expect(certificate.unverifiedWrappers).toBeUndefined();
});

test("a wrapper beside an item that is not understood is unverified", async () => {
  const certificate = await judge(
    `${PAIR} var 0.0..1.0: f; constraint f >= a; constraint :: "label" redundant_constraint(a < 2);`,
  );
  expect(certificate).toMatchObject({ satisfiable: null, findings: [], unverifiedWrappers: ["label"] });
});

test("a pigeonhole clash says that it counts values", async () => {
  const { certificate } = await proveText(
    'array[1..3] of var 1..2: s; constraint :: "apart" forall(i, j in 1..3 where i < j)(s[i] != s[j]);',
  );
  expect(certificate.findings[0].message).toContain(
    "Counting different values, the variables need at least 3, but apart allows at most 2.",
  );
});
