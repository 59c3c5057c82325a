import { expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { subjectNamed } from "../../src/model/asked.js";
import { Deadline } from "../../src/model/deadline.js";
import { Hinter } from "../../src/prover/hints/search.js";
import { byNearMiss } from "../../src/prover/witness/near-miss.js";
import { witnessOf } from "../../src/prover/witness/witness.js";
import { attemptsOn, proverFor, z3 } from "./support.js";

/** The witness against the first instance of `c`, once the checker's own test has found it to be a fixpoint. */
async function missed(text) {
  const { model } = await loadText(text);
  const subject = subjectNamed(model, "c");
  const [attempt] = attemptsOn(proverFor(model), subject.item, 2);
  const [{ prover, others, target }, found] = [attempt, byNearMiss.run(attempt)];
  const witness = found && witnessOf(prover, others, target, 0, found);
  const isAbsent = (id) => model.instances[id].item === subject.item;
  if (witness) expect(await new Hinter(model, z3).lack({ witness, isAbsent }, Deadline.never)).toBeUndefined();
  return witness;
}

const CREW = `include "cumulative.mzn"; array[1..2] of var 0..9: s; array[1..3, 1..2] of var bool: works;
  constraint forall(t in 1..2)(sum(works[.., t]) >= 2);
  constraint forall(w in 1..3)(cumulative(s, [4, 4], [bool2int(works[w, t]) | t in 1..2], 1));`;

it("leaves open who works, where two tasks overlap that need more workers than there are", async () => {
  const { domain } = await missed(`${CREW} constraint :: "c" cumulative(s, [4, 4], [2, 2], 3);`);
  expect(Math.abs(domain["s[1]"][0] - domain["s[2]"][0])).toBeLessThan(4);
  expect(Object.keys(domain)).toEqual(["s[1]", "s[2]"]);
});

it("keeps a wrong value beside others, where the subject has one variable", async () => {
  const witness = await missed(`array[1..4] of var 1..3: x; var 0..4: ones; var 0..4: rest;
    constraint ones = sum(v in x)(v = 1); constraint rest = sum(v in x)(v > 1); constraint ones + 2 * rest >= 6;
    constraint :: "c" ones <= 2;`);
  expect(witness.pruned.variable).toBe("ones");
  expect(witness.pruned.value).toBeGreaterThan(2);
});

it("finds nothing against a redundant subject", async () => {
  const text =
    'array[1..3] of var 0..9: x; constraint x[1] < x[2]; constraint x[2] < x[3]; constraint :: "c" x[1] < x[3];';
  expect(await missed(text)).toBeUndefined();
});
