import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { Supports } from "../../src/checker/supports.js";
import { loadText } from "../../src/minizinc/load.js";
import { Deadline } from "../../src/model/deadline.js";
import * as sets from "../../src/model/intset.js";
import { Shapes } from "../../src/model/shape.js";
import { z3 } from "./support.js";

async function shapeOf(text: string) {
  return Shapes.of((await loadText(`include "globals.mzn"; ${text}`)).model).instance(0).shape;
}

const supports = new Supports(z3, Deadline.never);

describe("the checker's own search for supports", () => {
  const relations: [string, (a: number, b: number, c: number) => boolean][] = [
    ["alldifferent([a, b, c])", (a, b, c) => a !== b && b !== c && a !== c],
    ["alldifferent([2 * a + b, c, 3])", (a, b, c) => new Set([2 * a + b, c, 3]).size === 3],
    ["alldifferent([a + b, b + c, c])", (a, b, c) => new Set([a + b, b + c, c]).size === 3],
    ["[3, 0, 19, 3, 2][a] = b + c", (a, b, c) => [3, 0, 19, 3, 2][a - 1] === b + c],
    ["2 * a + 3 * b = c + 9", (a, b, c) => 2 * a + 3 * b === c + 9],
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
      const lack = await supports.lacking(shape, [...values.map(sets.of), ...shape.domains.slice(3)], "domain");
      if (lack === "all") expect(solutions).toEqual([]);
      else if (lack) expect(lacks(lack.position, lack.value)).toBe(true);
      else expect(values.flatMap((some, p) => some.filter((value) => lacks(p, value)))).toEqual([]);
    });
    await fc.assert(property, { seed: 1, numRuns: 60 });
  });

  it("does not visit each of a thousand million values", async () => {
    const shape = await shapeOf("var 0..1000000000: a; var 0..1000000000: b; constraint a <= b;");
    expect(await supports.lacking(shape, shape.domains, "domain")).toBeUndefined();
    expect(
      await supports.lacking(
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
    expect(await supports.lacking(shape, shape.domains, "bounds")).toBeUndefined();
    expect(await supports.lacking(shape, shape.domains, "domain")).toEqual({ position: 0, value: 1 });
  });

  it("turns to Z3 where intervals say nothing", async () => {
    const shape = await shapeOf(
      "var 0..1: odd; var 0..999999: a; var 0..999999: b; constraint 2 * a - 2 * b + odd = 1;",
    );
    expect(await supports.lacking(shape, shape.domains, "domain")).toEqual({ position: 0, value: 0 });
  });
});

it("finds the supports in a long table, and none that it lacks", async () => {
  const rows = "array2d(1..400, 1..3, [[a, b, (a * b) mod 23][k] | a, b in 0..19, k in 1..3])";
  const shape = await shapeOf(`array[1..3] of var 0..22: x; constraint table(x, ${rows});`);
  const property = fc.asyncProperty(fc.nat(22), fc.nat(22), fc.nat(22), async (a, b, guess) => {
    for (const c of [guess, (a * b) % 23]) {
      const lack = await supports.lacking(shape, [a, b, c].map(sets.single), "domain");
      expect(lack).toBe(a < 20 && b < 20 && c === (a * b) % 23 ? undefined : "all");
    }
  });
  await fc.assert(property, { seed: 1, numRuns: 60 });
});
