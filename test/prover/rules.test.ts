import fc from "fast-check";
import { afterAll, expect, test } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { Z3 } from "../../src/host/z3/session.js";
import * as sets from "../../src/model/intset.js";
import { dense } from "../../src/model/nogood.js";
import { completenessScript, solutionsQuery } from "../../src/proof/format/queries.js";
import { rulesOf } from "../../src/prover/rules/rules.js";
import { anyShape, product } from "../support/shapes.js";

const z3 = new Z3();
afterAll(() => z3.close());

const subsets = (values) =>
  Array.from({ length: 2 ** values.length - 1 }, (_, k) => values.filter((_, i) => ((k + 1) >> i) & 1));

test("the nogoods are exactly the maximal boxes without a solution", () => {
  fc.assert(
    fc.property(anyShape, ({ shape, values, holds }) => {
      const empty = product(values.map(subsets)).filter((box) => !product(box).some(holds));
      const within = (inner, outer) => inner.every((subset, p) => subset.every((value) => outer[p].includes(value)));
      const maximal = empty.filter((box) => !empty.some((other) => other !== box && within(box, other)));
      const found = rulesOf(shape).nogoods.map((nogood) => dense(nogood, shape.domains).join("|"));
      expect(found.sort()).toEqual(maximal.map((box) => box.map(sets.of).join("|")).sort());
    }),
    { seed: 4, numRuns: 400 },
  );
});

test("Z3 finds the rules complete, and incomplete once any nogood is left out", async () => {
  const [complete, incomplete] = [[], []];
  for (const { shape } of fc.sample(anyShape, { seed: 5, numRuns: 200 })) {
    const rules = rulesOf(shape);
    complete.push(completenessScript(shape, rules).script.text("unsat"), solutionsQuery(shape, rules.solutions));
    for (const k of rules.nogoods.keys()) {
      incomplete.push(
        completenessScript(shape, { ...rules, nogoods: rules.nogoods.toSpliced(k, 1) }).script.text("sat"),
      );
    }
  }
  expect(new Set(await z3.check(complete, Deadline.never))).toEqual(new Set(["unsat"]));
  expect(new Set(await z3.check(incomplete, Deadline.never))).toEqual(new Set(["sat"]));
});
