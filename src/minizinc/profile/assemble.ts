/** Makes a model of the propagators of each ground instance, and of the variables that the compiler introduces. */

import { showCondition, showValue } from "../../model/atom.js";
import { bounds } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Cell, Instance, Model, Variable } from "../../model/model.js";
import type { Introduced } from "./atoms.js";
import type { Propagator } from "./bracket.js";

/** The one item that a profile adds, after all others. */
const ATOMS = "the Booleans that the compiler makes";

function nameOf(ground: Model, condition: Introduced): string {
  const { variable } = ground.cells[condition.cell];
  return condition.linkedTo
    ? `${ground.variables[variable].name} = ${showValue(ground, variable, condition.values[0])}`
    : showCondition(ground, condition);
}

/** The propagators number the introduced cells after all others. In the model they come before the local ones. */
export function assembled(
  ground: Model,
  solver: string,
  propagators: readonly (readonly Propagator[])[],
  conditions: readonly Introduced[],
  shared: readonly Expr[],
): Model {
  const atoms = conditions.map(({ cell, values }) => build.member(build.cell(cell), values));
  const introduced = [...atoms, ...shared];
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
    ...introduced.map((term, i): Variable => {
      const own = { cells: [firstLocal + i], introduced: term };
      return i < atoms.length
        ? { name: `(${nameOf(ground, conditions[i])})`, kind: "bool", ...own }
        : { name: `introduced#${i + 1}`, kind: "int", ...own };
    }),
    ...ground.variables
      .slice(firstLocalVariable)
      .map((variable) => ({ ...variable, cells: variable.cells.map(moved) })),
  ];
  const cells: Cell[] = [
    ...ground.cells.slice(0, firstLocal),
    ...introduced.map((term, i) => ({
      variable: firstLocalVariable + i,
      domain: i < atoms.length ? sets.BOOLEAN : sets.range(...bounds(term, (cell) => ground.cells[cell].domain)),
    })),
    ...ground.cells.slice(firstLocal).map((cell) => ({ ...cell, variable: cell.variable + count })),
  ];
  const instances: Instance[] = [];
  const items = ground.items.map((item) => ({
    ...item,
    instances: item.instances.flatMap((source) =>
      propagators[source].map(
        (propagator) =>
          instances.push({
            ...ground.instances[source],
            ...propagator,
            expr: renumbered(propagator.expr),
            source,
            ...(propagator.tie && { tie: { ...propagator.tie, expr: renumbered(propagator.tie.expr) } }),
          }) - 1,
      ),
    ),
  }));
  if (atoms.length > 0) {
    const { span } = ground.items[0];
    const link = { item: items.length, conjunct: 0, span, bindings: [], droppable: false } as const;
    const links = atoms.map((term, i) => {
      const { linkedTo } = conditions[i];
      const own = build.member(build.cell(firstLocal + i), sets.single(1));
      const expr = build.equivalence(own, linkedTo ? renumbered(linkedTo) : term);
      return instances.push({ ...link, expr, floor: "domain", ceiling: "domain" }) - 1;
    });
    items.push({ name: ATOMS, kind: "definition", span, conjuncts: [span], instances: links });
  }
  return { ...ground, variables, cells, items, instances, compiled: { solver, ground } };
}
