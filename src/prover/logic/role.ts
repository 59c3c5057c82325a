/** The role of one item. The search for it can be resumed with a larger budget, and keeps what it has found. */

import * as sets from "../../model/intset.js";
import { assignmentOf } from "../../proof/format/encode.js";
import { ownersOf } from "../../proof/format/findings.js";
import type { Implication, Logic, RoleEvidence } from "../../proof/format/logic.js";
import { disturbingItem } from "../../proof/format/witness.js";
import type { Minimal } from "../findings/minimal.js";
import { minimize, plainOf, withDefinitions, withoutEach } from "../findings/minimal.js";
import type { Budget } from "./effort.js";
import type { Found, Question } from "./oracle.js";
import { isFound, type Oracle } from "./oracle.js";

/** The set of premises grows by the items that a counterexample violates, so many times at most. */
const MOST_GROWTH = 24;

export class Role {
  /** It satisfies the other plain items, and violates this one. */
  essential: Found | undefined;
  /** Set once it is known to be implied. Without an implication, its proof of redundancy shows that. */
  private implied: (Minimal<number> & { implication?: Implication }) | undefined;
  /** Items that the premises have grown to. */
  private readonly grown = new Set<number>();
  private readonly conclusion: readonly number[];

  constructor(
    private readonly oracle: Oracle,
    readonly item: number,
  ) {
    this.conclusion = oracle.model.items[item].instances;
  }

  private get obstacle(): string | undefined {
    return this.oracle.model.items[this.item].unsupported?.reason;
  }

  get isDecided(): boolean {
    return !!(this.essential ?? this.implied ?? this.obstacle);
  }

  get isImplied(): boolean {
    return this.implied !== undefined;
  }

  get isFinished(): boolean {
    return this.isDecided && (this.implied?.members ?? []).every((member) => this.implied?.shown.has(member));
  }

  private isOther(id: number): boolean {
    const { item, droppable } = this.oracle.model.instances[id];
    return item !== this.item && !droppable;
  }

  private get question(): Question {
    const premises = [...this.oracle.model.instances.keys()].filter((id) => this.isOther(id));
    return { premises, conclusion: this.conclusion };
  }

  /** Takes a valuation that violates one of its instances, if that shows it to be essential. */
  async consider(found: Found | false | undefined, budget: Budget): Promise<boolean> {
    if (this.isDecided || !found || [...found.falsified].some((id) => this.isOther(id))) return false;
    if (await this.oracle.isSure(found, budget)) this.essential = found;
    return this.isDecided;
  }

  /** It is redundant given these plain items. */
  followsFrom(items: readonly number[], implication?: Implication): void {
    const members = items.filter((item) => this.oracle.model.items[item].kind === "constraint").sort((a, b) => a - b);
    this.implied = { members, shown: new Map(), implication };
  }

  /** The proof of redundancy has changed. */
  forgetRedundancy(): void {
    if (!this.implied?.implication) this.implied = undefined;
  }

  async count(budget: Budget): Promise<void> {
    const { oracle } = this;
    if (!oracle.mayCount(this.conclusion)) return;
    const counted = await oracle.count(this.question, budget);
    if (!counted || isFound(counted)) return;
    this.followsFrom(ownersOf(oracle.model, sets.values(counted.implication.premises)), counted.implication);
  }

  async seek(budget: Budget): Promise<void> {
    await this.consider(this.oracle.search(this.question, budget.search), budget);
  }

  /** A proof from a few items is quicker than one from all, and is nearer to a minimal one. */
  async derive(budget: Budget): Promise<void> {
    const { oracle, grown, conclusion } = this;
    const { model } = oracle;
    const shown = await oracle.proveFromCore(this.question, budget);
    if (shown) return this.followsFrom(ownersOf(model, sets.values(shown.premises)), shown);
    for (let round = 0; round < MOST_GROWTH && !this.isDecided; round++) {
      const answer = await oracle.decide({ premises: plainOf(model, grown), conclusion }, budget);
      if (!answer) break;
      if (!isFound(answer)) return this.followsFrom([...grown], answer.implication);
      const culprits = new Set(
        [...answer.falsified].filter((id) => this.isOther(id)).map((id) => model.instances[id].item),
      );
      if (culprits.size === 0 && !(await this.consider(answer, budget))) break;
      for (const item of [...culprits].slice(0, 1 + (round >> 1))) grown.add(item);
    }
    const { question } = this;
    const isNew = !this.isDecided && question.premises.length > plainOf(model, grown).length;
    const answer = isNew ? await oracle.prove(question, budget) : undefined;
    if (isFound(answer)) await this.consider(answer, budget);
    else if (answer) this.followsFrom(ownersOf(model, question.premises), answer.implication);
  }

  async minimize(budget: Budget): Promise<void> {
    const { oracle, implied, conclusion } = this;
    if (!implied) return;
    await minimize(implied, async (rest) => {
      const question = { premises: withDefinitions(oracle.model, rest), conclusion };
      const { byLemmasAlone, lemmas } = implied.implication ?? {};
      const counted = (byLemmasAlone || lemmas?.includes("packing")) && (await oracle.count(question, budget));
      const answer = counted || (await oracle.decide(question, budget));
      if (isFound(answer)) return (await oracle.isSure(answer, budget)) ? answer : undefined;
      if (answer) implied.implication = answer.implication;
      return answer && true;
    });
  }

  record(): { logic: Logic; evidence?: RoleEvidence } {
    const { item, essential, implied } = this;
    const { model } = this.oracle;
    const named = (items: number[]): string[] => items.map((other) => model.items[other].name);
    const disturbing = essential && disturbingItem(model, { item });
    if (disturbing) {
      const reason = `it removes a solution of all that is understood, but ${disturbing.name} is not understood and may remove that too`;
      return { logic: { role: "unknown", reason } };
    }
    if (essential) {
      const [solution, locals] = [false, true].map((local) =>
        assignmentOf(model, essential.valuation, (variable) => !!variable.local === local),
      );
      const evidence = { kind: "essential", item, violated: essential.violated as number, locals } as const;
      return { logic: { role: "essential", solution }, evidence };
    }
    if (!implied)
      return {
        logic: {
          role: "unknown",
          reason: this.obstacle ?? "neither an assignment nor a proof was found in the time for roles",
        },
      };
    const { members, shown, implication } = implied;
    const [open, lemmas] = [members.filter((member) => !shown.has(member)), implication?.lemmas ?? []];
    return {
      logic: {
        role: "implied",
        needs: named(members),
        ...(open.length > 0 && { perhapsNeedless: named(open) }),
        ...(lemmas.length > 0 && { lemmas }),
      },
      evidence: { kind: "implied", item, implication, without: withoutEach(model, implied, this.conclusion) },
    };
  }
}
