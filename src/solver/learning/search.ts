/** Search that learns a clause from each conflict. What it learns holds for one call, since it takes the facts as read. */
import type { Deadline } from "../../host/deadline.js";
import { Activity } from "./activity.js";
import { Analysis } from "./analysis.js";
import { Clauses } from "./clauses.js";
import { Sums } from "./sums.js";
import { GIVEN, type Literal, Trail } from "./trail.js";

/** Conflicts: the unit of the intervals between restarts, and the clauses that are kept before half are dropped. */
const RESTART_UNIT = 64;
const FIRST_CAPACITY = 4000;
const CAPACITY_GROWTH = 1.15;
/** Every so many restarts, the search goes back to the preferred values. */
const RESTARTS_PER_RETURN = 8;
const WORK_PER_EVENT = 6;
/** Two sums can raise each other's bounds by one for ever. */
const LONGEST_TRAIL = 4_000_000;

export interface Task {
  readonly facts: readonly Literal[];
  /** For each variable, the value to try first. */
  readonly preferred: Int32Array;
  /** A number below 1. The higher, the sooner a variable is decided at first. */
  readonly priority: (variable: number) => number;
  /** In the native solver's units of work. */
  readonly budget: number;
  readonly deadline: Deadline;
}

/** A value for each variable, or the variables of some facts that cannot all hold. */
export type Outcome = { readonly values: Int32Array } | { readonly core: ReadonlySet<number> } | undefined;

/** 1, 1, 2, 1, 1, 2, 4, …: the intervals of Luby, Sinclair and Zuckerman. `index` counts from 1. */
function luby(index: number): number {
  const power = 2 ** Math.floor(Math.log2(index + 1));
  return power === index + 1 ? power / 2 : luby(index + 1 - power);
}

export class ConflictSearch {
  readonly trail: Trail = new Trail();
  readonly clauses: Clauses = new Clauses(this.trail);
  readonly sums: Sums = new Sums(this.trail);
  /** The clauses of one literal, and `FALSE` for one of none. */
  readonly units: Literal[] = [];
  private readonly activity = new Activity();
  private readonly analysis = new Analysis(this.trail, this.clauses, this.sums, (view, least) => {
    this.activity.bump(view >> 1);
    this.splits[view >> 1] = view & 1 ? 1 - least : least;
  });
  /** For each variable: the value that it last had, and the `k` of its last `≥ k` in a conflict. */
  private saved = new Int32Array(0);
  private splits = new Float64Array(0);
  /** The first event that has not been propagated. */
  private head = 0;
  private steps = 0;

  constructor() {
    this.addVariable(0, 0);
  }

  addVariable(lo: number, hi: number): number {
    this.clauses.admit(lo, hi);
    return this.trail.addVariable(lo, hi);
  }

  get work(): number {
    return this.steps + this.clauses.work + this.sums.work + this.analysis.work;
  }

  /** Leaves the trail empty and the clauses as they were. Throws `Timeout`. */
  solve(task: Task): Outcome {
    const { trail, clauses } = this;
    const permanent = clauses.length;
    this.saved = task.preferred.slice();
    this.splits = new Float64Array(trail.variables).fill(Number.NaN);
    this.activity.reset(trail.variables, task.priority);
    this.steps += WORK_PER_EVENT * trail.variables;
    const [facts, core, limit] = [[...this.units, ...task.facts], new Set<number>(), this.work + task.budget];
    try {
      let kept: [literals: Int32Array, levels: number][] = [];
      for (let capacity = FIRST_CAPACITY; ; capacity *= CAPACITY_GROWTH) {
        const learnt = new Map(kept.map(([literals, levels]) => [clauses.add(literals), levels]));
        const end = this.run(task, facts, learnt, capacity, limit);
        if (end === "solved") return { values: task.preferred.map((_, variable) => trail.lower[2 * variable]) };
        if (end === "spent") return undefined;
        for (const variable of this.analysis.facts(end === "full" ? [] : end)) core.add(variable);
        if (end !== "full") return { core };
        kept = [...learnt]
          .sort(([a, ofA], [b, ofB]) => ofA - ofB || b - a)
          .slice(0, capacity / 2)
          .map(([clause, levels]) => [clauses.literalsOf(clause), levels]);
        this.undoTo(0);
        clauses.truncate(permanent);
      }
    } finally {
      this.analysis.forget();
      trail.starts.length = 0;
      this.undoTo(0);
      clauses.truncate(permanent);
    }
  }

