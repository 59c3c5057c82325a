import { expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import * as sets from "../../src/model/intset.js";
import { Shapes } from "../../src/model/shape.js";
import { completenessScript } from "../../src/proof/format/queries.js";
import { rulesOf } from "../../src/prover/rules/rules.js";
import { proveText, z3 } from "./support.js";

const product = (lists) => lists.reduce((all, list) => all.flatMap((head) => list.map((one) => [...head, one])), [[]]);
const subsets = (values) => product(values.map((value) => [[], [value]])).map((chosen) => chosen.flat());

/** By brute force: whether every domain that no rule changes is domain consistent. */
function isComplete({ expr, domains }, nogoods) {
  const all = domains.map(sets.values);
  const solutions = product(all).filter((tuple) => evaluate(expr, tuple));
  return product(all.map((values) => subsets(values).slice(1))).every((box) => {
    const isWithin = ([p, values]) => box[p].every((value) => sets.has(values, value));
    const meets = ([p, values]) => box[p].some((value) => sets.has(values, value));
    const fires = (nogood) => nogood.some((entry, i) => meets(entry) && nogood.toSpliced(i, 1).every(isWithin));
    const left = solutions.filter((tuple) => tuple.every((value, p) => box[p].includes(value)));
    return nogoods.some(fires) || box.every((values, p) => values.every((v) => left.some((tuple) => tuple[p] === v)));
  });
}

it.each([
  ["b[i]", true],
  ["not b[i + 1]", true],
  ["a[i] = 2", true],
  ["a[i] > i", true],
  ["a[i] = y", false],
  ["b[i] xor y = 1", false],
])("Z3 takes the rules of %s, and no fewer, for complete as brute force does", async (constraint, expected) => {
  const { model } = await loadText(
    `var 1..3: i; var 1..2: y; array[1..3] of var bool: b; array[1..3] of var 1..3: a; constraint ${constraint};`,
  );
  const { shape } = Shapes.of(model).instance(0);
  const rules = rulesOf(shape, 1e6, "by cases");
  const variants = [rules.nogoods, ...rules.nogoods.map((_, k) => rules.nogoods.toSpliced(k, 1))];
  const texts = variants.map((nogoods) => completenessScript(shape, { ...rules, nogoods }).script.text("unknown"));
  const answers = await z3.check(texts, Deadline.never);
  expect(answers[0] === "unsat").toBe(expected);
  expect(variants.filter((nogoods, k) => answers[k] === "unsat" && !isComplete(shape, nogoods))).toEqual([]);
  expect(isComplete(shape, rules.nogoods)).toBe(expected);
});

it("a lookup among sixty is redundant beside a constraint for each index, and not if one is missing", async () => {
  const text = (last) => `var 1..60: i; array[1..60] of var bool: b;
    constraint :: "each" forall(k in 1..${last})(i = k -> b[k]); constraint :: "lookup" b[i];`;
  const { of, certificate } = await proveText(text(60), { constraints: ["lookup"] });
  expect(of.lookup).toMatchObject({ verdict: "redundant", needs: ["each"] });
  expect(certificate.ruleSets).toMatchObject([{ inTurn: true, nogoods: { length: 60 } }]);
  expect((await proveText(text(59), { constraints: ["lookup"] })).of.lookup.verdict).toBe("not-redundant");
});
