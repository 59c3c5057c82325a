/** The question whether the two models give each solution that they have in common the same objective. */

import type { Z3 } from "../../host/z3/session.js";
import { assignmentOf } from "../../proof/format/encode.js";
import { facing } from "../../proof/pair/facing.js";
import type { ObjectiveEvidence } from "../../proof/pair/format.js";
import { assumingBoth, withObjective } from "../../proof/pair/inclusion.js";
import type { Pair, Side } from "../../proof/pair/pair.js";
import { otherThan, SIDES } from "../../proof/pair/pair.js";
import type { Budget } from "../budget.js";
import { examine } from "./example.js";
import { Including, unchangedIn } from "./include.js";
import { Steps } from "./steps.js";

export class Objectives {
  readonly name = "whether the objective is the same";
  evidence: ObjectiveEvidence | undefined;
  private obstacle: string | undefined;
  private steps: Steps | undefined;
  /** For where the objective has a private variable that the others do not determine. */
  private matching: Including[] | undefined;

  constructor(
    private readonly pair: Pair,
    private readonly z3: Z3,
  ) {
    const unread = SIDES.flatMap((side) => pair.models[side].goal.unsupported ?? []);
    if (unread.length > 0) this.obstacle = `it is not understood: ${unread[0]}`;
  }

  get isOpen(): boolean {
    return !this.evidence && !this.obstacle && SIDES.every((side) => this.pair.models[side].goal.objective);
  }

  get reason(): string {
    return this.obstacle ?? "it was neither proved nor refuted in time";
  }

  /** The two solutions agree on the shared cells, and not in the objective. That counts only if no private values make it equal. */
  private async differ(from: Side, solutions: Record<Side, readonly number[]>, budget: Budget): Promise<void> {
    const [faced, own] = [facing(this.pair, from), this.pair.models[from]];
    const valuation = [...solutions[from]];
    for (const [cell, value] of solutions[otherThan(from)].entries()) valuation[faced.cellOf[cell]] = value;
    const { example } = await examine(own, withObjective(faced), valuation, this.z3, budget);
    const partner = assignmentOf(faced.model, valuation, ({ cells }) => cells[0] >= faced.firstPrivate);
    if (example) this.evidence = { kind: "different", from, example, partner };
  }

  private async compare(budget: Budget): Promise<void> {
    const { pair, z3 } = this;
    const faced = facing(pair, "old");
    this.steps ??= new Steps(assumingBoth(faced), unchangedIn(pair, "old"), z3);
    const found = await this.steps.advance(budget);
    if (this.steps.isProved) this.evidence = { kind: "equal", steps: this.steps.steps };
    if (!found) return;
    const { valuation } = found;
    const solutions = { old: valuation.slice(0, faced.firstPrivate), new: faced.cellOf.map((cell) => valuation[cell]) };
    const [unread] = [...pair.unread.old, ...pair.unread.new];
    for (const side of unread ? [] : SIDES) if (!this.evidence) await this.differ(side, solutions, budget);
    this.matching = SIDES.map((side) => new Including(pair, side, z3, { objective: true }));
  }

  async advance(budget: Budget): Promise<void> {
    if (!this.matching) await this.compare(budget);
    if (!this.matching || this.evidence) return;
    for (const question of this.matching) if (question.isOpen) await question.advance(budget);
    const [old, next] = this.matching.map(({ inclusion }) => inclusion);
    if (old && next) this.evidence = { kind: "matched", old, new: next };
    else if (this.matching.some(({ isOpen, inclusion }) => !isOpen && !inclusion))
      this.obstacle =
        this.matching.find(({ isOpen, reason }) => !isOpen && reason)?.reason ??
        "the shared variables do not determine it";
  }
}
