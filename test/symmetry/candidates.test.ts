import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkFolder } from "../../src/api/check.js";
import { diffFiles } from "../../src/api/diff.js";
import { Deadline } from "../../src/host/deadline.js";
import { runSolver } from "../../src/minizinc/run/run.js";
import { writeFolder } from "../../src/proof/format/write.js";
import { embedded } from "../optimize/support.js";
import { z3 } from "../prover/support.js";
import { Workspace } from "../support/cli.js";
import { candidatesFor, expectSameOfficially } from "../tune/harness.js";

const workspace = new Workspace();
const fixture = (name) => readFileSync(`test/fixtures/symmetry/${name}.mzn`, "utf8");
const breakingsOf = (model, data) => candidatesFor(model, data, { kinds: ["symmetry", "dominance"] });
const itemsOf = ({ appendix }) => appendix.at(-1);
/** The official compiler is slow, so it gets the first candidate alone. */
const first = (candidates) => ({ ...candidates, changes: candidates.changes.slice(0, 1), together: [] });

const VANS = "n = 4; nb = 3; size = [5, 4, 4, 2]; capacity = [7, 7, 7];";
const KNAPSACK = "n = 4; w = [2, 3, 1, 2]; vol = [1, 2, 3, 1]; p = [5, 4, 1, 5]; W = 4; V = 4;";

