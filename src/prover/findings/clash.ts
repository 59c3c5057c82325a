/** A set of instances without a solution, cut down to the items, and then the instances, that matter. */

import { Fault } from "../../model/errors.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { Shapes } from "../../model/shape.js";
import { ownersOf } from "../../proof/format/findings.js";
import { domainsGiven } from "../../proof/format/implication.js";
import type { Implication } from "../../proof/format/logic.js";
import type { Budget } from "../logic/effort.js";
import { budgetAt } from "../logic/effort.js";
import type { Found } from "../logic/oracle.js";
import { isFound, type Oracle } from "../logic/oracle.js";
import type { Minimal } from "./minimal.js";
import { minimize } from "./minimal.js";
export class Clash {
  readonly items: Minimal<number>;
  /** They have no solution. */
  private instances: readonly number[];
  /** For those very instances, or for more. */
  private proof: Implication | undefined;
  private isNarrowed = false;

  /** `background` is always assumed, and is not blamed. */
  constructor(
    private readonly oracle: Oracle,
    private readonly background: readonly number[],
    private readonly suspects: readonly number[],
    proof: Implication | undefined,
    private readonly asGoodAs?: number,
  ) {
    this.items = { members: ownersOf(oracle.model, suspects), shown: new Map() };
    this.instances = [...background, ...suspects];
    this.proof = proof;
  }

  get isFinished(): boolean {
    return this.isNarrowed && this.isProved && this.items.members.every((item) => this.items.shown.has(item));
  }

  get isProved(): boolean {
    return this.proof !== undefined;
  }

  get implication(): Implication {
    return this.proof ?? { premises: sets.of(this.instances), lemmas: [] };
  }

  /** The native solver's word is taken on the way, and Z3 confirms the end result. */
  private async test(premises: readonly number[], budget: Budget): Promise<true | Found | undefined> {
    const question = { premises, asGoodAs: this.asGoodAs };
    const found = this.oracle.search(question, budget.search);
    const answer =
      found ||
      (found === false && isBounded(this.oracle.model, premises)) ||
      (await this.oracle.refute(question, budget));
    if (!answer || (answer !== true && isFound(answer))) return answer;
    this.instances = premises;
    if (answer !== true) this.proof = answer.implication;
    return true;
  }

  private async confirm(budget: Budget): Promise<void> {
    if (this.proof && sets.size(this.proof.premises) === this.instances.length) return;
    const question = { premises: this.instances, asGoodAs: this.asGoodAs };
    const answer = await this.oracle.refute(question, budget);
    if (isFound(answer)) throw new Fault("Z3 finds a solution where the native solver finds none");
    if (answer) this.proof = answer.implication;
  }

  async shrink(budget: Budget): Promise<void> {
    const { background, suspects, oracle } = this;
    const count = this.items.members.length;
    await minimize(this.items, (rest) => {
      const kept = new Set(rest);
      return this.test([...background, ...suspects.filter((id) => kept.has(oracle.model.instances[id].item))], budget);
    });
    await this.confirm(budget);
    if (this.isNarrowed && count === this.items.members.length) return;
    let trials = MOST_NARROWING_TRIALS;
    await minimize({ members: [...this.instances], shown: new Map() }, async (rest) =>
      trials-- > 0 ? this.test(rest, budgetAt(0)) : undefined,
    );
    this.isNarrowed = true;
    await this.confirm(budget);
  }
}

/** Beyond this many, the clash is shown with some instances that it does not need. */
const MOST_NARROWING_TRIALS = 200;

/** Whether the native solver's failure on these instances shows anything: D_init is not a window of theirs. */
export function isBounded(model: Model, instances: readonly number[]): boolean {
  if (!model.cells.some(({ boundedBy }) => boundedBy)) return true;
  const domainOf = domainsGiven(model, sets.of(instances));
  const holds = (cell: number): boolean => domainOf(cell) !== sets.ALL;
  return instances.every((id) => Shapes.of(model).instance(id).scope.every(holds));
}
