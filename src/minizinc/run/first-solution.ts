/** One solution from an embedded solver, for a model on which the native one finds none soon. It needs no trust. */

import type { Deadline } from "../../host/deadline.js";
import { openMiniZinc } from "../../host/minizinc/minizinc.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { nodesIn } from "../../model/size.js";
import { officialInput } from "../diagnose.js";
import type { Loaded } from "../load.js";
import { groundOf } from "../profile/running.js";
import { runSolver } from "./run.js";

type Json = number | boolean | null | Json[] | { e?: string; set?: Json[] };

/** The values of the cells that MiniZinc's JSON gives. What it spells in another way is left out. */
function cellValues(model: Model, output: Record<string, Json>): Map<number, number> {
  const values = new Map<number, number>();
  for (const [name, json] of Object.entries(output)) {
    const [ids, parts] = [model.arrays.get(name), ([json] as unknown[]).flat(Infinity) as Json[]];
    if (ids?.length !== parts.length || model.mixed?.has(name)) continue;
    for (const [i, part] of parts.entries()) {
      const { cells, elements, labels = [], absent } = model.variables[ids[i]];
      const number = (value: Json): number =>
        value === null
          ? (absent as number)
          : typeof value === "object"
            ? labels.indexOf((value as { e: string }).e) + 1 || Number.NaN
            : +value;
      const has = (element: number): boolean =>
        ((part as { set?: Json[] }).set ?? []).some((member) =>
          Array.isArray(member)
            ? number(member[0]) <= element && element <= number(member[1])
            : number(member) === element,
        );
      for (const [k, cell] of cells.entries()) values.set(cell, elements ? +has(elements[k]) : number(part));
    }
  }
  return new Map([...values].filter(([cell, value]) => sets.has(model.cells[cell].domain, value)));
}

/** Gecode follows the model's search, which mostly succeeds soon or not at all. Chuffed searches freely. */
const FLAGS = { gecode: ["--fail", "10000"], chuffed: ["-f"] };

/** A larger model takes the embedded compiler longer than anyone waits, and a gigabyte. */
const MOST_NODES = 500_000;

export type SolutionFinder = (
  solver: keyof typeof FLAGS,
  deadline: Deadline,
) => Promise<Map<number, number> | undefined>;

/** It runs on another thread until the deadline. */
export const solutionFinder =
  (loaded: Loaded): SolutionFinder =>
  async (solver, deadline) => {
    const model = groundOf(loaded.model);
    if (model.instances.reduce((total, one) => total + nodesIn(one), 0) > MOST_NODES) return undefined;
    const [minizinc, found] = [await openMiniZinc(), new AbortController()];
    try {
      await runSolver(minizinc, solver, officialInput(loaded), deadline, {
        flags: FLAGS[solver],
        each: (values) => found.abort(values),
        latest: deadline,
        counts: false,
        signal: AbortSignal.any([found.signal, deadline.signal ?? found.signal]),
      });
    } finally {
      await minizinc.close();
    }
    return found.signal.aborted ? cellValues(model, found.signal.reason) : undefined;
  };
