import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { bruteForce } from "../minizinc/brute-force.js";
import { Workspace } from "../support/cli.js";

const workspace = new Workspace();

function resultsFor(model, data) {
  workspace.write("m.mzn", model);
  const { status, stdout } = workspace.run(["prove", "m.mzn", "-D", data, "--format", "sarif"]);
  expect(status).toBe(0);
  return JSON.parse(stdout).runs[0].results;
}

/** As an editor does it: by lines and UTF-16 columns, the last replacement first. */
function fixed(model, fixes) {
  const offset = (line, column) =>
    model
      .split("\n")
      .slice(0, line - 1)
      .join("\n").length +
    (line > 1) +
    column -
    1;
  return fixes
    .flatMap(({ artifactChanges }) => artifactChanges[0].replacements)
    .map(({ deletedRegion: at, insertedContent }) => [
      offset(at.startLine, at.startColumn),
      offset(at.endLine, at.endColumn),
      insertedContent.text,
    ])
    .sort((a, b) => b[0] - a[0])
    .reduce((text, [start, end, inserted]) => text.slice(0, start) + inserted + text.slice(end), model);
}

test("the SARIF fixes, alone or together, keep the solutions of other data", async () => {
  const model = `int: k; array[1..3] of int: gap; array[1..4] of var 1..5: x;
constraint x[1] + gap[1] < x[2];
/* é😀 */ constraint(x[1] + gap[2] < x[2]);
constraint x[3] * x[3] = x[4] + k;
constraint :: "tabled" x[3] < x[4] + 1;
constraint :: "no instance" forall(i in 1..k - 1)(x[i] != 2);
solve satisfy;`;
  const fixes = resultsFor(model, "k = 1; gap = [2, 1, 0];").flatMap(({ fixes = [] }) => fixes);
  expect(fixes).toHaveLength(2);
  const solutions = async (text, data) => bruteForce((await loadText(text, [data])).model);
  for (const chosen of [[fixes[0]], [fixes[1]], fixes])
    for (const data of ["k = 1; gap = [2, 1, 0];", "k = 3; gap = [0, 2, 0];"])
      expect(await solutions(fixed(model, chosen), data)).toEqual(await solutions(model, data));
});

test("a SARIF fix gives the text that optimize writes", () => {
  const model = "int: n;\nvar 1..n: a; var 1..n: b;\nconstraint a < b;\n/* é😀 */ constraint a != b;\n";
  const [{ ruleId, fixes }] = resultsFor(model, "n = 3;");
  workspace.run(["optimize", "m.mzn", "-D", "n = 3;", "-o", "fast.mzn"]);
  expect([ruleId, fixed(model, fixes)]).toEqual(["redundant", readFileSync(workspace.path("fast.mzn"), "utf8")]);
  expect(fixed(model, fixes)).not.toBe(model);
});

test("the fixes for a short roster keep the constraints that a longer one needs", async () => {
  const model = readFileSync("test/fixtures/causes/roster.mzn", "utf8");
  const ward = (days) => `NURSE = {N1, N2, N3, N4, N5}; days = ${days}; demand = [1, 1, 1]; senior = {N1, N2};
    minWork = 2; maxWork = ${days - 1}; maxNights = 3; reqOff = [| 1,3 | 1,4 | 1,5 |];`;
  const results = resultsFor(model, ward(5));
  const deletable = results.filter(({ message }) => message.text.includes("can be deleted"));
  const offered = deletable.map(({ message, fixes = [] }) => [message.text.split(" ")[0], fixes.length]);
  expect(Object.fromEntries(offered)).toEqual({ "night-day": 1, max5: 0, max3nights: 1 });
  const text = fixed(
    model,
    results.flatMap(({ fixes = [] }) => fixes),
  );
  const runs = async (source, days) =>
    (await loadText(source, [ward(days)])).model.items.flatMap(({ name, instances }) =>
      /^max/.test(name) ? instances.length : [],
    );
  expect([await runs(model, 5), await runs(text, 5)]).toEqual([
    [0, 10],
    [0, 0],
  ]);
  expect([await runs(model, 8), await runs(text, 8)]).toEqual([
    [15, 25],
    [15, 25],
  ]);
});
