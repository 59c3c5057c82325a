/** Compares the solutions of a ground model with those of the official compiler and Gecode. */

import { Deadline, Timeout } from "../../dist/host/deadline.js";
import type { OfficialSession } from "../../dist/host/minizinc/toolchain.js";
import type { Loaded } from "../../dist/minizinc/load.js";
import { evaluate } from "../../dist/model/evaluate.js";
import type { Model } from "../../dist/model/model.js";
import { isLocal } from "../../dist/model/model.js";
import { Random } from "../../dist/model/random.js";
import { firstFail, Phases } from "../../dist/solver/branching.js";
import { Relaxation } from "../../dist/solver/relaxed.js";
import { Tree } from "../../dist/solver/tree.js";
import type { Solutions } from "./official.js";
import { officialSolutions } from "./official.js";
import type { Comparison } from "./results.js";

const MOST_SOLUTIONS = 1000;
const MOST_SAMPLES = 20;

/** Lists solutions by cheap propagation, and confirms each by evaluating the instances. */
class Enumerator {
  /** The solutions found so far. */
  readonly confirmed = new Set<string>();
  private readonly relaxation: Relaxation;
  private readonly phases: Phases;
  private readonly shown: number;

  constructor(
    private readonly model: Model,
    deadline: Deadline,
  ) {
    this.relaxation = new Relaxation(model);
    const { space } = this.relaxation;
    const rest = [false, true].map((local) =>
      firstFail([...model.variables.keys()].filter((id) => !!model.variables[id].local === local)),
    );
    this.phases = new Phases(model, space.store, [...model.goal.search, ...rest], new Random(0));
    this.shown = model.cells.filter((_, cell) => !isLocal(model, cell)).length;
    this.relaxation.select(model.instances.map(({ expr }) => expr));
    space.deadline = deadline;
  }

  /** The first solution that starts with `fixed` and that `wanted` accepts. */
  find(fixed: readonly number[], wanted: (solution: string) => boolean): string | undefined {
    const { model, relaxation, phases } = this;
    const { space } = relaxation;
    space.push();
    try {
      if (!fixed.every((value, cell) => space.store.restrict(cell, [value, value])) || !space.propagate())
        return undefined;
      const tree = new Tree(space, phases);
      for (let kind = tree.step(); kind !== "exhausted"; kind = tree.step()) {
        space.deadline.tick();
        if (kind !== "leaf") continue;
        const values = model.cells.map((_, cell) => space.store.min(cell));
        const solution = values.slice(0, this.shown).join();
        const known = this.confirmed.has(solution);
        if (!known && !model.instances.every(({ expr }) => evaluate(expr, values))) continue;
        this.confirmed.add(solution);
        if (wanted(solution)) return solution;
      }
      return undefined;
    } finally {
      space.popTo(0);
    }
  }
}

/** Where Gecode lists all solutions, the two sets are compared. Otherwise some of Gecode's must be propred's too. */
function compare(model: Model, theirs: Solutions, deadline: Deadline): Comparison {
  const ours = new Enumerator(model, deadline);
  let count = 0;
  try {
    for (const sample of [...theirs.found].slice(0, MOST_SAMPLES)) {
      const found = ours.find(sample ? sample.split(",").map(Number) : [], () => true);
      if (found === undefined) return { outcome: "different", detail: `only Gecode has ${sample}` };
      count++;
    }
    if (theirs.complete) {
      const extra = ours.find([], (solution) => !theirs.found.has(solution));
      const missing = [...theirs.found].find((solution) => !ours.confirmed.has(solution));
      if (extra === undefined && missing === undefined) return { outcome: "equal", count: theirs.found.size };
      return {
        outcome: "different",
        detail: extra === undefined ? `only Gecode has ${missing}` : `only propred has ${extra}`,
      };
    }
  } catch (error) {
    if (!(error instanceof Timeout)) throw error;
  }
  return { outcome: count > 0 ? "sampled" : "infeasible", count };
}

export async function compareSolutions(session: OfficialSession, loaded: Loaded, seconds: number): Promise<Comparison> {
  const theirs = await officialSolutions(session, loaded, MOST_SOLUTIONS, seconds).catch((error: Error) => error);
  if (theirs instanceof Error) return { outcome: "infeasible", detail: theirs.message };
  return compare(loaded.model, theirs, Deadline.after(3 * seconds));
}