test.each([
  [
    "vans",
    VANS,
    /capacity\[a\] = capacity\[b\][\s\S]*value_precede\(a, later\[1\], van\)/,
    "n = 3; nb = 4; size = [6, 3, 3]; capacity = [3, 6, 3, 12];",
  ],
  [
    "colouring",
    "n = 4; m = 2; k = 4; edge = [|1, 2|2, 3|];",
    /value_precede_chain\(\[a \| a in 1..k\], c\)/,
    "n = 3; m = 3; k = 5; edge = [|1, 2|2, 3|1, 3|];",
  ],
  [
    "design",
    "v = 4; k = 2; lambda = 1;",
    /lex_lesseq\(\[m\[a, j\][\s\S]*lex_lesseq\(\[m\[i, a\]/,
    "v = 3; k = 2; lambda = 2;",
  ],
  [
    "seating",
    "n = 4; wish = [|1, 2|2, 4|];",
    /2 \* seat\[1\] <= min\(1..n\) \+ max\(1..n\)/,
    "n = 3; wish = [|1, 3|2, 3|];",
  ],
  [
    "knapsack",
    KNAPSACK,
    /w\[a\] <= w\[b\] \/\\ vol\[a\] <= vol\[b\][\s\S]*x\[a\] >= x\[b\]/,
    "n = 3; w = [3, 3, 1]; vol = [4, 1, 1]; p = [9, 8, 2]; W = 4; V = 3;",
  ],
])("the breaking of %s has no guard, and keeps the optimum on other data", async (name, data, text, other) => {
  const candidates = await breakingsOf(fixture(name), data);
  expect([candidates.refused, candidates.changes[0].guard]).toEqual([[], []]);
  expect(itemsOf(candidates.changes[0])).toMatch(text);
  await expectSameOfficially(first(candidates), [other]);
});

const LINKED = `int: n; array[1..n] of var 0..2: x; array[1..n] of var 0..2: y; constraint forall(i in 1..n)(x[i] + y[i] = 2);
  constraint sum(x) = 2; solve maximize sum(i in 1..n)(y[i] * y[i]);`;
const PRICED = fixture("knapsack").replace(/(var [^;]*: (\w+)) = (sum[^;]*);/, "$1; constraint $2 = $3;");

test.each([
  ["a part of the array that is ordered", fixture("vans"), VANS, `${VANS} van = [3, _, _, _];`],
  ["another array that the symmetry moves", LINKED, "n = 3;", "n = 3; y = [0, _, _];"],
  [
    "an array that is reflected",
    `int: n; array[1..n] of var 0..3: x; constraint forall(i in 2..n)(x[i - 1] * x[i] = 2);`,
    "n = 4;",
    "n = 4; x = [2, _, _, _];",
  ],
  ["an item that is dominated", fixture("knapsack"), KNAPSACK, `${KNAPSACK} x = [0, _, 1, 0];`],
  ["the total that dominance would raise", PRICED, KNAPSACK, `${KNAPSACK} profit = 4;`],
])("the breaking is left out if the data assign %s", async (_, model, data, other) => {
  const candidates = first(await breakingsOf(model, data));
  expect(candidates.changes).toHaveLength(1);
  await expectSameOfficially(candidates, [other]);
});

test("the official compiler keeps the breaking, though its first item fixes variables", async () => {
  const text =
    "int: n; array[1..n, 1..n] of var 1..n: x; constraint forall(i in 1..n)(alldifferent(x[i, ..]) /\\ alldifferent(x[.., i]));";
  const { changes, textWith } = await breakingsOf(`include "alldifferent.mzn"; ${text}`, "n = 3;");
  const job = { files: { "model.mzn": textWith(changes[0]), "data.dzn": "n = 4;" }, args: ["model.mzn", "data.dzn"] };
  const { solutions } = await runSolver(embedded, "gecode", job, Deadline.never, { counts: false, variables: ["x"] });
  // Of the 576 Latin squares of order 4, four have their first row and column in order.
  expect([...solutions]).toHaveLength(4);
});

test("the festival's rows are each put in order, and check accepts the proof", async () => {
  const { changes, justifier } = await breakingsOf(fixture("festival").replace(/constraint :: "order".*/, ""), "");
  expect(itemsOf(changes[0])).toMatch(/lex_lesseq[\s\S]*forall\(i in 1..S\)\(act\[i, a\] <= act\[i, a \+ 1\]\)/);
  const folder = workspace.path("proof");
  writeFolder(folder, diffFiles(justifier.proofOf(changes[0]).broken));
  expect(await checkFolder(folder, { z3 })).toMatchObject({ accepted: true });
});

test("nurses are ordered only where nothing tells them apart, in the order of the search", async () => {
  const candidates = await breakingsOf(fixture("roster"), readFileSync("test/fixtures/symmetry/week.dzn", "utf8"));
  expect(itemsOf(candidates.changes[0])).toMatch(
    /reqOff\[k1, 1\][\s\S]*\(a in senior\) = \(b in senior\)[\s\S]*lex_lesseq\(\[x\[a, j\]/,
  );
  const other = `NURSE = {A, B, C, D}; days = 2; demand = [1, 1, 0]; senior = {B, D}; minWork = 1; maxWork = 2; maxNights = 1; reqOff = [|1, 1|];`;
  await expectSameOfficially(first(candidates), [other]);
});

test("the order follows the search's dimensions and direction", async () => {
  const { changes } = await breakingsOf(
    `int: n; array[1..n, 1..2] of var 1..3: x; constraint forall(i in 2..n)(x[i - 1, 1] != x[i, 2]);
    solve :: int_search([x[i, j] | j in 1..2, i in 1..n], input_order, indomain_max) satisfy;`,
    "n = 2;",
  );
  expect(itemsOf(changes[0])).toContain(
    "value_precede_chain(reverse([a | a in 1..3]), [x[i, j] | j in 1..2, i in 1..n])",
  );
});

test("what is added goes the way of the model's own breaking", async () => {
  const own = "constraint forall(i in 1..v - 1)(lex_greatereq(m[i, ..], m[i + 1, ..]));";
  const candidates = await breakingsOf(
    `include "globals.mzn"; ${fixture("design")} ${own}`,
    "v = 4; k = 2; lambda = 1;",
  );
  expect(candidates.changes.map(itemsOf)).toEqual([
    expect.stringMatching(/lex_lesseq\(\[m\[i, a \+ 1\] \| i in rows\], \[m\[i, a\]/),
  ]);
  await expectSameOfficially(candidates, ["v = 3; k = 2; lambda = 2;"]);
});

test("rows are not sorted one by one beside a strict order of the rows", async () => {
  const { changes } = await breakingsOf(
    `include "globals.mzn"; array[1..2, 1..3] of var 0..1: m; constraint forall(i in 1..2)(sum(m[i, ..]) = 1);
    constraint forall(i in 1..1)(lex_less(m[i, ..], m[i + 1, ..]));`,
    "",
  );
  expect(changes.filter((change) => /<= m\[i, a \+ 1\]/.test(itemsOf(change)))).toEqual([]);
});

test("an unbounded knapsack takes none of a worse item while a better one is left", async () => {
  const candidates = await breakingsOf(
    fixture("knapsack").replace("var 0..1", "var 0..2").replace("0..sum(p)", "int"),
    KNAPSACK,
  );
  expect(itemsOf(candidates.changes[0])).toContain("x[b] = (0) \\/ x[a] = (2)");
});

test("a reflection is broken by a single comparison, for this data alone", async () => {
  const candidates = await breakingsOf(
    `int: n; array[1..n] of var 0..3: x; constraint forall(i in 2..n)(x[i - 1] * x[i] = 2);`,
    "n = 4;",
  );
  expect(candidates.changes).toMatchObject([{ guard: ["n"] }]);
  expect(itemsOf(candidates.changes[0])).toContain("x[1] <= x[4]");
});
