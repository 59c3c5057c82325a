import { expect, test } from "vitest";
import { renderMarkdown } from "../../src/report/markdown.js";
import { renderTable } from "../../src/report/terminal.js";
import { proveText } from "./support.js";

const TWINS = 'var 1..5: a; var 1..5: b; constraint :: "one" a < b; constraint :: "two" a < b;';
const PIGEONS = (n) => `array[1..${n}] of var 2..${n}: p;`;

test.each([
  ["an index out of range", "array[1..3] of var 1..3: x; constraint forall(i in 1..3)(x[i] <= x[i + 1]);"],
  ["bounds that cross", "array[1..3] of var 3..8: t; constraint forall(i in 1..2)(t[i] + 3 <= t[i + 1]);"],
  ["a clash that takes search", `${PIGEONS(5)} constraint forall(i, j in 1..5 where i < j)(p[i] != p[j]);`],
  ["a clash in a global", `include "alldifferent.mzn"; ${PIGEONS(6)} constraint alldifferent(p);`],
  ["a clash beside an unbounded variable", "var int: u; constraint u != a; constraint b < a;"],
])("a model with %s is said to have no solution, and nothing is to be deleted", async (_, text) => {
  const { certificate, plan, of } = await proveText(`${TWINS} ${text}`);
  expect(certificate).toMatchObject({ satisfiable: false, findings: [{ kind: "unsatisfiable" }] });
  expect(plan).toEqual([]);
  expect(of.two).toMatchObject({ verdict: "redundant", remove: false, keptBecause: "the model has no solution" });
});

test("the reports say so first", async () => {
  const { model, certificate } = await proveText(`${TWINS} constraint b < a;`);
  const whole = { ...certificate, source: { model: "m.mzn", data: [], definitions: [] } };
  expect(renderTable(whole, { colour: false, width: 100 })).toMatch(/^The model has no solution/);
  expect(renderMarkdown(model, whole).split("\n\n")[1]).toContain("The model has no solution");
});

test("a model with a solution has no finding, and a plan", async () => {
  const { certificate } = await proveText(TWINS);
  expect(certificate).toMatchObject({ satisfiable: true, findings: [], plan: ["two"] });
});

test("the window of an unbounded variable shows nothing", async () => {
  const { certificate } = await proveText("var int: u; var int: v; constraint u * u - v * v = 1000000007;");
  expect(certificate.satisfiable).not.toBe(false);
});

test("wrapped items that clash stop the plan, though the plain items have a solution", async () => {
  const { certificate } = await proveText(`${TWINS} constraint symmetry_breaking_constraint(b < a);`);
  expect(certificate).toMatchObject({ satisfiable: true, plan: [] });
});
