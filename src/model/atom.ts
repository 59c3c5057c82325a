/** Atoms, and how cells and their values are written in the model's own names. */
import type { IntSet } from "./intset.js";
import * as sets from "./intset.js";
import type { Model } from "./model.js";

/** `cell = value`, or `cell ≠ value`. On the cell of a set's element `d`, `= 1` is the paper's `d ∈ S`. */
export interface Atom {
  readonly cell: number;
  readonly value: number;
  readonly equal: boolean;
}

/** `cell ∈ values`: a conjunction of atoms on one cell. */
export interface Condition {
  readonly cell: number;
  readonly values: IntSet;
}

export const negated = (atom: Atom): Atom => ({ ...atom, equal: !atom.equal });

/** The values of `domain` that make the atom true. */
export const truthSet = (atom: Atom, domain: IntSet): IntSet =>
  atom.equal ? sets.intersect(domain, sets.single(atom.value)) : sets.without(domain, atom.value);

/** The atom that says `cell ∈ values` within `domain`, if one does. `values` is a subset of `domain`. */
export function asAtom(cell: number, values: IntSet, domain: IntSet): Atom | undefined {
  if (sets.isSingle(values)) return { cell, value: values[0], equal: true };
  if (sets.size(domain) - sets.size(values) !== 1) return undefined;
  return { cell, value: sets.subtract(domain, values)[0], equal: false };
}

export function showValue(model: Model, variable: number, value: number): string {
  const { kind, labels, absent } = model.variables[variable];
  if (value === absent) return "<>";
  return kind === "bool" ? String(value === 1) : (labels?.[value - 1] ?? String(value));
}

/** `x[1] = 2`, `x[1] ≠ 2`, `x[1] ≤ 4`, `x[1] ∈ {1, 3}`, `2 ∈ S[0]` or `2 ∉ S[0]`. */
export function showCondition(model: Model, condition: Condition): string {
  const { variable, domain, element } = model.cells[condition.cell];
  const { name } = model.variables[variable];
  const show = (value: number): string => showValue(model, variable, value);
  const inside = sets.intersect(condition.values, domain);
  const outside = sets.subtract(domain, inside);
  if (element !== undefined) {
    if (sets.isSingle(inside)) return `${show(element)} ${inside[0] ? "∈" : "∉"} ${name}`;
    return String(!sets.isEmpty(inside));
  }
  if (sets.isSingle(inside)) return `${name} = ${show(inside[0])}`;
  if (sets.isSingle(outside)) return `${name} ≠ ${show(outside[0])}`;
  if (sets.max(inside) < sets.min(outside)) return `${name} ≤ ${show(sets.max(inside))}`;
  if (sets.min(inside) > sets.max(outside)) return `${name} ≥ ${show(sets.min(inside))}`;
  const shorter = !sets.isEmpty(outside) && sets.size(outside) < sets.size(inside);
  return shorter ? `${name} ∉ ${sets.format(outside, show)}` : `${name} ∈ ${sets.format(inside, show)}`;
}

export const showAtom = (model: Model, atom: Atom): string =>
  showCondition(model, { cell: atom.cell, values: truthSet(atom, sets.ALL) });

/** The name of the array that a cell belongs to, or of its variable if that is a scalar. */
export const arrayOf = (model: Model, cell: number): string =>
  model.variables[model.cells[cell].variable].name.replace(/\[.*\]$/s, "");
