/** Nogoods, the form in which rules are stored, and the rules that they stand for. */
import type { Condition } from "./atom.js";
import type { IntSet } from "./intset.js";
import * as sets from "./intset.js";
import type { Box } from "./shape.js";

/** `[position, values]` for the positions that it restricts, ascending. `values` is a proper subset of D_init. */
export type SparseBox = [position: number, values: IntSet][];

/** `premise ↣ conclusion`. Without a conclusion, the premise leads to failure. */
export interface Rule {
  readonly premise: readonly Condition[];
  readonly conclusion?: Condition;
}

export function sparse(box: Box, domains: Box): SparseBox {
  return box.flatMap((values, p): SparseBox => (sets.equal(values, domains[p]) ? [] : [[p, values]]));
}

export function dense(box: SparseBox, domains: Box): IntSet[] {
  const result = [...domains];
  for (const [position, values] of box) result[position] = values;
  return result;
}

/** The rule of a nogood that concludes about `position`: if all else lies within the box, that position does not. */
export function ruleOf(nogood: SparseBox, position: number | undefined, scope: readonly number[]): Rule {
  const concluded = nogood.find(([p]) => p === position);
  return {
    premise: nogood.filter((entry) => entry !== concluded).map(([p, values]) => ({ cell: scope[p], values })),
    conclusion: concluded && { cell: scope[concluded[0]], values: sets.complement(concluded[1]) },
  };
}

/** The positions that the rules of a nogood conclude about. A nogood that restricts nothing has the one rule "fail". */
export const directions = (nogood: SparseBox): (number | undefined)[] =>
  nogood.length === 0 ? [undefined] : nogood.map(([position]) => position);
