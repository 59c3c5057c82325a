/** A ray of ever better solutions. Z3 proposes a direction from a few points on it, and then confirms the whole ray. */

import { Deadline } from "../../host/deadline.js";
import * as build from "../../model/build.js";
import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import type { Model } from "../../model/model.js";
import { instancesByCell } from "../../model/violations.js";
import type { UnboundedObjective } from "../../proof/findings/unbounded-objective.js";
import { demandsOn, improves, rayQuery } from "../../proof/findings/unbounded-objective.js";
import { assignmentOf } from "../../proof/format/encode.js";
import { disturbingItem } from "../../proof/format/witness.js";
import { CellScript } from "../../proof/smt/terms.js";
import type { Budget } from "../budget.js";
import type { Found, Oracle } from "../logic/oracle.js";
import { isFound } from "../logic/oracle.js";
import type { Finder, Inquiry } from "./finder.js";
import { attempts } from "./finder.js";

const LAST_LEVEL = 2;
/** The numbers of steps at which a direction is tried, and the limits on one step, the plainest first. */
const POINTS = [1, 2, 1 << 20];
const LONGEST_STEPS = [1, 1 << 10];
/** The bounded variables may have to take other values first. A solution that is better by this much mostly has those. */
const FAR = 1 << 16;

/** The cells without bounds that instances link to the objective. */
function movable(model: Model): number[] {
  const openIn = (expr: Expr): number[] => cellsOf(expr).filter((cell) => model.cells[cell].boundedBy === "open");
  const [cells, seen] = [new Set(model.goal.objective && openIn(model.goal.objective)), new Set<number>()];
  for (const cell of cells)
    for (const id of instancesByCell(model)[cell].filter((other) => !seen.has(other))) {
      seen.add(id);
      for (const other of openIn(model.instances[id].expr)) cells.add(other);
    }
  return [...cells];
}

async function direction(
  { model, z3 }: Oracle,
  { valuation }: Found,
  cells: readonly number[],
  longest: number,
  budget: Budget,
): Promise<Map<number, number> | undefined> {
  const script = new CellScript(() => [-longest, longest]);
  const terms = cells.map((cell) => script.unknownOf(cell).text);
  const after = (count: number, expr: Expr): Expr =>
    build.substitute(expr, (cell) =>
      build.linear([script.unknowns.has(cell) ? count : 0], [build.cell(cell)], valuation[cell]),
    );
  const objective = model.goal.objective as Expr;
  for (const count of POINTS) {
    const demands = demandsOn(model, cells).map((demand) => after(count, demand));
    script.state(build.and([...demands, improves(model, after(count - 1, objective), after(count, objective))]));
  }
  const values = await z3.values(script.text("sat"), terms, Deadline.inForce, budget.proof);
  if (typeof values === "string") return undefined;
  const steps = new Map(cells.flatMap((cell, i) => (values[i] === 0 ? [] : [[cell, values[i]]])));
  const [answer] = await z3.check([rayQuery(model, valuation, steps).text], Deadline.inForce, budget.proof);
  return answer === "unsat" ? steps : undefined;
}

async function rayFrom(oracle: Oracle, start: Found, budget: Budget): Promise<UnboundedObjective | undefined> {
  const { model } = oracle;
  try {
    for (const longest of LONGEST_STEPS) {
      const steps = await direction(oracle, start, movable(model), longest, budget);
      const named = [...(steps ?? [])].map(([cell, step]): [string, number] => [
        model.variables[model.cells[cell].variable].name,
        step,
      ]);
      if (steps)
        return { kind: "unbounded-objective", solution: assignmentOf(model, start.valuation), direction: named };
    }
  } catch (error) {
    if (!(error instanceof build.Overflow)) throw error;
  }
  return undefined;
}

export function unboundedObjective({ oracle, satisfiability }: Inquiry): Finder[] {
  const { model } = oracle;
  if (movable(model).length === 0 || disturbingItem(model, { item: -1 })) return [];
  const when = { isReady: () => satisfiability.solution, lastLevel: LAST_LEVEL };
  return [
    attempts<UnboundedObjective>("whether the objective is bounded", when, async (budget, evidence) => {
      const solution = satisfiability.solution as Found;
      let ray = await rayFrom(oracle, solution, budget);
      if (!ray) {
        const value = evaluate(model.goal.objective as Expr, solution.valuation);
        const asGoodAs = value + (model.goal.kind === "minimize" ? -FAR : FAR);
        const far = await oracle.decide({ premises: [...model.instances.keys()], asGoodAs }, budget);
        if (!isFound(far)) return !!far;
        ray = await rayFrom(oracle, far, budget);
      }
      return !!ray && evidence.push(ray) > 0;
    }),
  ];
}
