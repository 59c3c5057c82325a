/** The question whether an assignment extends to a solution, and if not, what clashes with it. */

import type { Z3 } from "../../host/z3/session.js";
import * as build from "../../model/build.js";
import { evaluate } from "../../model/evaluate.js";
import { cellsOf, partsOf } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Rejected } from "../../proof/findings/rejected.js";
import { pinned } from "../../proof/findings/rejected.js";
import type { Pin } from "../../proof/format/asked.js";
import { assignmentOf } from "../../proof/format/encode.js";
import type { Assignment } from "../../proof/format/logic.js";
import { disturbingItem } from "../../proof/format/witness.js";
import type { Budget } from "../budget.js";
import { Clash } from "../findings/clash.js";
import { isFound, Oracle } from "../logic/oracle.js";

/** Of the items that the values violate outright, so many get a finding each. */
const MOST_VIOLATED = 8;

export class Expecting {
  readonly name = "whether the expected values extend to a solution";
  readonly rejections: Rejected[] = [];
  solution: Assignment | undefined;
  private obstacle: string | undefined;
  private readonly oracle: Oracle;
  private clash: Clash | undefined;
  private isSettled = false;

  constructor(
    private readonly model: Model,
    private readonly file: string,
    private readonly pins: readonly Pin[],
    private readonly z3: Z3,
  ) {
    this.oracle = new Oracle(pinned(model, pins), z3);
  }

  get isOpen(): boolean {
    return !this.isSettled;
  }

  get reason(): string {
    return this.obstacle ?? "neither a solution nor a clash was found in time";
  }

  /** Proves the clash again with only the pins that it has, so that the finding names no others. */
  private async rejection(ids: readonly number[], budget: Budget): Promise<Rejected | undefined> {
    const { model, file, z3 } = this;
    const count = model.instances.length;
    const pins = ids.flatMap((id) => (id < count ? [] : [this.pins[id - count]]));
    const premises = [...ids.filter((id) => id < count), ...pins.map((_, i) => count + i)];
    const answer = await new Oracle(pinned(model, pins), z3).decide({ premises }, budget);
    return answer && !isFound(answer) ? { kind: "rejected", file, pins, clash: answer.implication } : undefined;
  }

  /** For each item that the values violate, one instance with the pins of its cells. A value that cannot be comes first. */
  private violations(): number[][] {
    const { instances, cells } = this.oracle.model;
    const [count, valuation, pinOf] = [this.model.instances.length, [] as number[], new Map<number, number>()];
    const outside: number[][] = [];
    for (let id = count; id < instances.length; id++) {
      for (const part of partsOf(instances[id].expr)) {
        const [cell] = cellsOf(part);
        if (part.op === "in" && sets.has(cells[cell].declared ?? cells[cell].domain, part.set[0])) {
          valuation[cell] = part.set[0];
          pinOf.set(cell, id);
        } else if (part !== build.TRUE) outside.push([id]);
      }
    }
    const violated = [...this.model.instances.keys()].filter(
      (id) =>
        cellsOf(instances[id].expr).every((cell) => pinOf.has(cell)) && evaluate(instances[id].expr, valuation) === 0,
    );
    const firsts = [...groupBy(violated, (id) => instances[id].item).values()].map(([id]) =>
      sets.values(sets.of([id, ...cellsOf(instances[id].expr).map((cell) => pinOf.get(cell) as number)])),
    );
    return [...outside, ...firsts].slice(0, MOST_VIOLATED);
  }

  private async decide(budget: Budget): Promise<void> {
    const { model, oracle } = this;
    const premises = [...oracle.model.instances.keys()];
    const answer = await oracle.decide({ premises }, budget);
    if (isFound(answer)) {
      const unread = disturbingItem(model, { item: -1 });
      if (unread) this.obstacle = `all that is understood allows it, and ${unread.name} is not understood`;
      else this.solution = assignmentOf(model, answer.valuation);
      this.isSettled = true;
    } else if (answer) {
      const byKind = groupBy(premises, (id) => oracle.model.items[oracle.model.instances[id].item].kind);
      this.clash = new Clash(
        oracle,
        byKind.get("definition") ?? [],
        byKind.get("constraint") ?? [],
        answer.implication,
      );
      this.rejections.push({ kind: "rejected", file: this.file, pins: [...this.pins], clash: answer.implication });
    }
  }

  async advance(budget: Budget): Promise<void> {
    if (!this.clash) {
      for (const ids of this.violations().slice(this.rejections.length)) {
        const rejection = await this.rejection(ids, budget);
        if (rejection) this.rejections.push(rejection);
      }
      this.isSettled = this.rejections.length > 0;
      if (!this.isSettled) await this.decide(budget);
    }
    if (!this.clash) return;
    await this.clash.shrink(budget);
    const rejection = this.clash.proof && (await this.rejection(sets.values(this.clash.proof.premises), budget));
    if (rejection) this.rejections[0] = rejection;
    this.isSettled = !!rejection && this.clash.isFinished;
  }
}
