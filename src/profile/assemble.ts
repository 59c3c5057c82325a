/** Makes a model of the propagators of each ground instance, and of the variables that the compiler introduces. */
import * as build from "../model/build.js";
import type { Expr } from "../model/expr.js";
import { cellsOf } from "../model/expr.js";
import type { IntSet } from "../model/intset.js";
import type { Cell, Instance, Model, Variable } from "../model/model.js";
import type { Propagator } from "./bracket.js";

/** The propagators number the introduced cells after all others. In the model they come before the local ones. */
export function assembled(
  ground: Model,
  solver: string,
  propagators: readonly (readonly Propagator[])[],
  introduced: readonly { readonly term: Expr; readonly domain: IntSet }[],
  entanglement: (groundInstance: number) => string | undefined,
): Model {
  const countOf = <T>(all: readonly T[], isLocal: (member: T) => unknown): number =>
    all.findLastIndex((member) => !isLocal(member)) + 1;
  const firstLocal = countOf(ground.cells, ({ variable }) => ground.variables[variable].local);
  const firstLocalVariable = countOf(ground.variables, ({ local }) => local);
  const [count, end] = [introduced.length, ground.cells.length];
  const moved = (cell: number): number =>
    cell < firstLocal ? cell : cell < end ? cell + count : cell - end + firstLocal;
  const renumbered = (expr: Expr): Expr =>
    count > 0 && firstLocal < end && cellsOf(expr).some((cell) => cell >= firstLocal)
      ? build.renamed(expr, moved)
      : expr;

  const variables: Variable[] = [
    ...ground.variables.slice(0, firstLocalVariable),
    ...introduced.map(
      ({ term }, i): Variable => ({
        name: `introduced#${i + 1}`,
        kind: "int",
        cells: [firstLocal + i],
        introduced: term,
      }),
    ),
    ...ground.variables
      .slice(firstLocalVariable)
      .map((variable) => ({ ...variable, cells: variable.cells.map(moved) })),
  ];
  const cells: Cell[] = [
    ...ground.cells.slice(0, firstLocal),
    ...introduced.map(({ domain }, i) => ({ variable: firstLocalVariable + i, domain })),
    ...ground.cells.slice(firstLocal).map((cell) => ({ ...cell, variable: cell.variable + count })),
  ];
  const instances: Instance[] = [];
  const items = ground.items.map((item) => ({
    ...item,
    instances: item.instances.flatMap((source) =>
      propagators[source].map(
        (propagator) =>
          instances.push({ ...ground.instances[source], ...propagator, expr: renumbered(propagator.expr), source }) - 1,
      ),
    ),
  }));
  const entangled = (id: number): string | undefined => entanglement(instances[id].source as number);
  return { ...ground, variables, cells, items, instances, compiled: { solver, ground, entangled } };
}
