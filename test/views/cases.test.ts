import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { checkFolder } from "../../src/api/check.js";
import { writeModel } from "../../src/api/output.js";
import { tuneWith } from "../../src/api/tune.js";
import { proofFolders } from "../../src/api/tuned-proofs.js";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { writeFolder } from "../../src/proof/format/write.js";
import { renderSections } from "../../src/report/terminal.js";
import { tuningBlocks } from "../../src/report/tuning.js";
import { claimFor } from "../../src/rewrite/claim.js";
import { changesOf } from "../../src/rewrite/tune/change.js";
import { GECODE, simulated } from "../measure/support.js";
import { z3 } from "../prover/support.js";
import { Workspace } from "../support/cli.js";
import { candidatesFor, expectSameOfficially } from "../tune/harness.js";

const workspace = new Workspace();
const fixture = (name) => readFileSync(`test/fixtures/views/${name}.mzn`, "utf8");
const courses = (credits, periods) =>
  `courses = ${credits.length}; periods = ${periods}; min_load = 1; max_load = 9; min_courses = 1; max_courses = 3;
   credits = [${credits}]; before = [| 1,3 | 2,3 |];`;

const SEATS = `include "alldifferent.mzn"; enum Guest; set of int: Seat = 1..card(Guest) + 1;
  array[Guest] of var Seat: seat; constraint alldifferent(seat);
  constraint forall(g in Guest where g < max(Guest))(seat[g] = 2 -> g = min(Guest)); solve satisfy;`;
const LATIN = `include "alldifferent.mzn"; int: n; array[1..n, 1..n] of var 1..n: x;
  constraint forall(r in 1..n)(alldifferent(x[r,..]) /\\ alldifferent([x[c,r] | c in 1..n])); solve satisfy;`;
const BINS = `int: n; array[1..n] of var 1..3: bin;
  constraint forall(b in 1..3)(sum(i in 1..n)(i * (bin[i] = b)) <= n + 1); solve satisfy;`;

const TOUR = `include "circuit.mzn"; enum City; array[City] of var City: next;
  predicate tour(array[City] of var City: after) = circuit(after); constraint tour(next); solve satisfy;`;

test.each([
  ["a permutation", fixture("all-interval"), "n=5;", ["n=1;", "n=6;"], "inverse(u, u_inverse) :: domain"],
  [
    "a search for a place",
    fixture("langford"),
    "n=3;",
    ["n=0;", "n=4;"],
    "tile_inverse[2*d] = tile_inverse[2*d-1]+d+1",
  ],
  ["rows of 0 and 1", fixture("queens"), "n=4;", ["n=5;"], "alldifferent(z_choice)"],
  ["a cost matrix", fixture("assignment"), "n=3;", ["n=4;"], "minimize sum(w in Worker)(cost[w,does_choice[w]])"],
  [
    "disjoint sets",
    fixture("curriculum"),
    courses([2, 3, 1, 4], 2),
    [courses([1, 2, 3, 4, 5], 3)],
    "S_holder[before[r,2]] <= S_holder[before[r,1]]",
  ],
  [
    "spare values",
    SEATS,
    "Guest = {A, B};",
    ["Guest = {A, B, C};"],
    "array[Seat] of var {0} union Guest: seat_inverse",
  ],
  ["rows of a square", LATIN, "n=2;", ["n=3;"], "inverse(x[i,..], x_inverse[i,..])"],
  ["a circuit within a predicate", TOUR, "City = {A, B, C};", ["City = {A, B, C, D};"], "inverse(next, next_inverse)"],
  ["integers that are counted", BINS, "n=3;", ["n=4;"], "bin[i] = j <-> bin_is[j,i]"],
])(
  "%s gets a view that is proved, and has the same solutions on other data",
  async (_, model, data, others, written) => {
    const all = await candidatesFor(model, data, { kinds: ["view"], claims: false });
    expect(all.refused.map(({ what }) => what)).toEqual([]);
    const [view] = all.changes;
    const claim = await claimFor(all.loaded, changesOf(all.loaded, [view]), { z3 });
    expect(claim.answers.solutions).toBe("same");
    expect(all.changes.map((change) => all.textWith(change)).join("\n")).toContain(written);
    // Each search brings its view with it.
    const changes = all.changes.filter(({ kind }) => kind === "search").slice(0, 2);
    await expectSameOfficially({ ...all, changes, together: [] }, others);
  },
);

