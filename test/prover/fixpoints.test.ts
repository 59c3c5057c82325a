import fc from "fast-check";
import { expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import * as build from "../../src/model/build.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import { Fixpoints } from "../../src/prover/others/fixpoints.js";
import { Parts, WHOLE_MODEL } from "../../src/prover/others/parts.js";
import { bruteFixpoint, modelOf, SCALE, times } from "../solver/support.js";

const CELLS = 6;
const DOMAINS = times(CELLS, () => sets.range(0, 2));

/** Mostly clauses, with the odd unit, so that the root prunes a little and sometimes fails. */
function formulaOf(random) {
  const cells = random.shuffled(times(CELLS, build.cell)).slice(0, random.pick([1, 2, 2, 2, 3, 3]));
  const atom = (cell) => build.member(cell, sets.single(random.below(3)));
  return build.or(cells.map((cell) => (random.below(3) ? build.not(atom(cell)) : atom(cell))));
}

it("gives each set of others its own fixpoints and history, whatever was asked before", () => {
  const property = fc.property(fc.nat(), (seed) => {
    const random = new Random(seed);
    const formulas = times(12, () => formulaOf(random));
    const model = modelOf(DOMAINS, formulas);
    // A proof may not rest on this one, so a history must leave it out, and `below` must not.
    const unreliable = random.below(2) ? formulas.findIndex((formula) => formula.op === "or") : -1;
    if (unreliable >= 0) Object.assign(model.instances[unreliable], { floor: "bounds", ceiling: "bounds" });
    const parts = new Parts(model);
    const fixpoints = new Fixpoints(model, parts, () => Deadline.never);
    const lost = [];
    const pools = [WHOLE_MODEL, { has: (part) => !lost.includes(part), lost }];

    let others = parts.others(WHOLE_MODEL);
    for (let step = 0; step < 40; step++) {
      if (random.below(10) === 0) lost.push(random.pick(parts.all));
      if (random.below(3) > 0) {
        const without = times(random.below(3), () => random.pick(parts.all));
        others = parts.others(pools[+(step > 10 && random.below(8) > 0)], without);
      }
      const cells = random.shuffled([...DOMAINS.keys()]).slice(0, random.pick([0, 1, 2, 5]));
      const premise = cells.map((cell) => ({ cell, values: sets.without(DOMAINS[cell], random.below(3)) }));
      const start = DOMAINS.map((domain, cell) => premise.find((given) => given.cell === cell)?.values ?? domain);
      const expected = bruteFixpoint(
        formulas.filter((_, id) => others.supports(id)),
        start,
      );
      if (random.below(2)) {
        const found = fixpoints.below(others, premise, (engine) => times(CELLS, (cell) => engine.domain(cell)));
        if (!others.unreliable) expect(found ?? false).toEqual(expected);
        continue;
      }
      const history = fixpoints.history(others, { premise });
      const reached = times(CELLS, (cell) => history.domainAt(cell, history.length));
      expect(history.failed || reached.some(sets.isEmpty) ? false : reached).toEqual(expected);
      expect(times(history.length, (time) => history.event(time).instance).every(others.supports)).toBe(true);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 150 * SCALE });
});

it("reaches the root once for all the subjects that prune nothing there", () => {
  const cells = times(200, build.cell);
  const is = (cell, value) => build.member(cell, sets.single(value));
  const chain = [is(cells[0], 1), ...times(199, (i) => build.or([is(cells[i], 0), is(cells[i + 1], 1)]))];
  const idle = times(100, (i) => build.or([is(cells[i], 1), is(cells[i + 50], 1), is(cells[i + 100], 1)]));
  const model = modelOf(
    cells.map(() => sets.BOOLEAN),
    [...chain, ...idle],
  );
  const parts = new Parts(model);
  const fixpoints = new Fixpoints(model, parts, () => Deadline.never);
  const workAfter = (subjects) => {
    for (const part of subjects)
      expect(fixpoints.history(parts.others(WHOLE_MODEL, [part]), { premise: [] }).length).toBe(200);
    return fixpoints.work;
  };
  const early = workAfter(parts.all.slice(200, 202));
  expect(workAfter(parts.all.slice(202))).toBe(early);
});
