import { appendFileSync } from "node:fs";
import * as path from "node:path";
import { expect, it } from "vitest";
import { findProblems } from "../../bench/corpus/problems.js";
import { Results } from "../../bench/corpus/results.js";
import { renderResults } from "../../bench/corpus/tables.js";
import { folderOf } from "./folder.js";

it("the corpus runner takes each problem at its smallest instance", () => {
  const root = folderOf({
    "a/model.mzn": 'include "part.mzn";',
    "a/part.mzn": "constraint true;",
    "a/large/10.dzn": "n=10;",
    "a/8.dzn": "% the smaller\nn = 8;",
    "b/1.mzn": "constraint 1 < 2 /\\ 3 < 4;",
    "b/2.mzn": "constraint 1 < 2;",
  });
  const found = findProblems(root).map(({ name, candidates }) => [
    name,
    candidates.flat().map((file) => path.basename(file)),
  ]);
  expect(found).toEqual([
    ["a/model.mzn", ["8.dzn", "10.dzn"]],
    ["b/2.mzn", []],
  ]);
});

it("it resumes after an interruption, and counts a failed run as undecided", () => {
  const file = `${folderOf({})}/results.jsonl`;
  for (const name of ["good", "bad"]) {
    new Results(file).record(name, "accept", { data: [], seconds: 0 });
    appendFileSync(file, '\n{"problem": "cut sho');
    new Results(file).record(name, "load", { items: 1, instances: 1, cells: 1, unsupported: [], seconds: 0 });
  }
  const results = new Results(file);
  results.record("good", "prove", {
    constraints: [{ name: "c", line: 3, verdict: "redundant", remove: true }],
    seconds: 0,
  });
  results.record("bad", "prove", { failure: "hang", detail: "a|b", seconds: 0 });
  const tables = renderResults(["good", "bad"].map((name) => [name, results.of(name)]));
  expect(tables).toContain("| models with every verdict decided | 1 of 2 (50.0%) |");
  expect(tables).toContain("| bad | prove | hang: a\\|b |");
});
