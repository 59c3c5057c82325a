/**
 * Makes each witness a plain replay for the checker, by finding a solution for every value that the others leave in it.
 * Where that is too hard, the witness is narrowed to one of few values.
 */

import { type Deadline, inTime } from "../../model/deadline.js";
import { Fault } from "../../model/errors.js";
import type { Witness } from "../../proof/format/format.js";
import type { Hinting, Lack } from "../../proof/format/hinting.js";
import type { Context } from "../context.js";
import { WHOLE_MODEL } from "../others/parts.js";
import type { Trial } from "../trial.js";

/** For a witness as it was found, until one proves too hard: about a second. Then, and in a wide model, less. */
const FIRST_WORK = 40e6;
const LATER_WORK = 4e6;
/** For an item's witness that cannot be narrowed any more. That of a conjunct, or for the plan, is only a detail. */
const LAST_WORK = 400e6;
/** Reading many hints is not counted as work. So a search that may be followed by narrowing ends by the clock too. */
const FIRST_SHARE = 0.4;
const FIRST_SECONDS = 2.5;
const MOST_NARROWINGS = 3;

export class Voucher {
  private readonly abandoned = new Set<Witness>();
  private work: number;

  constructor(
    private readonly context: Context,
    private readonly hinting: Hinting,
  ) {
    this.work = context.isWide ? LATER_WORK : FIRST_WORK;
  }

  private async replayable(trial: Trial, deadline: Deadline): Promise<void> {
    const { isAbsent } = trial;
    const { conjunct, byValue } = trial.subject;
    const isVerdict = conjunct === undefined && !byValue && trial.others.pool === WHOLE_MODEL;
    for (let narrowings = 0; ; narrowings++) {
      const witness = trial.witness as Witness;
      const isLast = narrowings >= (isVerdict ? MOST_NARROWINGS : 1);
      const [limit, work] = isLast
        ? [deadline, isVerdict ? LAST_WORK : this.work]
        : [deadline.share(FIRST_SHARE).atMost(FIRST_SECONDS), this.work];
      const search = async (): Promise<Lack | false> =>
        (await this.hinting.lack({ witness, isAbsent }, limit, work))?.lack ?? false;
      const lack = (await inTime(limit, search)) ?? "unknown";
      if (lack) deadline.check();
      if (typeof lack === "object") throw new Fault(`the witness for ${witness.constraint} is no fixpoint`);
      if (!lack) return trial.vouch();
      if (isLast) return void this.abandoned.add(witness);
      this.work = LATER_WORK;
      await trial.narrow(narrowings);
    }
  }

  async vouch(trials: readonly Trial[], deadline: Deadline): Promise<void> {
    const open = trials.filter((trial) => trial.lacksHints && !this.abandoned.has(trial.witness as Witness));
    for (const [i, trial] of open.entries()) {
      const turn = deadline.turn(open.length - i, 0.5);
      await this.context.within(turn, () => this.replayable(trial, turn));
    }
  }

  /** A witness without hints gives way to an earlier one, or is no verdict. A valuation needs none, so it stands even once the time is up. */
  withdrawRest(trials: readonly Trial[]): void {
    const hasLocals = this.context.model.variables.some(({ local }) => local);
    for (const trial of trials) if (trial.lacksHints && (hasLocals || !trial.isValuation)) trial.withdraw();
  }
}
