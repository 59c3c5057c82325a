/** The claim that `diff` makes, about a model and what some changes make of it. */

import type { Z3 } from "../host/z3/session.js";
import type { Changes } from "../minizinc/edit/assemble.js";
import { loadChanged } from "../minizinc/edit/reload.js";
import type { Loaded } from "../minizinc/load.js";
import { InputError } from "../model/errors.js";
import type { Compared } from "../prover/diff/diff.js";
import { diff } from "../prover/diff/diff.js";

/** For each direction, in seconds of a typical machine. */
const WORK = 15;

interface Options {
  readonly z3: Z3;
  readonly links?: readonly string[];
  /** The same model with the data to compare on, if that is not its own. */
  readonly given?: Loaded;
}

/** Nothing, if propred cannot read the changed model. Throws `Timeout` at the deadline in force. */
export async function claimFor(original: Loaded, changes: Changes, options: Options): Promise<Compared | undefined> {
  const { given = original, ...rest } = options;
  try {
    return await diff(given, loadChanged(original, changes, given), { ...rest, propagation: false, proving: WORK });
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}

/** Whether a solution shows that the two models differ. */
export const isRefuted = ({ evidence }: Compared): boolean =>
  !!(evidence.examples.old || evidence.examples.new) || evidence.objective?.kind === "different";
