/** What one run of the prover shares between subjects: the model's indexes, the tables, the engine and Z3. */

import type { Z3 } from "../host/z3/session.js";
import { groundOf } from "../minizinc/profile/running.js";
import type { Condition } from "../model/atom.js";
import { Deadline, inTime } from "../model/deadline.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import type { SparseBox } from "../model/nogood.js";
import { dense } from "../model/nogood.js";
import type { Shape } from "../model/shape.js";
import { Shapes } from "../model/shape.js";
import type { Argument, RuleSet } from "../proof/format/format.js";
import type { Hinting } from "../proof/format/hinting.js";
import { relationOf } from "../solver/relation.js";
import { QUICK, SHARES } from "./effort.js";
import { Oracle } from "./logic/oracle.js";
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

const BREATH_MS = 5;
/** Listing a shape's rules and having Z3 confirm them, and failing to, in the engine's units of work. */
const WORK_PER_NOGOOD = 100_000;
const WORK_PER_RULE_BUDGET = 25;

/** Values, beyond the first of each cell. */
const MANY_VALUES = 10_000;
const FEW_CELLS = 16;
/** Items times instances. */
const MANY_LOOKS = 3e7;
/** Searches for a valuation, after which a model counts as tight. */
const MOST_FRUITLESS = 2;

export const hasManyValues = (domains: readonly IntSet[]): boolean =>
  domains.reduce((sum, domain) => sum + sets.size(domain) - 1, 0) > MANY_VALUES;

export class Context {
  readonly shapes: Shapes;
  readonly ruleSets: RuleSet[] = [];
  private readonly boxTable = new Boxes();
  readonly boxes: SparseBox[] = this.boxTable.list;
  /** Whether an entailment holds, by the shapes and links that make it. */
  readonly entailments = new Map<string, boolean>();
  /** That of the task in hand. */
  deadline: Deadline = Deadline.never;
  /** That of the run, if it has turns. */
  end: Deadline | undefined;
  /** Z3's resource limit for the task in hand. */
  proofWork: number = QUICK.proofWork;
  /** The time that handing in the results so far will take. The search leaves it unused. */
  reservedMs = 0;
  /** The model is so large that exact propagation is likely to be dear. */
  isLarge = false;
  /** It has so many items that even one look at the whole model for each takes too long. */
  readonly hasManyItems: boolean;
  /** Its domains have so many values that a witness which leaves them open is dear to find, and to check. */
  readonly hasManyValues: boolean;
  /** And it has too many cells for that to be worth the shorter witness. */
  readonly isWide: boolean;
  /** The item of the support that last entailed a target. The next target is likely to be entailed by it too. */
  lastSupport = -1;
  /** Without it, no witness is sought that only hints could confirm. */
  hinting: Hinting | undefined;
  /** The searches for a valuation that have failed while none was known. */
  fruitless = 0;
  /** No solution of the other items violates it. */
  isImplied: (item: number) => boolean = () => false;
  progress: (detail: string) => void = () => {};
  private readonly emptiness = new Map<Shape, Map<number, boolean>>();
  private readonly ruleSetIds = new Map<Shape, { id: number | undefined; budget: number }>();
  private indexed: Parts | undefined;
  private engine: Fixpoints | undefined;
  private lastBreath = 0;
  private charged = 0;

  constructor(
    readonly model: Model,
    readonly z3: Z3,
    /** Finds valuations of the ground model. */
    readonly oracle: Oracle = new Oracle(groundOf(model), z3),
  ) {
    this.shapes = Shapes.of(model);
    this.hasManyItems = model.items.length * model.instances.length > MANY_LOOKS;
    this.hasManyValues = hasManyValues(model.cells.map(({ domain }) => domain));
    this.isWide = this.hasManyValues && model.cells.length > FEW_CELLS;
  }

  /** No search has found a valuation, so the first pass is better spent on probes. */
  get isTight(): boolean {
    return !this.oracle.best && this.fruitless >= MOST_FRUITLESS;
  }

  /** It is made on first use, since that takes long for a large model and so must be open to a time-out. */
  get parts(): Parts {
    this.indexed ??= new Parts(this.model);
    return this.indexed;
  }

  get fixpoints(): Fixpoints {
    this.engine ??= new Fixpoints(this.model, this.parts, () => this.deadline);
    return this.engine;
  }

  /** Runs a task, and says whether it finished in time. */
  async within(deadline: Deadline, task: () => Promise<void>): Promise<boolean> {
    if (deadline.expired) return false;
    this.deadline = deadline;
    const finished = await inTime(deadline, () => task().then(() => true));
    if (!finished) this.engine?.reset();
    return finished === true;
  }

  /** Runs the end of a task beyond the task's turn, where stopping would throw away all that it has done. */
  async finishing<T>(step: () => Promise<T>): Promise<T> {
    const [turn, longer] = [this.deadline, this.end?.earlierBy(this.reservedMs).share(SHARES.finishing)];
    if (longer && longer.remainingMs > turn.remainingMs) this.deadline = longer;
    try {
      return await this.deadline.enforce(step);
    } finally {
      this.deadline = turn;
    }
  }

  /** Between two targets: reports progress, checks the time, and lets Z3's threads be handed their next queries. */
  async breathe(detail: string): Promise<void> {
    this.deadline.check();
    if (performance.now() - this.lastBreath < BREATH_MS) return;
    this.progress(detail);
    await new Promise(setImmediate);
    this.lastBreath = performance.now();
  }

  boxId(box: SparseBox): number {
    return this.boxTable.idOf(box);
  }

  /** The number of the box if the shape has no solution in it, else -1. */
  emptyBox(shape: Shape, box: SparseBox): number {
    const known = this.emptiness.get(shape) ?? new Map<number, boolean>();
    if (known.size === 0) this.emptiness.set(shape, known);
    const id = this.boxId(box);
    const empty = known.get(id) ?? relationOf(shape).isEmpty(dense(box, shape.domains));
    known.set(id, empty);
    return empty ? id : -1;
  }

  /** A count of the effort so far, in the engine's units, by which optional work is bounded. */
  get work(): number {
    return this.fixpoints.work + this.oracle.work + (this.hinting?.work ?? 0) + this.charged;
  }

  /** Counts effort that was spent outside the engine. */
  charge(work: number): void {
    this.charged += work;
  }

  hasRuleSet(shape: Shape): boolean {
    return this.ruleSetIds.get(shape)?.id !== undefined;
  }

  /** The place in `ruleSets` of the shape's minimal rules, unless they are too many for the budget. */
  ruleSetOf(shape: Shape, budget: number): number | undefined {
    const known = this.ruleSetIds.get(shape);
    if (known && (known.id !== undefined || known.budget >= budget)) return known.id;
    const rules = rulesOf(shape, budget);
    this.charge(rules ? WORK_PER_NOGOOD * rules.nogoods.length : WORK_PER_RULE_BUDGET * budget);
    const id = rules && this.ruleSets.push(rules) - 1;
    this.ruleSetIds.set(shape, { id, budget });
    return id;
  }
}