  /** From an empty trail until there is an answer, or no room for clauses. A conflict at the root is given as it is. */
  private run(
    { preferred, deadline }: Task,
    facts: Literal[],
    learnt: Map<number, number>,
    capacity: number,
    limit: number,
  ): "solved" | "spent" | "full" | number[] {
    const { trail, clauses } = this;
    for (const { view, least } of facts) {
      if (trail.lower[view ^ 1] > -least) return [view ^ 1, 1 - least];
      if (trail.lower[view] < least) trail.raise(view, least, GIVEN);
    }
    this.sums.wakeAll();
    for (let [restarts, conflicts] = [1, 0]; ; ) {
      const conflict = this.propagate(limit, deadline);
      if (conflict && trail.starts.length === 0) return conflict;
      if (this.work > limit || trail.length > LONGEST_TRAIL) return "spent";
      if (conflict) {
        const { literals, level, levels } = this.analysis.learn(conflict);
        this.backjump(level);
        const clause = literals.length > 2 ? clauses.add(literals) : GIVEN;
        if (clause === GIVEN) facts.push({ view: literals[0], least: literals[1] });
        else learnt.set(clause, levels);
        trail.raise(literals[0], literals[1], clause);
        this.activity.decay();
        conflicts++;
      } else if (conflicts >= RESTART_UNIT * luby(restarts)) {
        this.backjump(0);
        if (learnt.size > capacity) return "full";
        if (++restarts % RESTARTS_PER_RETURN === 0) this.saved.set(preferred);
        conflicts = 0;
      } else if (!this.decide()) return "solved";
    }
  }

  /** Gives true literals that cannot all be, if it meets any. It stops short at either limit. */
  private propagate(limit: number, deadline: Deadline): number[] | undefined {
    const { trail, clauses, sums } = this;
    const conflict: number[] = [];
    do {
      deadline.tick();
      for (; this.head < trail.length; this.head++) {
        this.steps += WORK_PER_EVENT;
        const clause = clauses.propagate(this.head);
        if (clause >= 0) {
          clauses.explain(clause, -1, conflict);
          return conflict;
        }
        sums.wake(trail.view[this.head]);
      }
      if (!sums.propagate(conflict)) return conflict;
    } while (this.head < trail.length && this.work <= limit && trail.length <= LONGEST_TRAIL);
    return undefined;
  }

  private decide(): boolean {
    const { trail, activity } = this;
    const { lower } = trail;
    while (activity.first >= 0 && lower[2 * activity.first] + lower[2 * activity.first + 1] === 0) {
      activity.removeFirst();
      this.steps += WORK_PER_EVENT;
    }
    const variable = activity.first;
    if (variable < 0) return false;
    const [lo, hi] = [lower[2 * variable], -lower[2 * variable + 1]];
    const [wanted, last] = [this.saved[variable], this.splits[variable]];
    const split = lo < last && last <= hi ? last : Math.max(lo + 1, Math.min(wanted, hi));
    trail.starts.push(trail.length);
    if (wanted >= split) trail.raise(2 * variable, split, GIVEN);
    else trail.raise(2 * variable + 1, 1 - split, GIVEN);
    return true;
  }

  private backjump(level: number): void {
    const { starts } = this.trail;
    if (level < starts.length) this.undoTo(starts.splice(level)[0]);
  }

  private undoTo(length: number): void {
    const { trail, saved } = this;
    const { lower } = trail;
    while (trail.length > length) {
      const variable = trail.view[trail.length - 1] >> 1;
      saved[variable] = Math.max(lower[2 * variable], Math.min(saved[variable], -lower[2 * variable + 1]));
      this.activity.insert(variable);
      trail.undo();
    }
    this.head = length;
    this.sums.clear();
  }
}
