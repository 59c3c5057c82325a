/**
 * Whether the model has a solution. In one without, nearly every item is redundant for the wrong reason, so the modeller
 * hears of it first and no deletion is planned.
 */

import * as sets from "../../model/intset.js";
import { ownersOf } from "../../proof/format/findings.js";
import type { FindingEvidence, Implication } from "../../proof/format/logic.js";
import type { Budget } from "../logic/effort.js";
import type { Found, Oracle } from "../logic/oracle.js";
import { Clash, isBounded } from "./clash.js";
import { plainOf, withDefinitions, withoutEach } from "./minimal.js";

/** A solution, or that there is none, with Z3's proof if that is how it is known. */
type Status = Found | { readonly implication?: Implication } | undefined;

const isNone = (status: Status): status is { implication?: Implication } => !!status && !("valuation" in status);

export class Satisfiability {
  /** Of all the items, and of those outside the wrappers. */
  private whole: Status;
  private plain: Status;
  private clash: Clash | undefined;

  constructor(private readonly oracle: Oracle) {}

  get solution(): Found | undefined {
    return this.plain && "valuation" in this.plain ? this.plain : undefined;
  }

  get isWholeUnsatisfiable(): boolean {
    return isNone(this.whole) || isNone(this.plain);
  }

  get isFinished(): boolean {
    return !!this.whole && (!!this.solution || !!this.clash?.isFinished);
  }

  private async statusOf(premises: number[], budget: Budget, askZ3: boolean): Promise<Status> {
    const found = this.oracle.search({ premises }, budget.search);
    if (found === false && isBounded(this.oracle.model, premises)) return {};
    return found || (askZ3 || found === false ? this.oracle.refute({ premises }, budget) : undefined);
  }

  async examine(budget: Budget, askZ3: boolean): Promise<void> {
    const { model } = this.oracle;
    const plain = plainOf(model, model.items.keys());
    this.whole ??= await this.statusOf([...model.instances.keys()], budget, askZ3);
    if (plain.length === model.instances.length || (this.whole && !isNone(this.whole))) this.plain ??= this.whole;
    else this.plain ??= await this.statusOf(plain, budget, askZ3);
  }

  /** Exact propagation, which judging the items does anyway, can fail where the search gave up. */
  noteFailure(isPlain: boolean): void {
    this.whole ??= {};
    if (isPlain) this.plain ??= {};
  }

  private get madeClash(): Clash | undefined {
    const { model } = this.oracle;
    if (!isNone(this.plain)) return undefined;
    const constraints = [...model.items.keys()].filter((item) => model.items[item].kind === "constraint");
    this.clash ??= new Clash(
      this.oracle,
      withDefinitions(model, []),
      plainOf(model, constraints),
      this.plain.implication,
    );
    return this.clash;
  }

  async explain(budget: Budget): Promise<void> {
    await this.madeClash?.shrink(budget);
  }

  get evidence(): FindingEvidence[] {
    const [{ model }, clash] = [this.oracle, this.madeClash];
    if (!clash) return [];
    const members = ownersOf(model, sets.values(clash.implication.premises));
    // What shows that a member is needed in a set does so in any smaller one, and not in a larger one.
    const isCurrent = members.every((item) => clash.items.members.includes(item));
    const without = isCurrent ? withoutEach(model, { members, shown: clash.items.shown }) : [];
    return [{ kind: "unsatisfiable", clash: clash.implication, proved: clash.isProved, without }];
  }
}
