/**
 * Candidates: small bounds for the variables that nothing bounds, in a satisfaction problem that has a solution within them.
 *
 * That removes solutions, as symmetry breaking does, and its proof is the solution that stays.
 */

import { comment } from "../../minizinc/edit/edits.js";
import { loadChanged } from "../../minizinc/edit/reload.js";
import { unusedName, written } from "../../minizinc/edit/syntax.js";
import { prove } from "../../prover/prove.js";
import type { Candidate, Original } from "../tune/change.js";
import { guardFor, makeChange } from "../tune/change.js";

/** Of work, for finding a solution. */
const SECONDS = 0.3;
const REACHES = [10, 1000, 100_000];

export async function box(original: Original): Promise<Candidate[]> {
  const { loaded, z3 } = original;
  const { model, program } = loaded;
  const isOpen = (variable: number): boolean => model.cells[model.variables[variable].cells[0]]?.boundedBy === "open";
  const names = [...model.arrays].flatMap(([name, variables]) => (variables.some(isOpen) ? name : []));
  const guarded = model.goal.kind === "satisfy" && names.length > 0 && guardFor(original, [...model.items.keys()]);
  if (!guarded) return [];
  const value = unusedName(loaded, "v");
  for (const reach of REACHES) {
    const range = `${-reach}..${reach}`;
    const bounds = names.map((name) =>
      program.declarations.get(name)?.declaration.type.kind === "array-type"
        ? `forall(${value} in array1d(${written(name)}))(${value} in ${range})`
        : `${written(name)} in ${range}`,
    );
    const what = `${names.join(", ")} within ${range}, which leaves a solution`;
    const text = guarded.condition
      ? `if ${guarded.condition} then ${bounds.join(" /\\ ")} endif`
      : bounds.join(" /\\ ");
    const appendix = [...guarded.definitions, `\n${comment(what)}\nconstraint ${text};`];
    const changed = loadChanged(loaded, { edits: [], appendix });
    const added = changed.model.items.findLast(({ kind }) => kind === "constraint")?.name ?? [];
    const proved = await prove(changed.model, { z3, constraints: [added].flat(), roles: SECONDS });
    if (proved.certificate.satisfiable !== true) continue;
    const justification = { by: "breaking", prove: async () => ({ loaded: changed, proved }) } as const;
    return [[makeChange({ kind: "bounds", what, justification, appendix, guard: guarded.guard })]];
  }
  return [];
}
