/**
 * The proof, for the given data, that added symmetry breaking is sound. It knows nothing of how the breaking was written,
 * so it also checks the argument that reads the source.
 */

import type { Z3 } from "../../host/z3/session.js";
import { loadChanged } from "../../minizinc/edit/reload.js";
import type { Loaded } from "../../minizinc/load.js";
import { InputError } from "../../model/errors.js";

import type { Key, SymmetryEvidence } from "../../proof/symmetry/format.js";
import { proveAdded } from "../../prover/symmetry/added.js";
import type { Symmetric } from "../../prover/symmetry/mappings.js";

/** A model with added symmetry breaking, and that this is sound. */
export interface Broken {
  readonly loaded: Loaded;
  readonly evidence: SymmetryEvidence;
}

const LAST_LEVEL = 3;

/** The items `named` are judged together, against all the others. Nothing, if that is not proved. Throws `Timeout`. */
export async function proveBreaking(
  original: Loaded,
  appendix: readonly string[],
  named: (loaded: Loaded) => { items: number[]; aside: number[] },
  symmetric: Omit<Symmetric, "given">,
  order: Key[] | undefined,
  z3: Z3,
): Promise<Broken | undefined> {
  let loaded: Loaded;
  try {
    loaded = loadChanged(original, { edits: [], appendix });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
  const { model } = loaded;
  const { items, aside } = named(loaded);
  const breakers = items.flatMap((item) => model.items[item].instances);
  // What orders nothing on this data cannot gain on it.
  if (items.some((item) => model.items[item].unsupported) || model.instances.length === original.model.instances.length)
    return undefined;
  const proof = await proveAdded(loaded, breakers, { z3, lastLevel: LAST_LEVEL, known: symmetric, order });
  return proof && { loaded, evidence: { aside, families: [], sound: [proof] } };
}