test("the loads and sizes of disjoint sets are stated on their view as globals", async () => {
  const data = courses([2, 3, 1, 4], 2);
  const { changes, textWith } = await candidatesFor(fixture("curriculum"), data, { kinds: ["view"], claims: false });
  expect(textWith(changes[0])).toContain("bin_packing_load(l, S_holder, credits)");
  expect(textWith(changes[0])).toContain("global_cardinality(S_holder, [j | j in Period], [q[j] | j in Period])");
});

test.each([
  ["queens", "n = 14;"],
  ["langford", "n = 7;"],
  ["curriculum", courses([2, 3, 1, 4, 1, 2, 2, 1, 3, 1], 4)],
])("the view of %s has a proof that check accepts, at a size that no search refutes", async (name, data) => {
  const { changes, justifier } = await candidatesFor(fixture(name), data, { kinds: ["view"], claims: false });
  const view = changes.find(({ what }) => what.includes("left to the channel"));
  expect(await justifier.accepts(view)).toBe(true);
  writeFolder(workspace.path(name), proofFolders(justifier, [view]).folders.get("1-view"));
  expect(await checkFolder(workspace.path(name), { z3 })).toMatchObject({ accepted: true });
});

test("a view whose channel loses a solution is refused, with the reason", async () => {
  const { changes, justifier } = await candidatesFor(SEATS, "Guest = {A, B};", { kinds: ["view"], claims: false });
  const wrong = { ...changes[0], appendix: changes[0].appendix.map((text) => text.replace("{0} union ", "")) };
  expect(await justifier.accepts(wrong)).toBe(false);
  expect(justifier.whyRefused(wrong)).toBe("it changes the solutions");
});

test("the loads of a 0/1 bin packing are proved on its view at a real size", async () => {
  const model = `int: n; array[1..n, 1..8] of var 0..1: x; array[1..8] of var 0..1: used;
    array[1..n] of int: w = [(j * 11) mod 13 + 5 | j in 1..n];
    constraint forall(i in 1..n)(sum(b in 1..8)(x[i, b]) = 1);
    constraint forall(b in 1..8)(sum(i in 1..n)(w[i] * x[i, b]) <= 30 * used[b]);
    solve minimize sum(used);`;
  const { changes, refused, textWith } = await candidatesFor(model, "n = 18;", { kinds: ["view"] });
  expect(refused.map(({ what }) => what)).toEqual([]);
  expect(textWith(changes[0])).toContain("bin_packing_load(load, x_choice, w)");
});

test("an array that has a second view gets no third", async () => {
  const model = readFileSync("examples/langford.mzn", "utf8");
  expect((await candidatesFor(model, "n=3;", { kinds: ["view"] })).changes).toEqual([]);
});

test("--try view gives the combined model's verdicts, and keeps its folder though nothing wins", async () => {
  const loaded = await loadText(fixture("langford"), ["n = 3;"]);
  const setup = { minizinc: simulated(() => ({ end: 4 }), 1, []), solver: GECODE.solver, flags: [] };
  const tuned = await tuneWith(loaded, [], setup, z3, { deadline: Deadline.after(600), try: ["view"] });
  expect(tuned.account).toMatchObject({ changes: [], combined: { proof: "combined", plan: ["once", "apart"] } });
  expect(renderSections(tuningBlocks(tuned.account), { colour: false, width: 200 })).toContain("once is redundant");
  writeModel(loaded, tuned, workspace.path("fast.mzn"));
  expect(await checkFolder(workspace.path("fast-proofs/combined"), { z3 })).toMatchObject({
    accepted: true,
    plan: ["once", "apart"],
  });
});
