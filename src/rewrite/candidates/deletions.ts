/** Candidates: leave out what is implied. First all that never prunes, then each that prunes, perhaps too little. */

import { Deadline, inTime } from "../../host/deadline.js";
import { commentedOut, guarded } from "../../minizinc/edit/removal.js";
import { unusedName, whyFrozen, written } from "../../minizinc/edit/syntax.js";
import type { Loaded } from "../../minizinc/load.js";
import { readsBounds } from "../../minizinc/reflection.js";
import { itemNamed } from "../../model/names.js";
import type { ConstraintResult } from "../../proof/format/format.js";
import type { LowerBound } from "../../proof/symbolic/format.js";
import { budgetAt } from "../../prover/budget.js";
import { definitionsOf, plainOf } from "../../prover/findings/minimal.js";
import { isFound, Oracle } from "../../prover/logic/oracle.js";
import { impliedForAllData } from "../../prover/sizes/implied.js";
import { assumedBy, conditionOf, guardOf } from "../guard.js";
import type { Candidate, Change, Justification, Original } from "../tune/change.js";
import { expressionOf, makeChange } from "../tune/change.js";

/** Of the time that is left, for one proof that is not needed for the given data. */
const SHARE = 0.15;
/** The budget for the proof on one more set of data. */
const LEVEL = 2;

/** The data for which an item is left out. */
interface Extent {
  /** `true`, if it is all. */
  readonly condition: string;
  readonly words: string;
  readonly justification: Justification;
  readonly guard?: readonly string[];
  readonly appendix?: readonly string[];
}

function boundText(loaded: Loaded, [name, least]: LowerBound): string {
  const value = unusedName(loaded, "v");
  const isArray = loaded.program.declarations.get(name)?.declaration.type.kind === "array-type";
  return isArray
    ? `forall(${value} in array1d(${written(name)}))(${value} >= ${least})`
    : `${written(name)} >= ${least}`;
}

async function isImplied(
  { model }: Loaded,
  item: number,
  needs: readonly number[],
  { z3 }: Original,
): Promise<boolean> {
  const { instances, unsupported, readBy } = model.items[item];
  const conjecture = { premises: plainOf(model, needs), conclusion: instances };
  const answer = unsupported || readBy ? undefined : await new Oracle(model, z3).decide(conjecture, budgetAt(LEVEL));
  return !!answer && !isFound(answer);
}

/** All data, or all that meets the condition of a general proof, or else each given set of data for which it is proved. */
async function extentOf(original: Original, item: number, needs: readonly number[]): Promise<Extent | undefined> {
  const { loaded, others, z3, prefix } = original;
  const guard = guardOf(loaded, [item, ...needs]);
  if (typeof guard === "string") return undefined;
  if (guard.size === 0) return { condition: "true", words: "", justification: { by: "proof" } };
  const within = <T>(task: () => Promise<T>): Promise<T | undefined> => inTime(Deadline.inForce.share(SHARE), task);
  const allData = readsBounds(loaded.program)
    ? undefined
    : await within(() => impliedForAllData(loaded, item, needs, z3));
  if (allData) {
    const condition = allData.atLeast.map((bound) => boundText(loaded, bound)).join(" /\\ ");
    return {
      condition: condition || "true",
      words: ` for all data${condition && ` with ${condition}`}`,
      justification: { by: "proof", allData },
    };
  }
  const [admitted, conditions] = [[] as Loaded[], [conditionOf(guard, prefix)]];
  for (const [k, other] of others.entries()) {
    const own = guardOf(other, [item, ...needs]);
    if (typeof own === "string" || !(await within(() => isImplied(other, item, needs, original)))) continue;
    admitted.push(other);
    conditions.push(conditionOf(own, `${prefix}data${k + 2}_`));
  }
  return {
    condition: [...new Set(conditions.map(({ parts }) => parts.join(" /\\ ")))].join("\n  \\/ "),
    words: " for the given data",
    justification: { by: "proof", admitted },
    guard: [...guard.keys()],
    appendix: conditions.flatMap(({ definitions }) => definitions),
  };
}

async function deletionOf(
  original: Original,
  { name, logic, verdict, by = [] }: ConstraintResult,
): Promise<Change | undefined> {
  const { loaded, kept } = original;
  const { model } = loaded;
  const item = itemNamed(model, name) as number;
  const { span, instances, readBy, checksData } = model.items[item];
  const isFree = !kept.has(item) && !readBy && !checksData && !whyFrozen(loaded, span) && instances.length > 0;
  // The compiler drops what the domains satisfy, and a variable without bounds may owe them to the item.
  const isIdle =
    String(by) === "D_init" ||
    model.cells.some(({ boundedBy }) => Array.isArray(boundedBy) && boundedBy.includes(item));
  if (logic?.role !== "implied" || !isFree || isIdle) return undefined;
  const needs = (logic.needs ?? []).map((need) => itemNamed(model, need) as number);
  const extent = await extentOf(original, item, [...needs, ...definitionsOf(model)]);
  if (!extent) return undefined;
  const { condition, words, ...rest } = extent;
  const edits = condition === "true" ? [commentedOut(span)] : guarded(expressionOf(loaded, item).span, condition);
  const cost = verdict === "redundant" ? "prunes nothing" : "prunes too little for its cost";
  const what = `${name} is left out: it is implied by ${logic.needs?.join(", ") || "the declarations"}${words}${assumedBy(loaded, [item, ...needs])}, and ${cost}`;
  return makeChange({ ...rest, kind: "deletion", what, items: [item], removes: [item], needs, edits });
}

/** A plan is for ideal propagators, so it is also tried with the annotations of its supports: neither may gain alone. */
export async function deletions(original: Original, earlier: readonly Change[]): Promise<Candidate[]> {
  const { model } = original.loaded;
  const all: (ConstraintResult & { change: Change; own: readonly number[] })[] = [];
  for (const result of original.proved?.constraints ?? []) {
    const change = await deletionOf(original, result);
    if (change) all.push({ ...result, change, own: model.items[change.items[0]].instances });
  }
  const planned = all.filter(({ remove }) => remove);
  const wrapped = all.filter(({ own }) => own.every((id) => model.instances[id].droppable));
  const groups = [planned, wrapped].filter(({ length }) => length > 1);
  const dearest = all.toSorted((a, b) => b.own.length - a.own.length);
  const candidates = [...groups, ...dearest.map((one) => [one])].map((group) => group.map(({ change }) => change));
  const needed = new Set(planned.flatMap(({ needs = [] }) => needs.map((name) => itemNamed(model, name))));
  const stronger = earlier.filter(({ kind, items }) => kind === "annotation" && needed.has(items[0]));
  if (stronger.length > 0) candidates.splice(1, 0, [...stronger, ...planned.map(({ change }) => change)]);
  return candidates;
}
