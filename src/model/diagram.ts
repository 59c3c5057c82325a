/** The solutions of a shape as a decision diagram. */
import type { IntSet } from "./intset.js";

/**
 * Node `k + 1` is `nodes[k]`, node 0 accepts, and an edge leads to a node of a lower number. No path tests a position
 * twice, and a position that a path skips may take any value. `root` is -1 where nothing is accepted.
 */
export interface Diagram {
  root: number;
  nodes: [position: number, edges: [values: IntSet, node: number][]][];
}

export const ACCEPT = 0;
export const REJECT = -1;
