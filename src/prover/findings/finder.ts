/** The search for one finding or note. `table.ts` lists them, and `proof/findings/` has their words and checks. */

import type { FindingEvidence } from "../../proof/findings/schema.js";
import type { Budget } from "../budget.js";
import type { Oracle } from "../logic/oracle.js";
import type { Role } from "../logic/role.js";
import type { SymmetryInquiry } from "../symmetry/inquiry.js";
import type { Satisfiability } from "./satisfiability.js";

/** A question for the scheduler. A time-out may cut `advance` anywhere, and `evidence` must still be true. */
export interface Finder {
  readonly name: string;
  readonly isOpen: boolean;
  advance(budget: Budget): Promise<void>;
  readonly evidence: readonly FindingEvidence[];
  /** The items whose wrapper it has neither confirmed nor refuted. */
  readonly unverified?: readonly number[];
}

/** What a finder may build on. */
export interface Inquiry {
  readonly oracle: Oracle;
  readonly roles: ReadonlyMap<number, Role>;
  readonly satisfiability: Satisfiability;
  /** There is none for a model without its source. */
  readonly symmetry?: SymmetryInquiry;
}

/** For what the ground model shows without any search. */
export const evident = <Evidence extends FindingEvidence>(name: string, evidence: readonly Evidence[]): Finder => ({
  name,
  isOpen: false,
  advance: async () => {},
  evidence,
});

/** A finder that tries at each level, from when it `isReady` up to its last, until `attempt` says that it is done. */
export function attempts<Evidence extends FindingEvidence>(
  name: string,
  { isReady, lastLevel }: { readonly isReady: () => unknown; readonly lastLevel: number },
  attempt: (budget: Budget, evidence: Evidence[]) => Promise<boolean>,
  evidence: Evidence[] = [],
): Finder {
  let isDone = false;
  return {
    name,
    get isOpen(): boolean {
      return !isDone && !!isReady();
    },
    async advance(budget: Budget): Promise<void> {
      isDone = (await attempt(budget, evidence)) || budget.level >= lastLevel;
    },
    evidence,
  };
}
