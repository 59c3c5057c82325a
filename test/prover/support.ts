import { afterAll } from "vitest";
import { checkAll } from "../../src/api/check.js";
import { Z3 } from "../../src/host/z3/session.js";
import { loadModel, loadText } from "../../src/minizinc/load.js";
import { Random } from "../../src/model/random.js";
import { targetsOf } from "../../src/model/subject.js";
import { budgetAt } from "../../src/prover/budget.js";
import { Oracle } from "../../src/prover/logic/oracle.js";
import { WHOLE_MODEL } from "../../src/prover/others/parts.js";
import { prove } from "../../src/prover/prove.js";
import { Prover } from "../../src/prover/prover.js";

export const z3 = new Z3();
afterAll(() => z3.close());

/** The results by name, the plan and the certificate, which the checker has accepted. */
async function judged({ model }, options) {
  const { certificate } = await prove(model, { z3, roles: 0.5, ...options });
  await checkAll({ model }, certificate, z3);
  const results = certificate.constraints.flatMap((result) => [result, ...(result.conjuncts ?? [])]);
  const having = (verdict) => certificate.constraints.filter((c) => c.verdict === verdict).map(({ name }) => name);
  return {
    of: Object.fromEntries(results.map((result) => [result.name, result])),
    plan: certificate.plan,
    having,
    model,
    certificate,
  };
}

export const proveText = async (text, options = {}) => judged(await loadText(`${text}\nsolve satisfy;`), options);

export const proveExample = async (name, input = {}, options = {}) =>
  judged(await loadModel({ model: `examples/${name}.mzn`, ...input }), options);

export const proverFor = (model) => new Prover(model, new Oracle(model, z3));

/** What a method is given for each target of the item. */
export function attemptsOn(prover, item, level = 1) {
  const others = prover.parts.others(WHOLE_MODEL, prover.parts.ofSubject({ item }));
  return targetsOf(prover.model, { item }).map((target) => {
    const shaped = prover.shapes.expr(target.expr);
    return { prover, others, target, shaped, budget: budgetAt(level), random: new Random(1), isPromising: false };
  });
}
