/** Primitives: the constraints over plain cells that have a propagator of their own. */
import type { Expr, Global } from "../model/expr.js";
import { Groups } from "../model/groups.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";

/** A cell that is not fixed occurs once in `cells`, except among the items of an `element`. */
export type Primitive = {
  readonly cells: readonly number[];
  /** Set if `cells[0]` is a new cell, whose domain holds every value that the primitive, a total function, can give it. */
  readonly defines?: boolean;
} & (
  | { readonly kind: "linear"; readonly weights: readonly number[]; readonly set: IntSet }
  /** `cells[0] = 1` exactly when the weighted sum of the others is in `set`. */
  | { readonly kind: "reified"; readonly weights: readonly number[]; readonly set: IntSet }
  /** `cells[0]` is this function of the others. */
  | { readonly kind: "min" | "max" | "abs" | "times" | "div" | "mod" }
  /** `cells[0]` is item number `cells[1] - first` of the rest, or the first item where there is none. */
  | { readonly kind: "element"; readonly first: number }
  | { readonly kind: "global"; readonly global: Exclude<Global, { name: "increasing" }> }
  /** `cells[0]` is the value of an expression that is too large to take apart, whose position `p` is `cells[p + 1]`. */
  | { readonly kind: "opaque"; readonly expr: Expr }
);

/** A constraint as primitives. Its cells come first in `domains`, and the new ones follow. */
export interface Network {
  readonly domains: readonly IntSet[];
  /** A definition comes before every use of its cell. */
  readonly primitives: readonly Primitive[];
}

/** Whether the primitives form no cycle through their cells, so that by Lemma 7 their fixpoint is `dsb` of the whole. */
export function isAcyclic({ domains, primitives }: Network): boolean {
  const groups = new Groups(domains.length);
  return primitives.every(({ cells }) => {
    const [first, ...rest] = new Set(cells.filter((cell) => !sets.isSingle(domains[cell])));
    return rest.every((cell) => groups.join(first, cell));
  });
}
