import { expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { verify } from "../../src/proof/audit/verify.js";
import { Hinter } from "../../src/prover/hints/search.js";
import { prove } from "../../src/prover/prove.js";
import { z3 } from "./support.js";

const TEXT = `include "alldifferent.mzn"; array[1..4] of var 1..4: x; array[1..6] of var 0..1: b; var 0..63: total;
  constraint :: "sum" total = sum(i in 1..6)(pow(2, i - 1) * b[i]);
  constraint forall(i, j in 1..4 where i < j)(x[i] != x[j]);
  constraint :: "c" alldifferent(x);`;

/** Proves `c` with a search for hints that gives up on the witnesses that `isTooHard` names. */
async function proved(isTooHard) {
  const { model } = await loadText(TEXT);
  const hinter = new Hinter(model, z3);
  const covers = async (wanted, work) => !isTooHard(wanted.witness) && hinter.covers(wanted, work);
  const { certificate } = await prove(model, { z3, roles: 0, constraints: ["c"], hinter: { covers } });
  const hints = { complete: true, shapes: hinter.shapes };
  const { claims } = await verify({ model }, { ...certificate, hints }, z3, Deadline.never);
  return claims[0].judgement;
}

it("a witness is replayed from its stored hints alone", async () => {
  const { verdict, witness } = await proved(() => false);
  expect(verdict).toBe("not-redundant");
  expect(witness.assume.join()).not.toMatch(/total|b\[/);
});

it("a witness whose hints are too hard to find gives way to one of fewer values", async () => {
  const { verdict, witness } = await proved(({ domain }) => !domain.total);
  expect(verdict).toBe("not-redundant");
  expect(witness.domain.total).toBeDefined();
});

it("a witness without hints is no verdict", async () => {
  expect(await proved(() => true)).toMatchObject({ verdict: "unknown", reason: expect.stringContaining("checked") });
});
