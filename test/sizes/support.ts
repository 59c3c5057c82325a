/** Runs `--all-sizes` on a model held in memory. */
import { afterAll } from "vitest";
import { loadText } from "../../src/minizinc/load.js";
import { prove } from "../../src/prover/prove.js";
import { proveAllSizes } from "../../src/sizes/prove.js";
import { Z3 } from "../../src/smt/session.js";

export const z3 = new Z3();
afterAll(() => z3.close());

export async function generalize(text, definitions = [], options = {}) {
  const loaded = await loadText(text, definitions);
  const proved = await proveAllSizes(loaded, await prove(loaded.model, { z3, ...options }), { z3, ...options });
  const results = proved.certificate.constraints.flatMap((result) => [result, ...(result.conjuncts ?? [])]);
  return { loaded, ...proved, results, named: (name) => results.find((result) => result.name === name) };
}
