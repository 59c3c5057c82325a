/** Claims for all sizes against brute force at other sizes. `PROPRED_SEEDS=1000..5000` runs other seeds. */
import { expect, test } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { evaluate } from "../../src/model/evaluate.js";
import { cellsOf } from "../../src/model/expr.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import { Oracle } from "../oracle/oracle.js";
import { range } from "../oracle/terms.js";
import { definitionsOf, randomData, randomModel } from "./generate.js";
import { generalize } from "./support.js";

const [first, last] = (process.env.PROPRED_SEEDS ?? "0..39").split("..").map(Number);
const SIZES = [0, 1, 2, 3, 3, 4];
/** A target with more domains than this is tried on those that fix each of its cells. */
const MOST_DOMAINS = 10_000;

/** Whether no fixpoint of the instances that may support a proof is pruned by the item. */
function isRedundant(model, name) {
  const slots = model.cells.map(({ domain }, cell) => ({ cell, values: sets.values(domain) }));
  const termOf = ({ expr }) => {
    const cells = cellsOf(expr);
    const value = (of) => evaluate(expr, Object.fromEntries(cells.map((cell) => [cell, of(slots[cell])])));
    return { slots: cells.map((cell) => slots[cell]), value };
  };
  const isOwn = ({ item }) => model.items[item].name === name;
  const supports = model.instances.filter((one) => !isOwn(one) && one.floor === "domain" && !one.droppable);
  // The oracle finds a false constraint through its cells, so one without any is given the last.
  const terms = (instances) =>
    instances.map(termOf).map((term) => (term.slots.length > 0 ? term : { ...term, slots: slots.slice(-1) }));
  const [oracle, others] = [new Oracle(slots), terms(supports)];
  return terms(model.instances.filter(isOwn)).every((target) => {
    const domains = target.slots.reduce((count, { values }) => count * (2 ** values.length - 1), 1);
    return domains <= MOST_DOMAINS ? oracle.redundant([target], others) : isImplied(target, others);
  });
}

/** Whether each solution of the others is one of the target. */
function isImplied(target, others) {
  const slots = [...new Set([target, ...others].flatMap((term) => term.slots))];
  const lastOf = (term) => Math.max(...term.slots.map((slot) => slots.indexOf(slot)));
  const chosen = new Map();
  const fits = (term) => term.value((slot) => chosen.get(slot)) === Number(term !== target);
  const due = slots.map((_, k) => [target, ...others].filter((term) => lastOf(term) === k));
  const breaks = (k) =>
    k === slots.length ||
    slots[k].values.some((value) => chosen.set(slots[k], value) && due[k].every(fits) && breaks(k + 1));
  return !breaks(0);
}

const counts = { seeds: 0, claiming: 0, claims: 0, checks: 0, onlyGiven: 0 };

test.each(range(first, last))("each claim for all sizes holds at other sizes: %i", async (seed) => {
  const { text, given } = randomModel(seed);
  const random = new Random(seed);
  const { certificate } = await generalize(text(), definitionsOf(randomData(given, random)), {
    refute: false,
    screen: false,
  });
  const claims = certificate.constraints.filter(({ allSizes }) => allSizes);
  for (const { name, remove, general } of claims) {
    const least = Number(general.condition.match(/^n >= (\d+)$/)?.[1] ?? 0);
    const kept = text(remove ? certificate.plan.filter((other) => other !== name) : []);
    for (const n of SIZES.filter((size) => size >= least)) {
      const data = definitionsOf(randomData(n, random));
      const { model } = await loadText(kept, data);
      expect(model.items.filter(({ unsupported }) => unsupported).map((item) => item.name)).not.toContain(name);
      expect(isRedundant(model, name), `${name} with ${data.join("; ")} in\n${kept}`).toBe(true);
      counts.checks++;
    }
  }
  counts.seeds++;
  counts.claiming += Math.sign(claims.length);
  counts.claims += claims.length;
  counts.onlyGiven += certificate.constraints.filter(({ notGeneral }) => notGeneral).length;
});

test("the models give both claims and verdicts that stay with their data", () => {
  if (process.env.PROPRED_SEEDS) console.log(counts);
  expect(counts.claiming).toBeGreaterThan(counts.seeds / 5);
  expect(counts.onlyGiven).toBeGreaterThan(counts.seeds / 5);
});
