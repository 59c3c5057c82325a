/** Clashes beside plain deletion with the embedded Chuffed. `PROPRED_SEEDS=0..199` runs other seeds. */
import { expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { runSolver } from "../../src/minizinc/run/run.js";
import { prove } from "../../src/prover/prove.js";
import { solve } from "../../src/solver/solve.js";
import { job } from "../measure/support.js";
import { embedded } from "../optimize/support.js";
import { randomModel, textOf } from "../oracle/generate.js";
import { range } from "../oracle/terms.js";
import { z3 } from "../prover/support.js";

const [first, last] = (process.env.PROPRED_SEEDS ?? "12..12").split("..").map(Number);

async function isSolvable(model, items) {
  const run = await runSolver(embedded, "chuffed", job(textOf({ ...model, items })), Deadline.never, { first: true });
  expect(run.error).toBeUndefined();
  return run.solutions.size > 0;
}

it("deletion finds nothing to take from a clash, which has no solution", async () => {
  let clashes = 0;
  for (const seed of range(first, last)) {
    const model = randomModel(seed);
    // Chuffed refuses a division with a variable that can have either sign.
    if (/\b(mod|div) t\b/.test(textOf(model))) continue;
    const ground = (await loadText(textOf(model))).model;
    if (solve(ground, {}).solutions > 0) continue;
    const { clash } = (await prove(ground, { z3, roles: 60 })).certificate;
    if (!clash) continue;
    const items = model.items.filter(({ name }) => clash.includes(name));
    expect(await isSolvable(model, items), `seed ${seed}`).toBe(false);
    for (const item of items)
      expect(
        await isSolvable(
          model,
          items.filter((other) => other !== item),
        ),
        `seed ${seed}: ${item.name}`,
      ).toBe(true);
    clashes++;
  }
  if (process.env.PROPRED_SEEDS) console.log(`${clashes} clashes`);
  expect(clashes).toBeGreaterThan(0);
}, 600_000);
