/**
 * An array of variables as a relation. `x[i] = v`, `z[i,v] = 1` and `v in S[i]` all say that the tuple (i, v) is in it.
 * Two views of a problem are two such ways to write one relation.
 */

import type { Expression } from "../../minizinc/ast.js";
import { domainOf, endsOf, entryTypeOf, indexSetsOf } from "../../minizinc/edit/indices.js";
import { written } from "../../minizinc/edit/syntax.js";
import { parsed, spelled } from "../../minizinc/edit/text.js";
import type { Program } from "../../minizinc/program.js";

export interface Relation {
  /** The array: its name, or `array1d` of that. */
  readonly array: string;
  /** `bit` is a `var 0..1`. */
  readonly kind: "int" | "bool" | "bit" | "set";
  /** The set that each place of a tuple ranges over: the index sets and then, for `int` and `set`, the values. */
  readonly places: readonly Expression[];
}

export const isMatrix = ({ kind }: Relation): boolean => kind === "bool" || kind === "bit";

/** Nothing unless the values form a range on any data, since a view is indexed by them. */
export function relationOf(program: Program, name: string | undefined): Relation | undefined {
  const [type, indices, values] = [entryTypeOf(program, name), indexSetsOf(program, name), domainOf(program, name)];
  if (!name || indices.length === 0 || type?.inst !== "var" || type.optional) return undefined;
  const [array, ends] = [written(name), values && endsOf(program, values)?.map(spelled)];
  if (!type.set && (type.base.kind === "bool" || String(ends) === "0,1"))
    return { array, kind: ends ? "bit" : "bool", places: indices };
  return values && ends && { array, kind: type.set ? "set" : "int", places: [...indices, values] };
}

/** The same with all its entries in one row. */
export const flattened = (relation: Relation): Relation => ({
  array: `array1d(${relation.array})`,
  kind: relation.kind,
  places: [parsed(`1..length(${relation.array})`), ...relation.places.slice(-1)],
});

export const indicesIn = ({ array }: Relation, node: Expression): readonly Expression[] | undefined =>
  node.kind === "access" && spelled(node.array) === array ? node.indices : undefined;

/** The tuple of a formula that says no more than that the tuple is in the relation. */
export function tupleOf(relation: Relation, formula: Expression): readonly Expression[] | undefined {
  if (formula.kind !== "binary") return relation.kind === "bool" ? indicesIn(relation, formula) : undefined;
  const { operator, left, right } = formula;
  if (operator !== (relation.kind === "set" ? "in" : "=")) return undefined;
  const [entry, other] = operator === "=" && indicesIn(relation, left) ? [left, right] : [right, left];
  const indices = indicesIn(relation, entry);
  if (!isMatrix(relation)) return indices && [...indices, other];
  return ["1", "true"].includes(spelled(other)) ? indices : undefined;
}

/** The tuple of a term that is 1 if the tuple is in the relation, and otherwise 0. */
export function countedTuple(relation: Relation, term: Expression): readonly Expression[] | undefined {
  if (term.kind === "call" && term.name === "bool2int") return countedTuple(relation, term.args[0]);
  return (isMatrix(relation) && indicesIn(relation, term)) || tupleOf(relation, term);
}

/** The formula of a tuple. */
export function atomOf({ array, kind }: Relation, tuple: readonly string[]): string {
  if (kind === "bool" || kind === "bit") return `${array}[${tuple}]${kind === "bit" ? " = 1" : ""}`;
  const [entry, value] = [`${array}[${tuple.slice(0, -1)}]`, tuple.at(-1)];
  return kind === "set" ? `${value} in ${entry}` : `${entry} = ${value}`;
}
