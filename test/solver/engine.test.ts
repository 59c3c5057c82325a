import { describe, expect, it } from "vitest";
import { Deadline, Timeout } from "../../src/host/deadline.js";
import * as build from "../../src/model/build.js";
import { evaluate } from "../../src/model/evaluate.js";
import type { Expr } from "../../src/model/expr.js";
import type { IntSet } from "../../src/model/intset.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import type { TraceEvent } from "../../src/solver/engine.js";
import { Engine } from "../../src/solver/engine.js";
import { relationOf } from "../../src/solver/relation.js";
import { bruteDsb, bruteFixpoint, Generator, GLOBALS, modelOf, SCALE, times } from "./support.js";

const [x, y, z] = times(3, build.cell);

function fixpoint(engine: Engine, cells = engine.model.cells.length): IntSet[] | false {
  return engine.propagate() && times(cells, (cell) => engine.domain(cell));
}

const solv = (domains: IntSet[], ...formulas: Expr[]): IntSet[] | false =>
  fixpoint(new Engine(modelOf(domains, formulas)));

/** Walks down and back up through random domains, and compares each fixpoint with `expected` of the domain before it. */
function walk(
  engine: Engine,
  g: Generator,
  cells: number,
  expected: (box: IntSet[]) => IntSet[] | false,
  seed: number,
): void {
  const visit = (depth: number): void => {
    engine.push();
    for (let k = g.random.below(3); k > 0; k--) {
      const cell = g.random.below(cells);
      engine.restrict(cell, g.subset(engine.domain(cell)));
    }
    const box = g.domains.map((domain, cell) => (cell < cells ? engine.domain(cell) : domain));
    const result = fixpoint(engine, cells);
    const wanted = expected(box);
    expect(result, `seed ${seed}`).toEqual(wanted === false ? false : wanted.slice(0, cells));
    if (result) expect(engine.undecided(), `seed ${seed}`).toEqual([]);
    for (let k = 0; result && depth < 2 && k < 2; k++) visit(depth + 1);
    engine.pop();
  };
  visit(0);
  visit(1);
  expect(engine.changed()).toEqual([]);
}

function seeds(count: number, cells: number, check: (g: Generator, seed: number) => void): void {
  for (let seed = 0; seed < count * SCALE; seed++) check(new Generator(new Random(seed * 7919), cells), seed);
}

const KINDS: Record<string, (g: Generator) => Expr> = {
  "a weighted sum": (g) => build.member(g.sum(g.allCells()), g.set()),
  "a sum of 0/1 terms": (g) => {
    const [total, ...rest] = g.allCells();
    return build.eq(g.sum(rest.map((cell) => build.member(cell, sets.single(g.small())))), total);
  },
  "a count of literals": (g) => {
    const [total, ...rest] = g.allCells();
    const literals = rest.map((cell) => build.member(cell, g.set()));
    const terms = g.random.below(2) ? [...literals, total] : literals;
    return build.member(
      build.linear(
        terms.map(() => g.random.pick([1, -1])),
        terms,
      ),
      g.random.pick([g.set(), [1, 1]]),
    );
  },
  "a reified sum": (g) => {
    const [flag, ...rest] = g.allCells();
    return build.equivalence(build.member(flag, g.set()), build.member(g.sum(rest), g.set()));
  },
  "min and max": (g) => {
    const [result, ...rest] = g.allCells();
    return build.eq(result, g.random.pick([build.min, build.max])(rest));
  },
  element: (g) => {
    const [result, index, ...items] = g.allCells();
    return build.eq(result, build.element(index, [...items, items[0], build.constant(g.small())]));
  },
  "times, div, mod and abs": (g) => {
    const [a, b, c, d, e] = g.allCells();
    return build.eq(
      build.plus(build.abs(a), d),
      build.plus(g.random.pick([build.times, build.div, build.mod])(b, c), e),
    );
  },
  ...Object.fromEntries(GLOBALS.map((name) => [name, (g: Generator) => g.global(name, g.allCells())])),
  "a global on views and repeated cells": (g) =>
    g.global(
      g.random.pick(GLOBALS),
      times(4, () => build.plus(g.cell(), build.constant(g.random.below(2)))),
    ),
  "any formula": (g) => g.formula(3),
};

