/** `validate` from end to end: compares the full model with a reduced one on the native solver. */

import type { Deadline } from "../host/deadline.js";
import { withZ3 } from "../host/z3/session.js";
import type { Loaded } from "../minizinc/load.js";
import type { Solver } from "../minizinc/profile/profile.js";
import { profiled } from "../minizinc/profile/profile.js";
import { atFloors } from "../minizinc/profile/running.js";
import { InputError } from "../model/errors.js";
import type { Item, Model } from "../model/model.js";
import { removalOf } from "../model/removal.js";
import { disturbingItem } from "../proof/format/witness.js";
import { prove } from "../prover/prove.js";
import type { Validated } from "../prover/validate/validate.js";
import { validate as experiment } from "../prover/validate/validate.js";

export interface Validation extends Validated {
  readonly removed: readonly string[];
}

export interface ValidateOptions {
  /** The items and conjuncts to remove. By default, the removal plan. */
  readonly without?: readonly string[];
  readonly solver?: Solver;
  readonly seed?: number;
  readonly deadline: Deadline;
  readonly progress?: (activity: string) => void;
}

/** The share of the time that finding the removal plan may take. */
const PLANNING_SHARE = 0.7;

function refuse(why: string, { unsupported, span }: Item): never {
  throw new InputError(`${why} it is not understood (${unsupported?.reason})`, span);
}

async function removalFor(
  model: Model,
  { without, deadline, progress }: ValidateOptions,
): Promise<{ names: readonly string[]; instances: ReadonlySet<number> }> {
  if (!without) {
    const proved = await withZ3((z3) =>
      prove(model, { z3, roles: 0, deadline: deadline.share(PLANNING_SHARE), progress }),
    );
    return { names: proved.certificate.plan, instances: proved.removed };
  }
  const proposed = removalOf(model, without);
  const unknown = [...proposed.items].map((item) => model.items[item]).find(({ unsupported }) => unsupported);
  return unknown ? refuse("cannot validate removing this:", unknown) : proposed;
}

export async function validate(
  loaded: Loaded,
  options: ValidateOptions,
): Promise<{ model: Model; result: Validation }> {
  const { model } = await profiled(loaded, options.solver);
  const { names, instances } = await removalFor(model, options);
  // A plan must hold even if what it removes prunes all that it can, and the rest as little.
  const result = experiment(atFloors(model, options.without ? undefined : instances), instances, options);
  if (model.compiled)
    result.notes.push(`each propagator ran at the least strength that ${model.compiled.solver} is known to give it`);
  const disturbing = result.witness && disturbingItem(model, { item: -1 });
  if (disturbing) {
    const doubt = `${result.prunedBy} prunes more than the constraints that are understood, but this one may do the same`;
    refuse(`cannot validate: ${doubt}, and`, disturbing);
  }
  return { model, result: { removed: names, ...result } };
}
