/** Instances and rules as a person reads them. */

import { showCondition } from "./atom.js";
import type { Span } from "./errors.js";
import type { Model } from "./model.js";
import type { Rule, SparseBox } from "./nogood.js";
import { ruleOf } from "./nogood.js";

const MOST_CHARACTERS = 160;

/** The text without a pair of brackets that encloses all of it. */
function unbracketed(text: string): string {
  let depth = 0;
  const closed = text.split("").findIndex((character) => {
    depth += Number(character === "(") - Number(character === ")");
    return depth === 0;
  });
  return closed > 0 && closed === text.length - 1 ? text.slice(1, -1).trim() : text;
}

/** The source on one line, without comments, and cut short if it is long. */
export function showSource(span: Span): string {
  const written = span.file.text
    .slice(span.start, span.end)
    .replace(/("(?:[^"\\]|\\.)*")|%.*|\/\*[\s\S]*?\*\//g, (_, quoted: string | undefined) => quoted ?? " ")
    .replace(/\s+/g, " ")
    .trim();
  const source = unbracketed(written);
  return source.length > MOST_CHARACTERS ? `${source.slice(0, MOST_CHARACTERS - 1)}…` : source;
}

/** `x[i] != x[j] (i = 0, j = 1)`: the source, with the values of its generators. */
export function showInstance(model: Model, id: number): string {
  const { span, bindings } = model.instances[id];
  const text = showSource(span);
  return bindings.length === 0 ? text : `${text} (${bindings.map(([name, value]) => `${name} = ${value}`).join(", ")})`;
}

export function formatRule(model: Model, { premise, conclusion }: Rule): string {
  const left = premise.map((condition) => showCondition(model, condition)).join(" ∧ ");
  return `${left || "true"} ↣ ${conclusion ? showCondition(model, conclusion) : "false"}`;
}

/** `y[0] = 1 ∧ y[1] = 0 ↣ v[0] = 0`: the rule of a nogood that concludes about `position`. */
export const showRule = (model: Model, scope: readonly number[], nogood: SparseBox, position?: number): string =>
  formatRule(model, ruleOf(nogood, position, scope));
