import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { Z3 } from "../../src/host/z3/session.js";
import * as build from "../../src/model/build.js";
import * as sets from "../../src/model/intset.js";
import { emptyBoxesQuery } from "../../src/proof/format/queries.js";
import { anyShape } from "../support/shapes.js";

const z3 = new Z3();
afterAll(() => z3.close());

const boxOf = (point) => point.map((value, p) => [p, sets.single(value)]);

test("Z3 sees the solutions that an expression has, and no others", async () => {
  const queries = fc
    .sample(anyShape, { seed: 3, numRuns: 400 })
    .flatMap(({ shape, points, holds }) => [
      emptyBoxesQuery(shape, points.filter((point) => !holds(point)).map(boxOf)),
      emptyBoxesQuery({ ...shape, expr: build.not(shape.expr) }, points.filter(holds).map(boxOf)),
    ]);
  expect(new Set(await z3.check(queries, Deadline.never))).toEqual(new Set(["unsat"]));
});

test("no definition in a query rules out a valuation", async () => {
  const queries = fc.sample(anyShape, { seed: 6, numRuns: 300 }).flatMap(({ shape, points, holds }) =>
    points
      .filter(holds)
      .slice(0, 2)
      .map((point) => emptyBoxesQuery(shape, [boxOf(point)])),
  );
  expect(new Set(await z3.check(queries, Deadline.never))).toEqual(new Set(["sat"]));
});

test.each([
  [-7, 2, -3, -1],
  [7, -2, -3, 1],
  [-7, -2, 3, -1],
])("%i by %i truncates to %i and leaves %i, also where the query is not linear", async (a, b, quotient, remainder) => {
  const [x, y] = [build.cell(0), build.cell(1)];
  const expr = build.and([
    build.eq(build.div(x, y), build.constant(quotient)),
    build.eq(build.mod(x, y), build.constant(remainder)),
  ]);
  const query = emptyBoxesQuery(
    {
      expr,
      domains: [
        [-999, 999],
        [-999, 999],
      ],
      arity: 2,
    },
    [boxOf([a, b])],
  );
  expect(query).toContain("QF_NIA");
  expect(await z3.check([query], Deadline.never)).toEqual(["sat"]);
});

test("counting refutes a large Hall set, and loses no solution of a box that has one", async () => {
  const args = Array.from({ length: 16 }, (_, p) => build.plus(build.cell(p), build.constant(p % 2)));
  const globals = [
    { name: "alldifferent", except: sets.EMPTY },
    { name: "cardinality", cover: sets.values([1, 30]), low: new Array(30).fill(0), high: new Array(30).fill(1) },
  ];
  const queries = globals.flatMap((global) => {
    const shape = { expr: build.global(global, args), domains: args.map(() => [0, 29]), arity: 16 };
    const within = (holes) => args.slice(0, 14).map((_, p) => [p, sets.range(1 - (p % 2), holes - (p % 2))]);
    return [13, 14].map((holes) => emptyBoxesQuery(shape, [within(holes)]));
  });
  expect(await z3.check(queries, Deadline.never)).toEqual(["unsat", "sat", "unsat", "sat"]);
});

test.each([
  ["max", Math.max],
  ["min", Math.min],
])("the %s of many terms is that and nothing else", async (op, extremum) => {
  const cells = Array.from({ length: 20 }, (_, cell) => build.cell(cell));
  const domains = cells.map(() => [-30, 30]);
  const points = fc.sample(fc.array(fc.integer({ min: -30, max: 30 }), { minLength: 20, maxLength: 20 }), {
    seed: 2,
    numRuns: 6,
  });
  for (const point of points) {
    const isRight = build.member({ op, args: cells }, sets.single(extremum(...point)));
    const queries = [isRight, build.not(isRight)].map((expr) =>
      emptyBoxesQuery({ expr, domains, arity: 20 }, [boxOf(point)]),
    );
    expect(await z3.check(queries, Deadline.never)).toEqual(["sat", "unsat"]);
  }
});
