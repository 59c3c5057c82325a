import { readFileSync } from "node:fs";
import { expect, it } from "vitest";
import { checkFolder } from "../../src/api/check.js";
import { proofFolders } from "../../src/api/tuned-proofs.js";
import { loadText } from "../../src/minizinc/load.js";
import { writeFolder } from "../../src/proof/format/write.js";
import { removesSolutions } from "../../src/rewrite/tune/change.js";
import { folderWith } from "../optimize/support.js";
import { z3 } from "../prover/support.js";
import { candidatesFor, expectSameOfficially } from "./harness.js";

const fixture = (name) => readFileSync(`test/fixtures/implied/${name}.mzn`, "utf8");
const satisfying = (model) => model.replace(/^(solve|output)\b.*$/gm, "");
const KINDS = ["global", "addition", "bounds"];

/** The unguarded candidates, which are written over the parameters, and their text without blanks at the ends of lines. */
async function impliedFor(model, data) {
  const candidates = await candidatesFor(model, data, { kinds: KINDS, claims: false });
  const changes = candidates.changes.filter(({ justification }) => justification.argument);
  const text = changes
    .map((change) => candidates.textWith(change))
    .join()
    .replace(/\s*\n\s*/g, " ");
  // Together they are tried in one run, and a wrong one would lose solutions there too.
  const together = candidates.together.filter((change) => changes.includes(change));
  return {
    text,
    expectSameOn: (...datas) =>
      expectSameOfficially({ ...candidates, changes: together.length > 1 ? [] : together, together }, datas),
  };
}

it("adds the two cumulatives of a strip, in the modeller's names and with no guard", async () => {
  const { text } = await impliedFor(fixture("strip"), "");
  expect(text).toContain("constraint redundant_constraint(cumulative(x, w, h, top));");
  expect(text).toContain("constraint redundant_constraint(cumulative(y, h, w, W));");
});

it("asks of other data that no rectangle has a negative size", async () => {
  const model = `include "diffn.mzn"; int: n; array[1..n] of int: w; array[1..n] of int: h;
    array[1..n] of var 0..1: x; array[1..n] of var 1..2: y; constraint diffn(x, y, w, h);`;
  const { text, expectSameOn } = await impliedFor(model, "n = 3; w = [1, 1, 2]; h = [1, 1, 1];");
  expect(text).toContain("(w[i] >= 0)");
  await expectSameOn("n = 3; w = [2, 0, 1]; h = [1, 2, 1];");
});

