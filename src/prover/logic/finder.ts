/** Where verdicts and roles meet. Each is a cheap way to the other. */

import { setTimeout as sleep } from "node:timers/promises";
import type { Z3 } from "../../host/z3/session.js";
import { groundOf } from "../../minizinc/profile/running.js";
import { Deadline, inShares, inTime } from "../../model/deadline.js";
import type { Model } from "../../model/model.js";
import type { Context } from "../context.js";
import { SHARES } from "../effort.js";
import type { Part } from "../others/parts.js";
import { neededBy } from "../record.js";
import type { Trial } from "../trial.js";
import type { Budget } from "./effort.js";
import { budgetAt } from "./effort.js";
import { Inquiry } from "./inquiry.js";
import type { Role } from "./role.js";
export interface LogicOptions {
  /** The seconds that roles and findings may take after the verdicts. With 0, they are not sought. */
  readonly roles?: number;
  /** Asks a real solver for a solution: the values of some cells. */
  readonly firstSolution?: (
    deadline: Deadline,
    signal: AbortSignal,
  ) => Promise<ReadonlyMap<number, number> | undefined>;
}

/** Without a time of their own, roles get this part of what the verdicts took, but at least so many seconds. */
const DEFAULT_SHARE = 0.1;
const LEAST_SECONDS = 1.2;
/** In a large model, a role that a first pass leaves open mostly takes many seconds. */
const LEAST_SECONDS_IF_LARGE = 0.5;
/** What wrappers claim is worth more time, since a false one loses solutions. So is a clash, and a limit that the user gave. */
const FINDINGS_SECONDS = 2.5;
/** For a real solver's first solution, where the run has no limit. */
const FIRST_SOLUTION_SECONDS = 20;
/** Between two native searches, the time in which that solver's messages are read. */
const TURN_MS = 100;

export class RoleFinder {
  readonly inquiry: Inquiry;
  private readonly started = performance.now();
  private readonly stop = new AbortController();
  private outside: Promise<unknown> | undefined;
  private isWaiting = false;
  private given: ReadonlyMap<number, number> | undefined;

  constructor(
    model: Model,
    items: readonly number[],
    private readonly options: LogicOptions & {
      readonly z3: Z3;
      readonly persist?: boolean;
      readonly progress?: (activity: string) => void;
    },
  ) {
    this.inquiry = new Inquiry(groundOf(model), options.roles === 0 ? [] : items, options.z3, options.progress);
  }

  /** Why nothing may be deleted, if so. */
  get objection(): string | undefined {
    return this.inquiry.satisfiability.isWholeUnsatisfiable ? "the model has no solution" : undefined;
  }

  get lacksSolution(): boolean {
    return !this.objection && this.inquiry.oracle.best?.falsified.size !== 0;
  }

  /** A short search for a solution. If that fails, a real solver goes on in the background. */
  async begin(deadline: Deadline): Promise<void> {
    const first = deadline.share(SHARES.firstSolution);
    await inTime(first, () => this.inquiry.satisfiability.examine(budgetAt(1), false));
    if (!this.lacksSolution) return;
    this.outside = this.options
      .firstSolution?.(deadline.atMost(FIRST_SOLUTION_SECONDS), this.stop.signal)
      .then((values) => {
        this.given = values;
      })
      .finally(() => {
        this.isWaiting = false;
      });
    this.isWaiting = !!this.outside;
    // A fault is thrown where it is awaited.
    this.outside?.catch(() => {});
    if (this.isWaiting) await inTime(first, () => this.searchBeside());
  }

  private async searchBeside(): Promise<void> {
    await sleep(TURN_MS);
    await this.inquiry.satisfiability.examine(budgetAt(2), false);
    if (!this.lacksSolution) this.stop.abort();
  }

  /** Takes the real solver's solution. Until that comes, or the deadline, the native search goes on beside it. */
  async collect(deadline: Deadline): Promise<void> {
    await inTime(deadline.atMost(FIRST_SOLUTION_SECONDS), async () => {
      while (this.isWaiting && this.lacksSolution && !Deadline.inForce.expired) await this.searchBeside();
    });
    const { given } = this;
    this.given = undefined;
    if (given) await inTime(Deadline.inForce.share(SHARES.adopting), () => this.inquiry.adopt(given, budgetAt(2)));
  }

