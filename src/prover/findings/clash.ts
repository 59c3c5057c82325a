/** A set of instances without a solution, cut down to the items, and then the instances, that matter. */

import { Fault } from "../../model/errors.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import { Shapes } from "../../model/shape.js";
import { ownersOf } from "../../proof/format/findings.js";
import { domainsGiven } from "../../proof/format/implication.js";
import type { Implication, Without } from "../../proof/format/logic.js";
import type { Budget } from "../budget.js";
import { budgetAt } from "../budget.js";
import type { Found } from "../logic/oracle.js";
import { isFound, type Oracle } from "../logic/oracle.js";
import type { Minimal } from "./minimal.js";
import { minimize, neededOf } from "./minimal.js";

/** Searches, in one pass over the instances at level 0. Each level has twice as many. */
const NARROWING_TRIALS = 300;
/** Beyond this level, the clash is shown with the instances that it has. */
const LAST_NARROWING_LEVEL = 3;

export class Clash {
  /** That some of the instances have no solution. It follows the narrowing, as far as Z3 confirms that. */
  proof: Implication | undefined;
  private readonly items: Minimal<number>;
  /** They have no solution. The native solver's word is taken on the way, and Z3 confirms the result. */
  private instances: Minimal<number>;
  private isSpent = false;
  private isCounted = false;
  private hasBegun = false;

  /** `background` is always assumed, and is not blamed. */
  constructor(
    private readonly oracle: Oracle,
    private readonly background: readonly number[],
    private readonly suspects: readonly number[],
    proof?: Implication,
    private readonly asGoodAs?: number,
  ) {
    this.items = { members: ownersOf(oracle.model, suspects), shown: new Map() };
    this.instances = { members: proof ? sets.values(proof.premises) : [...background, ...suspects], shown: new Map() };
    this.proof = proof;
  }

  /** The items that a search found to clash, whether or not Z3 has confirmed it. */
  get suspected(): number[] {
    const { model } = this.oracle;
    const blamed = new Set(ownersOf(model, this.instances.members));
    return this.items.members.filter((item) => blamed.has(item));
  }

  private get isConfirmed(): boolean {
    return !!this.proof && sets.equal(this.proof.premises, sets.of(this.instances.members));
  }

  private get isNarrowed(): boolean {
    return this.instances.members.every((id) => this.instances.shown.has(id));
  }

  private get needsEachItem(): boolean {
    return this.items.members.every((item) => this.items.shown.has(item));
  }

  /** Whether it needs each of its items and instances. A counting argument keeps whole families, which read better. */
  get isMinimal(): boolean {
    return this.isConfirmed && this.needsEachItem && (this.isNarrowed || this.isCounted);
  }

  get isFinished(): boolean {
    return this.isMinimal || (this.isConfirmed && this.needsEachItem && this.isSpent);
  }

  /** For each item of the proof that is shown to be needed, a solution of the others. */
  get without(): Without[] {
    const { model } = this.oracle;
    const members = ownersOf(model, sets.values(this.proof?.premises ?? sets.EMPTY));
    // What shows that a member is needed in a set does so in any smaller one, and not in a larger one.
    if (!members.every((item) => this.items.members.includes(item))) return [];
    return neededOf(model, { members, shown: this.items.shown }, this.instancesOf(members));
  }

  private instancesOf(items: readonly number[]): number[] {
    const kept = new Set(items);
    return [...this.background, ...this.suspects.filter((id) => kept.has(this.oracle.model.instances[id].item))];
  }

  /** Takes instances that have no solution in place of the present ones, unless it has all of those. */
  private adopt(premises: readonly number[]): true {
    const [given, { members, shown }] = [new Set(premises), this.instances];
    if (members.every((id) => given.has(id))) return true;
    const known = new Set(members);
    if (!premises.every((id) => known.has(id))) shown.clear();
    this.instances = { members: [...premises], shown };
    return true;
  }

  /** `true` if the premises have no solution. Without a `budget` for Z3, only a search is made. */
  private async test(premises: readonly number[], work: number, budget?: Budget): Promise<true | Found | undefined> {
    const [{ oracle, asGoodAs }, given] = [this, new Set(premises)];
    if (this.instances.members.every((id) => given.has(id))) return true;
    const found = oracle.search({ premises, asGoodAs }, work);
    if (found) return found;
    if (found === false && isBounded(oracle.model, premises)) return this.adopt(premises);
    const answer =
      budget || found === false ? await oracle.refute({ premises, asGoodAs }, budget ?? budgetAt(0)) : undefined;
    if (!answer || isFound(answer)) return answer;
    this.proof = answer.implication;
    return this.adopt(sets.values(answer.implication.premises));
  }

  private async confirm(budget: Budget): Promise<void> {
    if (this.isConfirmed) return;
    const answer = await this.oracle.refute({ premises: this.instances.members, asGoodAs: this.asGoodAs }, budget);
    if (isFound(answer)) throw new Fault("Z3 finds a solution where the native solver finds none");
    if (!answer) return;
    this.proof = answer.implication;
    this.adopt(sets.values(answer.implication.premises));
  }

  private async narrow(budget: Budget): Promise<void> {
    const { oracle, asGoodAs } = this;
    const premises = this.instances.members;
    this.isCounted =
      this.isConfirmed && !!this.proof?.totals && oracle.solve(premises, undefined, budgetAt(0).search) !== false;
    if (this.isCounted) return;
    if (!this.isNarrowed) {
      const core = oracle.coreOf({ premises: this.instances.members, asGoodAs }, budget.search);
      if (core && core.length < this.instances.members.length) await this.test(core, budget.search);
    }
    let trials = NARROWING_TRIALS * 2 ** budget.level;
    const { search } = budgetAt(Math.max(0, budget.level - 1));
    const { members, shown } = this.instances;
    await minimize({ members, shown }, async (rest) => (trials-- > 0 ? this.test(rest, search) : undefined));
    await this.confirm(budget);
  }

  /** A clash that propagation shows is the easiest to read, so that is kept where the model has several. */
  private async keepEasiest(): Promise<void> {
    const { oracle, asGoodAs, items } = this;
    const fails = (premises: number[]): boolean => oracle.solve(premises, undefined, 0) === false;
    if (asGoodAs !== undefined || !fails(this.instancesOf(items.members))) return;
    const easy: Minimal<number> = { members: items.members, shown: new Map() };
    await minimize(easy, async (rest) => fails(this.instancesOf(rest)) || undefined);
    const premises = this.instancesOf(easy.members);
    this.instances = { members: [...this.background, ...this.suspects], shown: new Map() };
    if ((await this.test(premises, 0)) !== true && this.proof) this.adopt(sets.values(this.proof.premises));
  }

  async shrink(budget: Budget): Promise<void> {
    const { items } = this;
    if (!this.hasBegun) await this.keepEasiest();
    this.hasBegun = true;
    await this.narrow(budget);
    items.members = this.suspected;
    const count = items.members.length;
    await minimize(items, (rest) => this.test(this.instancesOf(rest), budget.search, budget));
    if (items.members.length < count) await this.narrow(budget);
    this.isSpent = budget.level >= LAST_NARROWING_LEVEL;
  }
}

/** Whether a failed search shows that they have no solution. It does not if one has a cell that is searched within a window. */
export function isBounded(model: Model, instances: readonly number[]): boolean {
  if (!model.cells.some(({ boundedBy }) => boundedBy)) return true;
  const domainOf = domainsGiven(model, sets.of(instances));
  const holds = (cell: number): boolean => domainOf(cell) !== sets.ALL;
  return instances.every((id) => Shapes.of(model).instance(id).scope.every(holds));
}
