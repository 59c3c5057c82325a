/** Solutions get better without end: each point of a ray is a solution, and a better one than the point before. */

import { SOURCES } from "../../minizinc/inspect/source.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import { variableNamed } from "../../model/names.js";
import { instancesByCell } from "../../model/violations.js";
import { checkWholeSolution } from "../checker/assignment.js";
import { reject } from "../checker/rejection.js";
import type { Query } from "../format/obligations.js";
import { CellScript } from "../smt/terms.js";
import type { Kind } from "./kind.js";
import type { Evidence } from "./schema.js";
import { inWords, visiblePart } from "./words.js";

export type UnboundedObjective = Evidence<"unbounded-objective">;

/** What must hold of the cells that move: their declarations, and the instances over them. */
export function demandsOn(model: Model, cells: readonly number[]): Expr[] {
  const instances = new Set(cells.flatMap((cell) => instancesByCell(model)[cell]));
  return [
    ...cells.map((cell) => build.member(build.cell(cell), model.cells[cell].declared ?? model.cells[cell].domain)),
    ...[...instances].map((id) => model.instances[id].expr),
  ];
}

export const improves = ({ goal }: Model, from: Expr, to: Expr): Expr =>
  goal.kind === "minimize" ? build.lt(to, from) : build.lt(from, to);

export function rayQuery(model: Model, valuation: readonly number[], steps: ReadonlyMap<number, number>): Query {
  const objective = model.goal.objective ?? reject("the model has no objective");
  // The one cell of the query is the number of steps.
  const after = (more: number, expr: Expr): Expr =>
    build.substitute(expr, (cell) => {
      const step = steps.get(cell) ?? 0;
      return build.linear([step], [build.cell(0)], build.exact(valuation[cell] + more * step));
    });
  const demands = demandsOn(model, [...steps.keys()]).map((demand) => after(0, demand));
  const claim = build.and([...demands, improves(model, after(0, objective), after(1, objective))]);
  const script = new CellScript(() => [0, Infinity]);
  script.state(build.not(claim));
  return { kind: "implication", claim: "each step gives a better solution", text: script.text("unsat") };
}

export const unboundedObjective: Kind<UnboundedObjective> = {
  name: "unbounded-objective",
  rule: {
    short: "Solutions get better without end.",
    full: "From one solution, some variables can move for ever while every constraint holds and the objective improves.",
    help: "Bound the variables that are named, or add the constraint that was meant to limit them.",
  },

  tell(model, { solution, direction }) {
    const moves = [-1, 1].flatMap((sign) => {
      const names = direction.flatMap(([name, step]) => (Math.sign(step) === sign ? name : []));
      return names.length > 0 ? `${inWords(names)} can ${sign < 0 ? "fall" : "rise"}` : [];
    });
    return {
      constraints: [],
      variables: direction.map(([name]) => name),
      message: `The objective is unbounded: ${moves.join(" and ")} without end, and each step gives a better solution.`,
      solution: visiblePart(model, solution),
      span: SOURCES.get(model)?.c.program.solve?.span,
    };
  },

  audit(model, { solution, direction }) {
    const steps = direction.map(([name, step]): [number, number] => {
      const [cell] = model.variables[variableNamed(model, name) ?? -1]?.cells ?? [];
      return model.cells[cell]?.boundedBy === "open" && step !== 0
        ? [cell, step]
        : reject(`${name} cannot move for ever`);
    });
    if (new Map(steps).size < steps.length) reject("it moves a variable twice");
    const valuation = checkWholeSolution(model, solution, () => true);
    return [rayQuery(model, valuation, new Map(steps))];
  },
};
