import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import * as build from "../../src/model/build.js";
import { evaluate } from "../../src/model/evaluate.js";
import type { Model } from "../../src/model/model.js";
import { Random } from "../../src/model/random.js";
import type { Solved, SolveOptions } from "../../src/solver/solve.js";
import { solve } from "../../src/solver/solve.js";
import { Generator, modelOf, SCALE, solutionsOf, times } from "./support.js";

const example = (name: string): string => readFileSync(new URL(`../../examples/${name}`, import.meta.url), "utf8");
const solved = async (text: string, options?: SolveOptions): Promise<Solved> =>
  solve((await loadText(text)).model, options);

const VARIABLE_CHOICES = [
  "input_order",
  "first_fail",
  "anti_first_fail",
  "smallest",
  "largest",
  "occurrence",
  "most_constrained",
  "max_regret",
  "dom_w_deg",
  "random_order",
];
const VALUE_CHOICES = ["min", "max", "middle", "median", "random", "split", "reverse_split", "split_random", "interval"]
  .map((choice) => `indomain_${choice}`)
  .concat("outdomain_min", "outdomain_max");

describe("search on random models, under any annotation", () => {
  function randomCase(seed: number): { g: Generator; model: Model; solutions: number[][] } {
    const g = new Generator(new Random(seed * 15_485_863), 5);
    const formulas = times(2, () => g.formula(g.random.below(3)));
    const search = [
      {
        variables: [3, 0, 1],
        variableChoice: g.random.pick(VARIABLE_CHOICES),
        valueChoice: g.random.pick(VALUE_CHOICES),
      },
    ];
    const model: Model = { ...modelOf(g.domains, formulas), goal: { kind: "satisfy", search } };
    return { g, model, solutions: solutionsOf(build.and(formulas), g.domains, [0, 1, 2, 3, 4]) };
  }

  it("counts the solutions that brute force counts, in a binary tree", () => {
    for (let seed = 0; seed < 200 * SCALE; seed++) {
      const { model, solutions } = randomCase(seed);
      const result = solve(model, { all: true });
      expect(result, `seed ${seed}`).toMatchObject({
        solutions: solutions.length,
        complete: true,
        objective: null,
        notes: [],
      });
      expect(result.nodes).toBe(2 * (result.solutions + result.failures) - 1);
    }
  });

  it("reaches the optimum that brute force finds", () => {
    for (let seed = 0; seed < 200 * SCALE; seed++) {
      const { g, model, solutions } = randomCase(seed);
      const objective = g.term(2);
      const kind = g.random.pick(["minimize", "maximize"] as const);
      const values = solutions.map((solution) => evaluate(objective, solution));
      const best = values.length === 0 ? null : (kind === "minimize" ? Math.min : Math.max)(...values);
      expect(solve({ ...model, goal: { ...model.goal, kind, objective } }), `seed ${seed}`).toMatchObject({
        objective: best,
        complete: true,
      });
    }
  });
});

it("an objective near 2^53 is optimized exactly", () => {
  const objective = build.linear([2 ** 51, -1], [build.cell(0), build.cell(1)]);
  const model = modelOf(
    [
      [0, 3],
      [1, 4],
    ],
    [],
  );
  expect(solve({ ...model, goal: { kind: "maximize", objective, search: [] } }).objective).toBe(3 * 2 ** 51 - 1);
});

it("an absent optional variable is null in the solution", async () => {
  const { solution } = await solved(
    "var opt 1..3: a; var opt 2..2: b; constraint absent(a) /\\ occurs(b); solve satisfy;",
  );
  expect(solution).toEqual({ a: null, b: 2 });
});

