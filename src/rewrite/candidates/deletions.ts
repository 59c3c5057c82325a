/** Candidates: leave out what is implied. First all that never prunes, then each that prunes, perhaps too little. */

import { wrapping } from "../../minizinc/edit/edits.js";
import { whyFrozen } from "../../minizinc/edit/syntax.js";
import { itemNamed } from "../../model/names.js";
import { definitionsOf } from "../../prover/findings/minimal.js";
import type { Candidate, Change, Original } from "../tune/change.js";
import { expressionOf, guardFor, makeChange } from "../tune/change.js";

/** A plan is for ideal propagators, so it is also tried with the annotations of its supports: neither may gain alone. */
export function deletions(original: Original, earlier: readonly Change[]): Candidate[] {
  const { loaded, kept, proved: { constraints = [] } = {} } = original;
  const { model } = loaded;
  const all = constraints.flatMap(({ name, logic, verdict, remove, by = [], needs: supports = [] }) => {
    const item = itemNamed(model, name) as number;
    const { span, instances, readBy, checksData } = model.items[item];
    const isFree = !kept.has(item) && !readBy && !checksData && !whyFrozen(loaded, span) && instances.length > 0;
    // The compiler drops what the domains satisfy, and a variable without bounds may owe them to the item.
    const isIdle =
      String(by) === "D_init" ||
      model.cells.some(({ boundedBy }) => Array.isArray(boundedBy) && boundedBy.includes(item));
    if (logic?.role !== "implied" || !isFree || isIdle) return [];
    const needs = (logic.needs ?? []).map((need) => itemNamed(model, need) as number);
    const guarded = guardFor(original, [item, ...needs, ...definitionsOf(model)]);
    if (!guarded) return [];
    const whole = expressionOf(loaded, item).span;
    const edits = wrapping(whole, `if ${guarded.condition || "true"} then true else `, " endif");
    const given = logic.needs?.join(", ") || "the declarations";
    const what = `${name} is left out: it is implied by ${given}, and ${verdict === "redundant" ? "prunes nothing" : "prunes too little for its cost"}`;
    const change = makeChange({
      kind: "deletion",
      justification: { by: "proof" },
      removes: [item],
      items: [item],
      what,
      edits,
      appendix: guarded.definitions,
      guard: guarded.guard,
      needs,
    });
    return { change, remove, supports, isWrapped: instances.every((id) => model.instances[id].droppable) };
  });
  const planned = all.filter(({ remove }) => remove);
  const groups = [planned, all.filter(({ isWrapped }) => isWrapped)].filter(({ length }) => length > 1);
  const dearest = all.toSorted(
    (a, b) => model.items[b.change.items[0]].instances.length - model.items[a.change.items[0]].instances.length,
  );
  const candidates = [...groups, ...dearest.map((one) => [one])].map((group) => group.map(({ change }) => change));
  const needed = new Set(planned.flatMap(({ supports }) => supports.map((name) => itemNamed(model, name))));
  const stronger = earlier.filter(({ kind, items }) => kind === "annotation" && needed.has(items[0]));
  if (stronger.length > 0) candidates.splice(1, 0, [...stronger, ...planned.map(({ change }) => change)]);
  return candidates;
}