it("adds a cumulative for each machine of a shop, though the pairs leave out a job's own operations", async () => {
  const model = satisfying(fixture("shop")).replace("10000", "2").replace("var int: makespan", "var 0..3: makespan");
  const shop = (jobs, times) => `MACHINE = {A, B}; nj = ${jobs}; no = 2; p = array3d(JOB, OP, MACHINE, [${times}]);`;
  const { text, expectSameOn } = await impliedFor(model, shop(3, "1, 1, 1, 0, 0, 1, 1, 1, 1, 0, 0, 1"));
  expect(text).toMatch(/forall\(k in MACHINE\)\( if [^;]*min\(p\) >= 0 then cumulative\(/);
  expect(text).toContain(" <= max(p))");
  await expectSameOn(shop(2, "1, 2, 1, 0, 0, 1, 2, 1"));
});

it("adds the total, the counts and the automaton of a roster", async () => {
  const roster = (nurses, days, demand) =>
    `NURSE = {${nurses}}; days = ${days}; demand = [${demand}]; senior = {A, B}; minWork = 1; maxWork = 3; maxNights = 2; reqOff = [| 1, 1 |];`;
  const model = satisfying(fixture("roster")).replace(/.*overtime;/, "");
  const { text, expectSameOn } = await impliedFor(model, roster("A, B, C, D", 5, "1, 1, 0"));
  expect(text).toContain("redundant_constraint(sum(d in DAY, s in WORK)(demand[s]) = sum(load));");
  expect(text).toContain("global_cardinality([x[n,d] | n in NURSE], [s | s in WORK], [demand[s] | s in WORK])");
  expect(text).toContain("regular([x[n, d] | d in DAY]");
  await expectSameOn(roster("A, B, C", 4, "1, 0, 1"));
});

it.each([
  [
    "alldifferent([q[i] + i | i in 1..n])",
    "array[1..n] of var 1..n: q; constraint forall(i in 1..n, j in i + 1..n)(q[i] != q[j] /\\ abs(q[i] - q[j]) != abs(i - j));",
  ],
  [
    "disjunctive([s[i] | i in 1..n where w[i] mod 2 = key]",
    `array[1..n] of var 0..3: s; predicate apart(var int: a, int: x, var int: b, int: y) = a + x <= b \\/ b + y <= a;
     constraint forall(i, j in 1..n where i < j /\\ w[i] mod 2 = w[j] mod 2)(apart(s[i], w[i], s[j], w[j]));`,
  ],
  [
    "bin_packing_load(load, bin, w)",
    `enum Bin = {P, Q, R}; array[1..n] of var Bin: bin;
     array[Bin] of var 0..3: load = [sum(i in 1..n)(w[i] * (bin[i] = b)) | b in Bin];`,
  ],
  [
    "bin_packing_load(load, bin, w)",
    "array[1..n] of var 0..2: bin; constraint forall(b in 0..2)(sum(i in 1..n where bin[i] = b)(w[i]) <= 3);",
  ],
  [
    "[0 | v in 1..n], [2 | v in 1..n])",
    "array[1..n] of var 1..3: x; constraint forall(v in 1..n)(sum(i in 1..n)(x[i] = v) <= 2);",
  ],
  [
    "sum(i in 0..n - 1)(i * s[i]) = sum(j in 0..n - 1)(s[j])",
    "array[0..n - 1] of var 0..n - 1: s; constraint forall(i in 0..n - 1)(s[i] = sum(j in 0..n - 1)(s[j] = i));",
  ],
  [
    "sum(i in 0..n - 1)(s[i]) = card(0..n - 1)",
    "array[0..n - 1] of var 0..n: s; constraint forall(i in 0..n - 1)(s[i] = count(e in s)(e = i));",
  ],
  ["alldifferent(x)", "array[1..n] of var 0..n - 1: x; constraint forall(v in 0..n - 1)(count(x, v) = 1);"],
  [
    "sum(w) = sum(load)",
    `array[1..n, 1..2] of var 0..1: x; array[1..2] of var 0..5: load; constraint forall(i in 1..n)(sum(b in 1..2)(x[i, b]) = 1);
     constraint forall(b in 1..2)(load[b] = sum(i in 1..n)(w[i] * x[i, b]));`,
  ],
])("writes %s", async (expected, body) => {
  const model = `int: n; array[1..n] of int: w; ${body}`;
  const { text, expectSameOn } = await impliedFor(model, "n = 5; w = [1, 1, 1, 2, 2];");
  expect(text.replaceAll("( ", "(").replaceAll(" )", ")")).toContain(expected);
  await expectSameOn("n = 4; w = [1, 0, 2, 1];");
});

it("puts a global in the place of an item that it equals, and keeps the old text as a comment", async () => {
  const model =
    'int: n; array[1..n] of var 1..n: q;\nconstraint :: "rows" forall(i, j in 1..n where i < j)(\n  q[i] != q[j]); solve satisfy;';
  const { changes, textWith } = await candidatesFor(model, "n = 4;", { kinds: ["global"] });
  const text = textWith(changes[1]);
  expect(text).toContain(
    '\n% constraint :: "rows" forall(i, j in 1..n where i < j)(\n%   q[i] != q[j]);\nconstraint :: "rows" alldifferent(q); solve satisfy;',
  );
  expect((await loadText(text, ["n = 9;"])).model.instances).toMatchObject([{ global: "alldifferent" }]);
});

it("bounds what nothing bounds only as far as a solution stays, and stores that solution", async () => {
  const model = "var int: a; var int: b; constraint a > 50; constraint a mod b = 0; solve satisfy;";
  const { changes, justifier, textWith } = await candidatesFor(model, "", { kinds: ["bounds"] });
  const [change] = changes.filter(removesSolutions);
  expect(textWith(change)).toContain("constraint a in -1000..1000 /\\ b in -1000..1000;");
  const folder = folderWith({});
  writeFolder(folder, proofFolders(justifier, [change]).folders.get("1-bounds"));
  expect(await checkFolder(folder, { z3 })).toMatchObject({ accepted: true });
  expect(JSON.parse(readFileSync(`${folder}/certificate.json`, "utf8")).satisfiable).toBe(true);
  const optimizing = await candidatesFor(model.replace("satisfy", "maximize b"), "", { kinds: ["bounds"] });
  expect(optimizing.changes.filter(removesSolutions)).toEqual([]);
});
