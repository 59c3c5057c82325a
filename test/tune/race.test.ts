import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkFolder } from "../../src/api/check.js";
import { writeModel } from "../../src/api/output.js";
import { tuneOn as tune } from "../../src/api/tune.js";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { loadText } from "../../src/minizinc/load.js";
import { Deadline } from "../../src/model/deadline.js";
import { answering, GECODE, solution, statistics, status } from "../measure/support.js";
import { z3 } from "../prover/support.js";
import { Workspace } from "../support/cli.js";

/** The race, on a MiniZinc whose times are made up, so that nothing here depends on the clock. */

const workspace = new Workspace({
  "m.mzn": "int: n; int: k;",
  "a.dzn": "n = 1;",
  "b.json": '{"n": 2}',
  "k.dzn": "k = 3;",
});
const KNIGHT = readFileSync("examples/knight.mzn", "utf8");

/** Tunes with a solver that takes `seconds(model)` to its one solution. */
async function tuned(seconds, options = {}, objective = undefined) {
  const loaded = await loadText(objective ? KNIGHT.replace("satisfy", "minimize square[2]") : KNIGHT, ["n = 5;"]);
  const minizinc = answering((model) => [
    statistics({ solveTime: 1 }),
    solution(seconds(model), objective ? { _objective: objective(model) } : {}),
    status(seconds(model), objective ? "OPTIMAL_SOLUTION" : "ALL_SOLUTIONS"),
  ]);
  const result = await tune(loaded, [], { z3, minizinc, ...GECODE, deadline: Deadline.after(30), ...options });
  return { ...result, text: assemble(loaded, result.changes), loaded };
}
const faster = (model) => (model.includes("propred_table") ? 1 : 5);

test("only the winner stays, with its gain and a proof that check accepts", async () => {
  const result = await tuned(faster);
  expect(result.account).toMatchObject({
    changes: [{ kind: "table", constraints: ["jump"], gain: 5 }],
    results: [{ gain: 5, conclusion: "faster" }],
  });
  writeModel(result.loaded, result, workspace.path("fast.mzn"));
  expect(await checkFolder(workspace.path("fast-proofs/1-table"), { z3 })).toMatchObject({ accepted: true, roles: 2 });
  expect(readFileSync(workspace.path("fast.mzn"), "utf8")).toContain(KNIGHT.split("\n")[0]);
});

test("one lucky run wins nothing, and the model is left as it is", async () => {
  let runs = 0;
  const { account, text } = await tuned(() => (++runs === 2 ? 3 : 5));
  expect([account.changes, text]).toEqual([[], KNIGHT]);
});

/** Tunes queens, where a run takes a second, and `saving(turn)` less with anything left out. */
async function queens(saving) {
  const loaded = await loadText(readFileSync("examples/queens.mzn", "utf8"), ["n = 4;"]);
  let turn = 0;
  const minizinc = answering((model) => {
    const seconds = 1 - (model.includes("then true else") ? saving(turn++) : 0);
    return [statistics({ solveTime: 1 }), solution(seconds, {}), status(seconds, "ALL_SOLUTIONS")];
  });
  return (await tune(loaded, [], { z3, minizinc, ...GECODE, deadline: Deadline.after(60) })).account;
}

test("a deletion that gains a little stays if it does so turn after turn", async () => {
  const { changes, results } = await queens(() => 0.07);
  expect(changes.flatMap(({ constraints }) => constraints).sort()).toEqual(["QX1", "QZ1", "QZ3", "QZ4"]);
  expect(changes[0].gain).toBeCloseTo(1 / 0.93);
  expect(results).toMatchObject([{ conclusion: "faster", runs: 9 }]);
  expect(await queens((turn) => (turn % 2 === 0 ? -0.07 : 0.07))).toMatchObject({ changes: [], results: [] });
});

test("deletions and the annotations that they rest on can win together, where each alone loses", async () => {
  const loaded = await loadText(readFileSync("examples/all-interval-alldifferent.mzn", "utf8"), ["n = 4;"]);
  const minizinc = answering((model) => {
    const strong = model.match(/inverse\(\w, \w\)\)? :: domain/g)?.length === 2;
    const short = model.match(/then true else/g)?.length === 2;
    const seconds = strong && short ? 0.5 : strong || short ? 1.8 : 1;
    return [statistics({ solveTime: 1 }), solution(seconds, {}), status(seconds, "ALL_SOLUTIONS")];
  });
  const { account } = await tune(loaded, [], { z3, minizinc, ...GECODE, deadline: Deadline.after(90) });
  expect(account.changes.flatMap(({ constraints }) => constraints).sort()).toEqual(["IY1", "IY2", "uv", "xy"]);
  expect(account.results).toMatchObject([{ gain: 2 }]);
});

test("a candidate with another optimum never wins", async () => {
  expect((await tuned(faster, {}, faster)).account.changes).toEqual([]);
});

test("--keep leaves an item alone", async () => {
  expect((await tuned(faster, { keep: ["jump"] })).account.changes).toEqual([]);
});

test("an interrupted run gives the best so far", async () => {
  const stop = new AbortController();
  const progress = (activity) => activity.startsWith("confirming") && stop.abort();
  const { account } = await tuned(faster, { signal: stop.signal, progress });
  expect(account).toMatchObject({ interrupted: true, changes: [{ kind: "table" }], results: [] });
});

/** The kinds of change that stay, where a model finds its best solution after `first` seconds, and ends after `end`. */
async function kindsWhen(times) {
  const loaded = await loadText(KNIGHT.replace("satisfy", "minimize square[2]"), ["n = 5;"]);
  const minizinc = answering((model, args) => {
    const { first, end } = times[model.includes("propred_table") ? "table" : "original"];
    const limit = Number(args[args.indexOf("--time-limit") + 1]) / 1000;
    const last = end < limit ? status(end, "OPTIMAL_SOLUTION") : { ...statistics({}), time: 1000 * limit };
    return [solution(0.1, { _objective: 9 }), ...(first < limit ? [solution(first, { _objective: 8 })] : []), last];
  });
  const { account } = await tune(loaded, [], { z3, minizinc, ...GECODE, deadline: Deadline.after(600) });
  return account.changes.map(({ kind }) => kind);
}

test.each([
  ["a slow start wins if it ends sooner", { first: 0.2, end: 5 }, { first: 1.5, end: 3 }, ["table"]],
  ["a quick start loses if it ends later", { first: 240, end: 250 }, { first: 0.5, end: 500 }, []],
  ["a quick start wins if nothing ends", { first: 240, end: 5000 }, { first: 0.5, end: 5000 }, ["table"]],
])("%s", async (_, original, table, kinds) => {
  expect(await kindsWhen({ original, table })).toEqual(kinds);
});
