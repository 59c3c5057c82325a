/**
 * Candidates: a table in place of an expression that solvers propagate weakly, or of several over the same few
 * variables. MiniZinc computes the rows from the modeller's own expression, so the change holds for any data.
 */

import type { Expression } from "../../minizinc/ast.js";
import { applied, newLineAt, unbracketed, wrapping } from "../../minizinc/edit/edits.js";
import { contains, written } from "../../minizinc/edit/syntax.js";
import { Exactness } from "../../minizinc/profile/exact.js";
import { GECODE } from "../../minizinc/profile/gecode.js";
import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Instance } from "../../model/model.js";
import type { Column } from "../optimize/columns.js";
import { Columns } from "../optimize/columns.js";
import {
  MOST_COMBINATIONS,
  rowsOf,
  tableDefinitions,
  tableInPlace,
  variablesOf,
  whyNoTables,
} from "../optimize/table.js";
import type { Candidate, Change, Original } from "../tune/change.js";
import { expressionOf, makeChange, togetherThenEach } from "../tune/change.js";

const MOST_COLUMNS = 5;
/** The combinations that MiniZinc tries for all the tables of one expression. It does about 200,000 a second. */
const MOST_TRIED = 1_500_000;

/** The parts of a constraint that are posted, each as the path down to it. */
function partsBelow(path: readonly Expression[]): Expression[][] {
  const node = path[path.length - 1];
  const below = (parts: readonly Expression[], via: readonly Expression[] = []): Expression[][] =>
    parts.map((part) => [...path, ...via, part]);
  if (node.kind === "binary" && node.operator === "/\\") return below([node.left, node.right]);
  if (node.kind === "let") return below([node.body]);
  if (node.kind === "if")
    return below([...node.branches.map(({ result }) => result), ...(node.otherwise ? [node.otherwise] : [])]);
  const [argument] = node.kind === "call" && node.name === "forall" ? node.args : [];
  return argument?.kind === "comprehension" ? below([argument.body], [argument]) : [];
}

class Tabler {
  private hoisted = 0;

  constructor(private readonly original: Original) {}

  /** Rows that no instance's indices enter are computed once, over the values of the whole arrays. */
  private shared(columns: Columns, node: Expression): Pick<Change, "edits" | "appendix"> {
    const { loaded, prefix } = this.original;
    const [rows, fits] = ["rows", "fits"].map((stem) => `${prefix}${stem}${this.hoisted + 1}`);
    this.hoisted++;
    const valuesOf = (_: string, { owner, isElement }: Column): string =>
      `${prefix}all_values(${isElement ? `array1d(${written(owner)})` : `[${written(owner)}]`})`;
    const integers = [...columns.found].filter(([, { isBoolean }]) => !isBoolean);
    const sizes = integers.map(([text, column]) => valuesOf(text, column).replace("all_values", "size"));
    const [generators, test] = rowsOf(loaded, columns, node, valuesOf);
    const variables = variablesOf(columns);
    const opening = `if ${fits} /\\ ${prefix}small(${variables}) then ${prefix}table(${variables}, ${rows})${newLineAt(node.span)}  else `;
    return {
      edits: wrapping(unbracketed(node.span), opening, " endif"),
      appendix: [
        `function set of $$E: ${prefix}all_values(array[int] of var $$E: x) = array_union([dom(v) | v in x]);`,
        `function float: ${prefix}size(array[int] of var int: x) =
  if forall(v in x)(has_bounds(v)) then int2float(card(array_union([dom(v) | v in x]))) else 1.0e9 endif;`,
        `bool: ${fits} = ${["1.0", ...sizes].join(" * ")} <= ${MOST_COMBINATIONS}.0;`,
        `array[int] of int: ${rows} = if ${fits} then\n  ${generators}\n  ${test}\nelse [] endif;`,
      ],
    };
  }

  /** The instances that the expression gives, or else those of its item that lie in the predicates which it calls. */
  private instancesAt(item: number, { span }: Expression): Instance[] {
    const { items, instances } = this.original.loaded.model;
    const own = items[item].instances.map((id) => instances[id]);
    const within = own.filter((instance) => contains(span, instance.span));
    return within.length > 0 ? within : own.filter((instance) => !contains(items[item].span, instance.span));
  }

  private isWorthIt(instances: readonly Instance[], columns: Columns): boolean {
    const { model } = this.original.loaded;
    const scopes = instances.map(({ expr }) => cellsOf(expr));
    const widest = scopes.reduce((most, { length }) => Math.max(most, length), 0);
    // The table is written over the domains that MiniZinc infers, so only a cell that nothing bounds rules it out.
    const sizeOf = (cells: readonly number[]): number =>
      cells.reduce(
        (product, cell) =>
          product * (model.cells[cell].boundedBy === "open" ? Infinity : sets.size(model.cells[cell].domain)),
        1,
      );
    const sizes = scopes.map(sizeOf).filter((size) => size <= MOST_COMBINATIONS);
    const isSmall =
      2 * sizes.length > scopes.length && (!columns.variesByInstance || sizes.reduce((a, b) => a + b) <= MOST_TRIED);
    if (widest < 2 || widest !== columns.found.size || widest > MOST_COLUMNS || !isSmall) return false;
    const exactness = new Exactness(model, GECODE, new Set());
    const areSeveral = new Set(instances.map(({ span }) => span)).size > 1;
    const isCompound = ({ expr }: Instance): boolean => expr.op === "or" && expr.args.length > widest;
    return areSeveral || instances.some((instance) => !exactness.holds(instance.expr) || isCompound(instance));
  }

  /** The outermost expressions that can become tables. */
  of(item: number, path: readonly Expression[]): Change[] {
    const { loaded, prefix } = this.original;
    const node = path[path.length - 1];
    const columns = new Columns(loaded.program, loaded.program.origins[item], path);
    const isPosted =
      !columns.isConditional &&
      path.every(
        (outer, i) =>
          outer.kind !== "if" ||
          i === path.length - 1 ||
          outer.branches.every(({ condition }) => columns.isFixed(condition)),
      );
    const isWhole = isPosted && columns.collect(node) && ![...columns.found.values()].some(({ isLocal }) => isLocal);
    if (!isWhole || !this.isWorthIt(this.instancesAt(item, node), columns))
      return isPosted ? partsBelow(path).flatMap((part) => this.of(item, part)) : [];
    const { edits, appendix } = columns.variesByInstance
      ? { edits: tableInPlace(loaded, columns, node, prefix), appendix: [] }
      : this.shared(columns, node);
    const what = `a table for the expression on line ${node.span.line}, which prunes more than its parts do`;
    const states = applied(expressionOf(loaded, item).span, edits);
    return [
      makeChange({
        kind: "table",
        items: [item],
        what,
        edits,
        appendix: [...tableDefinitions(prefix), ...appendix],
        needs: [item],
        justification: { by: "proof", states, replaces: true },
      }),
    ];
  }
}

export function tables(original: Original): Candidate[] {
  if (whyNoTables(original.loaded)) return [];
  const tabler = new Tabler(original);
  const changes = original.editable.flatMap((item) => tabler.of(item, [expressionOf(original.loaded, item)]));
  return togetherThenEach(changes);
}
