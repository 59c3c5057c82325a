/** Instances and rules as a person reads them. */
import { showCondition } from "./atom.js";
import type { Model } from "./model.js";
import type { Rule, SparseBox } from "./nogood.js";
import { ruleOf } from "./nogood.js";

const MOST_CHARACTERS = 160;

/** `x[i] != x[j] (i = 0, j = 1)`: the source, on one line, with the values of its generators. */
export function showInstance(model: Model, id: number): string {
  const { span, bindings } = model.instances[id];
  const source = span.file.text
    .slice(span.start, span.end)
    .replace(/("(?:[^"\\]|\\.)*")|%.*|\/\*[\s\S]*?\*\//g, (_, quoted: string | undefined) => quoted ?? " ")
    .replace(/\s+/g, " ")
    .trim();
  const text = source.length > MOST_CHARACTERS ? `${source.slice(0, MOST_CHARACTERS - 1)}…` : source;
  return bindings.length === 0 ? text : `${text} (${bindings.map(([name, value]) => `${name} = ${value}`).join(", ")})`;
}

export function formatRule(model: Model, { premise, conclusion }: Rule): string {
  const left = premise.map((condition) => showCondition(model, condition)).join(" ∧ ");
  return `${left || "true"} ↣ ${conclusion ? showCondition(model, conclusion) : "false"}`;
}

/** `y[0] = 1 ∧ y[1] = 0 ↣ v[0] = 0`: the rule of a nogood that concludes about `position`. */
export const showRule = (model: Model, scope: readonly number[], nogood: SparseBox, position?: number): string =>
  formatRule(model, ruleOf(nogood, position, scope));