describe("search annotations", () => {
  const first = async (annotation: string): Promise<unknown> => {
    const declarations = "var {1, 2, 3, 8, 9}: a; var 1..3: b; var bool: p; var set of 1..3: s;";
    const text = `${declarations} constraint a != b /\\ card(s) = 1; solve :: ${annotation} satisfy;`;
    return (await solved(text)).solution;
  };

  it.each([
    ["int_search([a, b], input_order, indomain_min)", { a: 1, b: 2 }],
    ["int_search([a, b], first_fail, indomain_min)", { a: 2, b: 1 }],
    ["int_search([b, a], anti_first_fail, indomain_min)", { a: 1, b: 2 }],
    ["int_search([b, a], largest, indomain_median)", { a: 3, b: 1 }],
    ["int_search([a, b], input_order, indomain_reverse_split)", { a: 9, b: 3 }],
    ["set_search([s], input_order, indomain_min)", { s: [1] }],
    ["set_search([s], input_order, outdomain_min)", { s: [3] }],
    [
      "seq_search([bool_search([p], input_order, indomain_max), int_search([b, a], input_order, indomain_min)])",
      { p: 1, b: 1, a: 2 },
    ],
  ])("%s leads to its own first solution", async (annotation, solution) => {
    expect(await first(annotation)).toMatchObject(solution);
  });

  it("are replaced where they are not known, with a note", async () => {
    const result = await solved("var 1..3: a; solve :: int_search([a], impact, indomain_min) satisfy;");
    expect(result.notes).toEqual([expect.stringContaining("impact")]);
  });
});

describe("the curriculum", () => {
  it.each(["x", "S"])("has the same optimum and failures, full and reduced, on %s", async (array) => {
    const text = example("curriculum.mzn") + example("curriculum-small.dzn");
    const full = await solved(text, { search: [array] });
    const reduced = await solved(text, { search: [array], without: ["BX1", "BX2", "BS1", "BS4"] });
    expect(full).toMatchObject({ complete: true, objective: expect.any(Number), notes: [] });
    expect(reduced).toMatchObject({ objective: full.objective, failures: full.failures, nodes: full.nodes });
    expect(reduced.propagations).toBeLessThan(full.propagations);
  });
});

describe("what cannot be counted is said", () => {
  const floats = 'var 1..3: a;\nvar 0.0..1.0: f;\nconstraint :: "real" f * a > 0.5;\nsolve satisfy;';

  it("an item that is not understood is refused at its place", async () => {
    await expect(solved(floats, { all: true })).rejects.toThrow(
      /model\.mzn:\d+:1: cannot solve: this is not understood/,
    );
  });

  it("a variable without bounds is not counted, and its optimum is not called complete", async () => {
    await expect(solved("var int: a; constraint a != 3; solve satisfy;", { all: true })).rejects.toThrow(
      /nothing bounds a/,
    );
    const result = await solved("var int: a; constraint a != 3; solve minimize a;");
    expect(result).toMatchObject({
      complete: false,
      notes: expect.arrayContaining([expect.stringContaining("nothing bounds a")]),
    });
  });

  it("an instance that was propagated below dsb is named", async () => {
    const text = 'var 0..1000000000: a; var 0..1000000000: b; constraint :: "twice" a = 2 * b; solve satisfy;';
    expect(await solved(text)).toMatchObject({ solutions: 1, notes: [expect.stringContaining("twice")] });
  });

  it("a time-out keeps the figures so far", async () => {
    const { model } = await loadText("array[1..60] of var bool: b; solve satisfy;");
    const progress = (activity: string): void => {
      if (activity.includes("solutions")) Deadline.after(0).check();
    };
    const result = solve(model, { all: true, progress });
    expect(result).toMatchObject({ complete: false, notes: ["the time limit ended the search"] });
    expect(result.solutions).toBeGreaterThan(0);
  });

  it("local variables do not multiply solutions", async () => {
    const text = "var 1..6: a; constraint let { var 1..3: k; var 1..3: m } in a = k + m; solve satisfy;";
    expect(await solved(text, { all: true })).toMatchObject({ solutions: 5, complete: true });
  });
});
