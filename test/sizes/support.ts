/** Runs `--all-sizes` on a model held in memory. */
import { afterAll } from "vitest";
import { Z3 } from "../../src/host/z3/session.js";
import { loadText } from "../../src/minizinc/load.js";
import { prove } from "../../src/prover/prove.js";
import { proveAllSizes } from "../../src/prover/sizes/prove.js";

export const z3 = new Z3();
afterAll(() => z3.close());

export async function generalize(text, definitions = [], options = {}) {
  const loaded = await loadText(text, definitions);
  const proved = await proveAllSizes(loaded, await prove(loaded.model, { z3, ...options }), { z3, ...options });
  const results = proved.certificate.constraints.flatMap((result) => [result, ...(result.conjuncts ?? [])]);
  return { loaded, ...proved, results, named: (name) => results.find((result) => result.name === name) };
}
