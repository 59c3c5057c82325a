/** Proofs from neighbours and by cases, against brute force. */
import { expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import * as sets from "../../src/model/intset.js";
import { everyValuation } from "../../src/proof/checker/enumeration.js";
import { checkImplication } from "../../src/proof/checker/roles.js";
import { budgetAt } from "../../src/prover/budget.js";
import { byCases } from "../../src/prover/logic/cases.js";
import { byNeighbours } from "../../src/prover/logic/neighbours.js";
import { Oracle } from "../../src/prover/logic/oracle.js";
import { randomModel, textOf } from "../oracle/generate.js";
import { proveText, z3 } from "../prover/support.js";

function conjectureOn(model, item) {
  const premises = [...model.instances.keys()].filter((id) => model.instances[id].item !== item);
  return { premises, conclusion: model.items[item].instances };
}

async function isAccepted(model, implication, conclusion) {
  const queries = checkImplication(model, implication, () => true, conclusion);
  const answers = await z3.check(
    queries.map(({ text }) => text),
    Deadline.never,
  );
  return answers.every((answer) => answer === "unsat");
}

it("proves only what brute force finds to hold, in a form that the checker accepts", async () => {
  const proved = { cases: 0, neighbours: 0, false: 0 };
  for (let seed = 0; seed < Number(process.env.PROPRED_SEEDS ?? 80); seed++) {
    const { model } = await loadText(textOf(randomModel(seed)));
    const domains = model.cells.map(({ domain }) => domain);
    if (model.variables.some(({ local }) => local) || domains.reduce((all, one) => all * sets.size(one), 1) > 2e4)
      continue;
    for (const item of model.items.keys()) {
      const conjecture = conjectureOn(model, item);
      const holds = (ids, valuation) => ids.every((id) => evaluate(model.instances[id].expr, valuation) === 1);
      const isImplied = everyValuation(
        domains,
        (one) => !holds(conjecture.premises, one) || holds(conjecture.conclusion, one),
      );
      proved.false += +!isImplied;
      for (const method of [byCases, byNeighbours]) {
        const answer = await method.run(new Oracle(model, z3), conjecture, budgetAt(0));
        if (!answer) continue;
        expect([isImplied, await isAccepted(model, answer.implication, conjecture.conclusion)], `seed ${seed}`).toEqual(
          [true, true],
        );
        proved[method.name]++;
      }
    }
  }
  expect(Math.min(...Object.values(proved))).toBeGreaterThan(5);
});

const cube = (top, least) => `array[1..11] of var 1..${top}: q;
  constraint :: "differ" forall(i, j in 1..11 where i < j)(q[i] != q[j]);
  constraint :: "cube" forall(i, j, k in 1..11 where i < j /\\ j < k)(q[i] + q[j] + q[k] >= ${least});`;

it.each([11, 5000])("proves a cube of inequalities over %i values by one case", async (top) => {
  const { of, certificate } = await proveText(cube(top, 6), { constraints: ["cube"], roles: undefined });
  expect(of.cube.logic).toEqual({ role: "implied", needs: ["differ"] });
  expect(certificate.logic.roles[0].implication.local).toBe(true);
});

it("does not let one instance stand for another with fewer neighbours, nor a lemma for all cells", async () => {
  const { model } = await loadText(cube(11, 6));
  const { premises, conclusion } = conjectureOn(model, 1);
  const local = (some, lemmas = []) => ({
    premises: sets.of(some),
    conclusion: sets.of(conclusion),
    lemmas,
    local: true,
  });
  expect(await isAccepted(model, local(premises), conclusion)).toBe(true);
  expect(await isAccepted(model, local(premises.toSpliced(20, 1)), conclusion)).toBe(false);
  await expect(isAccepted(model, local(premises, ["permutation"]), conclusion)).rejects.toThrow("no lemma");
});

const columns = (values) => `array[1..9] of var 1..${values}: x; array[1..9] of var bool: first;
  constraint forall(i, j in 1..9 where i < j)(x[i] != x[j]) /\\ forall(i in 1..9)(first[i] <-> x[i] = 1);
  constraint exists(first);`;

it("knows that n different terms over n values take every value, and not over more", async () => {
  const [{ model }, { model: wider }] = await Promise.all([9, 10].map((values) => loadText(columns(values))));
  const conjecture = conjectureOn(model, 1);
  const { implication } = byCases.run(new Oracle(model, z3), conjecture, budgetAt(0));
  const check = (on, cases) => () => checkImplication(on, { ...implication, cases }, () => true, conjecture.conclusion);
  expect([implication.lemmas, check(model, implication.cases)()]).toEqual([["permutation"], []]);
  expect(check(wider, implication.cases)).toThrow("step 1 of its proof by cases leaves a case open");
  expect(check(model, implication.cases.slice(1))).toThrow("leaves a case open");
  expect(check(model, implication.cases.slice(0, 1))).toThrow("leaves out a part");
  expect(check(model, [{ cells: [0, 0, 0, 0, 0, 0, 0, 0, 0] }, ...implication.cases.slice(1)])).toThrow("step 1");
});

it("checks cases within the domains of the model at hand, and only by exact arithmetic", async () => {
  const { model } = await loadText("var 0..1: a; var 0..1: b; constraint b > a; constraint b > 0 /\\ b < 2;");
  const within = (domain) => ({ ...model, cells: model.cells.map((cell) => ({ ...cell, domain })) });
  const conclusion = model.items[1].instances;
  const implication = {
    premises: [0, 0],
    conclusion: sets.of(conclusion),
    lemmas: [],
    cases: [0, 1].map((clause) => ({ clause, cells: [0, 1] })),
  };
  expect(await isAccepted(model, implication, conclusion)).toBe(true);
  await expect(isAccepted(within([-1, 0]), implication, conclusion)).rejects.toThrow(/leaves a case open/);

  // 3a is odd here, but rounds to a multiple of 4.
  const odd = (await loadText("var 1..1: a; constraint (3 * a) mod 2 = 0;")).model;
  const large = { ...odd, cells: [{ ...odd.cells[0], domain: sets.single(2 ** 53 - 1) }] };
  const even = { premises: [], conclusion: [0, 0], lemmas: [], cases: [{ clause: 0, cells: [0] }] };
  await expect(isAccepted(large, even, [0])).rejects.toThrow(/leaves a case open/);
  await expect(isAccepted(large, { ...even, cases: undefined, byValue: true }, [0])).rejects.toThrow(/too large/);
});
