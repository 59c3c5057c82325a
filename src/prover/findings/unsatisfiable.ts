/** Why a model has no solution: the clash, what it rests on, and the repairs. */

import { SOURCES } from "../../minizinc/inspect/source.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Unsatisfiable } from "../../proof/findings/unsatisfiable.js";
import { ownersOf } from "../../proof/format/findings.js";
import type { Implication } from "../../proof/format/logic.js";
import { disturbingItem } from "../../proof/format/witness.js";
import { budgetAt } from "../budget.js";
import { CauseSearch } from "./causes.js";
import type { Finder, Inquiry } from "./finder.js";
import { attempts } from "./finder.js";
import { Repairs } from "./repairs.js";

/** For what only adds to a clash. */
const LAST_LEVEL = { causes: 2, repairs: 3 };

export function causes({ oracle, satisfiability }: Inquiry): Finder[] {
  const { model } = oracle;
  const source = SOURCES.get(model);
  const searchFor = memoized(
    (proof: Implication) => source && new CauseSearch(oracle, source, sets.values(proof.premises)),
  );
  const current = (): CauseSearch | undefined => satisfiability.clash?.proof && searchFor(satisfiability.clash.proof);
  const spent = new Set<CauseSearch>();
  let repairs: Repairs | undefined;

  const narrowing: Finder = {
    name: "the clash",
    get isOpen(): boolean {
      return satisfiability.clash?.isFinished === false;
    },
    advance: async (budget) => satisfiability.clash?.shrink(budget),
    get evidence(): Unsatisfiable[] {
      const { proof, without = [], isMinimal } = satisfiability.clash ?? {};
      const found = current()?.found;
      const mended = repairs?.found.toSorted((a, b) => a.items[0] - b.items[0]) ?? [];
      const more = {
        ...(found && { causes: { ...found, ...(!isMinimal && { stoppedEarly: true as const }) } }),
        ...(mended.length > 0 && { repairs: mended }),
      };
      return proof ? [{ kind: "unsatisfiable", clash: proof, proved: true, without, ...more }] : [];
    },
  };
  const explaining: Finder = {
    name: "what the clash rests on",
    get isOpen(): boolean {
      const search = current();
      return !!search?.isOpen && !spent.has(search);
    },
    async advance(budget): Promise<void> {
      const search = current() as CauseSearch;
      await search.advance(budgetAt(Math.min(budget.level, LAST_LEVEL.causes)));
      if (budget.level >= LAST_LEVEL.causes) spent.add(search);
    },
    evidence: [],
  };
  const isReady = (): unknown => !disturbingItem(model, { item: -1 }) && satisfiability.clash?.proof;
  const repairing = attempts("the repairs", { isReady, lastLevel: LAST_LEVEL.repairs }, async (budget) => {
    repairs ??= new Repairs(oracle, ownersOf(model, sets.values(satisfiability.clash?.proof?.premises ?? sets.EMPTY)));
    await repairs.advance(budget);
    return !repairs.isOpen;
  });
  return [narrowing, explaining, repairing];
}
