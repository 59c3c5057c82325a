import { afterAll } from "vitest";
import { checkAll } from "../../src/api/check.js";
import { Z3 } from "../../src/host/z3/session.js";
import { loadModel, loadText } from "../../src/minizinc/load.js";
import { prove } from "../../src/prover/prove.js";

export const z3 = new Z3();
afterAll(() => z3.close());

/** The results by name, the plan and the certificate, which the checker has accepted. */
async function judged({ model }, options) {
  const { certificate } = await prove(model, { z3, roles: 0.3, ...options });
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
