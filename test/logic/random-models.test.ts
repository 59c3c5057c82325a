import { expect, it } from "vitest";
import { Deadline } from "../../src/host/deadline.js";
import { loadText } from "../../src/minizinc/load.js";
import { auditLogic } from "../../src/proof/audit/logic.js";
import { discharge } from "../../src/proof/checker/discharge.js";
import { prove } from "../../src/prover/prove.js";
import { randomModel, textOf } from "../oracle/generate.js";
import { range } from "../oracle/terms.js";
import { z3 } from "../prover/support.js";

/** Roles, satisfiability and clashes against brute force. `PROPRED_SEEDS=0..1999` runs other seeds. */

const [first, last] = (process.env.PROPRED_SEEDS ?? "0..49").split("..").map(Number);

/** Whether some assignment satisfies these items and, if one is given, violates that. It shares nothing with propred. */
function exists({ slots }, items, violated = undefined) {
  const termsOf = (item) => item.conjuncts.flatMap(({ instances }) => instances);
  const values = new Map();
  const holds = (term) => term.value((slot) => values.get(slot)) === 1;
  const search = (goal) => {
    const terms = items.flatMap(termsOf);
    const order = [...new Set([...(goal ? [goal] : []), ...terms].flatMap((term) => term.slots))];
    const lastOf = (term) => Math.max(-1, ...term.slots.map((slot) => order.indexOf(slot)));
    const due = range(-1, order.length).map((place) => terms.filter((term) => lastOf(term) === place));
    const from = (place) => {
      if (!due[place].every(holds) || (goal && lastOf(goal) === place - 1 && holds(goal))) return false;
      return (
        place === order.length ||
        order[place].values.some((value) => values.set(order[place], value) && from(place + 1))
      );
    };
    return slots.length > 0 && from(0);
  };
  return violated ? termsOf(violated).some(search) : search(undefined);
}

const seen = new Set();

it.each(range(first, last))("the roles in model %i are those of brute force", async (seed) => {
  const model = randomModel(seed);
  const loaded = await loadText(textOf(model));
  const { certificate } = await prove(loaded.model, { z3, roles: 60 });
  await discharge(auditLogic(loaded.model, certificate).obligations, z3, Deadline.never);
  const plain = model.items.filter(({ droppable }) => !droppable);
  const named = (names) => plain.filter(({ name }) => names.includes(name));
  const without = (items, item) => items.filter((other) => other !== item);

  expect(certificate.satisfiable).toBe(exists(model, model.items));
  const clash = model.items.filter(({ name }) => certificate.clash?.includes(name));
  if (!certificate.satisfiable)
    expect([clash, ...clash.map((item) => without(clash, item))].map((items) => exists(model, items))).toEqual([
      false,
      ...clash.map(() => true),
    ]);
  for (const [i, item] of model.items.entries()) {
    const { role, needs = [], perhapsNeedless, solution } = certificate.constraints[i].logic;
    expect(role, item.name).toBe(exists(model, without(plain, item), item) ? "essential" : "implied");
    seen.add(role).add(certificate.satisfiable);
    const isBlamed = certificate.findings.some(
      ({ kind, constraints }) => kind === "not-implied" && constraints[0] === item.name,
    );
    expect(isBlamed).toBe(item.droppable && role === "essential");
    if (role === "essential") {
      const at = ({ variable, element }) =>
        element === undefined ? solution[variable] : +solution[variable].includes(element);
      const fails = (other) => other.conjuncts.some(({ instances }) => instances.some((term) => term.value(at) !== 1));
      expect([item, ...without(plain, item)].filter(fails)).toEqual([item]);
      continue;
    }
    const given = named(needs);
    expect([given.length, perhapsNeedless]).toEqual([needs.length, undefined]);
    expect([given, ...given.map((need) => without(given, need))].map((items) => exists(model, items, item))).toEqual([
      false,
      ...given.map(() => true),
    ]);
  }
});

it("has met both roles, and models with and without a solution", () => {
  expect(seen).toEqual(new Set(["essential", "implied", true, false]));
});
