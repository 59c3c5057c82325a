import { expect, it } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import { cellsOf } from "../../src/model/expr.js";
import * as sets from "../../src/model/intset.js";
import { isLocal } from "../../src/model/model.js";
import { grown } from "../../src/prover/witness/growth.js";
import { byProbes } from "../../src/prover/witness/probes.js";
import { bySampledRules } from "../../src/prover/witness/sampled.js";
import { randomModel, textOf } from "../oracle/generate.js";
import { attemptsOn, proverFor } from "./support.js";

/** One instance with cycles, whose `dsb` takes a search. */
const HARD = `array[1..4] of var 1..400: x; var 1..4: y;
  constraint exists(k in 1..2)(forall(i, j in 1..4 where i < j)(x[i] * k != x[j] * k) /\\ max(x) <= 4 /\\ x[2] * x[3] >= 8 /\\ x[4] * x[1] <= 6 /\\ x[4] != 2 /\\ x[1] < x[2] * x[3] - 5);`;

async function attempt(subject) {
  const { model } = await loadText(`${HARD} constraint ${subject};`);
  const prover = proverFor(model);
  // The engine gets no work for that instance.
  prover.fixpoints.allow({ search: 125 });
  const [first] = attemptsOn(prover, 1, 2);
  const { others } = first;
  const undecided = prover.fixpoints.below(others, [], (engine) => engine.undecided());
  return { model, undecided, found: byProbes.run(first) };
}

const product = (lists) => lists.reduce((rows, list) => rows.flatMap((row) => list.map((v) => [...row, v])), [[]]);

it("gives a domain in which brute force finds a solution for every value, though the engine cannot tell", async () => {
  const { model, undecided, found } = await attempt("x[1] < y");
  expect(undecided).toEqual([0]);
  const lists = [0, 1, 2, 3].map((cell) => sets.values(found.point.domain(cell)));
  const solutions = product(lists).filter((row) => evaluate(model.instances[0].expr, row) === 1);
  expect(lists.map((_, cell) => [...new Set(solutions.map((row) => row[cell]))].sort())).toEqual(lists);
});

it("gives nothing where only the engine's weakness lets the subject prune", async () => {
  expect((await attempt("x[2] >= 2")).found).toBeUndefined();
});

/** Whether every value of every cell of the instance is in one of its solutions. */
function isFixpoint(model, { expr }, domain) {
  const cells = cellsOf(expr);
  const lists = cells.map((cell) => sets.values(isLocal(model, cell) ? model.cells[cell].domain : domain(cell)));
  const solutions = product(lists).filter((row) =>
    evaluate(expr, Object.fromEntries(cells.map((cell, p) => [cell, row[p]]))),
  );
  const isSupported = (cell, p) =>
    isLocal(model, cell) || lists[p].every((value) => solutions.some((row) => row[p] === value));
  return solutions.length > 0 && cells.every(isSupported);
}

function* subjectsOf(model) {
  const prover = proverFor(model);
  for (const item of model.items.keys()) for (const one of attemptsOn(prover, item).slice(0, 2)) yield { item, ...one };
}

it("on random models, grows a fixpoint by brute force wherever the engine's own is a witness", async () => {
  let [count, smaller] = [0, 0];
  for (let seed = 0; seed < 60; seed++) {
    const { model } = await loadText(textOf(randomModel(seed)));
    for (const one of subjectsOf(model)) {
      const { prover, item, others, target } = one;
      const lead = byProbes.run(one)?.lead;
      if (!lead) continue;
      prover.fixpoints.below(others, lead, (engine) => {
        const { domain } = grown(prover, others, target, lead, engine, { limit: Infinity }).point;
        for (const instance of model.instances.filter((other) => other.item !== item))
          expect(isFixpoint(model, instance, domain), `seed ${seed}`).toBe(true);
        expect(isFixpoint(model, target, domain), `seed ${seed}`).toBe(false);
        count++;
        smaller += model.cells.some((_, cell) => !isLocal(model, cell) && sets.size(domain(cell)) < engine.size(cell));
      });
    }
  }
  expect(count).toBeGreaterThan(100);
  expect(smaller).toBeGreaterThan(count / 2);
});

it("keeps a handful of values where the domains have millions", async () => {
  const { model } = await loadText(`array[1..3] of var 0..9000000: t; constraint t[1] + 5 <= t[2] \\/ t[2] + 5 <= t[1];
    constraint t[3] = t[1] + t[2]; constraint t[1] < t[2];`);
  const { prover, others, target } = [...subjectsOf(model)].at(-1);
  const { domain } = prover.fixpoints.below(others, [], (engine) =>
    grown(prover, others, target, [], engine, { limit: 0 }),
  ).point;
  expect(Math.max(...[0, 1, 2].map((cell) => sets.size(domain(cell))))).toBeLessThan(4);
  expect(model.instances.map((instance) => isFixpoint(model, instance, domain))).toEqual([true, true, false]);
});

async function drawn(subject) {
  const { model } = await loadText(`include "alldifferent.mzn"; array[1..9] of var 1..9: f; array[1..9] of var 1..9: g;
    constraint alldifferent(f); constraint forall(i in 1..9)(g[f[i]] = i); constraint ${subject};`);
  return bySampledRules.run([...subjectsOf(model)].at(-1));
}

it("rules drawn at random give a witness that takes a hole in one place", async () => {
  expect((await drawn("f[g[1]] = 1")).lead.length).toBeGreaterThan(0);
});

it("rules drawn at random give no witness if the others implement them all", async () => {
  expect(await drawn("alldifferent(f[2..9])")).toBeUndefined();
});
