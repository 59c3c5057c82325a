/**
 * The **core** of a network at a fixpoint: the primitives that still keep some value from having a support.
 *
 * Entailed primitives drop out, and so do definitions of cells that nothing else constrains. Of the rest, one that is
 * at its exact fixpoint and shares at most one open cell with the others drops out by Lemma 7. Where the core is
 * empty, every value of every cell extends to a solution.
 */
import type { Network } from "./primitive.js";
import { ENTAILED, UNDECIDED } from "./propagator.js";
import type { Space } from "./space.js";
import { ENTRY } from "./store.js";

export class Core {
  /** How often each primitive has failed, plus one. */
  readonly weights: number[];
  private readonly scopes: number[][];
  private readonly definer: Int32Array;
  private readonly constrained: Uint8Array;
  /** For each open cell, the number of primitives of the core that have it. */
  private readonly degree: Int32Array;
  private readonly score: Float64Array;

  /** Primitive number `i` is the space's propagator `i`, and its own owner. */
  constructor(
    private readonly space: Space,
    private readonly network: Network,
  ) {
    const { primitives, domains } = network;
    this.weights = primitives.map(() => 1);
    this.scopes = primitives.map(({ cells }) => [...new Set(cells)].filter((cell) => !space.store.isFixed(cell)));
    this.definer = new Int32Array(domains.length).fill(-2);
    for (const [id, { defines, cells }] of primitives.entries()) if (defines) this.definer[cells[0]] = id;
    this.constrained = new Uint8Array(domains.length);
    this.degree = new Int32Array(domains.length);
    this.score = new Float64Array(domains.length);
  }

  /** The cell of the core with the fewest values for its weight of failures, or -1 if the core is empty. */
  bestCell(): number {
    const { space, score, degree } = this;
    const core = this.peeled(this.live());
    score.fill(0);
    let [best, bestRatio] = [-1, Infinity];
    for (const id of core) {
      const undecided = space.stateOf(id) === UNDECIDED;
      for (const cell of this.scopes[id]) {
        if (degree[cell] < (undecided ? 1 : 2)) continue;
        score[cell] += this.weights[id];
        const ratio = space.store.size(cell) / score[cell];
        if (ratio < bestRatio) [best, bestRatio] = [cell, ratio];
      }
    }
    return best;
  }

  private live(): number[] {
    const { space, constrained, degree, definer } = this;
    const { store } = space;
    constrained.fill(0);
    degree.fill(0);
    for (let at = 0; at < store.top; at += ENTRY) {
      const cell = store.cellAt[store.trail[at]];
      if (cell >= 0 && store.trail[at + 3] !== definer[cell]) constrained[cell] = 1;
    }
    store.work += 20 + store.top / 16 + this.scopes.length / 2;
    const live: number[] = [];
    for (let id = this.scopes.length - 1; id >= 0; id--) {
      const { defines, cells } = this.network.primitives[id];
      if (space.stateOf(id) === ENTAILED || (defines && !constrained[cells[0]] && degree[cells[0]] === 0)) continue;
      for (const cell of this.scopes[id]) if (!store.isFixed(cell)) degree[cell]++;
      store.work += 2 * this.scopes[id].length;
      live.push(id);
    }
    return live;
  }

  private peeled(live: number[]): number[] {
    const { space, degree } = this;
    for (let core = live; ; ) {
      // Reversing each time peels a chain from either end in one pass.
      const rest = core.reverse().filter((id) => {
        const scope = this.scopes[id];
        let shared = 0;
        for (const cell of scope) if (degree[cell] > 1) shared++;
        if (shared > 1 || space.stateOf(id) === UNDECIDED) return true;
        for (const cell of scope) if (degree[cell] > 0) degree[cell]--;
        return false;
      });
      space.store.work += 2 * core.length;
      if (rest.length === core.length) return rest;
      core = rest;
    }
  }
}
