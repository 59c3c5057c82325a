/** Reads a condition as `showCondition` writes it. */
import type { Condition } from "../../model/atom.js";
import { showCondition } from "../../model/atom.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model, Variable } from "../../model/model.js";
import { variableNamed } from "../../model/names.js";

/** NaN for a text that is no value. */
function valueShownAs({ kind, labels, absent }: Variable, text: string): number {
  if (text === "<>") return absent ?? Number.NaN;
  if (kind === "bool") return Number(text === "true");
  return (labels?.indexOf(text) ?? -1) + 1 || Number(text);
}

/** `{1, 3..5}` or `3..5` */
function setOf(variable: Variable, text: string): IntSet {
  const ranges = text.replace(/^\{(.*)\}$/s, "$1").split(", ");
  return ranges.reduce((all, range) => {
    const [lo, hi = lo] = range.split("..").map((end) => valueShownAs(variable, end));
    return Number.isNaN(lo + hi) ? all : sets.union(all, sets.range(lo, hi));
  }, sets.EMPTY);
}

/** What the text may mean if `left` and `right` are the sides of its operator. */
function reading(model: Model, left: string, operator: string, right: string): Condition | undefined {
  const set = model.variables[variableNamed(model, right) ?? -1];
  const member = set?.cells[set.elements?.indexOf(valueShownAs(set, left)) ?? -1];
  if (member !== undefined) return { cell: member, values: sets.single(Number(operator === "∈")) };
  const variable = model.variables[variableNamed(model, left) ?? -1];
  if (!variable || variable.elements) return undefined;
  const named = setOf(variable, right);
  const values = { "≤": [-Infinity, named[0]], "≥": [named[0], Infinity] }[operator] ?? named;
  if (sets.isEmpty(named)) return undefined;
  return { cell: variable.cells[0], values: "≠∉".includes(operator) ? sets.complement(values) : values };
}

/** Witnesses repeat each other's conditions. */
const knownIn = memoized((_: Model) => new Map<string, Condition | undefined>());

/** A quoted name can hold an operator, so each is tried, and a reading counts only if it is shown as the same text. */
export function conditionShownAs(model: Model, text: string): Condition | undefined {
  const known = knownIn(model);
  if (!known.has(text)) {
    const readings = [...text.matchAll(/ ([=≠≤≥∈∉]) /g)].map(({ index, 1: operator }) =>
      reading(model, text.slice(0, index), operator, text.slice(index + 3)),
    );
    known.set(
      text,
      readings.find((condition) => condition && showCondition(model, condition) === text),
    );
  }
  return known.get(text);
}