  async close(): Promise<void> {
    this.stop.abort();
    await this.outside;
  }

  noteFailures(failures: readonly Part[][]): void {
    if (failures.some((parts) => parts.every((part) => !part.open))) this.inquiry.satisfiability.noteFailure();
  }

  private roleOf({ subject }: Trial): Role | undefined {
    return subject.conjunct === undefined && !subject.byValue ? this.inquiry.roles.get(subject.item) : undefined;
  }

  /** An essential item's assignment is a witness, unless it violates a wrapped item too. */
  async offer(trial: Trial, deadline: Deadline): Promise<void> {
    const essential = this.roleOf(trial)?.essential;
    if (essential && (!trial.settled || trial.hasWideWitness)) await trial.consider(essential, deadline);
  }

  /** A counting argument shows at once that no solution violates the item or its conjuncts, which spares searching. */
  async count(trial: Trial, deadline: Deadline): Promise<void> {
    const role = this.roleOf(trial);
    if (role?.isDecided === false) await inTime(deadline, () => role.count(budgetAt(0)));
  }

  /** For verdicts that the native solver does not settle soon: Z3 looks for the item's role. */
  async assist(trials: readonly Trial[], budget: Budget, deadline: Deadline): Promise<void> {
    const open = trials.filter(
      (trial) => trial.hopeful && !trial.isPromising && this.roleOf(trial)?.isDecided === false,
    );
    await inShares(open, deadline, async (trial) => {
      await this.roleOf(trial)?.derive(budget);
      await this.offer(trial, deadline);
    });
  }

  /** What the verdict on a whole item shows of its role. */
  private async learnFrom(context: Context, trial: Trial): Promise<void> {
    const { model } = context;
    const role = this.inquiry.roles.get(trial.subject.item);
    if (!role || role.isDecided) return;
    if (trial.found?.violated !== undefined) await role.consider(trial.found, budgetAt(1));
    const needs = trial.redundant ? neededBy(context, trial) : undefined;
    const isPlain = (item: number): boolean =>
      model.items[item].instances.every((id) => !model.instances[id].droppable);
    if (needs?.every(isPlain)) role.followsFrom(needs.filter((item) => item < groundOf(model).items.length));
  }

  /** After the plan. `trials` gives those on whole items, whose proofs can change no more. */
  async conclude(context: Context, trials: () => Trial[], withdraw: () => boolean, limit: Deadline): Promise<void> {
    const { inquiry } = this;
    const { roles: seconds } = this.options;
    const usual = context.isLarge ? LEAST_SECONDS_IF_LARGE : LEAST_SECONDS;
    const least = this.objection || inquiry.hasWrappers || this.options.persist ? FINDINGS_SECONDS : usual;
    const deadline = limit.atMost(
      seconds ?? Math.max(least, (DEFAULT_SHARE * (performance.now() - this.started)) / 1000),
    );
    await this.collect(Deadline.after(0));
    if (seconds === 0) return;
    const learn = async (): Promise<void> => {
      if (this.objection && withdraw()) for (const role of inquiry.roles.values()) role.forgetRedundancy();
      for (const trial of trials()) await inTime(limit, () => this.learnFrom(context, trial));
    };
    await inquiry.settle(budgetAt(0), deadline.share(this.objection ? SHARES.clash : SHARES.glance));
    await learn();
    for (let level = 0; level < DEEPEST_LEVEL && !deadline.expired; level++) {
      if (level > 0) {
        await this.collect(deadline.share(SHARES.adopting));
        await inquiry.settle(budgetAt(level), deadline.share(SHARES.satisfiability));
        await learn();
      }
      if (!(await inquiry.round(budgetAt(level), deadline))) break;
    }
  }
}

/** Budgets grow fivefold, so what is open beyond this level is not held up by any. */
const DEEPEST_LEVEL = 9;
