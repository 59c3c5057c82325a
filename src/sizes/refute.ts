/** Looks for data at which a claim fails, by running the exact prover on other data. */
import type { NotGeneral } from "../certificate/format.js";
import type { Loaded } from "../minizinc/load.js";
import type { Deadline } from "../model/deadline.js";
import type { Subject } from "../model/subject.js";
import { prove } from "../prover/prove.js";
import type { Z3 } from "../smt/session.js";
import type { SymbolicModel } from "../symbolic/family.js";
import { withOtherData } from "./other-data.js";

export interface Refuting {
  readonly loaded: Loaded;
  readonly symbolic: SymbolicModel;
  readonly z3: Z3;
  readonly deadline: Deadline;
}

/** A witness against the subject, in the model without the items `without`. Throws `Timeout`. */
export async function failure(
  { loaded, symbolic, z3, deadline }: Refuting,
  { item, conjunct }: Subject,
  without: readonly number[],
): Promise<NotGeneral["failsAt"]> {
  const { origins, items } = loaded.program;
  const program = { ...loaded.program, items: items.filter((other) => without.every((id) => origins[id] !== other)) };
  for (const other of withOtherData(loaded, symbolic, deadline, program)) {
    const { name } = other.model.items[other.program.origins.indexOf(origins[item])];
    const [result] = (await prove(other.model, { z3, deadline, constraints: [name] })).certificate.constraints;
    const witness = (conjunct === undefined ? result : result.conjuncts?.[conjunct])?.witness;
    if (witness) return { data: other.assignments, witness };
  }
  return undefined;
}
