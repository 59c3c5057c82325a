import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { certify } from "../../src/api/prove.js";
import { Deadline, inTime } from "../../src/host/deadline.js";
import { isModelText } from "../../src/minizinc/edit/syntax.js";
import { loadModel } from "../../src/minizinc/load.js";
import { subjectNamed } from "../../src/model/asked.js";
import * as sets from "../../src/model/intset.js";
import { Random } from "../../src/model/random.js";
import { instancesOf } from "../../src/model/subject.js";
import { Oracle } from "../../src/prover/logic/oracle.js";
import { read, termsOf } from "../../src/prover/observe/probes.js";
import {
  isTooLarge,
  probeCount,
  randomProbe,
  scopesOf,
  someSolutions,
  watchedFor,
} from "../../src/prover/observe/sample.js";
import { atSite } from "../../src/prover/observe/site.js";
import { Engine } from "../../src/solver/engine.js";
import { z3 } from "../prover/support.js";
import { stockGecode } from "../support/stock-gecode.js";
import { trees } from "./trees.js";
import { faultOf, isLeft, refusalOf, showsInSolutions, witnessesIn } from "./witnesses.js";

/**
 * The plans and witnesses of whole models, on the real solvers. `PROPRED_MODELS` names a file of other models: on each
 * line, the paths of one and of its data.
 */

const listed = process.env.PROPRED_MODELS;
const MODELS = listed
  ? readFileSync(listed, "utf8").trim().split("\n")
  : ["examples/langford.mzn examples/langford.dzn", "examples/curriculum.mzn examples/curriculum-small.dzn"];
const MOST_WITNESSES = listed ? 30 : 3;
const [PROBES, QUESTIONS, MOST_NODES, READING_SECONDS, MOST_MS] = [48, 12, 1000, 90, 1_800_000];
const gecode = stockGecode();

const probesOf = (model, cells, scopes, solutions, length, random) =>
  Array.from({ length }, (_, k) => randomProbe(model, cells, random.pick(scopes), solutions, k, random));

/** Where the model has no solution at hand, or the probes fail or take too long: one value at a time, among those that the plan's items prune. */
async function differencesByValue(loaded, plan, cells, scopes, solutions, random) {
  const { model } = loaded;
  const centres = solutions.length > 0 ? solutions : [model.cells.map(({ domain }) => random.memberOf(domain))];
  const instances = plan.flatMap((name) => instancesOf(model, subjectNamed(model, name)));
  const [engine, differences] = [new Engine(model, { instances }), []];
  for (const { domains } of probesOf(model, cells, scopes, centres, QUESTIONS, random)) {
    engine.push();
    const holds = cells.every((cell) => engine.restrict(cell, domains[cell])) && engine.propagate();
    const fixpoint = domains.map((_, cell) => (holds ? engine.domain(cell) : sets.EMPTY));
    engine.pop();
    const lost = (cell) => sets.subtract(domains[cell], fixpoint[cell]);
    const scope = random.shuffled(random.pick(scopes));
    const cell = scope.find((own) => !sets.isEmpty(lost(own))) ?? scope[0];
    const value = random.memberOf(sets.isEmpty(lost(cell)) ? domains[cell] : lost(cell));
    const left = (without) => isLeft(undefined, loaded, without, domains, { cell, value });
    differences.push((await left([])) !== (await left(plan)));
  }
  return differences;
}

/** For each of some random domains, whether Chuffed leaves other values without the plan. */
async function differences(loaded, plan) {
  const [{ model }, random] = [loaded, new Random(1)];
  const cells = [...termsOf(model).keys()];
  const [scopes] = [plan.map((name) => subjectNamed(model, name).item), [...model.items.keys()]]
    .map((items) => [...scopesOf(model, items, cells).values()])
    .filter(({ length }) => length > 0);
  if (!scopes) return [];
  const solutions = someSolutions(new Oracle(model, z3), random);
  if (solutions.length > 0 && !isTooLarge(model)) {
    const watched = watchedFor(model, cells, scopes, solutions, random);
    const trip = {
      probes: probesOf(model, cells, scopes, solutions, probeCount(cells, PROBES), random),
      watched,
      mostRows: 32,
    };
    const readings = async (names, deadline = Deadline.after(READING_SECONDS)) =>
      (await inTime(deadline, () =>
        atSite(loaded, "chuffed", undefined, deadline, (site) => read(site, names, trip, deadline)),
      )) ?? "time-out";
    const whole = await readings([]);
    const without = typeof whole === "string" ? whole : await readings(plan);
    if (typeof whole !== "string" && typeof without !== "string")
      return whole.flatMap((left, k) => (left && without[k] ? `${left}` !== `${without[k]}` : []));
  }
  return differencesByValue(loaded, plan, cells, scopes, solutions, random);
}

describe.each(["gecode", "chuffed"] as const)("on %s", (solver) => {
  const real = solver === "gecode" ? gecode : undefined;
  it.skipIf(solver === "gecode" && !gecode).for(MODELS)(
    "%s prunes the same without its plan, and its witnesses show",
    { timeout: MOST_MS },
    async (line, { skip }) => {
      const [path, ...data] = line.trim().split(" ");
      const loaded = await loadModel({ model: path, data });
      const refusal = listed && (await refusalOf(real, loaded));
      if (refusal) skip(`the solver does not run the model as it is: ${refusal}`);
      const { model, certificate } = await certify(loaded, { z3, solver, roles: 0, deadline: Deadline.after(15) });
      const { plan } = certificate;
      let domains = 0;
      if (plan.length > 0 && real)
        expect.soft(await trees(real, loaded, plan, MOST_NODES)).toEqual(await trees(real, loaded, [], MOST_NODES));
      else if (plan.length > 0) {
        const seen = await differences(loaded, plan);
        domains = seen.length;
        expect.soft(seen).not.toContain(true);
        expect.soft(domains > 0 || loaded.model.cells.length === 0, "some domain was compared").toBe(true);
      }
      const all = witnessesIn(model, certificate).filter(({ name }) =>
        isModelText(loaded, model.items[subjectNamed(model, name).item].span),
      );
      const some = new Random(1).shuffled(all).slice(0, MOST_WITNESSES);
      for (const witness of some) {
        const fault = await faultOf(real, loaded, witness);
        if (listed && fault?.endsWith("does not prune") && (await showsInSolutions(real, loaded, witness)))
          console.log(`${witness.name} shows only in the solutions`);
        else expect.soft(fault).toBeUndefined();
      }
      expect(listed || (plan.length > 0 && some.length > 0)).toBeTruthy();
      if (listed)
        console.log(JSON.stringify({ solver, path, plan: plan.length, domains, posted: some.length, of: all.length }));
    },
  );
});

it("Chuffed does prune less without a constraint that is not redundant", async () => {
  const loaded = await loadModel({ model: "examples/queens.mzn", definitions: ["n = 6"] });
  const [{ model }, plan] = [loaded, ["xz"]];
  expect(await differences(loaded, plan)).toContain(true);
  const cells = [...termsOf(model).keys()];
  const solutions = someSolutions(new Oracle(model, z3), new Random(1));
  expect(await differencesByValue(loaded, plan, cells, [cells], solutions, new Random(1))).toContain(true);
});
