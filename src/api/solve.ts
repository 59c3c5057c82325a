/** `solve` from end to end: search with the native solver, at the strengths that a profile is sure of. */

import type { Loaded } from "../minizinc/load.js";
import type { Solver } from "../minizinc/profile/profile.js";
import { profiled } from "../minizinc/profile/profile.js";
import { atFloors } from "../minizinc/profile/running.js";
import type { Model } from "../model/model.js";
import type { Solved, SolveOptions } from "../solver/solve.js";
import { solve as search } from "../solver/solve.js";

export async function solve(
  loaded: Loaded,
  options: SolveOptions & { readonly solver?: Solver },
): Promise<{ model: Model; solved: Solved }> {
  const model = atFloors((await profiled(loaded, options.solver)).model);
  return { model, solved: search(model, options) };
}
