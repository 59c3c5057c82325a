/** What one run of the prover shares between subjects: the model's indexes, the tables, the engine and Z3. */

import { setImmediate as otherTasks } from "node:timers/promises";
import { Deadline } from "../host/deadline.js";
import { spend, workDone } from "../host/work.js";
import type { Z3 } from "../host/z3/session.js";
import type { Condition } from "../model/atom.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import type { SparseBox } from "../model/nogood.js";
import { dense } from "../model/nogood.js";
import type { Shape } from "../model/shape.js";
import { Shapes } from "../model/shape.js";
import type { Subject } from "../model/subject.js";
import type { Argument, RuleSet, Witness } from "../proof/format/format.js";
import { relationOf } from "../solver/relation.js";
import { type Budget, budgetAt } from "./budget.js";
import type { Hinter } from "./hints/search.js";
import { type Reasoner, sizeOf } from "./logic/reasoner.js";
import { Fixpoints } from "./others/fixpoints.js";
import type { Part } from "./others/parts.js";
import { Parts } from "./others/parts.js";
import { Boxes } from "./rules/boxes.js";
import { rulesOf } from "./rules/rules.js";

/** An argument for one target, with the parts that it rests on. Z3 has yet to discharge it. */
export interface Argued {
  readonly argument: Argument;
  readonly restsOn: ReadonlySet<Part>;
}

/** Conditions from which the others may reach a fixpoint that the target prunes. */
export type Lead = readonly Condition[];

/** Work: to take up a target; between two pauses; for Z3 to confirm one nogood; and for a step of a listing that fails. */
const WORK_PER_TARGET = 10_000;
const WORK_PER_PAUSE = 200_000;
const WORK_PER_NOGOOD = 100_000;
const WORK_PER_LISTING_STEP = 25;

/** The thresholds of `isLarge`, in characters as a query; of `hasManyItems`, in items; and of `isWide`. */
const LARGE = 30_000;
const MANY_ITEMS = 200;
const WIDE = { values: 10_000, cells: 16 };

export class Prover {
  readonly z3: Z3;
  readonly shapes: Shapes;
  readonly parts: Parts;
  readonly fixpoints: Fixpoints;
  readonly ruleSets: RuleSet[] = [];
  readonly boxes: Boxes = new Boxes();
  /** Whether an entailment holds, by the shapes and links that make it. */
  readonly entailments = new Map<string, boolean>();
  /** Exact propagation of the whole model is likely to be dear. */
  readonly isLarge: boolean;
  /** Even a short search of the whole model for each item takes too long. */
  readonly hasManyItems: boolean;
  /** The domains have so many values that a witness which leaves them open is dear to find, and to check. */
  readonly isWide: boolean;
  /** That of the turn in hand. */
  budget: Budget = budgetAt(1);
  /** The item of the support that last entailed a target. The next target is likely to be entailed by it too. */
  lastSupport = -1;
  /** The part of a time limit that writing the results so far will take. */
  reservedMs = 0;
  progress: (detail: string) => void = () => {};
  private readonly emptiness = new Map<Shape, Map<number, boolean>>();
  private readonly ruleSetIds = new Map<Shape, { id: number | undefined; budget: number }>();
  private nextPause = 0;

  /** Indexing a large model takes long, so this throws `Timeout`. */
  constructor(
    readonly model: Model,
    /** Finds assignments of the ground model. */
    readonly oracle: Reasoner,
    /** With this, a witness stands only once it has its hints. */
    readonly hinter?: Pick<Hinter, "covers">,
    readonly reportingMs?: (witness: Witness, subject: Subject) => number,
  ) {
    this.z3 = oracle.z3;
    this.shapes = Shapes.of(model);
    this.parts = new Parts(model);
    this.fixpoints = new Fixpoints(model, this.parts);
    this.isLarge = sizeOf(model, [...model.instances.keys()]) > LARGE;
    this.hasManyItems = model.items.length > MANY_ITEMS;
    const values = model.cells.reduce((sum, { domain }) => sum + sets.size(domain) - 1, 0);
    this.isWide = values > WIDE.values && model.cells.length > WIDE.cells;
  }

  /** Between two targets. Now and then it reports progress, and lets Z3's threads and an abort signal be heard. */
  async pause(detail: string): Promise<void> {
    Deadline.inForce.check();
    spend(WORK_PER_TARGET);
    if (workDone() < this.nextPause) return;
    this.nextPause = workDone() + WORK_PER_PAUSE;
    this.progress(detail);
    await otherTasks();
  }

  /** The number of the box if the shape has no solution in it, else -1. */
  emptyBox(shape: Shape, box: SparseBox): number {
    const known = this.emptiness.get(shape) ?? new Map<number, boolean>();
    if (known.size === 0) this.emptiness.set(shape, known);
    const id = this.boxes.idOf(box);
    const empty = known.get(id) ?? relationOf(shape).isEmpty(dense(box, shape.domains));
    known.set(id, empty);
    return empty ? id : -1;
  }

  hasRuleSet(shape: Shape): boolean {
    return this.ruleSetIds.get(shape)?.id !== undefined;
  }

  /** The place in `ruleSets` of the shape's minimal rules, unless they are too many for the budget. */
  ruleSetOf(shape: Shape, budget: number): number | undefined {
    const known = this.ruleSetIds.get(shape);
    if (known && (known.id !== undefined || known.budget >= budget)) return known.id;
    const rules = rulesOf(shape, budget);
    spend(rules ? WORK_PER_NOGOOD * rules.nogoods.length : WORK_PER_LISTING_STEP * budget);
    const id = rules && this.ruleSets.push(rules) - 1;
    this.ruleSetIds.set(shape, { id, budget });
    return id;
  }
}
