/** `tune` from the model to the written file, on a made-up solver and a made-up clock. */
import { cpSync, readdirSync, readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { checkFolders } from "../../src/api/check-all.js";
import { writeModel } from "../../src/api/output.js";
import { tuneWith } from "../../src/api/tune.js";
import { Deadline } from "../../src/host/deadline.js";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { loadText } from "../../src/minizinc/load.js";
import { renderSections } from "../../src/report/terminal.js";
import { tuningBlocks } from "../../src/report/tuning.js";
import { makeChange } from "../../src/rewrite/tune/change.js";
import { select } from "../../src/rewrite/tune/select.js";
import { GECODE, simulated } from "../measure/support.js";
import { misread } from "../minizinc/misread.js";
import { z3 } from "../prover/support.js";
import { Workspace } from "../support/cli.js";

const workspace = new Workspace();
const MODEL = `include "alldifferent.mzn";
int: n; array[1..n] of var 1..n: x;
constraint :: "apart" forall(i, j in 1..n where i < j)(x[i] != x[j]);
constraint :: "again" x[1] != x[2];
constraint :: "weak" abs(x[1] * x[2] - 5) >= 2;
solve :: int_search(x, input_order, indomain_min) minimize x[3];
`;
const CHUFFED = { id: "org.chuffed", name: "Chuffed", version: "0.13", tags: ["cp", "lcg"], stdFlags: ["-a", "-f"] };
const GUROBI = { id: "org.gurobi", name: "Gurobi", version: "<unknown version>", tags: ["mip"] };

async function tuned(behaviour, options = {}, { model = MODEL, solver = GECODE.solver, flags = [] } = {}) {
  const loaded = await loadText(model, ["n = 4;"]);
  const setup = { minizinc: simulated(behaviour, 1, [CHUFFED, GUROBI]), solver, flags };
  const result = await tuneWith(loaded, [], setup, z3, { deadline: Deadline.after(300), ...options });
  const shown = renderSections(tuningBlocks(result.account), { colour: false, width: 400 });
  return { ...result, ...result.account, written: result, shown, text: assemble(loaded, result.changes), loaded };
}
/** A run takes 4 s, or so many if the model or the flags match. */
const quickWith =
  (pattern, end = 1) =>
  ({ model, args }) => ({ end: pattern.test(`${model.replace(/%.*/g, "")} ${args.join(" ")}`) ? end : 4 });
const GLOBAL = /alldifferent\(|all_different\(/;

it("starts again without an item that the compiler reads in another way, and then keeps it", async () => {
  const model = MODEL.replace("x[1] != x[2]", "x[1] != x[2] + 1");
  const tunedFrom = async (loaded) => {
    const warnings = [];
    const setup = { minizinc: simulated(quickWith(/^(?!.*"again" x\[1\])/s)), solver: GECODE.solver, flags: [] };
    const options = { deadline: Deadline.after(300), try: ["deletion"], warn: (line) => warnings.push(line) };
    const { account, changes } = await tuneWith(loaded, [], setup, z3, options);
    return { deleted: account.changes.flatMap(({ constraints }) => constraints), edits: changes.edits, warnings };
  };
  const load = (text) => loadText(text, ["n = 4;"]);
  expect(await tunedFrom(await load(MODEL))).toMatchObject({ deleted: ["again"], warnings: [] });
  expect(await tunedFrom(await misread(model, "x[2] + 1", "x[2]", load))).toEqual({
    deleted: [],
    edits: [],
    warnings: [expect.stringContaining('"again" is not understood: MiniZinc reads it otherwise')],
  });
});

it("only the winner stays, with its gain and a proof that check accepts", async () => {
  const { changes, results, confirmed, shown, loaded, written } = await tuned(quickWith(GLOBAL));
  expect(changes).toMatchObject([{ kind: "global", constraints: ["apart"], gain: expect.closeTo(4) }]);
  expect([results, confirmed]).toMatchObject([[{ gain: expect.closeTo(4), conclusion: "faster" }], false]);
  expect(shown).toContain("unconfirmed on other data");
  writeModel(loaded, written, workspace.path("fast.mzn"));
  expect(readFileSync(workspace.path("fast.mzn"), "utf8")).toMatch(GLOBAL);

  const [proofs, own] = [workspace.path("fast-proofs"), changes[0].proof];
  cpSync(`${proofs}/${own}`, `${proofs}/copy`, { recursive: true });
  const { accepted, folders, obligations } = await checkFolders(proofs, { z3 });
  expect([accepted, Object.keys(folders), obligations]).toEqual([true, [own, "copy"], 2 * folders.copy.obligations]);
  const model = readdirSync(`${proofs}/copy/source`, { recursive: true }).find((file) => file.endsWith(".mzn"));
  workspace.write(`fast-proofs/copy/source/${model}`, "var 1..2: x;");
  const { status, stdout } = workspace.run(["check", "fast-proofs"]);
  expect([status, stdout]).toEqual([
    1,
    expect.stringMatching(/^fast-proofs: rejected\n.*global: accepted.*copy: rejected/s),
  ]);
});

it("--keep leaves an item alone, and --try leaves out the other kinds", async () => {
  const kept = await tuned(quickWith(GLOBAL), { keep: ["apart"], try: ["global"] });
  expect([kept.changes.flatMap(({ constraints }) => constraints), kept.text]).toEqual([
    [],
    expect.stringContaining(MODEL),
  ]);
  expect(await tuned(quickWith(GLOBAL), { try: ["table,search"] })).toMatchObject({
    changes: [],
    text: MODEL,
    yields: true,
  });
  await expect(tuned(quickWith(GLOBAL), { try: ["tables"] })).rejects.toThrow(/no kind "tables" to try, but .*table,/);
});

it("starts again without the items that the official compiler reads in another way", async () => {
  // Only on Gecode does propred know the order of set variables.
  const model = `${MODEL}var set of 1..2: s; var set of 1..2: t; constraint :: "order" s < t;`;
  const [solver, warnings, starts] = [{ ...GECODE.solver, id: "other" }, [], []];
  const progress = (activity) => activity === "running the original" && starts.push(activity);
  const options = { try: ["global"], progress, warn: (warning) => warnings.push(warning) };
  const { changes } = await tuned(quickWith(GLOBAL), options, { model, solver });
  expect([starts.length, changes, warnings]).toMatchObject([
    2,
    [{ kind: "global" }],
    [expect.stringMatching(/"order" is not understood/)],
  ]);
});

it("an interrupted run gives the best so far, which yields to an earlier output", async () => {
  const stop = new AbortController();
  const progress = (activity) => activity.startsWith("confirming") && stop.abort();
  const result = await tuned(quickWith(GLOBAL), { try: ["global"], signal: stop.signal, progress });
  expect(result).toMatchObject({ interrupted: true, changes: [{ kind: "global" }], results: [], yields: true });
});

describe("advice", () => {
  it("names another solver that is at hand, if it beats the written model", async () => {
    const { advice, shown, text } = await tuned(quickWith(/org\.\w+ -f|gurobi/, 0.1), { try: ["solvers"] });
    expect([advice, text]).toMatchObject([[{ options: "--solver org.chuffed -f" }], MODEL]);
    expect(shown).toContain("unchanged, on Chuffed with -f: 40 times faster");
    const beaten = ({ model, args }) => ({ end: GLOBAL.test(model) ? 0.6 : args.includes("-f") ? 0.5 : 4 });
    expect((await tuned(beaten, { try: ["solvers,global"] })).advice).toEqual([]);
  });

  it("names free search, unless the user has it", async () => {
    const solver = { ...GECODE.solver, flags: ["-a", "-f"] };
    const free = quickWith(/gecode -f/);
    expect((await tuned(free, { try: ["solvers"] }, { solver })).advice).toMatchObject([{ options: "-f" }]);
    expect((await tuned(free, { try: ["solvers"] }, { solver, flags: ["-f"] })).advice).toEqual([]);
  });

  it.each([
    ["dom_w_deg", /dom_w_deg/, "CP-SAT refuses"],
    ["lns", /relax_and_reconstruct/, "proves no optimum"],
  ])("gives the gain and the price of %s, which is written only on request", async (kind, pattern, price) => {
    const behaviour = ({ model }) => ({ found: [[0.1, pattern.test(model) ? 2 : 3]] });
    const { advice, text, shown } = await tuned(behaviour, { keep: ["apart", "again", "weak"] });
    expect([advice, text]).toMatchObject([
      [{ options: `--try ${kind}`, gain: null, reached: { before: 3, after: 2 } }],
      MODEL,
    ]);
    expect(shown).toContain(price);
    expect(shown).not.toContain("times");
    expect((await tuned(behaviour, { try: [kind] })).text).toMatch(pattern);
  });
});

it("a solver that cannot list all solutions is timed on the first, however quick", async () => {
  const [model, solver] = [
    MODEL.replace("minimize x[3]", "satisfy"),
    { id: "highs", name: "HiGHS", flags: [], tags: ["mip"] },
  ];
  const quick = () => ({ end: 0.02 });
  expect((await tuned(quick, { try: ["search"] }, { model })).task).toBe("all solutions");
  const refusing = ({ args }) => (args.includes("--all-solutions") ? { error: "not in parallel" } : quick());
  expect((await tuned(refusing, { try: ["search"] }, { model })).task).toBe("first solution");
  expect((await tuned(quick, { try: ["search"] }, { model, solver })).task).toBe("first solution");
  await expect(tuned(quick, { allSolutions: true }, { model, solver })).rejects.toThrow(
    "HiGHS cannot list all solutions",
  );
});

it.each([
  ["optimum", {}, "raced"],
  ["optimum", { keepSolutions: true }, undefined],
  ["first solution", {}, "suggested"],
  ["all solutions", {}, "suggested"],
  ["first solution", { breakSymmetry: true }, "raced"],
  ["first solution", { keepSolutions: true }, undefined],
])("for the %s with %j, a breaking of symmetry is %s", (task, options, where) => {
  const breaking = makeChange({ kind: "symmetry", what: "", justification: { by: "breaking" } });
  const selected = select([[breaking]], options, { task, setup: GECODE });
  expect(Object.keys(selected).filter((key) => selected[key].length > 0)).toEqual(where ? [where] : []);
});
