/**
 * `optimize` against the official compiler. `PROPRED_SEEDS=1000..5000` runs other seeds, and with `PROPRED_EXTERNAL=1`
 * they run on the installed MiniZinc, which is far quicker.
 */
import { join } from "node:path";
import { expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { runSolver } from "../../src/minizinc/run/run.js";
import { solve } from "../../src/solver/solve.js";
import { Dice, range } from "../oracle/terms.js";
import { randomLayout } from "./layouts.js";
import { debian, embedded, folderWith, optimizeFiles } from "./support.js";

const seeds = process.env.PROPRED_SEEDS;
const [first, last] = (seeds ?? "0..11").split("..").map(Number);
const minizinc = debian ?? embedded;
const seen = { removed: 0, guarded: 0, tables: 0, pinned: 0, counted: 0, rejected: 0 };

async function official(files: Record<string, string>, model: string, data: string) {
  return runSolver(minizinc, "gecode", { files, args: [model, "-D", data] }, Deadline.never);
}

it.each(range(first, last))("keeps the solutions of model %i, on its data and on other data", async (seed) => {
  const { files, data } = randomLayout(new Dice(seed));
  const folder = folderWith(files);
  const original = await official(files, "model.mzn", data[0]);
  if (original.error) return void seen.rejected++;
  const { loaded, account, changes } = await optimizeFiles({
    model: join(folder, "model.mzn"),
    definitions: [data[0]],
  });
  const { items } = loaded.model;
  if (!items.some(({ unsupported }) => unsupported)) {
    expect(solve(loaded.model, { all: true }).solutions, files["model.mzn"]).toBe(original.solutions.size);
    seen.counted++;
  }
  seen.removed += account.removed.length;
  seen.guarded += account.removed.filter(({ guarded }) => guarded).length;
  seen.tables += account.strengthened.filter(({ by }) => by === "table").length;
  seen.pinned += items.filter(({ readBy }) => readBy).length;
  if (changes.edits.length === 0) return;

  const both = { ...files, "out.mzn": assemble(loaded, changes, folder) };
  for (const given of data) {
    const before = given === data[0] ? original : await official(files, "model.mzn", given);
    if (before.error) continue;
    const after = await official(both, "out.mzn", given);
    expect(after.error, both["out.mzn"]).toBeUndefined();
    expect(after.solutions, `${given}\n${files["model.mzn"]}\n\n${both["out.mzn"]}`).toEqual(before.solutions);
  }
});

it("has met removals, guards and bounds that are read", () => {
  if (seeds) console.log(seen);
  expect(seen.rejected).toBeLessThan((last - first + 1) / 10);
  for (const kind of ["removed", "guarded", "pinned", "counted"]) expect(seen[kind], kind).toBeGreaterThan(0);
});
