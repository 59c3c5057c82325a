import { expect, it } from "vitest";
import { Hinter } from "../../src/hints/search.js";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import { targetsOf } from "../../src/model/subject.js";
import { Context } from "../../src/prover/context.js";
import { QUICK } from "../../src/prover/effort.js";
import { WHOLE_MODEL } from "../../src/prover/others/parts.js";
import { optimistically } from "../../src/prover/witness/optimistic.js";
import { z3 } from "./support.js";

/** One instance with cycles, whose `dsb` takes a search. */
const HARD = `array[1..4] of var 1..400: x; var 1..4: y;
  constraint exists(k in 1..2)(forall(i, j in 1..4 where i < j)(x[i] * k != x[j] * k) /\\ max(x) <= 4 /\\ x[2] * x[3] >= 8 /\\ x[4] * x[1] <= 6 /\\ x[4] != 2 /\\ x[1] < x[2] * x[3] - 5);`;

async function attempt(subject) {
  const { model } = await loadText(`${HARD} constraint ${subject};`);
  const context = new Context(model, z3);
  context.hinting = new Hinter(model, z3);
  // The engine gets no work for that instance.
  context.fixpoints.spend(1);
  const others = context.parts.others(WHOLE_MODEL, context.parts.ofSubject({ item: 1 }));
  const [target] = targetsOf(model, { item: 1 });
  const undecided = context.fixpoints.below(others, [], (engine) => engine.undecided());
  return { model, undecided, found: await optimistically(context, others, target, [], QUICK, new Random(1)) };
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
