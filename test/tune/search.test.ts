import { afterAll, expect, it } from "vitest";
import { openMiniZinc } from "../../src/host/minizinc/minizinc.js";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { loadText } from "../../src/minizinc/load.js";
import { runSolver } from "../../src/minizinc/run/run.js";
import { Deadline } from "../../src/model/deadline.js";
import { changesOf, combined } from "../../src/rewrite/tune/change.js";
import { originalOf } from "../../src/rewrite/tune/propose.js";
import { searches } from "../../src/rewrite/tune/search.js";
import { job } from "../measure/support.js";

const minizinc = await openMiniZinc(undefined, Deadline.never);
afterAll(() => minizinc.close());

const BODY = "array[1..3] of var 0..3: x; var bool: b; constraint x[1] < x[2] \\/ b; constraint sum(x) = 4;\n";

async function variants(solve, keepsSearch = false) {
  const loaded = await loadText(BODY + solve);
  const changes = searches(originalOf(loaded, { keepsSearch })).flat();
  return { changes, texts: changes.map((change) => assemble(loaded, changesOf(loaded, [change]))) };
}

it("keeps the solutions that MiniZinc lists, through named annotations", async () => {
  const solve = `ann: mine = seq_search([phase, bool_search([b], input_order, indomain_max)]);
    any: phase = int_search([x[4 - i] | i in 1..2] ++ [x[1]], smallest, /* why not */ indomain_min);
    solve :: mine satisfy;`;
  const { texts } = await variants(solve);
  expect(texts.map((text) => text.match(/dom_w_deg,|if true|indomain_split|first_fail,/g))).toEqual([
    ["dom_w_deg,", "dom_w_deg,"],
    ["if true"],
    ["indomain_split"],
    ["first_fail,", "first_fail,"],
  ]);
  const solutionsOf = async (text) => (await runSolver(minizinc, "gecode", job(text), Deadline.after(60))).solutions;
  const expected = await solutionsOf(BODY + solve);
  expect(expected.size).toBe(17);
  for (const text of texts) {
    expect(text).toContain("/* why not */");
    expect(await solutionsOf(text), text).toEqual(expected);
  }
});

it("turns the values round only for an objective, and takes one order at a time", async () => {
  const { changes, texts } = await variants("solve :: int_search(x, first_fail, indomain_min) maximize x[1];");
  expect(texts.at(-1)).toContain("int_search(x, first_fail, indomain_max)");
  expect(combined([changes[0]], [changes[1]])).toEqual([changes[1]]);
});

it.each(["[6 div x[1]]", "[x[x[1]]]", "[x[1 + b]]", "[let { var 0..1: y } in y]"])(
  "does not switch off %s, which constrains on some data",
  async (terms) => {
    const { texts } = await variants(`solve :: int_search(${terms}, input_order, indomain_min) satisfy;`);
    expect(texts.map((text) => text.includes("if true"))).toEqual([false, false, false]);
  },
);

it("leaves alone a search that is to be kept, one with restarts, and a model without one", async () => {
  const phase = "solve :: int_search(x, input_order, indomain_min)";
  for (const [solve, keep] of [
    [`${phase} satisfy;`, true],
    [`${phase} :: restart_luby(9) satisfy;`],
    ["solve satisfy;"],
  ])
    expect((await variants(solve, keep)).changes).toEqual([]);
});
