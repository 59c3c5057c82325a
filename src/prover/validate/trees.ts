/** Searches the full and the reduced model in step, and compares them at every node. The pair stands at D_init. */
import type { Condition } from "../../model/atom.js";
import { Search } from "../../solver/search.js";
import type { Pair } from "./pair.js";

export interface Trees {
  /** The nodes at which both had the same domain, or both failed. */
  nodes: number;
  /** Whether those are all the nodes of the search for all solutions, or for an optimal one. */
  complete: boolean;
}

/** Goes on until the pair's work reaches `limit`. It updates `trees` as it goes, since a time-out can end it. */
export function compareTrees(pair: Pair, trees: Trees, limit: number, mostNodes: number): void {
  const searches = [pair.full, pair.reduced].map((engine) => new Search(engine, pair.model.goal.search));
  const [full, reduced] = searches;
  let parted: Condition[] | undefined;
  try {
    while (!trees.complete && !parted && pair.work < limit && trees.nodes < mostNodes) {
      const [a, b] = [full.step(), reduced.step()];
      if (a === "exhausted" && b === "exhausted") trees.complete = true;
      else if (a === b && (a === "failure" || pair.haveEqualDomains())) trees.nodes++;
      else parted = pair.reducedDomain();
    }
  } finally {
    for (const search of searches) search.close();
  }
  if (!parted) return;
  // Propagation that ran out of budget can also part the trees, so the domain is judged on its own.
  const [conditions, before] = [parted, pair.unclear];
  pair.below(() => pair.check(conditions));
  pair.unclear = before + 1;
}
