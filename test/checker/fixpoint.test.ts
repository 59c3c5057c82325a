import fc from "fast-check";
import { expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import * as build from "../../src/model/build.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import { Shapes } from "../../src/model/shape.js";
import { FixpointTest } from "../../src/proof/checker/fixpoint.js";
import { showDoubt } from "../../src/proof/checker/witness.js";
import { HintFinder } from "../../src/prover/hints/finder.js";
import { bruteFixpoint, modelOf, times } from "../solver/support.js";
import { z3 } from "./support.js";

/** The test, with hints found as it asks for them. */
function testFor(model) {
  const test = new FixpointTest(model, Deadline.never);
  const finder = new HintFinder(test.hints, z3);
  const objection = async ({ item }, domains) => {
    const isAbsent = (id) => model.instances[id].item === item;
    for (const { instance, unsupported } of test.doubts(domains, isAbsent)) {
      const { shape, scope } = Shapes.of(model).instance(instance);
      await finder.cover(
        shape,
        scope.map((cell) => domains[cell]),
        unsupported,
      );
    }
    const [doubt] = test.doubts(domains, isAbsent);
    return doubt && showDoubt(model, doubt);
  };
  return { objection };
}

const is = (cell, value) => build.member(build.cell(cell), sets.single(value));

it("judges each of a series of domains as brute force does, whatever passed or failed before", async () => {
  const seen = { passed: 0, failed: 0 };
  const property = fc.asyncProperty(fc.nat(), async (seed) => {
    const random = new Random(seed);
    const declared = times(5, () => sets.range(0, 2));
    const formulas = times(7, () => {
      const atoms = random.shuffled([...declared.keys()]).map((cell) => is(cell, random.below(2)));
      return random.below(4) === 0 ? build.iff(atoms[0], atoms[1]) : build.or(atoms.slice(0, 2 + random.below(2)));
    });
    const test = testFor(modelOf(declared, formulas));
    let domains = declared;
    for (let step = 0; step < 30; step++) {
      const item = random.below(formulas.length);
      const others = formulas.toSpliced(item, 1);
      const changed = domains.with(random.below(5), sets.of(times(1 + random.below(4), () => random.below(3))));
      domains = random.pick([domains, changed, bruteFixpoint(others, changed) || declared]);
      const expected = `${bruteFixpoint(others, domains)?.join?.(";")}` === domains.join(";");
      expect((await test.objection({ item }, domains)) === undefined).toBe(expected);
      seen[expected ? "passed" : "failed"]++;
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 40 });
  expect(Math.min(seen.passed, seen.failed)).toBeGreaterThan(200);
});

it("tells apart the boxes of an instance too wide for a numeric key", async () => {
  const declared = times(60, () => sets.BOOLEAN);
  const test = testFor(modelOf(declared, [build.or(times(60, (cell) => is(cell, 1))), is(0, 1)]));
  const falseFrom = (first) => declared.map((domain, cell) => (cell < first ? domain : sets.single(0)));
  for (const first of [60, 3, 2]) expect(await test.objection({ item: 1 }, falseFrom(first))).toBeUndefined();
  expect(await test.objection({ item: 1 }, falseFrom(1))).toMatch(/concludes v0/);
});

it("does not let a box that passed on bounds pass at domain strength", async () => {
  const declared = times(4, () => sets.range(0, 2));
  const model = modelOf(declared, [0, 2].map((x) => build.eq(build.cell(x), build.cell(x + 1))).concat(is(0, 1)));
  model.instances[0].ceiling = "bounds";
  const ends = sets.of([0, 2]);
  expect(await testFor(model).objection({ item: 2 }, [ends, declared[1], ends, declared[3]])).toMatch(/v3 ≠ 1/);
});
