/** What the search for symmetries asks of a model's text and data. */

import type { ConstraintItem, Expression } from "../../../minizinc/ast.js";
import { isParameter, nodesOf, referencesIn } from "../../../minizinc/edit/syntax.js";
import type { Loaded } from "../../../minizinc/load.js";
import { referencesReached } from "../../../minizinc/reflection.js";
import { differ, profileOf } from "../../../proof/symmetry/data.js";
import type { Datum } from "../../../proof/symmetry/format.js";
import type { Sort } from "./facts.js";
import { sortsOf } from "./sorts.js";

export class Reading {
  constructor(private readonly loaded: Loaded) {}

  /** Of the model without its wrapped symmetry breaking, and without the items `aside`. */
  sorts(aside: readonly number[]): readonly Sort[] {
    return sortsOf(this.loaded, aside, true)?.sorts ?? [];
  }

  /** Elements that the data treat alike have the same. */
  profile({ data }: Sort, element: number): string {
    return data.map((datum) => profileOf(this.loaded.scope, datum, element)).join("|");
  }

  /** A table is a better reason than a bound or a constant, so those come first. */
  difference({ data }: Sort, a: number, b: number): Datum | undefined {
    const isNamed = ({ name }: Datum): number => Number(this.loaded.program.declarations.has(name));
    const found = data
      .toSorted((x, y) => isNamed(y) - isNamed(x))
      .find((datum) => differ(this.loaded.scope, datum, a, b));
    return found && { name: found.name, kind: found.kind, text: found.text };
  }

  /**
   * Whether the item uses an array of data, other than to compare two of its entries. Such an item states the problem:
   * givens, precedences or an order of arrival.
   */
  readsData(item: number): boolean {
    const { program } = this.loaded;
    const origin = program.origins[item] as ConstraintItem;
    const tableOf = (node: Expression): Expression | undefined => (node.kind === "access" ? node.array : undefined);
    const compared = nodesOf(origin.expression).flatMap((node) => {
      const [a, b] =
        node.kind === "binary" && /^[<>=]=?$/.test(node.operator) ? [node.left, node.right].map(tableOf) : [];
      return a?.kind === "identifier" && b?.kind === "identifier" && a.name === b.name ? [a, b] : [];
    });
    return referencesReached(program, origin).some(
      (node) => node.kind === "identifier" && !compared.includes(node) && this.isTable(node),
    );
  }

  /** An array that the model computes from numbers alone is none. */
  private isTable(node: Expression): boolean {
    const { program } = this.loaded;
    const { type, value } = (node.kind === "identifier" && program.declarations.get(node.name)?.declaration) || {};
    if (type?.kind !== "array-type" || !isParameter(program, type)) return false;
    return (
      !value ||
      nodesOf(value).some(({ kind }) => kind === "array") ||
      referencesIn(value).some((one) => this.isTable(one))
    );
  }
}
