/** What a `redundant_constraint` claims: that it loses no solution. */

import type { NotImplied } from "../../proof/findings/not-implied.js";
import { assignmentOf } from "../../proof/format/encode.js";
import type { Implication } from "../../proof/format/logic.js";
import { disturbingItem } from "../../proof/format/witness.js";
import type { Budget } from "../budget.js";
import type { Answer, Found } from "../logic/oracle.js";
import { isFound, type Oracle } from "../logic/oracle.js";
import type { Role } from "../logic/role.js";
import type { Finder, Inquiry } from "./finder.js";
import { instancesWhere, plainOf } from "./minimal.js";
import { Optimum } from "./optimum.js";

/** What a false label still keeps is only a remark, so it gets no more work than this. */
const LAST_EXPLAINING_LEVEL = 2;

/** The wrapped instances of one item. */
class ImpliedClaim implements Finder {
  private readonly wrapped: number[];
  private found: Found | undefined;
  private isExplained = false;
  private holds = false;
  private givenSymmetry: Answer;
  private optimum: Optimum | undefined;
  private noBetter: Answer;

  constructor(
    private readonly oracle: Oracle,
    private readonly role: Role,
  ) {
    const { instances, items } = oracle.model;
    this.wrapped = items[role.item].instances.filter((id) => instances[id].wrapper === "implied");
  }

  get name(): string {
    return `the wrapper of ${this.oracle.model.items[this.role.item].name}`;
  }

  get isOpen(): boolean {
    return !this.holds && !this.role.isImplied && !(this.lost && this.isExplained);
  }

  get unverified(): number[] {
    return this.holds || this.role.isImplied || this.evidence.length > 0 ? [] : [this.role.item];
  }

  /** A solution of the plain items that it rejects. The role's assignment may be one. */
  private get lost(): Found | undefined {
    const [{ instances }, { essential }] = [this.oracle.model, this.role];
    // An instance that is wrapped in part is taken as given, so that no claim is refuted for want of it.
    const isLost =
      essential &&
      this.wrapped.includes(essential.violated as number) &&
      [...essential.falsified].every((id) => instances[id].wrapper);
    return this.found ?? (isLost ? essential : undefined);
  }

  async advance(budget: Budget): Promise<void> {
    const { oracle, role, wrapped } = this;
    const { model } = oracle;
    const plain = instancesWhere(model, ({ wrapper }) => !wrapper);
    if (!this.lost && (role.essential || wrapped.length < model.items[role.item].instances.length)) {
      const answer = await oracle.decide({ premises: plain, conclusion: wrapped }, budget);
      if (!isFound(answer)) this.holds = !!answer;
      else if (await oracle.isSure(answer, budget)) this.found = answer;
    }
    if (!this.lost) return;
    this.isExplained = budget.level >= LAST_EXPLAINING_LEVEL;
    const broken = instancesWhere(model, ({ wrapper }) => wrapper !== "implied");
    if (broken.length > plain.length)
      this.givenSymmetry ??= await oracle.decide({ premises: broken, conclusion: wrapped }, budget);
    if (!model.goal.objective || this.noBetter) return;
    const premises = plainOf(model, model.items.keys());
    this.optimum ??= new Optimum(oracle, [...premises, ...wrapped]);
    await this.optimum.improve(budget);
    const asGoodAs = this.optimum.beyond();
    if (this.optimum.proof && asGoodAs !== undefined)
      this.noBetter = await oracle.decide({ premises, asGoodAs }, budget);
  }

  get evidence(): NotImplied[] {
    const { lost, givenSymmetry, noBetter, optimum } = this;
    const { model } = this.oracle;
    if (!lost || disturbingItem(model, { item: -1 })) return [];
    const proofIn = (answer: Answer): Implication | undefined => (isFound(answer) ? undefined : answer?.implication);
    const proof = proofIn(noBetter);
    return [
      {
        kind: "not-implied",
        violated: lost.violated as number,
        solution: assignmentOf(model, lost.valuation),
        givenSymmetry: proofIn(givenSymmetry),
        optimum: proof && optimum?.best && { solution: assignmentOf(model, optimum.best.valuation), proof },
      },
    ];
  }
}

export function impliedClaims({ oracle, roles }: Inquiry): Finder[] {
  const { items, instances } = oracle.model;
  return [...roles.values()]
    .filter(({ item }) => items[item].instances.some((id) => instances[id].wrapper === "implied"))
    .map((role) => new ImpliedClaim(oracle, role));
}
