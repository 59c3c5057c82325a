/** The search for a solution that symmetry breaking loses for good. */

import { evaluate } from "../../model/evaluate.js";
import * as sets from "../../model/intset.js";
import type { NotASymmetry, Presumption } from "../../proof/findings/not-a-symmetry.js";
import { assignmentOf } from "../../proof/format/encode.js";
import { MOST_ORBIT_WORK, rejectsAllCopies } from "../../proof/symmetry/orbit.js";
import type { Budget } from "../budget.js";
import type { Found, Oracle } from "../logic/oracle.js";
import { isFound } from "../logic/oracle.js";
import { isSymmetry, presumedSwaps } from "./mappings.js";
import type { SoundnessSearch } from "./soundness.js";
import { sortAt } from "./source/facts.js";
import type { Reading } from "./source/reading.js";

type Loss = Pick<NotASymmetry, "solution" | "clash" | "families" | "presumes">;

/** Each step towards a better solution may use a whole budget, so there are only so many in a turn. */
const MOST_STEPS = 16;
/** Of the removed solutions whose copies are listed, beyond those that the search for a proof met. */
const MOST_TRIED = 12;

export class LossSearch {
  /** No solution that is as good stays. */
  private clash: Loss | undefined;
  /** No copy of a solution stays. */
  private orbit: Loss | undefined;
  private best: Found | undefined;
  private isOptimal = false;
  private keepsBest = false;
  private hasListed = false;

  /** Breaking that `isSoundInParts` is known to be about the symmetries found. */
  constructor(
    private readonly oracle: Oracle,
    private readonly search: SoundnessSearch,
    private readonly reading: Reading,
    private readonly isSoundInParts: boolean,
  ) {}

  get isOpen(): boolean {
    return !this.clash && (!this.keepsBest || !this.hasListed);
  }

  get loss(): Loss | undefined {
    return this.clash ?? this.orbit;
  }

  /** The first swap that the breaking presumes and the data do not allow. */
  private presumption(mayBeSpoiled: boolean): Presumption | undefined {
    const { symmetric, stated } = this.search;
    for (const swap of presumedSwaps(symmetric, stated)) {
      const sort = sortAt(symmetric.sorts, swap.places[0]);
      const [a, b] = swap.elements;
      const datum = sort && (mayBeSpoiled || !sort.isSpoiled) && this.reading.difference(sort, a, b);
      if (datum && !isSymmetry(symmetric, swap))
        return { over: sort.name, places: swap.places, elements: [a, b], datum };
    }
    return undefined;
  }

  private lossOf(valuation: readonly number[], evidence: Pick<Loss, "clash" | "families">): Loss {
    const presumes = this.presumption(!!evidence.clash);
    return { solution: assignmentOf(this.oracle.model, valuation), ...evidence, ...(presumes && { presumes }) };
  }

  /** The better the solution, the easier it is to show that none as good stays. The steps double while they succeed. */
  private improve(premises: readonly number[], budget: Budget): void {
    const { kind, objective } = this.oracle.model.goal;
    for (let [count, step] = [0, 1]; count < MOST_STEPS && !this.isOptimal; count++) {
      const value = this.best && objective && evaluate(objective, this.best.valuation);
      const asGoodAs = value === undefined ? undefined : value + (kind === "minimize" ? -step : step);
      const found = this.oracle.search({ premises, asGoodAs }, step > 1 ? budget.search / 4 : budget.search);
      if (found) [this.best, this.isOptimal, step] = [found, !objective, asGoodAs === undefined ? 1 : 2 * step];
      else if (step > 1) step = 1;
      else if (found === false) this.isOptimal = true;
      else return;
    }
  }

  /**
   * A symmetry that was not found could keep a copy. So copies count only if the breaking is known to be about the sorts:
   * it presumes what the data deny, or only what is so.
   */
  private listCopies(given: readonly number[], budget: Budget): void {
    const { oracle, search } = this;
    const { symmetric, stated, breakers } = search;
    const swaps = presumedSwaps(symmetric, stated);
    const isAboutSorts =
      stated.every(({ isOrder }) => isOrder) && swaps.length > 0 && swaps.every((swap) => isSymmetry(symmetric, swap));
    if (!this.isSoundInParts && !isAboutSorts && !this.presumption(false)) return;
    const stride = Math.ceil(breakers.length / MOST_TRIED);
    const sought = breakers
      .filter((_, k) => k % stride === 0)
      .map((id) => (): readonly number[] | undefined => {
        const found = oracle.search({ premises: given, conclusion: [id] }, budget.search / MOST_TRIED);
        return found ? found.valuation : undefined;
      });
    for (const next of [...search.removed.map((valuation) => () => valuation), ...sought]) {
      const valuation = next();
      if (
        !valuation ||
        !rejectsAllCopies(oracle.model, symmetric.families, breakers, valuation, MOST_ORBIT_WORK / MOST_TRIED)
      )
        continue;
      this.orbit = this.lossOf(valuation, { families: [...symmetric.families] });
      return;
    }
  }

  async advance(budget: Budget): Promise<void> {
    const { oracle, search } = this;
    const [given, { objective }] = [sets.values(search.symmetric.given.instances), oracle.model.goal];
    this.improve(given, budget);
    const { best } = this;
    if (!best) this.keepsBest = this.hasListed = this.isOptimal;
    if (best && !this.keepsBest) {
      const premises = [...given, ...search.breakers];
      const hasNone = !objective || oracle.search({ premises }, budget.search) === false;
      const answer = await oracle.decide(
        { premises, asGoodAs: hasNone ? undefined : evaluate(objective, best.valuation) },
        budget,
      );
      if (isFound(answer)) this.keepsBest = this.isOptimal;
      else if (answer) this.clash = this.lossOf(best.valuation, { clash: answer.implication });
    }
    if (!best || this.clash || this.hasListed) return;
    this.listCopies(given, budget);
    this.hasListed = !!this.orbit || !search.isOpen;
  }
}
