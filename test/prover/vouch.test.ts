import { expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { Deadline } from "../../src/model/deadline.js";
import { verify } from "../../src/proof/audit/verify.js";
import { Context } from "../../src/prover/context.js";
import { QUICK } from "../../src/prover/effort.js";
import { Hinter } from "../../src/prover/hints/search.js";
import { WHOLE_MODEL } from "../../src/prover/others/parts.js";
import { prove } from "../../src/prover/prove.js";
import { Trial } from "../../src/prover/trial.js";
import { Voucher } from "../../src/prover/witness/vouch.js";
import { z3 } from "./support.js";

const TEXT = `include "alldifferent.mzn"; array[1..4] of var 1..4: x; array[1..6] of var 0..1: b; var 0..63: total;
  constraint :: "sum" total = sum(i in 1..6)(pow(2, i - 1) * b[i]);
  constraint forall(i, j in 1..4 where i < j)(x[i] != x[j]);
  constraint :: "c" alldifferent(x);`;

/** Proves `c` with a search for hints that gives up on the witnesses that `isTooHard` names. */
async function proved(isTooHard) {
  const { model } = await loadText(TEXT);
  const hinter = new Hinter(model, z3);
  const instance = model.items[0].instances[0];
  const lack = (refutation, ...rest) =>
    isTooHard(refutation.witness) ? { instance, lack: "unknown" } : hinter.lack(refutation, ...rest);
  const { certificate } = await prove(model, { z3, roles: 0, constraints: ["c"], hinting: { lack, work: 0 } });
  const hints = { complete: true, shapes: hinter.shapes };
  const { claims } = await verify({ model }, { ...certificate, hints }, z3, Deadline.never);
  return claims[0].judgement;
}

it("a witness is replayed from its stored hints alone", async () => {
  const { verdict, witness } = await proved(() => false);
  expect(verdict).toBe("not-redundant");
  expect(witness.assume.join()).not.toMatch(/total|b\[/);
});

it("a witness whose hints are too hard to find is narrowed", async () => {
  const { verdict, witness } = await proved(({ assume }) => !/total|b\[/.test(assume.join()));
  expect(verdict).toBe("not-redundant");
  expect(witness.assume.join()).toMatch(/total|b\[/);
});

it("a witness without hints is no verdict", async () => {
  expect(await proved(() => true)).toMatchObject({ verdict: "unknown", reason: expect.stringContaining("checked") });
});

it("a later witness without hints gives way to the one that has them", async () => {
  const { model } = await loadText(TEXT);
  const [context, subject] = [new Context(model, z3), { item: 0 }];
  const trial = new Trial(context, subject, context.parts.others(WHOLE_MODEL, context.parts.ofSubject(subject)));
  const voucher = new Voucher(context, new Hinter(model, z3));
  await trial.violate(QUICK, Deadline.never);
  await voucher.vouch([trial], Deadline.never);
  const first = trial.witness;
  await trial.shorten(Deadline.never);
  expect(trial.witness.assume.length).toBeLessThan(first.assume.length);
  voucher.withdrawRest([trial]);
  expect(trial.witness).toBe(first);
  expect(trial.isValuation).toBe(true);
});
