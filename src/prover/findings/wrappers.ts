/** What the wrappers claim: that a `redundant_constraint` loses no solution, and symmetry breaking not all the best. */

import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import type { Instance, Model } from "../../model/model.js";
import { assignmentOf } from "../../proof/format/encode.js";
import { ownersOf } from "../../proof/format/findings.js";
import type { FindingEvidence, Implication } from "../../proof/format/logic.js";
import { disturbingItem } from "../../proof/format/witness.js";
import type { Budget } from "../logic/effort.js";
import type { Answer, Found } from "../logic/oracle.js";
import { isFound, type Oracle } from "../logic/oracle.js";
import type { Role } from "../logic/role.js";
import { Clash } from "./clash.js";
import { plainOf } from "./minimal.js";
import { Optimum } from "./optimum.js";

const instancesWhere = (model: Model, test: (instance: Instance) => boolean): number[] =>
  [...model.instances.keys()].filter((id) => test(model.instances[id]));

/** The wrapped instances of one item. */
export class ImpliedClaim {
  private readonly wrapped: number[];
  private lost: Found | undefined;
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

  get item(): number {
    return this.role.item;
  }

  get isVerified(): boolean {
    return this.holds || this.role.isImplied || this.evidence.length > 0;
  }

  async examine(budget: Budget): Promise<void> {
    const { oracle, role, wrapped } = this;
    const { model } = oracle;
    if (this.holds || role.isImplied) return;
    // An instance that is wrapped in part is taken as given, so that no claim is refuted for want of it.
    const plain = instancesWhere(model, ({ wrapper }) => !wrapper);
    const isLost = (found: Found | undefined): boolean =>
      !!found && wrapped.includes(found.violated as number) && !plain.some((id) => found.falsified.has(id));
    if (isLost(role.essential)) this.lost ??= role.essential;
    if (!this.lost && (role.essential || wrapped.length < model.items[role.item].instances.length)) {
      const answer = await oracle.decide({ premises: plain, conclusion: wrapped }, budget);
      if (!isFound(answer)) this.holds = !!answer;
      else if (await oracle.isSure(answer, budget)) this.lost = answer;
    }
    if (!this.lost) return;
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

  get evidence(): FindingEvidence[] {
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

/** All the symmetry breaking together. */
export class SymmetryClaim {
  readonly items: number[];
  private readonly breakers: number[];
  private readonly plain: number[];
  private readonly optimum: Optimum;
  private holds = false;
  private loss: { solution: Found; clash: Clash } | undefined;

  constructor(private readonly oracle: Oracle) {
    const { model } = oracle;
    this.breakers = instancesWhere(model, ({ wrapper }) => wrapper === "symmetry");
    this.items = ownersOf(model, this.breakers);
    this.plain = plainOf(model, model.items.keys());
    this.optimum = new Optimum(oracle, [...this.plain, ...this.breakers]);
  }

  get isVerified(): boolean {
    return (
      this.items.length === 0 ||
      (this.holds && !disturbingItem(this.oracle.model, { item: -1 })) ||
      this.evidence.length > 0
    );
  }

  private async findLoss(budget: Budget): Promise<void> {
    const { oracle, plain, breakers, optimum } = this;
    const { goal } = oracle.model;
    const kept = await oracle.decide({ premises: [...plain, ...breakers] }, budget);
    if (!kept || (isFound(kept) && goal.kind === "satisfy")) {
      this.holds = !!kept;
      return;
    }
    if (isFound(kept) && goal.objective) await optimum.improve(budget);
    if (isFound(kept) && !optimum.proof) return;
    const better = await oracle.decide({ premises: plain, asGoodAs: optimum.beyond() }, budget);
    this.holds = !!better && !isFound(better);
    if (!isFound(better)) return;
    const asGoodAs = isFound(kept) ? evaluate(goal.objective as Expr, better.valuation) : undefined;
    const proof = isFound(kept) ? undefined : kept.implication;
    this.loss = { solution: better, clash: new Clash(oracle, plain, breakers, proof, asGoodAs) };
  }

  async examine(budget: Budget): Promise<void> {
    if (this.holds || this.items.length === 0) return;
    if (!this.loss) await this.findLoss(budget);
    if (!this.loss?.clash.isFinished) await this.loss?.clash.shrink(budget);
  }

  get evidence(): FindingEvidence[] {
    const [{ model }, { loss }] = [this.oracle, this];
    if (!loss?.clash.isProved || disturbingItem(model, { item: -1 })) return [];
    const solution = assignmentOf(model, loss.solution.valuation);
    return [{ kind: "symmetry-breaking-loses", clash: loss.clash.implication, solution }];
  }
}
