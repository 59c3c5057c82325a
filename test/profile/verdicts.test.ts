import { readFileSync } from "node:fs";
import { isDeepStrictEqual } from "node:util";
import { describe, expect, it } from "vitest";
import { certify } from "../../src/api/prove.js";
import { Deadline } from "../../src/host/deadline.js";
import { assemble } from "../../src/minizinc/edit/assemble.js";
import { changesWithout } from "../../src/minizinc/edit/without.js";
import { loadText } from "../../src/minizinc/load.js";
import { profiled } from "../../src/minizinc/profile/profile.js";
import { isLocal } from "../../src/model/model.js";
import { Random } from "../../src/model/random.js";
import { checkCertificate } from "../../src/proof/checker/certificate.js";
import { findHints } from "../../src/prover/hints/search.js";
import { prove } from "../../src/prover/prove.js";
import { randomModel, textOf } from "../oracle/generate.js";
import { range } from "../oracle/terms.js";
import { z3 } from "../prover/support.js";
import { stockGecode } from "../support/stock-gecode.js";
import { cases } from "../support/thorough.js";
import { fixpoints, randomCase, randomSolution } from "./observe.js";
import { chuffed, isOwnFault } from "./real.js";
import { trees } from "./trees.js";
import { faultOf, witnessesIn } from "./witnesses.js";

/** Verdicts for real solvers, against those solvers. `PROPRED_SEEDS=0..999` runs other seeds. */

const seeds = process.env.PROPRED_SEEDS;
const [first, last] = (seeds ?? "0..9").split("..").map(Number);
const gecode = stockGecode();

async function judged(loaded, solver) {
  const { model } = await profiled(loaded, solver);
  const { certificate } = await prove(model, { z3, roles: 0, deadline: Deadline.after(8) });
  return { model, certificate };
}

const decided = { gecode: [], chuffed: [] };
async function random(seed, solver) {
  const loaded = await loadText(textOf(randomModel(seed)));
  const { model, certificate } = await judged(loaded, solver);
  await checkCertificate(
    model,
    { ...certificate, hints: await findHints({ model }, certificate, { z3, deadline: Deadline.never }) },
    z3,
    Deadline.never,
  );
  decided[solver].push(...certificate.constraints.map(({ verdict }) => verdict !== "unknown"));
  return { loaded, plan: certificate.plan, witnesses: witnessesIn(model, certificate) };
}

const example = (name, n, edit = (text) => text) =>
  loadText(edit(readFileSync(`examples/${name}.mzn`, "utf8")), [
    n ? `n = ${n};` : readFileSync(`examples/${name === "curriculum" ? "curriculum-small" : name}.dzn`, "utf8"),
  ]);
const annotated = (text) => text.replace(/inverse\(\w, \w\)/g, "$& :: domain");

describe("the paper's models on Gecode", () => {
  it("all-interval keeps IY1 beside a plain inverse, and says what would let it go", async () => {
    const { certificate } = await certify(await example("all-interval", 6), { z3, solver: "gecode", roles: 20 });
    expect(certificate.plan).not.toContain("IY2");
    expect(certificate.solver).toBe("gecode");
    expect((await judged(await example("all-interval", 6, annotated), "gecode")).certificate.plan).toContain("IY1");
  });

  it("queens loses at least two items", async () => {
    expect((await judged(await example("queens", 6), "gecode")).certificate.plan.length).toBeGreaterThan(1);
  });

  it
    .skipIf(!gecode)
    .each(
      cases(
        [2],
        [["all-interval", 8], ["all-interval", 8, annotated], ["queens", 7], ["curriculum"], ["langford"], ["golfers"]],
      ),
    )("%s has the same search trees without its plan", async (name, n, edit) => {
    const loaded = await example(name, n, edit);
    const { plan } = (await judged(loaded, "gecode")).certificate;
    expect(await trees(gecode, loaded, plan)).toEqual(await trees(gecode, loaded, []));
  });

  it.skipIf(!gecode)("the trees do differ without the ideal plan", async () => {
    const loaded = await example("all-interval", 8);
    expect(await trees(gecode, loaded, ["IX1", "IY1", "IY2"])).not.toEqual(await trees(gecode, loaded, []));
  });
});

