import { expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { runSolver } from "../../src/minizinc/run/run.js";
import { solve } from "../../src/solver/solve.js";
import { embedded } from "../optimize/support.js";
import { randomModel, textOf } from "../oracle/generate.js";
import { Dice, range } from "../oracle/terms.js";
import { job } from "./support.js";

/** The embedded solvers against the native one. `PROPRED_SEEDS=0..199` runs other seeds. */

const [first, last] = (process.env.PROPRED_SEEDS ?? "0..0").split("..").map(Number);

/** An `inverse` with a negative index, an `int_set_channel` from 0, and a failure while Chuffed posts constraints. */
const HARD = [61, 95, 12];

it.each(process.env.PROPRED_SEEDS ? range(first, last) : HARD)(
  "both count the solutions of model %i as the native solver does",
  async (seed) => {
    const dice = new Dice(seed);
    const membership = `constraint t in {${dice.between(-1, 1)}, ${dice.between(2, 3)}} ${dice.pick(["\\/ t = 1", "", "xor t > 1"])};`;
    const text = `${textOf(randomModel(seed))}${membership}`;
    const { solutions } = solve((await loadText(text)).model, { all: true });
    for (const solver of ["gecode", "chuffed"]) {
      const run = await runSolver(embedded, solver, job(text), Deadline.never, { counts: false });
      // Chuffed refuses a division with a variable that can have either sign, and says so.
      if (solver === "chuffed" && /\b(mod|div)\b/.test(text) && run.error?.includes("non-sign-fixed")) continue;
      expect([run.error, run.solutions.size], `${solver}\n${text}`).toEqual([undefined, solutions]);
    }
  },
);
