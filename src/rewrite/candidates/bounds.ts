/** Candidates: bounds over the parameters for a variable that is declared with none, or with far wider ones. */

import { domainOf } from "../../minizinc/edit/indices.js";
import { listOf, over } from "../../minizinc/edit/posted.js";
import { written } from "../../minizinc/edit/syntax.js";
import { operand, parsed, spelled } from "../../minizinc/edit/text.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Side } from "../extremes.js";
import { declaredEnd, postedEnd } from "../extremes.js";
import type { Implied } from "../implied.js";
import { holds, impliedChange } from "../implied.js";
import type { Candidate, Original } from "../tune/change.js";

/** A declared bound is far too wide if the proved one leaves at most one value in this many. */
const FAR = 10;

function boundsFor(loaded: Loaded, name: string): Implied[] {
  const { program, model } = loaded;
  const [first] = model.arrays.get(name) ?? [];
  const whole = parsed(written(name));
  const { steps, entry } = listOf(loaded, whole, []) ?? { steps: [], entry: whole };
  const domain = domainOf(program, name);
  if (model.variables[first]?.kind !== "int" || model.variables[first].labels) return [];
  return ([-1, 1] as const).flatMap((side) => {
    const found = postedEnd(loaded, name, side);
    const other = postedEnd(loaded, name, -side as Side)?.value ?? declaredEnd(loaded, entry, -side as Side);
    const isTighter =
      !domain ||
      (found &&
        other &&
        holds(loaded, `${FAR} * abs(${operand(found.value)} - ${operand(other)}) <= card(${spelled(domain)})`));
    if (!found || !isTighter) return [];
    return {
      from: found.from,
      steps: [],
      tests: [],
      globals: [],
      constraint: over("forall", steps, `${spelled(entry)} ${side > 0 ? "<=" : ">="} ${spelled(found.value)}`),
    };
  });
}

export function bounds(original: Original): Candidate[] {
  const { loaded } = original;
  const found = [...loaded.model.arrays.keys()]
    .map((name) => ({ name, parts: boundsFor(loaded, name) }))
    .filter(({ parts }) => parts.length > 0);
  const what = (from: string): string =>
    `bounds on ${found.map(({ name }) => name).join(", ")}, which follow from ${from}`;
  const argument = "each term of the constraint lies between its own bounds";
  const parts = found.flatMap((one) => one.parts);
  return parts.length > 0 ? [[{ ...impliedChange(original, parts, what, argument), kind: "bounds" }]] : [];
}
