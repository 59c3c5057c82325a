import type { Z3 } from "../../host/z3/session.js";
import type { Model } from "../../model/model.js";
import { METHODS } from "../methods.js";
import { smallCore } from "./learning.js";
import { type Conjecture, Reasoner } from "./reasoner.js";

export { type Answer, type Conjecture, type Found, isFound, sizeOf } from "./reasoner.js";

/** Decides conjectures about one model, by all the prover's methods. */
export class Oracle extends Reasoner {
  constructor(model: Model, z3: Z3) {
    super(model, z3, METHODS);
  }

  /** Few of the premises that leave no counterexample, if a search has found that there is none. */
  coreOf(conjecture: Conjecture, work: number): readonly number[] | undefined {
    return smallCore(this, conjecture, work);
  }
}
