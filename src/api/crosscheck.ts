/** `crosscheck` from end to end: reads a hand proof, and checks each of its steps against the model. */

import { withZ3 } from "../host/z3/session.js";
import type { Loaded } from "../minizinc/load.js";
import type { Crosschecked, CrosscheckOptions } from "../prover/crosscheck/crosscheck.js";
import { crosscheck as checkClaims } from "../prover/crosscheck/crosscheck.js";
import { readHandProof } from "../prover/crosscheck/parse.js";

export async function crosscheck(
  loaded: Loaded,
  proof: string,
  options: Omit<CrosscheckOptions, "z3">,
): Promise<Crosschecked> {
  const claims = readHandProof(proof);
  return withZ3((z3) => checkClaims(loaded, claims, { ...options, z3 }));
}
