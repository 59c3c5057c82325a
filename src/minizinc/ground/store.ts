/**
 * The variables and cells made so far. A local cell has a negative number until its instance is finished, since most
 * are substituted away, and the rest are numbered after all others.
 */
import type { Interval } from "../../model/bounds.js";
import { nodeBounds } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { fold } from "../../model/expr.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Cell, Variable } from "../../model/model.js";
import { exceeded, LIMITS } from "../limits.js";

export type VariableSpec = Omit<Variable, "cells">;

/** Bounds of expressions under one reading of the domains, computed once for each node. */
class Ranges {
  private readonly known = new Map<Expr, Interval>();

  constructor(private readonly domainOf: (cell: number) => IntSet) {}

  /** A superset of the values that the expression can take. */
  of(expr: Expr): IntSet {
    if (expr.op === "cell") return this.domainOf(expr.cell);
    if (expr.op === "const") return sets.single(expr.value);
    return sets.range(...fold(expr, (node, args) => nodeBounds(node, args, this.domainOf), this.known));
  }

  forget(): void {
    this.known.clear();
  }
}

export class Store {
  readonly variables: Variable[] = [];
  /** With their declared domains, which may be infinite. */
  readonly cells: Cell[] = [];
  /** Local cell `-1 - i` is `localCells[i]`. */
  readonly localCells: Cell[] = [];
  readonly localVariables: Variable[] = [];
  /** For a variable with a definition: the bounds of that, which `lb`, `ub` and `dom` report. */
  readonly defined = new Map<number, IntSet>();
  /** Those of them whose declared domain leaves out some of the definition's values. */
  readonly confined = new Set<number>();
  /** Within the declared domains: what may be left out of a constraint as certain. */
  readonly declared: Ranges = new Ranges((cell) => this.cell(cell).domain);
  /** Also within the bounds of definitions. */
  readonly reflected: Ranges = new Ranges((cell) => this.defined.get(cell) ?? this.cell(cell).domain);

  cell(id: number): Cell {
    return id < 0 ? this.localCells[-1 - id] : this.cells[id];
  }

  variableOf(cell: number): Variable {
    return (cell < 0 ? this.localVariables : this.variables)[this.cell(cell).variable];
  }

  /** Fails before the work is done if so many more cells would not fit. */
  reserve(count: number): void {
    if (this.cells.length + this.localCells.length + count > LIMITS.cells) throw exceeded("cells");
  }

  /** The cells of a new variable: one, or one for each element of a set. */
  add(spec: VariableSpec, domain: IntSet): Expr[] {
    const [variables, cells] = spec.local ? [this.localVariables, this.localCells] : [this.variables, this.cells];
    const variable = variables.length;
    this.reserve(spec.elements?.length ?? 1);
    const fresh = spec.elements?.map((element): Cell => ({ variable, domain, element })) ?? [{ variable, domain }];
    const ids = fresh.map((cell) => (spec.local ? -cells.push(cell) : cells.push(cell) - 1));
    variables.push({ ...spec, cells: ids });
    return ids.map(build.cell);
  }

  /** Takes back the variables from number `count` on. */
  truncate(count: number): void {
    const removed = this.variables.splice(count).flatMap(({ cells }) => cells);
    for (const cell of removed) for (const table of [this.defined, this.confined]) table.delete(cell);
    this.cells.length -= removed.length;
  }
}
