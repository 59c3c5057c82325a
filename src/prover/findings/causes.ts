/** The declared bounds and partial terms that a clash rests on, and the conjuncts within its instances that it can spare. */

import type { Expression } from "../../minizinc/ast.js";
import type { Declared } from "../../minizinc/inspect/declared.js";
import { boundOf, declarationsOf, integersOf, widened } from "../../minizinc/inspect/declared.js";
import { sitesOf } from "../../minizinc/inspect/partial.js";
import type { Source } from "../../minizinc/inspect/source.js";
import { offsetsOf } from "../../minizinc/inspect/source.js";
import { nodesOf } from "../../minizinc/walk.js";
import { cellsOf } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { conjunctsIn, sparing } from "../../proof/findings/causes.js";
import type { Causes } from "../../proof/findings/schema.js";
import { declaredRange } from "../../proof/findings/unbounded.js";
import { assignmentFor } from "../../proof/format/encode.js";
import type { Budget } from "../budget.js";
import { isFound, Oracle } from "../logic/oracle.js";
import { removalBy } from "./partial.js";

/** A bound is first moved out by the width of its domain, and at least this far. */
const LEAST_WIDENING = 8;
/** A total that is declared far too small needs more. Only one variable gets that, as an array could take too long to ground. */
const FAR_WIDENING = 1 << 16;
const MOST_CONJUNCTS = 24;

/** It fills in `found` step by step, so that a time-out loses nothing. */
export class CauseSearch {
  readonly found: Causes = { bounds: [], terms: [] };
  /** Each says whether it has been decided. */
  private open: ((budget: Budget) => Promise<boolean> | boolean)[] | undefined;
  private readonly dropped = new Set<Expression>();

  constructor(
    private readonly oracle: Oracle,
    private readonly source: Source,
    private readonly premises: readonly number[],
  ) {}

  get isOpen(): boolean {
    return this.open?.length !== 0;
  }

  private bound(declared: Declared, side: "lower" | "upper", budget: Budget): boolean {
    const { model, z3 } = this.oracle;
    const range = declaredRange(model, declared);
    const near = Math.min(FAR_WIDENING, Math.max(LEAST_WIDENING, sets.size(range)));
    for (const by of declared.variables.length === 1 || declared.isDefined ? [near, FAR_WIDENING] : [near]) {
      const wider = widened(model, declared, side, by, this.premises);
      const found = wider ? new Oracle(wider.model, z3).solve(wider.instances, undefined, budget.search) : false;
      if (found === undefined) return false;
      if (!wider || !found) continue;
      const solution = assignmentFor(wider.model, found.valuation, wider.instances);
      this.found.bounds.push({ name: declared.declaration.name, side, by, solution });
      break;
    }
    return true;
  }

  private async spare(part: Expression, budget: Budget): Promise<boolean> {
    const { oracle, premises, dropped } = this;
    if ([...dropped].some((outer) => nodesOf(outer).includes(part))) return true;
    const rest = sparing(oracle.model, premises, new Set([...dropped, part]));
    const answer = rest && (await new Oracle(rest.model, oracle.z3).decide({ premises: rest.premises }, budget));
    if (answer && !isFound(answer))
      this.found.spared = {
        parts: [...dropped.add(part)].map(({ span }) => offsetsOf(span)),
        proof: answer.implication,
      };
    return !rest || !!answer;
  }

  private questions(): NonNullable<CauseSearch["open"]> {
    const { oracle, source, premises, found } = this;
    const { model } = oracle;
    const scope = new Set(premises.flatMap((id) => cellsOf(model.instances[id].expr)));
    const terms = [...new Set(premises.map((id) => model.instances[id].item))].flatMap((item) =>
      sitesOf(source, item).map((site) => (budget: Budget) => {
        const removal = removalBy(oracle, source, item, site, premises, budget.search);
        if (removal) found.terms.push(removal);
        return removal !== undefined;
      }),
    );
    const bounds = declarationsOf(model)
      .filter((declared) => integersOf(model, declared).some((cell) => scope.has(cell)))
      .flatMap((declared) =>
        (["lower", "upper"] as const)
          .filter((side) => boundOf(model, declared, side) !== undefined)
          .map((side) => (budget: Budget) => this.bound(declared, side, budget)),
      );
    const parts = [...new Set([...conjunctsIn(model, premises).values()].flat())].slice(0, MOST_CONJUNCTS);
    return [...terms, ...bounds, ...parts.map((part) => (budget: Budget) => this.spare(part, budget))];
  }

  async advance(budget: Budget): Promise<void> {
    this.open ??= this.questions();
    for (const question of this.open)
      if (await question(budget)) this.open = this.open.filter((other) => other !== question);
    this.found.bounds.sort((a, b) => Number(a.side === "upper") - Number(b.side === "upper"));
  }
}
