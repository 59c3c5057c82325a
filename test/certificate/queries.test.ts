import { expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import * as build from "../../src/model/build.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import { emptyBoxesQuery } from "../../src/proof/format/queries.js";
import { z3 } from "../prover/support.js";

it("a box of a long table is empty to Z3 exactly if no row within the domains lies in it", async () => {
  const random = new Random(1);
  // Column 0 is even, unless column 2 is outside its domain.
  const rows = Array.from({ length: 1500 }, (_, k) => [
    2 * random.below(6) + +(k < 9),
    random.below(9),
    k < 9 ? -1 : k,
  ]);
  const order = [1, 2, 0];
  const domains = [sets.range(0, 2000), sets.range(0, 12), sets.range(0, 9)];
  const shape = { expr: build.global({ name: "table", rows }, order.map(build.cell)), domains, arity: 3 };
  const boxes = [
    [],
    [[1, [1, 1]]],
    [[1, [3, 4]]],
    [[2, [9, 9]]],
    [
      [1, [2, 2]],
      [2, [3, 3]],
    ],
    [
      [1, [5, 5]],
      [2, [0, 8]],
    ],
  ];
  const isWithin = (row, box) =>
    order.every((p, column) => sets.has(box.find(([own]) => own === p)?.[1] ?? domains[p], row[column]));
  const texts = boxes.map((box) => emptyBoxesQuery(shape, [box]));
  const expected = boxes.map((box) => (rows.some((row) => isWithin(row, box)) ? "sat" : "unsat"));
  expect(new Set(expected).size).toBe(2);
  expect(await z3.check(texts, Deadline.never)).toEqual(expected);
  expect(Math.max(...texts.map(({ length }) => length))).toBeLessThan(4000);
});
