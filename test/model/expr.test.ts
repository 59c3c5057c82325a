import fc from "fast-check";
import { expect, test } from "vitest";
import { bounds, checkExact } from "../../src/model/bounds.js";
import * as build from "../../src/model/build.js";
import { ACCEPT, REJECT } from "../../src/model/diagram.js";
import { compile, evaluate } from "../../src/model/evaluate.js";
import { fold, merged } from "../../src/model/expr.js";
import { withoutGlobals } from "../../src/model/globals.js";
import * as sets from "../../src/model/intset.js";
import { buildDiagram } from "../../src/model/tabulate.js";
import { anyShape } from "../support/shapes.js";

const always = (claim) => fc.assert(fc.property(anyShape, claim), { seed: 2, numRuns: 1000 });

test("an expression, its compiled form and the meaning of its globals have the value that they should", () => {
  always(({ shape, points, holds }) => {
    const ways = [
      (point) => evaluate(shape.expr, point),
      compile(shape.expr),
      compile(withoutGlobals(shape.expr)),
      compile(merged(shape.expr)),
    ];
    return points.every((point) => ways.every((way) => way(point) === +holds(point)));
  });
});

test("merging makes one node of equal subterms, and of no others", () => {
  const tower = (depth) => (depth === 0 ? build.cell(0) : { op: "times", args: [tower(depth - 1), tower(depth - 1)] });
  const nodes = new Map();
  fold(merged({ op: "max", args: [tower(10), build.cell(1)] }), () => {}, nodes);
  expect(nodes.size).toBe(13);
});

test("interval bounds contain every value, and are exact on a valuation", () => {
  always(({ shape, points, holds }) => {
    const [lo, hi] = bounds(shape.expr, (p) => shape.domains[p]);
    return points.every((point) => {
      const value = +holds(point);
      return (
        lo <= value && value <= hi && bounds(shape.expr, (p) => sets.single(point[p])).every((end) => end === value)
      );
    });
  });
});

test("a decision diagram accepts exactly the solutions", () => {
  always(({ shape, points, holds }) => {
    const { root, nodes } = buildDiagram(shape, 1e6);
    return points.every((point) => {
      let node = root;
      while (node > ACCEPT) {
        const [position, edges] = nodes[node - 1];
        node = edges.find(([values]) => sets.has(values, point[position]))?.[1] ?? REJECT;
      }
      return (node === ACCEPT) === holds(point);
    });
  });
});

test("an integer that a double cannot hold is an overflow, not a rounded value", () => {
  const large = build.constant(2 ** 40);
  expect(() => build.times(large, large)).toThrow(build.Overflow);
  expect(() => checkExact(build.times(build.cell(0), build.cell(1)), () => [0, 2 ** 40])).toThrow(build.Overflow);
});

test("an expression nested 100,000 deep is evaluated", () => {
  let expr = build.cell(0);
  for (let i = 0; i < 100_000; i++) expr = build.abs(expr);
  expect(evaluate(expr, [-7])).toBe(7);
});
