/** The official compiler stops advice that rests on a misreading. */
import { readFileSync } from "node:fs";
import { afterAll, expect, it, vi } from "vitest";
import { checkFolder } from "../../dist/api/check.js";
import { certifyConfirmed } from "../../dist/api/confirmed.js";
import { planned } from "../../dist/api/optimize.js";
import { certify, folderFiles } from "../../dist/api/prove.js";
import { Deadline, Timeout } from "../../dist/host/deadline.js";
import { Z3 } from "../../dist/host/z3/session.js";
import { loadText } from "../../dist/minizinc/load.js";
import { writeFolder } from "../../dist/proof/format/write.js";
import { ask, Refusal } from "../../dist/prover/confirm/compiler.js";
import { confirm } from "../../dist/prover/confirm/confirm.js";
import { folderOf } from "./folder.js";
import { misread } from "./misread.js";

// The search for symmetries reads the text under each node, which `misread` has changed.
vi.mock("../../dist/prover/symmetry/source/sorts.js", async (load) => ({
  ...(await load()),
  sortsOf: () => undefined,
}));

const z3 = new Z3(1);
afterAll(() => z3.close());

const textOf = (name) => readFileSync(`test/fixtures/wrong-claims/${name}/source/${name}.mzn`, "utf8");

async function confirmed(loaded, options = {}) {
  const warnings = [];
  const certified = await certifyConfirmed(loaded, { z3, warn: (line) => warnings.push(line), ...options });
  return { ...certified, warnings };
}

const advice = ({ plan, findings }) => [...plan, ...findings.map(({ kind }) => kind)];

it.each([
  ["sorted-from-zero", "sort(w)[1]", "sort(w)[2]", "cap"],
  ["linear-from-zero", "int_lin_le([1, 2, 4], v, 2)", "sum(i in 0..2)([1, 2, 4][i] * v[i]) <= 2", "line 2"],
  ["where-fixed", "b[i] = 1", "i > 1", "second"],
  ["sum-where", "a[i - 1]", "a[i - 1] + 0 * b[i]", "total"],
  ["search-term", "x[y]", "x[1]", "inside"],
  ["set-order", "A < B", "A > B", "less", "chuffed"],
  ["float-clash", "f >= 2.0", "true", "line 3"],
])("with the fault of %s put back, there is no advice", async (name, written, meant, item, solver = "ideal") => {
  const text = (name === "set-order" ? 'include "nosets.mzn";' : "") + textOf(name);
  const loaded = await misread(text, written, meant);
  expect(advice((await certify(loaded, { z3, solver })).certificate)).not.toEqual([]);
  const { certificate, warnings } = await confirmed(loaded, { solver });
  expect(advice(certificate)).toEqual([]);
  expect(certificate.satisfiable).toBe(null);
  const result = certificate.constraints.find((one) => one.name === item);
  expect(result).toMatchObject({ verdict: "unknown", reason: expect.stringMatching(/^MiniZinc reads .* otherwise/) });
  expect(warnings).toEqual([expect.stringContaining(`"${item}" is not understood`)]);
});

it("stops optimize too", async () => {
  const loaded = await misread(textOf("sorted-from-zero"), "sort(w)[1]", "sort(w)[2]");
  const { account, changes } = await planned(loaded, { deadline: Deadline.never });
  expect([changes.edits, account.unknown.map(({ name }) => name)]).toEqual([[], ["cap"]]);
});

const LARGE = `include "globals.mzn"; int: n = 40; array[1..n] of var 1..n: x; var 0..500: total = x[1] + x[2];
  constraint :: "apart" forall(i, j in 1..n where i < j)(x[i] != x[j]);
  constraint :: "tour" circuit([x[i] mod 4 + 1 | i in 1..4]);
  constraint :: "rows" table([x[5], x[6]], [| 1, 2 | 3, 4 |]);
  constraint :: "cap" total <= 30;
  solve minimize x[7];`;

it.each([
  ["x[i] != x[j]", "x[i] < x[j]", ["apart"]],
  ["1..n where", "1..n - 1 where", ["apart"]],
  ["3, 4 |", "3, 5 |", ["rows"]],
  ["<= 30", "<= 31", ["cap"]],
  ["<= 30", "<= 29", ["cap"]],
  ["x[1] + x[2]", "x[1] + x[3]", "all"],
  ["var 1..n: x", "var 1..41: x", "all"],
  ["var 1..n: x", "var 2..n: x", "all"],
  ["x[7]", "x[8]", "all"],
  ["x[7]", "x[7]", []],
])("finds the item in which %s is read as %s", async (written, meant, names) => {
  const warnings = [];
  const { model } = await confirm(await misread(LARGE, written, meant), {}, { warn: (line) => warnings.push(line) });
  const unread = model.items.filter(({ unsupported }) => names === "all" || unsupported);
  expect(unread.map(({ name, unsupported }) => unsupported && name)).toEqual(
    names === "all" ? model.items.map(({ name }) => name) : names,
  );
  expect(warnings.length).toBe(Math.min(1, names.length));
});

it("does not blame the reading for a fault of Gecode's propagator", async () => {
  const loaded = await loadText(`include "cumulative.mzn"; array[1..4] of var 0..2: s;
    constraint cumulative(s, [2, 2, 0, 1], [1, 1, 1, 1], 2);`);
  const assignments = [{ "s[1]": 0, "s[2]": 0, "s[3]": 1, "s[4]": 2 }];
  expect(await confirm(loaded, { assignments }, {})).toBe(loaded);
});

it("says so where the compiler refuses the model, and the advice stands", async () => {
  const text = "array[1..2] of var 1..2: x; constraint alldifferent(x); constraint x[1] != x[2];";
  const { certificate, warnings } = await confirmed(await loadText(text));
  expect(certificate.plan.length).toBe(1);
  expect(warnings).toEqual([expect.stringMatching(/"line 1" could not be confirmed with MiniZinc: .*alldifferent/)]);
});

it("gives up on a run that stalls, though it has no deadline", async () => {
  // A session that ends only at its deadline, at once.
  const stalling = {
    run: (_, __, limit) => Promise.reject(limit === Deadline.never ? new Error("it hangs") : new Timeout()),
  };
  const query = { posted: [], reified: [], rows: [[1]], cells: [0] };
  await expect(ask(stalling, await loadText("var 1..2: x;"), query, Deadline.never)).rejects.toBeInstanceOf(Refusal);
});

it("advises nothing that rests on Gecode's order of sets unless that is the solver, in a folder that checks", async () => {
  const text = 'var set of 1..2: A; var set of 1..2: B; constraint :: "less" A < B; constraint :: "some" card(B) > 0;';
  expect((await confirmed(await loadText(text), { solver: "gecode" })).certificate.constraints[1].logic.role).toBe(
    "implied",
  );
  const certified = await confirmed(await loadText(text));
  expect(certified.certificate.constraints.map(({ verdict }) => verdict)).toEqual(["unknown", "unknown"]);
  const folder = `${folderOf({})}/proofs`;
  writeFolder(folder, folderFiles(certified.loaded, certified));
  expect(await checkFolder(folder, { z3 })).toMatchObject({ accepted: true, plan: [] });
});
