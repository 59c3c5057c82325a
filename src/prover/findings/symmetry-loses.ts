/** What symmetry breaking claims: that it keeps a solution, and a best one. */

import { evaluate } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import type { SymmetryLoses } from "../../proof/findings/symmetry-loses.js";
import { assignmentOf } from "../../proof/format/encode.js";
import { ownersOf } from "../../proof/format/findings.js";
import { disturbingItem } from "../../proof/format/witness.js";
import type { Budget } from "../budget.js";
import type { Found } from "../logic/oracle.js";
import { isFound, type Oracle } from "../logic/oracle.js";
import { Clash } from "./clash.js";
import type { Finder, Inquiry } from "./finder.js";
import { instancesWhere, plainOf } from "./minimal.js";
import { Optimum } from "./optimum.js";

/** All the symmetry breaking together. */
class SymmetryClaim implements Finder {
  readonly name = "the symmetry breaking";
  private readonly items: number[];
  private readonly breakers: number[];
  private readonly plain: number[];
  private readonly optimum: Optimum;
  private holds = false;
  private loss: { solution: Found; clash: Clash } | undefined;

  constructor(
    private readonly oracle: Oracle,
    private readonly symmetry: Inquiry["symmetry"],
  ) {
    const { model } = oracle;
    this.breakers = instancesWhere(model, ({ wrapper }) => wrapper === "symmetry");
    this.items = ownersOf(model, this.breakers);
    this.plain = plainOf(model, model.items.keys());
    this.optimum = new Optimum(oracle, [...this.plain, ...this.breakers]);
  }

  get isOpen(): boolean {
    return this.items.length > 0 && !this.holds && !this.symmetry?.settlesWrappers && !this.loss?.clash.isFinished;
  }

  get unverified(): number[] {
    const holds = this.holds && !disturbingItem(this.oracle.model, { item: -1 });
    return holds || this.symmetry?.settlesWrappers || this.evidence.length > 0 ? [] : this.items;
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

  async advance(budget: Budget): Promise<void> {
    if (!this.loss) await this.findLoss(budget);
    if (!this.loss?.clash.isFinished) await this.loss?.clash.shrink(budget);
  }

  get evidence(): SymmetryLoses[] {
    const [{ model }, { loss }] = [this.oracle, this];
    if (!loss?.clash.proof || disturbingItem(model, { item: -1 })) return this.symmetry?.clashes ?? [];
    const solution = assignmentOf(model, loss.solution.valuation);
    return [{ kind: "symmetry-breaking-loses", clash: loss.clash.proof, solution }];
  }
}

export const symmetryClaim = ({ oracle, symmetry }: Inquiry): Finder[] => [new SymmetryClaim(oracle, symmetry)];
