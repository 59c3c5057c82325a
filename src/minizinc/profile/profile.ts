/**
 * Profiles. Each is a pass from the ground model to the model of one solver's propagators, which the prover, the
 * native solver, the checker and `optimize` then work on. Items, and cells that are not local, keep their numbers.
 */
import { InputError } from "../../model/errors.js";
import type { Model } from "../../model/model.js";
import type { Loaded } from "../load.js";
import { forSolver } from "../load.js";

type Profile = (ground: Model) => Model;

/** A profile is loaded only when it is asked for, so the checker trusts only the one that a certificate names. */
const PROFILES = {
  /** The paper's. The front end makes one `dsb` of each instance, and so there is nothing to change. */
  ideal: async (): Promise<Profile> => (ground) => ground,
  gecode: async (): Promise<Profile> => (await import("./gecode.js")).profile,
  chuffed: async (): Promise<Profile> => (await import("./chuffed.js")).profile,
};

export type Solver = keyof typeof PROFILES;

export const SOLVERS = Object.keys(PROFILES) as [Solver, ...Solver[]];

/** The loaded model with the solver's propagators for instances. */
export async function profiled<T extends Pick<Loaded, "model"> & Partial<Loaded>>(
  given: T,
  solver: Solver = "ideal",
): Promise<T> {
  if (!Object.hasOwn(PROFILES, solver)) throw new InputError(`the solver must be one of ${SOLVERS.join(", ")}`);
  const loaded = forSolver(given, solver);
  const model = (await PROFILES[solver]())(loaded.model);
  return model === loaded.model ? loaded : { ...loaded, model };
}