it("says which annotation would make an item redundant", async () => {
  const text = `include "inverse.mzn"; array[1..3] of var 1..3: x; array[1..3] of var 1..3: y;
    constraint inverse(x, y);
    constraint :: "copy" x[1] != 2 -> y[2] != 1;`;
  const { certificate } = await certify(await loadText(text), { z3, solver: "gecode", roles: 20 });
  expect(certificate.constraints[1]).toMatchObject({
    verdict: "not-redundant",
    redundantIf: "inverse on line 2 is annotated :: domain",
  });
});

/** Gecode 6.2 refuses an `inverse` with a negative index, and fails an `int_set_channel` whose sets start at 0. */
const isBeyondGecode = (text) =>
  (text.includes("inverse(") && text.includes("array[-")) ||
  (text.includes("int_set_channel(") && /array\[0\.\.\d\] of var set/.test(text));

describe.skipIf(!gecode)("on stock Gecode", () => {
  it.concurrent.each(range(first, last).filter((seed) => !isBeyondGecode(textOf(randomModel(seed)))))(
    "random model %i keeps its search trees, and its witnesses show",
    async (seed) => {
      const { loaded, plan, witnesses } = await random(seed, "gecode");
      if (plan.length > 0)
        expect(await trees(gecode, loaded, plan), `${plan}`).toEqual(await trees(gecode, loaded, []));
      for (const witness of witnesses) expect(await faultOf(gecode, loaded, witness)).toBeUndefined();
    },
  );
});

describe("on Chuffed", () => {
  const BATCH = 20;
  const body = (loaded, without) =>
    assemble(loaded, changesWithout(loaded, without).changes).replace(/include "\S+";|solve satisfy;/g, "");

  /** Chuffed itself fails on a few models, which show nothing. */
  const excusing = (seed) => (error) => {
    if (!seeds || !isOwnFault(error)) throw error;
    console.log(`Chuffed fails on model ${seed}: ${error.message}`);
  };

  /** All run as one model. Halving finds those on which Chuffed fails. */
  async function wrongAmong(pairs) {
    try {
      const seen = await fixpoints(
        chuffed,
        pairs.flatMap(({ cases }) => cases),
      );
      const wrong = pairs.filter(({ differs }, i) => isDeepStrictEqual(seen[2 * i], seen[2 * i + 1]) === differs);
      return wrong.map(({ seed, differs }) => `${seed} ${differs ? "witness" : "plan"}`);
    } catch (error) {
      if (!isOwnFault(error)) throw error;
      const half = Math.floor(pairs.length / 2);
      if (half > 0) return [...(await wrongAmong(pairs.slice(0, half))), ...(await wrongAmong(pairs.slice(half)))];
      excusing(pairs[0].seed)(error);
      return [];
    }
  }

  it.each(range(0, Math.floor((last - first) / BATCH)))(
    "batch %i of random models keeps its fixpoints, and its witnesses show",
    async (batch) => {
      const [pairs, faults] = [[], []];
      for (const seed of range(first + BATCH * batch, Math.min(last, first + BATCH * (batch + 1) - 1))) {
        const [{ loaded, plan, witnesses }, dice] = [await random(seed, "chuffed"), new Random(seed)];
        const { model } = loaded;
        const pair = (given, without, differs) =>
          pairs.push({ seed, differs, cases: [given, { ...given, text: body(loaded, without) }] });
        for (const _ of plan.length > 0 ? [1, 2] : []) {
          const given = randomCase(body(loaded, []), model, dice);
          if (given) pair(given, plan, false);
        }
        // Only a domain that holds a solution can share a run.
        for (const witness of witnesses) {
          const { name, domains } = witness;
          const within = {
            ...model,
            cells: model.cells.map((cell, i) => (isLocal(model, i) ? cell : { ...cell, domain: domains[i] })),
          };
          const solution = randomSolution(within, dice);
          if (solution)
            pair({ text: body(loaded, []), model, domains: domains.slice(0, solution.length), solution }, [name], true);
          else
            faults.push(
              await faultOf(undefined, loaded, witness).then((fault) => fault && `${seed}: ${fault}`, excusing(seed)),
            );
        }
      }
      expect([...faults.filter(Boolean), ...(await wrongAmong(pairs))]).toEqual([]);
    },
  );
});

it("decides most items", () => {
  for (const [solver, items] of Object.entries(decided).filter(([, { length }]) => length > 0)) {
    const share = items.filter(Boolean).length / items.length;
    if (seeds) console.log(solver, items.length, share);
    expect(share, solver).toBeGreaterThan(seeds ? 0.85 : 0.7);
  }
});
