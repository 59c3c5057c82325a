import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import * as sets from "../../src/model/intset.js";
import { Shapes } from "../../src/model/shape.js";
import { Hints, holdsSolutions, valuesOf } from "../../src/proof/checker/hints.js";
import { HintFinder } from "../../src/prover/hints/finder.js";
import { z3 } from "../checker/support.js";

async function shapeOf(text: string) {
  return Shapes.of((await loadText(`include "globals.mzn"; ${text}`)).model).instance(0).shape;
}

const hints = new Hints(Deadline.never);
const finder = new HintFinder(hints, z3);

/** A value without a support. Where the search finds none, the checker must be content with its hints. */
async function lacking(shape, box, consistency) {
  const wanted = hints.unsupported(shape, box, consistency);
  const lack = wanted && (await finder.cover(shape, box, wanted));
  expect(hints.unsupported(shape, box, consistency) === undefined).toBe(lack === undefined);
  return lack;
}

describe("the search for hints", () => {
  const relations: [string, (a: number, b: number, c: number) => boolean][] = [
    ["alldifferent([a, b, c])", (a, b, c) => a !== b && b !== c && a !== c],
    ["alldifferent([2 * a + b, c, 3])", (a, b, c) => new Set([2 * a + b, c, 3]).size === 3],
    ["alldifferent([a + b, b + c, c])", (a, b, c) => new Set([a + b, b + c, c]).size === 3],
    ["[3, 0, 19, 3, 2][a] = b + c", (a, b, c) => [3, 0, 19, 3, 2][a - 1] === b + c],
    ["2 * a + 3 * b = c + 9", (a, b, c) => 2 * a + 3 * b === c + 9],
    ["a + b = c", (a, b, c) => a + b === c],
    ["4 * a - 2 * b + c in {1, 7}", (a, b, c) => [1, 7].includes(4 * a - 2 * b + c)],
    ["3 * a + b + abs(b - 2) = 2 * c", (a, b, c) => 3 * a + b + Math.abs(b - 2) === 2 * c],
    ["a + b <= c", (a, b, c) => a + b <= c],
    ["let { var 0..4: k } in a + b = 3 * k + c", (a, b, c) => [0, 3, 6, 9, 12].includes(a + b - c)],
  ];

  it.each(relations)("finds a value without one exactly where brute force does: %s", async (text, holds) => {
    const shape = await shapeOf(`var 0..19: a; var 0..19: b; var 0..19: c; constraint ${text};`);
    const domain = fc.oneof(
      fc.uniqueArray(fc.nat(3), { minLength: 1 }),
      fc.uniqueArray(fc.nat(19), { minLength: 12, size: "max", maxLength: 20 }),
    );
    const property = fc.asyncProperty(fc.tuple(domain, domain, domain), async (values) => {
      const [as, bs, cs] = values;
      const solutions = as.flatMap((a) => bs.flatMap((b) => cs.filter((c) => holds(a, b, c)).map((c) => [a, b, c])));
      const lacks = (p: number, value: number): boolean => !solutions.some((solution) => solution[p] === value);
      const lack = await lacking(shape, [...values.map(sets.of), ...shape.domains.slice(3)], "domain");
      if (lack) expect(lacks(lack.position, lack.value)).toBe(true);
      else expect(values.flatMap((some, p) => some.filter((value) => lacks(p, value)))).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("does not visit each of a thousand million values", async () => {
    const shape = await shapeOf("var 0..1000000000: a; var 0..1000000000: b; constraint a <= b;");
    expect(await lacking(shape, shape.domains, "domain")).toBeUndefined();
    expect(
      await lacking(
        shape,
        [
          [0, 700_000_000],
          [0, 699_999_999],
        ],
        "domain",
      ),
    ).toEqual({ position: 0, value: 700_000_000 });
  });

  it("asks only for the least and greatest values of a constraint that is propagated on bounds", async () => {
    const shape = await shapeOf("var 0..4: a; var 0..2: b; constraint a = 2 * b;");
    expect(await lacking(shape, shape.domains, "bounds")).toBeUndefined();
    expect(await lacking(shape, shape.domains, "domain")).toEqual({ position: 0, value: 1 });
  });

  it("turns to Z3 where intervals say nothing", async () => {
    const shape = await shapeOf(
      "var 0..1: odd; var 0..999999: a; var 0..999999: b; constraint 2 * a - 2 * b + odd = 1;",
    );
    expect(await lacking(shape, shape.domains, "domain")).toEqual({ position: 0, value: 0 });
  });
});

it("finds the supports in a long table, and none that it lacks", async () => {
  const rows = "array2d(1..400, 1..3, [[a, b, (a * b) mod 23][k] | a, b in 0..19, k in 1..3])";
  const shape = await shapeOf(`array[1..3] of var 0..22: x; constraint table(x, ${rows});`);
  const property = fc.asyncProperty(fc.nat(22), fc.nat(22), fc.nat(22), async (a, b, guess) => {
    for (const c of [guess, (a * b) % 23]) {
      const lack = await lacking(shape, [a, b, c].map(sets.single), "domain");
      expect(lack?.position).toBe(a < 20 && b < 20 && c === (a * b) % 23 ? undefined : 0);
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});

it("does not visit each value of a sum's terms", async () => {
  const shape = await shapeOf("array[1..3] of var 0..1000000000: x; constraint x[1] + x[2] = x[3];");
  expect(await lacking(shape, shape.domains, "domain")).toBeUndefined();
  const box = [sets.range(0, 400_000_000), sets.range(0, 300_000_000), sets.range(0, 700_000_001)];
  expect(await lacking(shape, box, "domain")).toEqual({ position: 2, value: 700_000_001 });
});

it.each(["4 * a - 2 * b + c = 7", "a - b - 3 * c in {-9, 2}", "a + b + a * b + c = 12", "a <= b \\/ c = 2"])(
  "the checker takes from any hint only values that have a support: %s",
  async (text) => {
    const shape = await shapeOf(`var -9..9: a; var -9..9: b; var -9..9: c; constraint ${text};`);
    const triple = (member) => fc.tuple(member, member, member);
    const domain = fc.uniqueArray(fc.integer({ min: -9, max: 9 }), { minLength: 6, maxLength: 19, size: "max" });
    const slopes = [-2, -1, 0, 1, 2];
    const directions = slopes.flatMap((a) => slopes.flatMap((b) => slopes.map((c) => [a, b, c])));
    let taken = 0;
    const property = fc.property(triple(domain), fc.nat(), ([as, bs, cs], pick) => {
      const all = as.flatMap((a) => bs.flatMap((b) => cs.map((c) => [a, b, c])));
      const solutions = all.filter((valuation) => evaluate(shape.expr, valuation));
      const box = [as, bs, cs].map(sets.of);
      const supported = box.map((_, p) => sets.of(solutions.map((solution) => solution[p])));
      const candidates = [solutions[pick % solutions.length] ?? all[0], all[pick % all.length]].flatMap((from) =>
        directions.flatMap((direction) => [
          { kind: "line", from, direction },
          { kind: "box", box: from.map((value, p) => sets.of([value, value + direction[p]])) },
        ]),
      );
      for (const hint of candidates.filter((hint) => holdsSolutions(shape, hint))) {
        taken++;
        for (const [p, values] of (valuesOf(hint, box) ?? []).entries())
          expect(sets.subtract(sets.intersect(values, box[p]), supported[p])).toEqual(sets.EMPTY);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 20 });
    expect(taken).toBeGreaterThan(5);
  },
);
