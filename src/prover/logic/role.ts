/** The question whether an item removes solutions, and if not, which items imply it. */

import * as sets from "../../model/intset.js";
import { localsOf } from "../../model/violations.js";
import { assignmentOf } from "../../proof/format/encode.js";
import { ownersOf } from "../../proof/format/findings.js";
import type { Implication, Logic, RoleEvidence } from "../../proof/format/logic.js";
import { disturbingItem } from "../../proof/format/witness.js";
import type { Budget } from "../budget.js";
import type { Minimal } from "../findings/minimal.js";
import { minimize, withDefinitions, withoutEach } from "../findings/minimal.js";
import type { Question } from "../scheduler.js";
import { type Conjecture, type Found, isFound, type Reasoner } from "./reasoner.js";

export class Role implements Question {
  readonly name: string;
  /** It satisfies the other plain items, and violates this one. */
  essential: Found | undefined;
  /** Once it is implied: the question which of the items that imply it are needed. */
  readonly needs: Question;
  /** Set once it is known to be implied. Without an implication, its proof of redundancy shows that. */
  private implied: (Minimal<number> & { implication?: Implication }) | undefined;
  private readonly conclusion: readonly number[];
  private readonly obstacle: string | undefined;

  constructor(
    private readonly oracle: Reasoner,
    readonly item: number,
  ) {
    const { name, instances, unsupported } = oracle.model.items[item];
    [this.name, this.conclusion, this.obstacle] = [name, instances, unsupported?.reason];
    const isOpen = (): boolean => !!this.implied?.members.some((member) => !this.implied?.shown.has(member));
    this.needs = {
      name,
      get isOpen(): boolean {
        return isOpen();
      },
      advance: (budget) => this.minimize(budget),
    };
  }

  get isOpen(): boolean {
    return !(this.essential ?? this.implied ?? this.obstacle);
  }

  get isImplied(): boolean {
    return this.implied !== undefined;
  }

  private isOther(id: number): boolean {
    const { item, droppable } = this.oracle.model.instances[id];
    return item !== this.item && !droppable;
  }

  private followsFrom(items: readonly number[], implication?: Implication): void {
    const members = items.filter((item) => this.oracle.model.items[item]?.kind === "constraint").sort((a, b) => a - b);
    if (implication || String(members) !== String(this.implied?.members ?? "none"))
      this.implied = { members, shown: new Map(), implication };
  }

  /** Takes the plain items that its proof of redundancy now rests on, or that there is no such proof. */
  noteRedundancy(needs: readonly number[] | undefined): void {
    if (this.implied?.implication || this.essential) return;
    if (needs) this.followsFrom(needs);
    else this.implied = undefined;
  }

  /** Takes the assignment of its witness, unless Z3 would have to confirm that it is violated. */
  noteViolation(found: Found): void {
    const isPlain = found.violated !== undefined && localsOf(this.oracle.model, found.violated).length === 0;
    if (this.isOpen && isPlain && ![...found.falsified].some((id) => this.isOther(id))) this.essential = found;
  }

  async advance(budget: Budget): Promise<void> {
    const { oracle, conclusion } = this;
    const premises = [...oracle.model.instances.keys()].filter((id) => this.isOther(id));
    const answer = await oracle.decide({ premises, conclusion }, budget);
    if (isFound(answer)) this.essential = (await oracle.isSure(answer, budget)) ? answer : undefined;
    else if (answer)
      this.followsFrom(ownersOf(oracle.model, sets.values(answer.implication.premises)), answer.implication);
  }

  /** A proof costs more than a search. So it first drops all that no search shows to be needed, and tries one proof. */
  private async minimize(budget: Budget): Promise<void> {
    const { oracle, implied, conclusion } = this;
    if (!implied) return;
    const from = (items: number[]): Conjecture => ({ premises: withDefinitions(oracle.model, items), conclusion });
    const sure = async (found: Found): Promise<Found | undefined> =>
      (await oracle.isSure(found, budget)) ? found : undefined;
    const suffice = async (items: number[]): Promise<true | Found | undefined> => {
      const answer = await oracle.decide(from(items), budget);
      if (isFound(answer)) return sure(answer);
      if (answer) implied.implication = answer.implication;
      return answer && true;
    };
    const guess = { members: implied.members, shown: new Map(implied.shown) };
    await minimize(guess, async (items) => {
      const found = oracle.search(from(items), budget.search / 4);
      return found ? sure(found) : true;
    });
    const dropped = implied.members.length - guess.members.length;
    if (dropped === 0 || (await suffice(guess.members)) === true) Object.assign(implied, guess);
    else await minimize(implied, suffice);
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
          reason: this.obstacle ?? "neither an assignment nor a proof was found within the limits for roles",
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
