import { expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import { Random } from "../../src/model/random.js";
import { packingFacts } from "../../src/proof/format/packing.js";
import { proveText } from "../prover/support.js";

it("the lemma holds at any values, those of negative and empty rectangles too", async () => {
  const { model } = await loadText(`include "globals.mzn";
    array[1..3] of var 0..1: x; array[1..3] of var 1..4: y; array[1..3] of var 0..2: w; array[1..3] of var 0..2: h;
    var 0..5: b; constraint diffn(x, y, w, h); constraint cumulative(x, w, h, b);`);
  const [fact] = packingFacts(model, [0], [1]);
  const random = new Random(1);
  const seen = { overloaded: 0, overloadedAndApart: 0 };
  for (let round = 0; round < 40_000; round++) {
    const valuation = model.cells.map(({ domain }) => random.memberOf(domain) - +(random.below(6) === 0));
    expect(evaluate(fact, valuation), `${valuation}`).toBe(1);
    const [apart, fits] = model.instances.map(({ expr }) => evaluate(expr, valuation));
    seen.overloaded += 1 - fits;
    seen.overloadedAndApart += apart * (1 - fits);
  }
  expect(seen.overloadedAndApart).toBeGreaterThan(1000);
  expect(seen.overloaded).toBeGreaterThan(seen.overloadedAndApart);
});

const squares = (height, along = "x") => `include "globals.mzn";
  array[1..12] of int: s = [2 + i mod 4 | i in 1..12];
  array[1..12] of var 1..14: x; array[1..12] of var 1..14: y;
  constraint :: "apart" diffn(x, y, s, s);
  constraint :: "strip" forall(i in 1..12)(x[i] + s[i] <= 15 /\\ y[i] + s[i] <= 15);
  constraint :: "load" cumulative(${along}, s, s, ${height});`;

it.each(["x", "y"])("a cumulative along %s follows from the diffn and the strip", async (along) => {
  const { of } = await proveText(squares(14, along), { constraints: ["load"], roles: 5 });
  expect(of.load).toMatchObject({ verdict: "redundant", needs: ["apart", "strip"], logic: { role: "implied" } });
});

it("one that is lower than the strip does not", async () => {
  const { of } = await proveText(squares(13).replace("1..14: x", "1..60: x").replace("x[i] + s[i] <= 15 /\\", ""), {
    constraints: ["load"],
    roles: 5,
  });
  expect(of.load).toMatchObject({ verdict: "not-redundant", logic: { role: "essential" } });
});

it("a strip of variable height implies it too", async () => {
  const text = `var 10..14: top; ${squares("top").replace("y[i] + s[i] <= 15", "y[i] + s[i] <= top + 1")}`;
  const { of } = await proveText(text, { constraints: ["load"], roles: 5 });
  expect(of.load.logic).toMatchObject({ role: "implied", lemmas: ["packing"] });
});