describe("a propagator equals brute-force dsb, also after backtracking", () => {
  for (const [kind, make] of Object.entries(KINDS)) {
    it(`for ${kind}`, () => {
      seeds(kind === "any formula" ? 400 : 100, 5, (g, seed) => {
        const formula = make(g);
        walk(new Engine(modelOf(g.domains, [formula])), g, 5, (box) => bruteDsb(formula, box), seed);
      });
    });
  }

  it("for a formula with local cells", () => {
    seeds(100, 5, (g, seed) => {
      const formula = g.formula(2);
      walk(new Engine(modelOf(g.domains, [formula], { locals: 2 })), g, 3, (box) => bruteDsb(formula, box), seed);
    });
  });

  it("on least and greatest values alone, for an instance of bounds strength", () => {
    seeds(100, 4, (g, seed) => {
      const formula = g.formula(2);
      const expected = (box: IntSet[]): IntSet[] | false => {
        const exact = bruteDsb(formula, box);
        return exact && box.map((domain, cell) => sets.intersect(domain, [exact[cell][0], sets.max(exact[cell])]));
      };
      walk(new Engine(modelOf(g.domains, [formula], { bounds: true })), g, 4, expected, seed);
    });
  });
});

describe("the relation of a shape", () => {
  it("filters a box as brute force does, and finds a solution in it exactly when there is one", () => {
    seeds(600, 5, (g, seed) => {
      const expr = g.formula(3);
      const relation = relationOf({ expr, domains: g.domains, arity: 5 });
      for (const box of [g.domains, ...times(3, () => g.domains.map((domain) => g.subset(domain)))]) {
        const expected = bruteDsb(expr, box);
        expect(relation.filter(box), `seed ${seed}`).toEqual(expected);
        const solution = relation.solution(box, g.random);
        if (!expected) expect(solution).toBe(false);
        else expect(solution && evaluate(expr, solution) && solution.every((v, p) => sets.has(box[p], v))).toBe(true);
      }
    });
  });

  it("loses no solution when its budget runs out", () => {
    let inexact = 0;
    seeds(200, 5, (g) => {
      const expr = g.formula(3);
      const result = relationOf({ expr, domains: g.domains, arity: 5 }).supports(g.domains, 100, false);
      const expected = bruteDsb(expr, g.domains);
      if (result && !result.exact) inexact++;
      if (!result || result.exact) expect(result === false ? false : result.box).toEqual(expected);
      else if (expected) expect(expected.every((values, p) => sets.isSubset(values, result.box[p]))).toBe(true);
    });
    expect(inexact).toBeGreaterThan(10);
  });
});

describe("several instances", () => {
  it("reach the brute-force fixpoint of whichever are enabled", () => {
    seeds(200, 5, (g, seed) => {
      const formulas = times(5, () => g.formula(g.random.below(2)));
      const engine = new Engine(modelOf(g.domains, formulas), { instances: [] });
      for (let round = 0; round < 2; round++) {
        const enabled = formulas.map(() => g.random.below(3) > 0);
        engine.enable((instance) => enabled[instance]);
        const chosen = formulas.filter((_, instance) => enabled[instance]);
        walk(engine, g, 5, (box) => bruteFixpoint(chosen, box), seed);
      }
    });
  });

  it("leave a trace in which each instance removes only values that it does not support", () => {
    seeds(200, 5, (g) => {
      const formulas = times(4, () => g.formula(g.random.below(2)));
      const engine = new Engine(modelOf(g.domains, formulas));
      const box = g.domains.map((domain) => g.subset(domain));
      for (const [cell, values] of box.entries()) engine.restrict(cell, values);
      const trace: TraceEvent[] = [];
      engine.trace = trace;
      const result = fixpoint(engine);
      for (const { instance, cell, removed } of trace) {
        const supported = bruteDsb(formulas[instance], box);
        expect(supported && (cell < 0 || sets.overlaps(supported[cell], removed))).toBe(false);
        if (cell >= 0) box[cell] = sets.subtract(box[cell], removed);
      }
      expect(trace.at(-1)?.cell === -1 ? false : box).toEqual(result);
    });
  });
});

