/**
 * The proof, for the given data, that added symmetry breaking is sound. It is the one that `diff` makes. It knows nothing
 * of how the breaking was written, so it also checks the argument that reads the source.
 */

import type { Z3 } from "../../host/z3/session.js";
import { replacement } from "../../minizinc/edit/edits.js";
import { loadChanged } from "../../minizinc/edit/reload.js";
import type { Loaded } from "../../minizinc/load.js";
import { InputError } from "../../model/errors.js";
import { answersOf, pairObligations } from "../../proof/pair/answers.js";
import { addedBy } from "../../proof/pair/breaking.js";
import { joined } from "../../proof/pair/join.js";
import type { Compared } from "../../prover/diff/diff.js";
import { diff } from "../../prover/diff/diff.js";
import type { Known } from "../../prover/symmetry/added.js";
import { proveAdded } from "../../prover/symmetry/added.js";

const LAST_LEVEL = 3;
/** Seconds of work for each further question of the comparison, such as whether a solution goes. Nothing rests on those. */
const OTHER_ANSWERS = 0.05;

/** The model's own breaking, the items `aside`, is judged with the appendix. Nothing, if that is not proved. Throws `Timeout`. */
export async function proveBreaking(
  original: Loaded,
  aside: readonly number[],
  appendix: readonly string[],
  known: Known,
  z3: Z3,
): Promise<Compared | undefined> {
  const edits = aside.map((item) => replacement(original.model.items[item].span, ""));
  try {
    const sources = {
      old: edits.length > 0 ? loadChanged(original, { edits, appendix: [] }) : original,
      new: loadChanged(original, { edits: [], appendix }),
    };
    const pair = joined(sources, []);
    // What orders nothing on this data cannot gain on it.
    const added = sources.new.model.instances.length > original.model.instances.length && addedBy(pair, "new");
    const soundness = added && (await proveAdded(sources.new, added, { z3, lastLevel: LAST_LEVEL, known }));
    if (!soundness) return undefined;
    const compared = await diff(sources.old, sources.new, { z3, propagation: false, proving: OTHER_ANSWERS });
    const evidence = { ...compared.evidence, breaking: { side: "new", soundness } } as const;
    return { ...compared, evidence, answers: answersOf(pair, evidence), obligations: pairObligations(pair, evidence) };
  } catch (error) {
    if (error instanceof InputError) return undefined;
    throw error;
  }
}
