import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Z3 } from "../../src/host/z3/session.js";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import { cellsOf } from "../../src/model/expr.js";
import * as sets from "../../src/model/intset.js";
import { views } from "../../src/rewrite/candidates/views.js";
import { changesOf } from "../../src/rewrite/tune/change.js";
import { originalOf } from "../../src/rewrite/tune/propose.js";
import { models } from "./generate.js";

const z3 = new Z3();
afterAll(() => z3.close());

/** Every solution, by trying each value of each cell, as the values of x and t. One that comes twice is listed twice. */
function solutionsOf({ cells, variables, instances }) {
  const order = [...cells.keys()].reverse();
  const due = cells.map(() => []);
  for (const { expr } of instances) {
    const own = cellsOf(expr);
    if (own.length === 0 && !evaluate(expr, [])) return [];
    if (own.length > 0) due[Math.min(...own)].push(expr);
  }
  const shown = variables.filter(({ name }) => /^(x\[|t$)/.test(name)).flatMap((variable) => variable.cells);
  const [values, found] = [[], []];
  const extend = (depth) => {
    if (depth === order.length) return found.push(String(shown.map((cell) => values[cell])));
    const cell = order[depth];
    for (const value of sets.values(cells[cell].domain)) {
      values[cell] = value;
      if (due[cell].every((expr) => evaluate(expr, values))) extend(depth + 1);
    }
  };
  extend(0);
  return found.sort();
}

const [first, last] = (process.env.PROPRED_SEEDS ?? "0..39").split("..").map(Number);

test("every view keeps the solutions, at the size that it was made for and at two others", { timeout: 0 }, async () => {
  const seen = { models: 0, restated: 0, solvable: 0 };
  for (let seed = first; seed <= last; seed++) {
    const [text] = fc.sample(models, { seed, numRuns: 1, unbiased: true });
    const loaded = await loadText(text, ["n=3"]);
    const changes = new Set((await views(originalOf(loaded, { z3 }))).map(([view]) => view));
    seen.models += +(changes.size > 0);
    seen.restated += +[...changes].some(({ what }) => what.includes("stated"));
    for (const n of changes.size > 0 ? [2, 3, 4] : []) {
      const { model } = await loadText(text, [`n=${n}`]);
      if (model.cells.length > 18) continue;
      const expected = solutionsOf(model);
      seen.solvable += +(expected.length > 0);
      for (const change of changes) {
        const tuned = assemble(loaded, changesOf(loaded, [change]));
        const other = (await loadText(tuned, [`n=${n}`])).model;
        expect(
          other.items.filter(({ unsupported }) => unsupported),
          tuned,
        ).toEqual([]);
        expect(solutionsOf(other), `seed ${seed}, n = ${n}\n${tuned}`).toEqual(expected);
      }
    }
  }
  const count = last - first + 1;
  expect(seen.models).toBeGreaterThan(count / 2);
  expect(seen.restated).toBeGreaterThan(count / 4);
  expect(seen.solvable).toBeGreaterThan(count / 2);
});
