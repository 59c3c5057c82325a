/**
 * Whether the model has a solution, as far as a short search tells. In one without, nearly every item is redundant
 * for the wrong reason, so the modeller hears of it first and no deletion is planned.
 */
import type { Finding, Summary } from "../certificate/format.js";
import type { Deadline } from "../model/deadline.js";
import { findValuation } from "../solver/valuation.js";
import type { Context } from "./context.js";
import { QUICK } from "./effort.js";
import type { Part } from "./others/parts.js";

/** `null`: not known. */
type Answer = boolean | null;

export class Satisfiability {
  /** Of all the items, and of those outside the wrappers that a solver may drop. */
  private whole: Answer = null;
  private plain: Answer = null;

  constructor(private readonly context: Context) {}

  /** The window of a variable that nothing bounds is arbitrary, so a failure within it shows nothing. */
  private static isConclusive(parts: readonly Part[]): boolean {
    return parts.every((part) => !part.open);
  }

  private search(parts: readonly Part[]): Answer {
    const { model, deadline } = this.context;
    const instances = parts.flatMap((part) => part.instances);
    const found = findValuation(model, instances, { budget: QUICK.valuationWork, seed: 0, deadline });
    if (found) return model.items.some((item) => item.unsupported) ? null : true;
    if (found === undefined) return null;
    if (Satisfiability.isConclusive(parts)) return false;
    return this.search(parts.filter((part) => !part.open)) === false ? false : null;
  }

  /** A domain that was inferred from a wrapped item is no bound for the plain ones. */
  private isPlain(part: Part): boolean {
    const { model } = this.context;
    const isWrapped = (item: number): boolean =>
      model.items[item].instances.some((id) => model.instances[id].droppable);
    return !part.droppable && ![...part.boundedBy].some(isWrapped);
  }

  async examine(deadline: Deadline): Promise<void> {
    const { context } = this;
    const { all } = context.parts;
    await context.within(deadline, async () => {
      this.whole = this.search(all);
      if (this.whole || all.every((part) => !part.droppable)) this.plain = this.whole;
      else if (this.whole === false) {
        const plain = all.filter((part) => this.isPlain(part));
        const answer = this.search(plain);
        const isAll = plain.length === all.filter((part) => !part.droppable).length;
        this.plain = answer && !isAll ? null : answer;
      }
    });
  }

  /** Exact propagation, which judging the items does anyway, can fail where the search gave up. */
  noteFailedRoots(): void {
    for (const authors of this.context.fixpoints.failures) {
      if (!Satisfiability.isConclusive(authors)) continue;
      this.whole = false;
      if (authors.every((part) => this.isPlain(part))) this.plain = false;
    }
  }

  /** Why nothing may be deleted, if so. */
  get objection(): string | undefined {
    return this.whole === false ? "the model has no solution" : undefined;
  }

  private finding(): Finding {
    const { items, instances } = this.context.model;
    const isFalse = (id: number): boolean => {
      const { expr, droppable } = instances[id];
      return expr.op === "const" && expr.value === 0 && !droppable;
    };
    const constraints = items.filter((item) => item.instances.some(isFalse)).map(({ name }) => name);
    const cause = constraints.length > 0 ? `: ${constraints[0]} is false for all values of its variables` : "";
    const message = `The model has no solution${cause}. No deletion is planned.`;
    return { kind: "unsatisfiable", constraints, message };
  }

  get summary(): Pick<Summary, "satisfiable" | "findings"> {
    return { satisfiable: this.plain, findings: this.plain === false ? [this.finding()] : [] };
  }
}
