import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import * as sets from "../../src/model/intset.js";
import { itemNamed } from "../../src/model/names.js";
import { countingFacts } from "../../src/proof/format/implication.js";
import { permutationFacts } from "../../src/proof/format/permutation.js";
import { budgetAt } from "../../src/prover/budget.js";
import { plainOf } from "../../src/prover/findings/minimal.js";
import { Oracle } from "../../src/prover/logic/oracle.js";
import { sumsFor } from "../../src/prover/logic/sums.js";
import { bruteForce } from "../minizinc/brute-force.js";
import { Dice, range } from "../oracle/terms.js";
import { z3 } from "../prover/support.js";

/** The implied constraints that people write, at sizes that Z3 alone cannot do. */

async function roleOf(text, data, name) {
  const { model } = await loadText(text, [data]);
  const [oracle, item] = [new Oracle(model, z3), itemNamed(model, name)];
  const premises = plainOf(
    model,
    [...model.items.keys()].filter((other) => other !== item),
  );
  return oracle.refute({ premises, conclusion: model.items[item].instances }, budgetAt(2));
}
const example = (name) => readFileSync(`examples/${name}.mzn`, "utf8");

test.each([
  ["implied/magic-square", "n = 8;", "known", ["permutation", "counting"]],
  ["implied/magic-sequence", "n = 50;", "weighted", ["counting"]],
  ["implied/permutation", "n = 100;", "known", ["permutation"]],
  ["implied/bins", "n = 40;", "known", ["counting"]],
  ["curriculum", readFileSync("examples/curriculum-small.dzn", "utf8"), "B2", ["counting"]],
  ["all-interval", "n = 8;", "IY3", ["permutation"]],
])("%s", async (name, data, item, lemmas) => {
  expect((await roleOf(example(name), data, item)).implication.lemmas).toEqual(lemmas);
});

test.each([
  ["implied/magic-square", "n = 3;", "div 2;", "div 2 + 1;"],
  ["implied/permutation", "n = 5;", "var 1..n", "var 0..n"],
  ["implied/bins", "n = 4;", "var 1..8: bin", "var 0..8: bin"],
])("%s with a slip is not implied", async (name, data, right, wrong) => {
  const answer = await roleOf(example(name).replace(right, wrong), data, "known");
  expect(answer).toHaveProperty("valuation");
});

test("whatever the lemmas derive holds of every solution", async () => {
  let derived = 0;
  for (const seed of range(0, 150)) {
    const dice = new Dice(seed);
    const term = () => dice.pick([`x[i] = v`, `(x[i] = v) * (i + 1)`, `(x[i] >= v)`, `x[i] * x[i] mod (v + 2)`]);
    const { model } =
      await loadText(`include "alldifferent.mzn"; array[1..3] of var ${dice.between(0, 1)}..${dice.between(2, 4)}: x; array[0..2] of var 0..3: c;
      constraint forall(v in 0..2)(${dice.pick(["c[v]", "x[v + 1]", "1"])} ${dice.pick(["=", "=", "<=", ">="])} sum(i in 1..3)(${term()}));
      constraint ${dice.pick(["true", "alldifferent(x)", "alldifferent([x[1] + 1, x[2], abs(x[3] - 2)])", "forall(i, j in 1..3 where i < j)(x[i] != x[j])"])};`);
    const ids = [...model.instances.keys()];
    const [premises, domainOf] = [sets.of(ids), (cell) => model.cells[cell].domain];
    const sums = [...(sumsFor(model, ids) ?? []), ids.map((id) => [id, 0, dice.between(-2, 2)])];
    const facts = [...countingFacts(model, { premises, sums }, domainOf), ...permutationFacts(model, ids, domainOf)];
    derived += facts.filter(({ op }) => op !== "const").length;
    for (const solution of bruteForce(model))
      expect(
        facts.map((fact) => evaluate(fact, solution.split(",").map(Number))),
        `seed ${seed}`,
      ).not.toContain(0);
  }
  expect(derived).toBeGreaterThan(200);
});
