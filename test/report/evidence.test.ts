import fc from "fast-check";
import { expect, test } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { Channel } from "../../src/model/channel.js";
import { Fault } from "../../src/model/errors.js";
import type { Witness } from "../../src/proof/format/format.js";
import type { Nogood } from "../../src/report/derivation.js";
import { derive } from "../../src/report/derivation.js";
import { domainBlock } from "../../src/report/domain.js";
import { randomModel, textOf } from "../oracle/generate.js";
import { reported } from "./support.js";

const witnessOf = (domain: Witness["domain"], cell: number, value: number): Witness => ({
  domain,
  assume: [],
  target: 0,
  constraint: "",
  pruned: { cell, value, variable: "", atom: "" },
});

/** The numbers that a label such as `3`, `0…45` or `x[1]…x[49]` stands for. */
function unfolded(label: string): number[] {
  const [first, last = first] = (label.match(/\d+/g) ?? []).map(Number);
  return Array.from({ length: last - first + 1 }, (_, i) => first + i);
}

test("a folded grid, unfolded again, is the witness", async () => {
  const N = 24;
  const { model } = await loadText(`array[0..${N - 1}] of var 0..${N - 1}: x;`);
  const all = [...Array(N).keys()];
  const domain = fc.oneof({ weight: 9, arbitrary: fc.constant(all.slice(3)) }, fc.subarray(all, { minLength: 1 }));
  const domains = fc.array(fc.option(domain, { freq: 12 }), { minLength: N, maxLength: N });
  const property = fc.property(domains, fc.nat(N - 1), (given, cell) => {
    const value = (given[cell] ?? all)[0];
    const listed = Object.fromEntries(given.flatMap((values, i) => (values ? [[`x[${i}]`, values]] : [])));
    const [{ columns, rows }] = domainBlock(model, witnessOf(listed, cell, value)).grids;
    const squares = rows.flatMap(({ label, marks }) =>
      unfolded(label).flatMap((i) => columns.flatMap((column, c) => unfolded(column).map((v) => [i, v, marks[c]]))),
    );
    const expected = given.flatMap((values, i) => {
      const left = values?.length === 1 ? "fixed" : "possible";
      const mark = (v: number): string =>
        i === cell && v === value ? "pruned" : (values ?? all).includes(v) ? left : "removed";
      return values || i === cell ? all.map((v) => [i, v, mark(v)]) : [];
    });
    expect(squares.join(" ")).toBe(expected.join(" "));
  });
  fc.assert(property, { seed: 4, numRuns: 60 });
});

test("a domain of a thousand million values is drawn in four columns", async () => {
  const { model } = await loadText("var 0..1000000000: cost;");
  const { grids, conditions } = domainBlock(model, witnessOf({ cost: { ranges: [[10, 1e9]] } }, 0, 500));
  expect(grids[0].columns).toEqual(["0…9", "10…499", "500", "501…1000000000"]);
  expect(conditions).toEqual(["cost ∈ 10..1000000000"]);
});

test("sets and matrices of Booleans are drawn by membership", async () => {
  const { model } = await loadText("var set of 1..3: S; array[1..2, 1..2] of var bool: z;");
  const domain = { S: { lower: [1], upper: [1, 3] }, "z[1,2]": [0], "z[2,1]": [1] };
  const { grids, conditions } = domainBlock(model, witnessOf(domain, 2, 0));
  expect(conditions).toEqual(["S ∈ [{1} .. {1, 3}]", "z[1,2] = false", "z[2,1] = true"]);
  expect(grids.flatMap(({ rows }) => rows)).toEqual([
    { label: "S", marks: ["fixed", "removed", "required"] },
    { label: "z[1,·]", marks: ["possible", "removed"] },
    { label: "z[2,·]", marks: ["fixed", "possible"] },
  ]);
});

const implies = (support: number, from: number, to: number): Nogood => ({
  support,
  scope: [from, to],
  box: [
    [0, [1, 1]],
    [1, [0, 0]],
  ],
});

test("a chain is put in order, without the steps that it does not use, and one with a gap is a fault", async () => {
  const { model } = await loadText("array[0..3] of var bool: b;");
  const rule = { premise: [{ cell: 0, values: [1, 1] }], conclusion: { cell: 2, values: [1, 1] } };
  const steps = [implies(7, 1, 2), implies(8, 0, 3), implies(9, 0, 1)];
  const channel = new Channel(model, []);
  expect(derive(model, channel, rule, steps).map(({ by }) => by)).toEqual([9, 7]);
  expect(() => derive(model, channel, rule, steps.slice(0, 2))).toThrow(Fault);
});

test("a long chain is replayed without going back over its steps", async () => {
  const STEPS = 1000;
  const { model } = await loadText(`array[0..${STEPS}] of var bool: b;`);
  let looks = 0;
  const counting = {
    get(step, key) {
      if (key === "box") looks++;
      return step[key];
    },
  };
  const supports = [...Array(STEPS).keys()];
  const steps = supports.map((i) => new Proxy(implies(i, i, i + 1), counting));
  const rule = { premise: [{ cell: 0, values: [1, 1] }], conclusion: { cell: STEPS, values: [1, 1] } };
  expect(derive(model, new Channel(model, []), rule, steps).map(({ by }) => by)).toEqual(supports);
  expect(looks).toBeLessThan(3 * STEPS);
});

test("every report of a random dual model shows each item, and has no hole", async () => {
  for (let seed = 1; seed <= 10; seed++) {
    const { certificate, files } = await reported(textOf(randomModel(seed)));
    const html = files.get("report.html") as string;
    expect(html.match(/<article /g)).toHaveLength(certificate.constraints.length);
    expect(html + files.get("report.md")).not.toMatch(/undefined|NaN|Infinity|\[object/);
  }
});
