import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { Fault } from "../../src/model/errors.js";
import type { IntSet } from "../../src/model/intset.js";
import * as sets from "../../src/model/intset.js";
import type { Model } from "../../src/model/model.js";
import { Random } from "../../src/model/random.js";
import { removalOf } from "../../src/model/removal.js";
import type { Witness } from "../../src/proof/format/format.js";
import { decodeDomain } from "../../src/proof/format/witness.js";
import { quickValidation } from "../../src/prover/validate/quick.js";
import { validate } from "../../src/prover/validate/validate.js";
import { bruteDsb, bruteFixpoint, Generator, modelOf, SCALE, times } from "../solver/support.js";

const read = (name: string): string => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
const SMALL = { budget: 2_000_000 };

async function example(name: string, data: string, without: string): Promise<[Model, ReadonlySet<number>]> {
  const { model } = await loadText(read(`${name}.mzn`) + data);
  return [model, removalOf(model, [without]).instances];
}

/** By brute force: the kept instances leave the domain alone, and a removed one takes the value that is named. */
function expectWitness(model: Model, removed: ReadonlySet<number>, witness: Witness | undefined): void {
  const { domain, pruned } = witness as Witness;
  const box = decodeDomain(model, { domain });
  const kept = model.instances.filter((_, id) => !removed.has(id)).map(({ expr }) => expr);
  expect(bruteFixpoint(kept, box)).toEqual(box);
  expect(sets.has(box[pruned.cell], pruned.value)).toBe(true);
  const results = [...removed].map((id) => bruteDsb(model.instances[id].expr, box));
  expect(results.some((result) => !result || !sets.has(result[pruned.cell], pruned.value))).toBe(true);
}

describe("the paper's removals", () => {
  it.each([
    ["all-interval", "n = 7;", "IX1,IY1,IY2"],
    ["queens", "n = 6;", "QZ1,QZ3,QZ4"],
    ["curriculum", read("curriculum-small.dzn"), "BX1,BX2,BS1,BS4"],
  ])("change no fixpoint and no node of %s", async (name, data, without) => {
    const result = validate(...(await example(name, data, without)), SMALL);
    expect(result).toMatchObject({ agree: true, notes: [], search: { complete: true } });
    expect(Math.min(result.domains.rules, result.domains.random, result.search.nodes)).toBeGreaterThan(0);
  });

  it("are tried on every rule and every fixpoint of a small model", async () => {
    const [model, removed] = await example("all-interval", "n = 4;", "IX1#1,IY1,IY2");
    expect(validate(model, removed, { budget: 20_000_000 })).toMatchObject({
      exhaustive: true,
      instances: { everyRule: removed.size },
    });
  });
});

describe("a removal that loses propagation", () => {
  it.each([
    ["all-interval", "n = 8;", "IY3"],
    ["all-interval-alldifferent", "n = 6;", "IX1"],
    ["queens", "n = 6;", "QZ2"],
    ["queens", "n = 6;", "QX2,QZ3,QZ4"],
  ])("%s, %s less %s, has a witness with few conditions", async (name, data, without) => {
    const [model, removed] = await example(name, data, without);
    const { agree, witness } = validate(model, removed, SMALL);
    expect(agree).toBe(false);
    expectWitness(model, removed, witness);
    expect(witness?.assume.length).toBeLessThanOrEqual(6);
  });

  it("is a fault when it is the prover's own plan", async () => {
    const [model, removed] = await example("queens", "n = 8;", "QZ2");
    expect(() => quickValidation(model, removed, Deadline.never)).toThrow(Fault);
  });
});

it("agrees with a comparison of all domains on random small models", () => {
  const subsets = (domain: IntSet): IntSet[] => {
    const values = sets.values(domain);
    return times(2 ** values.length - 1, (i) => sets.of(values.filter((_, bit) => ((i + 1) >> bit) & 1)));
  };
  const outcomes = new Set<boolean>();
  for (let seed = 0; seed < 60 * SCALE; seed++) {
    const g = new Generator(new Random(seed * 31_337), 3);
    const domains = g.domains.map((domain) => sets.of(sets.values(domain).slice(0, 3)));
    const formulas = times(4, () => g.formula(g.random.below(2)));
    const boxes = domains.reduce<IntSet[][]>(
      (all, domain) => all.flatMap((box) => subsets(domain).map((part) => [...box, part])),
      [[]],
    );
    const same = boxes.every((box) => `${bruteFixpoint(formulas, box)}` === `${bruteFixpoint(formulas.slice(1), box)}`);
    const model = modelOf(domains, formulas);
    const result = validate(model, new Set([0]), { seed, budget: 200_000 });
    expect(result, `seed ${seed}`).toMatchObject(same ? { agree: true, exhaustive: true } : { agree: false });
    if (!same) expectWitness(model, new Set([0]), result.witness);
    outcomes.add(same);
  }
  expect(outcomes.size).toBe(2);
});

it("repeats itself for one seed, and records what it did", async () => {
  const run = async (): Promise<unknown> =>
    quickValidation(...(await example("queens", "n = 8;", "QZ1,QZ3,QZ4")), Deadline.never);
  const first = await run();
  expect(first).toEqual({ seed: 1, domains: expect.any(Number), nodes: expect.any(Number) });
  expect(await run()).toEqual(first);
});

it("says so when the time limit ends it", async () => {
  const [model, removed] = await example("queens", "n = 8;", "QZ1");
  expect(quickValidation(model, removed, Deadline.after(0)).note).toMatch(/time limit/);
});

it("says so when propagation alone shows that there is no solution", async () => {
  const { model } = await loadText(
    "var 1..9: a; var 1..9: b; constraint a < b; constraint b < a; constraint a != 4; solve satisfy;",
  );
  expect(quickValidation(model, new Set([2]), Deadline.never).note).toMatch(/has no solution/);
});
