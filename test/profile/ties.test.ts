import { describe, expect, it } from "vitest";
import { checkAll } from "../../src/api/check.js";
import { certify } from "../../src/api/prove.js";
import { loadText } from "../../src/minizinc/load.js";
import { z3 } from "../prover/support.js";
import { chuffed } from "./real.js";

/** The result on the item named `c`, from a certificate that the checker accepts. */
async function resultOn(text, solver) {
  const loaded = await loadText(`include "table.mzn"; ${text}`);
  const { model, certificate } = await certify(loaded, { z3, solver });
  await checkAll({ model }, certificate, z3);
  return certificate.constraints.find(({ name }) => name === "c");
}

describe("a constraint that the compiler ties to others", () => {
  const sum = "var 0..4: x; var 0..4: y; var 0..4: z; constraint x + y = 2 * z;";

  it("is not deleted where that may weaken another", async () => {
    const text = `${sum} var 0..4: w; constraint w = 2; constraint table([x, w], [| 2, 2 | 3, 3 |]);
      constraint y * y + z * z != x * x + 7; constraint :: "c" x = 2;`;
    expect(await resultOn(text, "gecode")).toMatchObject({
      verdict: "unknown",
      reason: expect.stringContaining("fixes or merges"),
    });
  });

  it("is redundant where what is kept covers the others too", async () => {
    const text = `var 1..3: x; var 1..3: y; var bool: p;
      constraint table([x, y], [| 2, 1 | 2, 3 |]); constraint x * y >= 2 \\/ p; constraint :: "c" x = 2;`;
    expect(await resultOn(text, "gecode")).toMatchObject({ verdict: "redundant", instances: { total: 2 } });
  });

  it("has an essential equation's assignment for a witness, though the compiler merges its sides", async () => {
    const text = `var 1..3: x; var 1..3: y; var 1..9: z; constraint x * y = z; constraint :: "c" x = y;`;
    expect((await resultOn(text, "gecode")).verdict).toBe("not-redundant");
  });

  it("stays on Chuffed if another reads its Boolean, which makes no hole", async () => {
    const rest = `var 1..3: x; var 0..1: p; var 0..1: q;
      constraint table([x, p], [| 1, 0 | 2, 1 | 3, 0 |]); constraint x = 2 <-> q = 0;
      solve :: int_search([p, q, x], input_order, indomain_min) satisfy;`;
    const text = `${rest} constraint :: "c" bool2int(x = 2) <= p;`;
    const runs = [await chuffed(`include "table.mzn"; ${text}`), await chuffed(`include "table.mzn"; ${rest}`)];
    expect(runs.map(({ failures }) => failures)).toEqual([0, 1]);
    expect((await resultOn(text, "chuffed")).verdict).toBe("not-redundant");
    expect((await resultOn(text, "gecode")).verdict).toBe("redundant");
  });
});

it.each([
  [0, 0, "redundant"],
  [-1, 1, "unknown"],
])("Chuffed's table over values from %i has %i failures, so a copy of it is %s", async (least, failures, verdict) => {
  const rest = `var 1..3: x; var ${least}..${least + 2}: t; var 2..3: h; constraint x != h;
    constraint table([x, t], [| 2, ${least} | 1, ${least + 1} | 3, ${least + 2} |]);
    solve :: int_search([h, t, x], input_order, indomain_min) satisfy;`;
  expect((await chuffed(`include "table.mzn"; ${rest}`)).failures).toBe(failures);
  expect((await resultOn(`${rest} constraint :: "c" t = ${least} -> x = 2;`, "chuffed")).verdict).toBe(verdict);
});

describe("on Chuffed, a false Boolean for x = 2 shows in no domain", () => {
  const rest = `var 1..3: x; var 1..3: y; var 0..2: t; var bool: p; var bool: q;`;
  const counted = `constraint :: "c" sum([x = 2, y = 2]) <= t;`;

  it("so a witness goes by a Boolean that a channel makes one with it", async () => {
    const text = `${rest} constraint x = 2 <-> p; constraint x != 2 \\/ t > 0; constraint y != 2 \\/ t > 0;
      constraint x != 2 \\/ y != 2 \\/ t > 1; ${counted}`;
    expect(await resultOn(text, "ideal")).toMatchObject({ verdict: "redundant" });
    expect(await resultOn(text, "chuffed")).toMatchObject({
      verdict: "not-redundant",
      witness: { pruned: { variable: "p" } },
    });
  });

  it("and a proof that goes through the channel names it", async () => {
    const text = `${rest} constraint :: "link" x = 2 <-> p; constraint :: "other" y = 2 <-> q;
      constraint :: "dual" p + q <= t; ${counted}`;
    const { verdict, needs } = await resultOn(text, "chuffed");
    expect(verdict).toBe("redundant");
    expect(JSON.stringify(needs)).toMatch(/link.*other.*dual/);
  });
});

describe("on Gecode, several conditions on one variable act through their Booleans", () => {
  const outside = `var 1..5: x; var bool: p; constraint x <= 1 \\/ x >= 5 \\/ p;`;

  it("so they do not cover a membership that ideal propagators would", async () => {
    const text = `${outside} constraint :: "c" x in {1, 5} \\/ p;`;
    expect((await resultOn(text, "ideal")).verdict).toBe("redundant");
    expect((await resultOn(text, "gecode")).verdict).toBe("not-redundant");
  });

  it("and are covered by one", async () => {
    const text = `var 1..5: x; var bool: p; constraint x in {1, 5} \\/ p; constraint :: "c" x <= 1 \\/ x >= 5 \\/ p;`;
    expect(await resultOn(text, "gecode")).toMatchObject({ verdict: "redundant", logic: { role: "implied" } });
  });
});

it("a weak propagator has a witness where the others miss its violation", async () => {
  const text = `array[1..3] of var 1..3: x; constraint forall(i, j in 1..3 where i < j)(x[i] != x[j]);
    var 1..3: y; var 1..3: z; constraint x[1] + x[2] + x[3] = y + z + 2; constraint :: "c" y * z >= 3;`;
  expect(await resultOn(text, "gecode")).toMatchObject({ verdict: "not-redundant", logic: { role: "implied" } });
});

it.each(["gecode", "chuffed"])("on %s, a factor that a clash leaves no value is no fault", async (solver) => {
  const loaded = await loadText(`var {1, 3}: k; var 0..5: j; var 0..3: a; var 0..9: t = a * k;
    constraint j = 2; constraint k = j; constraint t != a;`);
  const { certificate } = await certify(loaded, { z3, solver });
  expect(certificate).toMatchObject({ satisfiable: false, plan: [] });
});
