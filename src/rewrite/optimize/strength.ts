/** What it takes for a solver to propagate an instance as `dsb`. */

import { Exactness, isTree } from "../../minizinc/profile/exact.js";
import type { Facts } from "../../minizinc/profile/facts.js";
import { CHUFFED, GECODE } from "../../minizinc/profile/facts.js";
import type { Solver } from "../../minizinc/profile/profile.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
/** `table`: only a table would do, and the instance may be too large for one. */
export type Remedy = "none" | "annotation" | "table";

export type RealSolver = Exclude<Solver, "ideal">;

const FACTS: Record<RealSolver, Facts> = { gecode: GECODE, chuffed: CHUFFED };

export function remedyFor(model: Model, id: number, solver: RealSolver = "gecode"): Remedy {
  const { expr, global } = model.instances[id];
  const exactness = new Exactness(model, FACTS[solver], new Set());
  if (global === "inverse") return exactness.facts.inverseByValue || expr.op === "global" ? "annotation" : "none";
  if (!isTree(expr)) return "table";
  if (expr.op === "global" && expr.global.name === "alldifferent" && sets.isEmpty(expr.global.except))
    return expr.args.every((arg) => exactness.suitsGlobals(arg)) ? "annotation" : "table";
  return exactness.holds(expr) ? "none" : "table";
}
