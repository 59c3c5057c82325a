import { afterAll, expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { openMiniZinc } from "../../src/host/minizinc/minizinc.js";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { loadText } from "../../src/minizinc/load.js";
import { runSolver } from "../../src/minizinc/run/run.js";
import { changesOf, combined } from "../../src/rewrite/tune/change.js";
import { originalOf } from "../../src/rewrite/tune/propose.js";
import { searches, strategiesOf } from "../../src/rewrite/tune/search.js";
import { job } from "../measure/support.js";
import { CP_SAT, HAS_CP_SAT } from "../support/cp-sat.js";

const minizinc = await openMiniZinc(undefined, Deadline.never);
afterAll(() => minizinc.close());

const BODY = "array[1..3] of var 0..3: x; var bool: b; constraint x[1] < x[2] \\/ b; constraint sum(x) = 4;\n";

async function variants(solve, keepsSearch = false) {
  const loaded = await loadText(BODY + solve);
  const changes = searches(originalOf(loaded, { keepsSearch })).flat();
  return { changes, texts: changes.map((change) => assemble(loaded, changesOf(loaded, [change]))) };
}

const NAMED = `ann: mine = seq_search([phase, bool_search([b], input_order, indomain_max)]);
  any: phase = int_search([x[4 - i] | i in 1..2] ++ [x[1]], smallest, /* why not */ indomain_min);
  solve :: mine satisfy;`;
const OVER_LINES = `solve :: seq_search([ % first things first
    int_search(x, input_order, indomain_min), bool_search([b], input_order, indomain_max)
  ]) maximize x[1];`;
const solveItemOf = (text) => text.slice(text.indexOf("% propred")).trim();

it("keeps the solutions that MiniZinc lists, through named annotations", async () => {
  const { texts } = await variants(NAMED);
  expect(
    texts.map((text) => text.match(/dom_w_deg,|solve satisfy|indomain_split\)|first_fail,|restart_luby/g)),
  ).toEqual([
    ["indomain_split)"],
    ["first_fail,", "first_fail,"],
    ["restart_luby"],
    ["solve satisfy"],
    ["dom_w_deg,", "dom_w_deg,"],
    ["dom_w_deg,", "dom_w_deg,", "restart_luby"],
    ["first_fail,", "first_fail,", "indomain_split)"],
  ]);
  const solutionsOf = async (text) => (await runSolver(minizinc, "gecode", job(text), Deadline.never)).solutions;
  const expected = await solutionsOf(BODY + NAMED);
  expect(expected.size).toBe(17);
  for (const text of texts) {
    expect(text).toContain("/* why not */");
    expect(await solutionsOf(text), text).toEqual(expected);
  }
});

it("writes the solve item as one would by hand, with the old text in the comment", async () => {
  const written = (await variants(OVER_LINES)).texts.map(solveItemOf);
  expect(written[4]).toBe(`% propred: the solver's own search in place of the search annotation
%   :: seq_search([ % first things first
%       int_search(x, input_order, indomain_min), bool_search([b], input_order, indomain_max)
%     ])
solve maximize x[1];`);
  expect(written[2]).toMatch(/^% propred: first_fail in place of input_order, .*\nsolve :: seq_search/);
  expect(written.find((text) => text.includes("relax"))).toContain(
    "]) :: relax_and_reconstruct(array1d(x), 80) :: restart_luby(250) maximize x[1];",
  );
  expect(written.find((text) => /own search.*restarts/.test(text))).toMatch(/\nsolve :: restart_luby\(250\) maximize/);
});

it.each([
  [OVER_LINES, "int_search(x, input_order, indomain_min)"],
  [
    "solve :: int_search([x[3]] ++ [x[2]] ++ x, smallest, indomain) maximize x[1];",
    "int_search([x[3]], smallest, indomain)",
  ],
  ["solve :: int_search(x, smallest, indomain) maximize x[1];", undefined],
])("first tries the first part of %s alone", async (solve, kept) => {
  const { changes, texts } = await variants(solve);
  const isShorter = /first part/.test(changes[0].what);
  expect(isShorter ? /\nsolve :: (.*) maximize/.exec(texts[0])[1] : undefined).toBe(kept);
  expect((await runSolver(minizinc, "gecode", job(texts[0]), Deadline.never)).objective).toBe(3);
});

it.runIf(HAS_CP_SAT)("writes nothing that CP-SAT refuses, but the dom_w_deg that must be asked for", async () => {
  const installed = await openMiniZinc("minizinc");
  const { changes, texts } = await variants(OVER_LINES);
  for (const [i, text] of texts.entries()) {
    const { objective } = await runSolver(installed, CP_SAT, job(text), Deadline.never, { flags: ["-f"] });
    expect(objective, text).toBe(strategiesOf(changes[i]).includes("dom_w_deg") ? undefined : 3);
  }
});

it("turns the values round only for an objective, and takes one order at a time", async () => {
  const { changes, texts } = await variants("solve :: int_search(x, first_fail, indomain_min) maximize x[1];");
  expect(texts.join()).toContain("int_search(x, first_fail, indomain_max)");
  expect(combined([changes[0]], [changes[1]])).toEqual([changes[1]]);
});

it.each(["[6 div x[1]]", "[x[x[1]]]", "[x[1 + b]]", "[let { var 0..1: y } in y]"])(
  "does not switch off %s, which constrains on some data",
  async (terms) => {
    const { texts } = await variants(`solve :: int_search(${terms}, input_order, indomain_min) maximize x[2];`);
    const keepsOnce = (text) => text.includes(`\nsolve :: int_search(${terms}`) && text.split(terms).length === 2;
    expect(texts.filter((text) => !keepsOnce(text))).toEqual([]);
  },
);

it("leaves alone a search that is to be kept, and one with restarts", async () => {
  const phase = "solve :: int_search(x, input_order, indomain_min)";
  for (const [solve, keep] of [[`${phase} satisfy;`, true], [`${phase} :: restart_luby(9) satisfy;`]])
    expect((await variants(solve, keep)).changes).toEqual([]);
});
