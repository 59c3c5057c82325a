import { describe, expect, it } from "vitest";
import { Deadline, Timeout } from "../../src/host/deadline.js";
import * as build from "../../src/model/build.js";
import { evaluate } from "../../src/model/evaluate.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import { findValuation } from "../../src/solver/valuation.js";
import { Generator, modelOf, SCALE, solutionsOf, times } from "./support.js";

const options = { budget: 1e8, seed: 1 };
const [x, y, z] = times(3, build.cell);

/** More pigeons than holes, as disequations: no solution, and a long search to see that. */
function pigeons(holes: number): ReturnType<typeof modelOf> {
  const pairs = times(holes + 1, (i) => times(i, (j) => build.ne(build.cell(i), build.cell(j)))).flat();
  return modelOf(
    times(holes + 1, () => [1, holes]),
    pairs,
  );
}

describe("findValuation", () => {
  it("does not begin a huge formula that it has no time for, and answers the next call", () => {
    const atoms = times(3000, (i) => build.ne(build.cell(i), build.cell(i + 1)));
    const huge = build.and(times(1500, (i) => build.or(atoms.slice(i, i + 1500))));
    const model = modelOf(
      times(3001, () => [1, 2]),
      [huge, atoms[0]],
    );
    expect(() => Deadline.after(10).enforce(() => findValuation(model, [0], options))).toThrow(Timeout);
    expect(evaluate(atoms[0], findValuation(model, [1], options))).toBeTruthy();
  });

  it("finds a valuation exactly when brute force does, call after call on one model", () => {
    const outcomes = new Set<boolean>();
    for (let seed = 0; seed < 200 * SCALE; seed++) {
      const g = new Generator(new Random(seed * 104_729), 5);
      const formulas = times(4, () => g.formula(g.random.below(4)));
      const model = modelOf(g.domains, formulas);
      let near: number[] | undefined;
      for (const [negated, formula] of formulas.entries()) {
        const instances = [...formulas.keys()].filter((id) => id !== negated && g.random.below(4) > 0);
        const wanted = build.and([build.not(formula), ...instances.map((id) => formulas[id])]);
        const found = findValuation(model, instances, { ...options, seed, near, also: build.not(formula) });
        expect(found !== false, `seed ${seed}`).toBe(solutionsOf(wanted, g.domains).length > 0);
        outcomes.add(found === false);
        if (found === false) continue;
        expect(found && evaluate(wanted, found) && found.every((value, cell) => sets.has(g.domains[cell], value))).toBe(
          true,
        );
        near = found;
      }
    }
    expect(outcomes.size).toBe(2);
  });

  it("keeps the values of `near` where it can", () => {
    const model = modelOf(
      times(3, () => [0, 99]),
      [build.lt(x, y), build.lt(y, z)],
    );
    expect(findValuation(model, [0, 1], { ...options, near: [17, 40, 63] })).toEqual([17, 40, 63]);
  });

  it("searches domains of a thousand million values by halving them", () => {
    const formulas = [
      build.eq(build.times(x, y), build.constant(999_983 * 1009)),
      build.lt(build.constant(1), x),
      build.lt(x, y),
    ];
    expect(
      findValuation(
        modelOf(
          [
            [0, 1e6],
            [0, 1e9],
          ],
          formulas,
        ),
        [0, 1, 2],
        options,
      ),
    ).toEqual([1009, 999_983]);
  });

  it("says false only after a complete search", () => {
    const [small, large] = [pigeons(4), pigeons(14)];
    expect(findValuation(small, small.instances.keys(), options)).toBe(false);
    expect(findValuation(large, large.instances.keys(), { ...options, budget: 1e5 })).toBeUndefined();
  });

  it("stops at the deadline, and can be used again", () => {
    const model = pigeons(14);
    expect(() => Deadline.after(0).enforce(() => findValuation(model, model.instances.keys(), options))).toThrow(
      Timeout,
    );
    expect(findValuation(model, [...model.instances.keys()].slice(1), options)).toHaveLength(15);
  });
});