describe("the paper's examples", () => {
  it("Example 1: x1 = 3·x2 + 5·x3 keeps the values of its three solutions", () => {
    const result = solv(
      [
        [2, 7],
        [0, 2],
        [-1, 2],
      ],
      build.eq(x, build.linear([3, 5], [y, z])),
    );
    expect(result).toEqual([sets.of([3, 5, 6]), [0, 2], [0, 1]]);
  });

  it("Example 6: two inequalities are not stronger than their equation", () => {
    const domains = [
      [0, 7],
      [0, 7],
    ];
    const tripled = build.linear([3], [y]);
    expect(solv(domains, build.eq(x, tripled))).toEqual([sets.of([0, 3, 6]), [0, 2]]);
    expect(solv(domains, build.le(x, tripled), build.le(tripled, x))).toEqual([
      [0, 6],
      [0, 2],
    ]);
  });

  it("after Lemma 7: two constraints on one set prune nothing, though their conjunction fails", () => {
    const is = (...members: number[]): Expr =>
      build.and([x, y, z].map((cell, i) => (members.includes(i + 1) ? cell : build.not(cell))));
    const [c1, c2] = [build.or([is(1), is(2, 3)]), build.or([is(2), is(1, 3)])];
    const domains = times(3, () => sets.BOOLEAN);
    expect(solv(domains, c1, c2)).toEqual(domains);
    expect(solv(domains, build.and([c1, c2]))).toBe(false);
  });
});

describe("domains of a thousand million values", () => {
  const BIG = 1e9;
  const huge = times(3, () => [0, BIG]);
  const shift = (term: Expr, by: number): Expr => build.plus(term, build.constant(by));
  const exactly = (domains: IntSet[], formula: Expr): IntSet[] | false => {
    const engine = new Engine(modelOf(domains, [formula]));
    const result = fixpoint(engine);
    expect(engine.undecided()).toEqual([]);
    return result;
  };

  it("are propagated exactly by sums, extrema, element and disjunctions", () => {
    const holed = [0, 5, 1000, BIG];
    expect(exactly([holed, [0, 10], [0, BIG]], build.eq(z, build.plus(x, y)))).toEqual([
      holed,
      [0, 10],
      [0, 15, 1000, BIG],
    ]);
    expect(exactly([holed, [0, 10], [0, BIG]], build.eq(z, build.max([x, y])))).toEqual([
      holed,
      [0, 10],
      [0, 10, 1000, BIG],
    ]);
    expect(exactly([holed, [1, 2], [7, 2000]], build.eq(z, build.element(y, [x, build.constant(3)])))).toEqual([
      [1000, 2000],
      [1, 1],
      [1000, 2000],
    ]);
    const apart = build.or([build.le(shift(x, 50), y), build.le(shift(y, 70), x)]);
    expect(
      exactly(
        [
          [0, BIG],
          [500, 510],
        ],
        apart,
      ),
    ).toEqual([
      [0, 460, 570, BIG],
      [500, 510],
    ]);
    const either = build.or([build.eq(x, shift(y, 1)), build.eq(x, shift(z, 2))]);
    expect(exactly(huge, either)).toEqual([
      [1, BIG],
      [0, BIG],
      [0, BIG],
    ]);
  });

  it("lose a Hall set to alldifferent", () => {
    const different = build.global({ name: "alldifferent", except: [] }, [x, y, z]);
    expect(
      exactly(
        [
          [4, 5],
          [4, 5],
          [0, BIG],
        ],
        different,
      ),
    ).toEqual([
      [4, 5],
      [4, 5],
      [0, 3, 6, BIG],
    ]);
  });

  it("are reported as undecided where their holes are too many to list", () => {
    const engine = new Engine(modelOf(huge, [build.eq(x, build.linear([2], [y])), build.le(z, x)]));
    expect(fixpoint(engine)).toEqual([
      [0, BIG],
      [0, BIG / 2],
      [0, BIG],
    ]);
    expect(engine.undecided()).toEqual([0]);
    engine.push();
    engine.restrict(0, [3, 7]);
    expect([fixpoint(engine, 1), engine.undecided()]).toEqual([[sets.of([4, 6])], []]);
    engine.pop();
    expect(engine.undecided()).toEqual([0]);
  });

  it("are reported as undecided where bounds creep", () => {
    const engine = new Engine(modelOf(huge, [build.lt(x, y), build.lt(y, x)]));
    expect([engine.propagate(), engine.undecided().length > 0]).toEqual([true, true]);
  });

  it("stop at the deadline", () => {
    const engine = new Engine(modelOf(huge, [build.lt(x, y), build.lt(y, x)]), { deadline: Deadline.after(0) });
    expect(() => engine.propagate()).toThrow(Timeout);
  });
});

it("sums near 2^53 lose no solution", () => {
  const large = 2 ** 51;
  const domains = [sets.of([large, large + 1]), sets.of([1, large]), sets.of([large + 2, 2 * large + 3])];
  const formula = build.eq(z, build.plus(x, y));
  expect(solv(domains, formula)).toEqual(bruteDsb(formula, domains));
});
