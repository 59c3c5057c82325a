/** All questions of logic about one model: whether it has a solution, the role of each item, and the findings. */

import type { Z3 } from "../../host/z3/session.js";
import * as build from "../../model/build.js";
import { type Deadline, inShares, inTime } from "../../model/deadline.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Summary } from "../../proof/format/format.js";
import type { Logic, LogicEvidence } from "../../proof/format/logic.js";
import { Diagnosis } from "../findings/diagnosis.js";
import type { Satisfiability } from "../findings/satisfiability.js";
import type { Budget } from "./effort.js";
import { ROUND_SHARES, SEARCH_SHARES } from "./effort.js";
import { Oracle } from "./oracle.js";
import { Role } from "./role.js";

/** Assignments that are handed in hold this many values at most, or a result would not fit in memory. */
const MOST_VALUES = 3_000_000;

export interface LogicResults extends Pick<Summary, "satisfiable" | "clash" | "findings" | "unverifiedWrappers"> {
  readonly roles: ReadonlyMap<number, Logic>;
  readonly evidence: LogicEvidence;
}

export class Inquiry {
  readonly oracle: Oracle;
  readonly satisfiability: Satisfiability;
  readonly roles: ReadonlyMap<number, Role>;
  private readonly diagnosis: Diagnosis;

  constructor(
    private readonly model: Model,
    items: readonly number[],
    z3: Z3,
    private readonly progress: (activity: string) => void = () => {},
  ) {
    this.oracle = new Oracle(model, z3);
    this.roles = new Map(items.map((item) => [item, new Role(this.oracle, item)]));
    this.diagnosis = new Diagnosis(this.oracle, this.roles);
    this.satisfiability = this.diagnosis.satisfiability;
  }

  get hasWrappers(): boolean {
    return this.model.instances.some(({ wrapper }) => wrapper);
  }

  /** Completes a solution that a real solver found, which lacks the local and the defined variables. */
  adopt(values: ReadonlyMap<number, number>, budget: Budget): void {
    const fixed = [...values].map(([cell, value]) => build.member(build.cell(cell), sets.single(value)));
    this.oracle.solve([...this.model.instances.keys()], build.and(fixed), budget.search);
  }

  /** Whether there is a solution, and if not, why. */
  async settle(budget: Budget, deadline: Deadline): Promise<void> {
    this.progress("looking for a solution, or a clash");
    const { satisfiability, diagnosis } = this;
    await inTime(deadline, async () => {
      if (satisfiability.isOpen) await satisfiability.advance(budget);
      if (!satisfiability.isWholeUnsatisfiable) return;
      for (const question of diagnosis.questions) if (question.isOpen) await question.advance(budget);
    });
  }

  /** One pass over all that is open, the wrapped items first. Says whether anything still is. */
  async round(budget: Budget, deadline: Deadline): Promise<boolean> {
    const roles = [...this.roles.values()];
    const room = MOST_VALUES / Math.max(1, this.model.variables.length);
    const step = (
      activity: string,
      among: Role[],
      fraction: number,
      run: (role: Role) => Promise<void>,
    ): Promise<void> =>
      inShares(among, deadline.share(fraction), (role) => {
        this.progress(`${activity} ${this.model.items[role.item].name}`);
        return run(role);
      });
    const open = (): Role[] => roles.slice(0, room).filter((role) => !role.isDecided);
    if (budget.level === 0)
      await step("glancing at", open(), ROUND_SHARES.glance, (role) =>
        role.seek({ ...budget, search: SEARCH_SHARES.glance * budget.search }),
      );
    if (budget.level <= 1) await step("counting for", open(), ROUND_SHARES.counting, (role) => role.count(budget));
    await step("looking for a solution without", open(), ROUND_SHARES.seeking, (role) => role.seek(budget));
    await step("deriving", open(), ROUND_SHARES.deriving, (role) => role.derive(budget));
    const { questions } = this.diagnosis;
    await inShares(
      questions.filter(({ isOpen }) => isOpen),
      deadline.share(ROUND_SHARES.wrappers),
      (question) => question.advance(budget),
    );
    const implied = roles.slice(0, room).filter((role) => role.isImplied && !role.isFinished);
    await step("minimizing what implies", implied, ROUND_SHARES.minimizing, (role) => role.minimize(budget));
    const isOpen = roles.slice(0, room).some((role) => !role.isFinished) || this.satisfiability.isOpen;
    return isOpen || questions.some((question) => question.isOpen);
  }

  results(): LogicResults {
    const { model } = this;
    let room = MOST_VALUES;
    const records = [...this.roles].map(([item, role]): [number, ReturnType<Role["record"]>] => {
      if (role.essential) room -= model.variables.length;
      const reason = "the assignments of so many items would not fit in memory";
      return [item, room < 0 && !role.isImplied ? { logic: { role: "unknown", reason } } : role.record()];
    });
    const { evidence, ...summary } = this.diagnosis.results();
    return {
      ...summary,
      roles: new Map(records.map(([item, { logic }]) => [item, logic])),
      evidence: { ...evidence, roles: records.flatMap(([, { evidence }]) => evidence ?? []) },
    };
  }
}
