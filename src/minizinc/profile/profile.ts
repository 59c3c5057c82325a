/**
 * Profiles. Each is a pass from the ground model to the model of one solver's propagators, which the prover, the
 * native solver, the checker and `optimize` then work on. Items, and cells that are not local, keep their numbers.
 */
import { InputError } from "../../model/errors.js";
import type { Loaded } from "../load.js";
import { forSolver } from "../load.js";
import { CHUFFED, GECODE } from "./facts.js";

/** `ideal` is the paper's: one `dsb` for each instance, which is what the front end makes. */
export const SOLVERS = ["ideal", "gecode", "chuffed"] as const;
export type Solver = (typeof SOLVERS)[number];

/** The loaded model with the solver's propagators for instances. */
export async function profiled<T extends Pick<Loaded, "model"> & Partial<Loaded>>(
  given: T,
  solver: Solver = "ideal",
): Promise<T> {
  if (!SOLVERS.includes(solver)) throw new InputError(`the solver must be one of ${SOLVERS.join(", ")}`);
  if (solver === "ideal") return given;
  // Loaded only here, so that a check of ideal verdicts trusts none of it.
  const [{ compiledFor }, loaded] = [await import("./flatzinc.js"), forSolver(given, solver)];
  return { ...loaded, model: compiledFor(solver === "gecode" ? GECODE : CHUFFED, loaded.model) };
}
