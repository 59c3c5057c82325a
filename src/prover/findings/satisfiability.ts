/**
 * Whether the model has a solution as MiniZinc runs it, wrappers included. In one without, nearly every item is
 * redundant for the wrong reason, so the modeller hears of it first and no deletion is planned.
 */

import type { Implication } from "../../proof/format/logic.js";
import type { Budget } from "../budget.js";
import type { Found } from "../logic/oracle.js";
import { isFound, type Oracle } from "../logic/oracle.js";
import { Clash, isBounded } from "./clash.js";
import { instancesWhere } from "./minimal.js";

export class Satisfiability {
  readonly name = "whether there is a solution";
  /** Set once a search or Z3 has shown that there is none. It is a finding only when it has its proof. */
  clash: Clash | undefined;

  constructor(private readonly oracle: Oracle) {}

  /** A search for any other question may have found it. */
  get solution(): Found | undefined {
    const { best } = this.oracle;
    return best?.falsified.size === 0 ? best : undefined;
  }

  get isWholeUnsatisfiable(): boolean {
    return !!this.clash;
  }

  get isOpen(): boolean {
    return !this.solution && !this.clash;
  }

  async advance(budget: Budget): Promise<void> {
    if (!this.isOpen) return;
    const { oracle } = this;
    const premises = [...oracle.model.instances.keys()];
    const found = oracle.search({ premises }, budget.search);
    if (found === false && isBounded(oracle.model, premises)) this.noteFailure();
    // Where a cell has only a window, a failure shows nothing, but tells Z3 where to look.
    const core = found === false && this.isOpen ? oracle.coreOf({ premises }, budget.search) : undefined;
    for (const some of core ? [core, premises] : [premises]) {
      const answer = this.isOpen && (await oracle.refute({ premises: some }, budget));
      if (answer && !isFound(answer)) this.noteFailure(answer.implication);
    }
  }

  /** Exact propagation, which judging the items does anyway, can fail where the search gave up. */
  noteFailure(proof?: Implication): void {
    const { model } = this.oracle;
    const [definitions, constraints] = ["definition", "constraint"].map((kind) =>
      instancesWhere(model, ({ item }) => model.items[item].kind === kind),
    );
    this.clash ??= new Clash(this.oracle, definitions, constraints, proof);
  }
}
