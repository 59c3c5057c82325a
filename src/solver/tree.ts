/** Depth-first search with two-way branching, one node at a time. */
import type { Space } from "./space.js";

/** `lo ≤ cell ≤ hi` on the left, and its negation on the right. */
export class Decision {
  cell = -1;
  lo = 0;
  hi = 0;

  set(cell: number, lo: number, hi: number): true {
    this.cell = cell;
    this.lo = lo;
    this.hi = hi;
    return true;
  }
}

export interface Brancher {
  /** Fills in a decision that leaves values on both sides, or returns false at a leaf. */
  choose(decision: Decision): boolean;
  /** Called at each node before propagation. `false` fails the node. */
  enter?(): boolean;
  /** Called where `choose` has no decision. `false` makes the leaf a failure. */
  isSolution?(): boolean;
}

export type NodeKind = "branch" | "failure" | "leaf" | "exhausted";

export class Tree {
  /** The decisions from the root to the current node whose right branch is still to come. */
  depth = 0;
  private readonly decisions: Decision[] = [new Decision()];
  private readonly floor: number;
  private last: NodeKind | undefined;

  /** Searches below the space's current domains, which `close` restores. */
  constructor(
    private readonly space: Space,
    private readonly brancher: Brancher,
  ) {
    this.floor = space.depth;
    space.push();
  }

  /** Goes to the next node and propagates there. */
  step(): NodeKind {
    const { space, brancher, decisions } = this;
    if (this.last === "branch") {
      const { cell, lo, hi } = decisions[this.depth++];
      if (this.depth === decisions.length) decisions.push(new Decision());
      space.push();
      space.store.clamp(cell, lo, hi);
    } else if (this.last !== undefined) {
      if (this.depth === 0) return "exhausted";
      const { cell, lo, hi } = decisions[--this.depth];
      space.pop();
      space.store.exclude(cell, lo, hi);
    }
    space.store.work += 10;
    space.deadline.tick();
    if ((brancher.enter && !brancher.enter()) || !space.propagate()) this.last = "failure";
    else if (brancher.choose(decisions[this.depth])) this.last = "branch";
    else this.last = brancher.isSolution?.() === false ? "failure" : "leaf";
    return this.last;
  }

  close(): void {
    this.space.popTo(this.floor);
  }
}
