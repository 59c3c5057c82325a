/** Proves, for all data, the single steps of somebody else's argument: that some families follow from some others. */
import type { Family } from "../symbolic/family.js";
import type { LowerBound } from "../symbolic/format.js";
import { familyGrounds, settingOf } from "../symbolic/obligations.js";
import type { Premise } from "./patterns.js";
import { widest } from "./range.js";
import type { Searching } from "./search.js";
import { Search } from "./search.js";

export class Argument {
  private readonly search: Search;
  /** For each family proved so far, its obligations within a range. */
  private readonly proved: ((atLeast: readonly LowerBound[]) => string[])[] = [];

  constructor(private readonly run: Searching) {
    this.search = new Search(run);
  }

  /** Whether each fixpoint of one premise at a time, reached over at most `links` links, is one of the goals. */
  async follows(goals: readonly Family[], supports: readonly Premise[], links: number): Promise<boolean> {
    for (const goal of goals) {
      const proof = await this.search.family(goal, [{ supports, links, depth: 1 }]);
      if (!proof) return false;
      this.proved.push((atLeast) => {
        const { obligations } = familyGrounds(settingOf(this.run.model, supports, atLeast), goal, proof, "");
        return obligations.map(({ text }) => text);
      });
    }
    return true;
  }

  /** The range within which Z3 discharges all that has been found to follow. */
  range(): Promise<LowerBound[] | undefined> {
    return widest(this.run.given, (atLeast) =>
      this.search.discharges(this.proved.flatMap((scripts) => scripts(atLeast))),
    );
  }
}
