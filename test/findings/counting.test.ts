import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import * as sets from "../../src/model/intset.js";
import { itemNamed } from "../../src/model/names.js";
import { countingFacts } from "../../src/proof/counting/released.js";
import { rowsOf } from "../../src/proof/counting/rows.js";
import { permutationFacts } from "../../src/proof/format/permutation.js";
import { budgetAt } from "../../src/prover/budget.js";
import { counted } from "../../src/prover/counting/add-up.js";
import { plainOf } from "../../src/prover/findings/minimal.js";
import { Oracle } from "../../src/prover/logic/oracle.js";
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
    const sums = [ids.map((id) => [id, 0, dice.between(-2, 2)])];
    const facts = [...countingFacts(model, { premises, sums }, domainOf), ...permutationFacts(model, ids, domainOf)];
    derived += facts.filter(({ op }) => op !== "const").length;
    for (const solution of bruteForce(model))
      expect(
        facts.map((fact) => evaluate(fact, solution.split(",").map(Number))),
        `seed ${seed}`,
      ).not.toContain(0);
  }
  expect(derived).toBeGreaterThan(100);
});

const SUMS = (dice) => [
  () =>
    `forall(v in 0..2)(sum(i in 1..3)((x[i] ${dice.pick(["=", "!=", ">="])} v) * ${dice.pick(["1", "i"])}) ${dice.pick(["<=", ">=", "="])} ${dice.pick(["1", "2", "t", "v"])})`,
  () => `sum(x) ${dice.pick(["<=", ">=", "=", "!="])} ${dice.between(0, 9)}`,
  () => `t = ${dice.pick(["max(x)", "min(x)", "x[1] * x[2]", "abs(x[1] - x[3])"])}`,
  () =>
    dice.pick(["alldifferent(x)", "alldifferent([x[1] + x[2], x[3], t])", "alldifferent_except_0(x)", "increasing(x)"]),
  () => "forall(i, j in 1..3 where i < j)(x[i] != x[j])",
  () => `forall(i in 1..3)(x[i] + 2 <= ${dice.pick(["t", "4"])})`,
  () => `cumulative(x, [2, 2, 1], [1, 2, ${dice.between(1, 2)}], ${dice.pick(["2", "t"])})`,
  () => "diffn([x[1], x[2]], [x[3], t], [3, 2], [2, 3])",
  () => `global_cardinality(x, [1, 2], [${dice.between(0, 2)}, ${dice.between(0, 2)}])`,
  () => `(x[1] = 1 ${dice.pick(["->", "<->", "\\/"])} t != 2)`,
];

test("each row holds of every solution, and a sum refutes only what brute force does", async () => {
  const proved = { clash: 0, implication: 0 };
  for (const seed of range(0, 200)) {
    const dice = new Dice(seed);
    const items = range(0, 2).map(() => `constraint ${dice.pick(SUMS(dice))()};`);
    const { model } = await loadText(
      `include "globals.mzn"; array[1..3] of var ${dice.between(0, 1)}..${dice.between(2, 3)}: x; var 0..3: t; ${items.join(" ")}`,
    );
    const solutionsOf = (ids) =>
      [...bruteForce({ ...model, instances: ids.map((id) => model.instances[id]) })].map((text) =>
        text.split(",").map(Number),
      );
    const [premises, conclusion] = [plainOf(model, [0, 1]), model.items[2].instances];
    for (const id of premises)
      for (const { terms, lo, hi, needs = [] } of rowsOf(model, id))
        for (const solution of solutionsOf([id, ...needs])) {
          const at = ({ base, table }) => {
            const value = evaluate(base.term, solution);
            return table ? (new Map(table).get(value) ?? 0) : value;
          };
          const total = terms.reduce((sum, [weight, column]) => sum + weight * at(column), 0);
          if (total < lo || total > hi) expect.fail(`seed ${seed}: a row of instance ${id} is false`);
        }
    const clash = counted(model, { premises: [...premises, ...conclusion] }, 1e8);
    if (clash) expect(solutionsOf(sets.values(clash.premises)), `seed ${seed}`).toEqual([]);
    const implication = conclusion.length > 0 && counted(model, { premises, conclusion }, 1e8);
    const given = implication ? sets.values(implication.premises) : [];
    if (implication) expect(solutionsOf([...given, ...conclusion]), `seed ${seed}`).toEqual(solutionsOf(given));
    proved.clash += +!!clash;
    proved.implication += +!!implication;
  }
  expect(Math.min(proved.clash, proved.implication)).toBeGreaterThan(20);
});
