/** The smallest sets of items without which there is a solution. Each has a member of every clash, so they are sought among those. */

import type { Repair } from "../../proof/findings/unsatisfiable.js";
import { assignmentOf } from "../../proof/format/encode.js";
import type { Budget } from "../budget.js";
import type { Oracle } from "../logic/oracle.js";
import { isFound } from "../logic/oracle.js";
import { Clash } from "./clash.js";
import { instancesWhere } from "./minimal.js";

const MOST_ITEMS = 5;
/** Of one size. */
const MOST_CANDIDATES = 24;

export class Repairs {
  readonly found: Repair[] = [];
  /** Sets of one size: those that are undecided, and those that leave a further clash. */
  private open: number[][];
  private refuted: number[][] = [];

  constructor(
    private readonly oracle: Oracle,
    clash: readonly number[],
  ) {
    this.open = clash.slice(0, MOST_CANDIDATES).map((item) => [item]);
  }

  get isOpen(): boolean {
    return this.open.length > 0 || (this.found.length === 0 && this.refuted[0]?.length < MOST_ITEMS);
  }

  private without(items: readonly number[], kind?: string): number[] {
    const { model } = this.oracle;
    return instancesWhere(model, ({ item }) => !items.includes(item) && (!kind || model.items[item].kind === kind));
  }

  private async enlarge(budget: Budget): Promise<void> {
    const larger = new Map<string, number[]>();
    for (const items of this.refuted) {
      if (larger.size >= MOST_CANDIDATES) break;
      const clash = new Clash(this.oracle, this.without(items, "definition"), this.without(items, "constraint"));
      await clash.shrink(budget);
      for (const item of clash.suspected) {
        const set = [...items, item].sort((a, b) => a - b);
        larger.set(`${set}`, set);
      }
    }
    [this.open, this.refuted] = [[...larger.values()].slice(0, MOST_CANDIDATES), []];
  }

  async advance(budget: Budget): Promise<void> {
    const { oracle } = this;
    do {
      if (this.open.length === 0) await this.enlarge(budget);
      for (const items of this.open) {
        const answer = await oracle.decide({ premises: this.without(items) }, budget);
        if (isFound(answer)) this.found.push({ items, solution: assignmentOf(oracle.model, answer.valuation) });
        else if (answer) this.refuted.push(items);
        if (answer) this.open = this.open.filter((other) => other !== items);
      }
    } while (this.open.length === 0 && this.isOpen);
  }
}
