/** Where a model is observed: on the real solver that a profile describes. */

import type { Deadline } from "../../host/deadline.js";
import type { MiniZinc } from "../../host/minizinc/minizinc.js";
import { openMiniZinc } from "../../host/minizinc/minizinc.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Solver } from "../../minizinc/profile/profile.js";
import { searchConstrains } from "../../minizinc/search.js";

export interface Site {
  /** As the front end made it. */
  readonly loaded: Loaded;
  readonly minizinc: MiniZinc;
  readonly solver: "gecode" | "chuffed";
}

/**
 * Runs a task at the solver, if that is at hand. The embedded Gecode is not the stock one, so Gecode must be that of the
 * MiniZinc at `path`. Throws `InputError` if there is no such program.
 */
export async function atSite<T>(
  loaded: Loaded,
  solver: Solver,
  path: string | undefined,
  deadline: Deadline,
  use: (site?: Site) => Promise<T>,
): Promise<T> {
  if (solver === "ideal" || (solver === "gecode" && path === undefined)) return use();
  // The runs have a search of their own.
  if (searchConstrains(loaded)) return use();
  const minizinc = await openMiniZinc(path, deadline.lastCall);
  try {
    return await use({ loaded, minizinc, solver });
  } finally {
    await minizinc.close();
  }
}
