/** Why a model has no solution. */

import type { Unsatisfiable } from "../../proof/findings/unsatisfiable.js";
import type { Budget } from "../budget.js";
import type { Finder, Inquiry } from "./finder.js";

class Causes implements Finder {
  readonly name = "the clash";

  constructor(private readonly inquiry: Inquiry) {}

  get isOpen(): boolean {
    return this.inquiry.satisfiability.clash?.isFinished === false;
  }

  async advance(budget: Budget): Promise<void> {
    await this.inquiry.satisfiability.clash?.shrink(budget);
  }

  get evidence(): Unsatisfiable[] {
    const { clash } = this.inquiry.satisfiability;
    return clash?.proof ? [{ kind: "unsatisfiable", clash: clash.proof, proved: true, without: clash.without }] : [];
  }
}

export const causes = (inquiry: Inquiry): Finder[] => [new Causes(inquiry)];
