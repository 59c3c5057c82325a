import { describe, expect, it } from "vitest";
import { Deadline, Timeout } from "../../src/host/deadline.js";
import * as build from "../../src/model/build.js";
import { evaluate } from "../../src/model/evaluate.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import { Learner } from "../../src/solver/learning/learner.js";
import { findValuation } from "../../src/solver/valuation.js";
import { thorough } from "../support/thorough.js";
import { Generator, modelOf, SCALE, solutionsOf, times } from "./support.js";

const options = { budget: 1e9, seed: 1 };
const all = (model) => [...model.instances.keys()];
/** Asks about instances by their numbers, and answers so. */
function learnerOf({ cells, instances }) {
  const learner = new Learner(cells.map(({ domain }) => domain));
  const find = (ids, how) => {
    const learnt = learner.find(
      ids.map((id) => instances[id].expr),
      how,
    );
    return learnt?.core ? { core: learnt.core.map((place) => ids[place]) } : learnt;
  };
  return { find };
}
const [x, y, z] = times(3, build.cell);

function pigeons(holes) {
  const pairs = times(holes + 1, (i) => times(i, (j) => build.ne(build.cell(i), build.cell(j)))).flat();
  return modelOf(
    times(holes + 1, () => [1, holes]),
    pairs,
  );
}

describe("the learning solver", () => {
  it("finds a valuation exactly when brute force does, and otherwise instances that have none", () => {
    const [outcomes, declined] = [new Set(), new Set()];
    for (let seed = 0; seed < 200 * SCALE; seed++) {
      const g = new Generator(new Random(seed * 7919), 5);
      const formulas = times(4, () => g.formula(g.random.below(4)));
      const learner = learnerOf(modelOf(g.domains, formulas));
      let near: number[] | undefined;
      for (const [denied, formula] of formulas.entries()) {
        const instances = [...formulas.keys()].filter((id) => id !== denied && g.random.below(4) > 0);
        const wanted = (ids) => build.and([build.not(formula), ...ids.map((id) => formulas[id])]);
        const learnt = learner.find(instances, { ...options, seed, near, also: build.not(formula) });
        // It declines where a product can pass a thousand million.
        if (!learnt) declined.add(seed);
        if (!learnt) continue;
        const { valuation, core } = learnt;
        outcomes.add(!core);
        if (core) expect(solutionsOf(wanted(core), g.domains), `seed ${seed}`).toEqual([]);
        else {
          expect(evaluate(wanted(instances), valuation), `seed ${seed}`).toBe(1);
          expect(valuation.every((value, cell) => sets.has(g.domains[cell], value))).toBe(true);
          near = valuation;
        }
      }
    }
    expect(outcomes.size).toBe(2);
    expect(declined.size).toBeLessThan(SCALE);
  });

  it("agrees with the search that does not learn, on models that take many conflicts", () => {
    const outcomes = new Set();
    for (let seed = 0; seed < 12 * SCALE; seed++) {
      const random = new Random(seed);
      const bound = () => {
        const cells = random.shuffled(times(12, build.cell)).slice(0, 1 + random.below(3));
        const sum = build.linear(
          cells.map(() => random.pick([1, -1, 2, -3])),
          cells,
        );
        return build.member(
          sum,
          random.pick([
            [-Infinity, random.below(3) - 2],
            [0, 1],
          ]),
        );
      };
      const model = modelOf(
        times(12, () => [-2, 3]),
        times(52, () => build.or(times(3, bound))),
      );
      const { core } = learnerOf(model).find(all(model), options);
      outcomes.add(!core);
      expect(findValuation(model, core ?? all(model), options) === false, `seed ${seed}`).toBe(!!core);
    }
    expect(outcomes.size).toBe(2);
  });

  it.runIf(thorough)("keeps its answer right when it has to drop clauses, and leaves out what played no part", () => {
    const { cells, instances } = pigeons(8);
    const aside = build.lt(build.cell(9), build.cell(10));
    const model = modelOf(
      [...cells.map(({ domain }) => domain), [0, 5], [0, 5]],
      [aside, ...instances.map(({ expr }) => expr)],
    );
    expect(learnerOf(model).find(all(model), options)).toEqual({ core: all(model).slice(1) });
  });

  it("keeps the values of `near` where it can", () => {
    const model = modelOf(
      times(3, () => [0, 99]),
      [build.lt(x, y), build.lt(y, z)],
    );
    expect(learnerOf(model).find([0, 1], { ...options, near: [17, 40, 63] })).toEqual({ valuation: [17, 40, 63] });
  });

  it("multiplies wide factors", () => {
    const model = modelOf(
      [
        [2, 200],
        [-300, -100],
      ],
      [build.eq(build.times(x, y), build.constant(-97 * 211))],
    );
    expect(learnerOf(model).find([0], options)).toEqual({ valuation: [97, -211] });
  });

  it("does not say that there is none where its numbers are too short for a domain", () => {
    const model = modelOf([[0, 1e12]], [build.lt(build.constant(5e9), x)]);
    expect(learnerOf(model).find([0], options)).toBeUndefined();
  });

  it("stops at its budget and at the deadline, and can be used again", () => {
    const model = pigeons(14);
    const learner = learnerOf(model);
    expect(() => Deadline.after(0).enforce(() => learner.find(all(model), options))).toThrow(Timeout);
    expect(learner.find(all(model), { ...options, budget: 1e5 })).toBeUndefined();
    expect(learner.find(all(model).slice(14), options).valuation).toHaveLength(15);
  });
});
