/** On the real CP-SAT. What it finds is checked, and never how soon. */
import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { compare } from "../../src/api/compare.js";
import { Deadline } from "../../src/host/deadline.js";
import { solversAtHand } from "../../src/host/minizinc/solvers.js";
import { loadText } from "../../src/minizinc/load.js";
import { withSetup } from "../../src/minizinc/run/setup.js";
import { originalOf } from "../../src/rewrite/tune/propose.js";
import { searches } from "../../src/rewrite/tune/search.js";
import { ORIGINAL, Track } from "../../src/rewrite/tune/track.js";
import { CP_SAT, HAS_CP_SAT } from "../support/cp-sat.js";

const options = { minizinc: "minizinc", solver: CP_SAT, deadline: Deadline.never };
const MODEL = `array[1..3] of var 1..3: x;
  constraint :: "apart" forall(i, j in 1..3 where i < j)(x[i] != x[j]); constraint :: "again" x[1] != x[2];`;

describe.runIf(HAS_CP_SAT)("CP-SAT", () => {
  it("is at hand, and takes free search and its own flags", async () => {
    const notes = [];
    const flags = { "free-search": true, cp_model_params: "linearization_level:0", "--node": 5 };
    await withSetup({ ...options, flags, warn: (note) => notes.push(note) }, async (setup) => {
      expect(setup.flags).toEqual(["-f", "--cp_model_params", "linearization_level:0"]);
      const names = (await solversAtHand(setup.minizinc, Deadline.never)).map(({ name }) => name);
      expect(names.sort()).toEqual(["Gecode", "OR Tools"]);
    });
    expect(notes).toEqual([expect.stringContaining("ignored: --node")]);
  });

  it("may find another first solution with another search, which is no contradiction", async () => {
    const loaded = await loadText(`${MODEL} solve :: int_search(x, input_order, indomain_max) satisfy;`);
    const own = searches(originalOf(loaded, {})).find(([{ what }]) => what.startsWith("the solver's own search"));
    await withSetup(options, async (setup) => {
      const track = new Track({ loaded, setup, lanes: 1, task: "first solution", slowdown: 1 }, loaded);
      const attempt = { seconds: Infinity, deadline: Deadline.never };
      const [before, after] = [await track.run(ORIGINAL, attempt), await track.run(own, attempt)];
      expect(after.solutions).not.toEqual(before.solutions);
      expect(track.margin(before, after).figures).toMatchObject({ measure: "time to finish" });
    });
  });

  it("is stopped at the limit with no error, though it has no time limit of its own", async () => {
    const loaded = await loadText(readFileSync("examples/knight.mzn", "utf8"), ["n = 7;"]);
    await withSetup(options, async (setup) => {
      const track = new Track({ loaded, setup, lanes: 1, task: "all solutions", slowdown: 1 }, loaded);
      for (const attempt of [
        { seconds: 0.5, deadline: Deadline.never },
        { seconds: Infinity, deadline: Deadline.after(2) },
      ]) {
        const { complete, error } = await track.run(ORIGINAL, attempt);
        expect([complete, error]).toEqual([false, undefined]);
      }
    });
  });

  it.each([
    ["again", {}, { conclusion: expect.stringMatching(/faster|slower/), optimized: { solutions: 6 } }],
    ["apart", {}, { conclusion: "different", optimized: { solutions: 18 } }],
    ["again", { "-f": true }, { firstSolutionOnly: true, optimized: { status: "complete", solutions: 1 } }],
  ])("compares the model without %s, with %j", async (name, flags, expected) => {
    const loaded = await loadText(MODEL);
    const all = { ...options, flags, without: [name], runs: 1 };
    expect((await compare(loaded.input, async () => loaded, all)).comparison).toMatchObject(expected);
  });
});
