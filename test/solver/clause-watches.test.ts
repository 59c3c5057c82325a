import fc from "fast-check";
import { expect, it } from "vitest";
import * as build from "../../src/model/build.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import { Engine } from "../../src/solver/engine.js";
import { bruteFixpoint, modelOf, SCALE, times } from "./support.js";

const CELLS = 8;
const DOMAINS = times(CELLS, () => sets.BOOLEAN);
const is = (cell, value) => build.member(build.cell(cell), sets.single(value));

/** A clause, or a bound on a count, which is a clause only at either extreme. */
function formulaOf(random) {
  const cells = random.shuffled([...DOMAINS.keys()]).slice(0, random.pick([2, 3, 3, 3, 4, 6]));
  if (random.below(3) > 0) return build.or(cells.map((cell) => is(cell, random.below(2))));
  const weights = cells.map(() => random.pick([1, -1]));
  const count = build.linear(weights, cells.map(build.cell), weights.filter((weight) => weight < 0).length);
  const slack = random.pick([1, 1, 2]);
  return build.member(count, random.below(2) ? [slack, Infinity] : [-Infinity, cells.length - slack]);
}

it("reaches the fixpoint of clauses and counts at every node of a search", () => {
  const property = fc.property(fc.nat(), (seed) => {
    const random = new Random(seed);
    const formulas = times(2 + random.below(14), () => formulaOf(random));
    const engine = new Engine(modelOf(DOMAINS, formulas));
    const visit = (start, depth) => {
      const expected = bruteFixpoint(formulas, start);
      expect(engine.propagate() && times(CELLS, (cell) => engine.domain(cell))).toEqual(expected);
      for (let branch = 0; expected && depth < 3 && branch < 2; branch++) {
        const open = random.shuffled([...DOMAINS.keys()]).filter((cell) => engine.size(cell) > 1);
        const next = [...expected];
        engine.push();
        for (const cell of open.slice(0, 1 + random.below(3))) {
          next[cell] = sets.single(random.below(2));
          engine.restrict(cell, next[cell]);
        }
        visit(next, depth + 1);
        engine.pop();
      }
    };
    visit(DOMAINS, 0);
  });
  fc.assert(property, { seed: 1, numRuns: 150 * SCALE });
});

it.each([
  ["two literals are open", [0], 0],
  ["a literal is true", [0, 1], 0],
  ["one literal is left", [0, 0], 1],
])("runs a clause only if it can prune: %s", (_, values, runs) => {
  const engine = new Engine(modelOf(DOMAINS, [build.or(times(3, (cell) => is(cell, 1)))]));
  for (const [cell, value] of values.entries()) engine.restrict(cell, sets.single(value));
  expect(engine.propagate()).toBe(true);
  expect(engine.space.runs).toBe(runs);
});
