/** Any constraint on narrow cells, given as a decision diagram: a value stays if it is on a path that accepts. */
import type { Diagram } from "../../model/diagram.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { wordOf } from "../arrays.js";
import type { Event, Outcome, Priority, Propagator } from "../propagator.js";
import { COSTLY, ENTAILED, FAILED, FIXPOINT, LINEAR, ON_DOMAIN } from "../propagator.js";
import type { Store } from "../store.js";

/** A diagram in flat arrays, with its scratch space, for every constraint of one shape. */
export class PackedDiagram {
  /** The nodes are tested in the order of these positions, and level `positions.length` accepts. */
  readonly positions: number[];
  readonly level: Int32Array;
  /** A node's edges lie from `firstEdge[node]` to `firstEdge[node + 1]`: each is its target, then its values' words. */
  readonly firstEdge: Int32Array;
  readonly edges: Int32Array;
  /** Where the words of each level start in `supported`. */
  readonly firstWord: number[] = [0];
  readonly supported: Int32Array;
  /** For each node, the run in which it was visited: positive if it accepts, and negative if not. */
  readonly visited: Float64Array;
  /** For each level, the deepest level to which an accepting edge from above it jumps. */
  readonly jump: Int32Array;
  readonly root: number;
  run = 0;

  constructor({ root, nodes }: Diagram, domains: readonly IntSet[]) {
    this.root = root;
    this.positions = testOrder(nodes);
    const levelOf = new Map(this.positions.map((position, level) => [position, level]));
    const widthOf = (position: number): number => ((sets.max(domains[position]) - domains[position][0]) >> 5) + 1;
    for (const [level, position] of this.positions.entries())
      this.firstWord.push(this.firstWord[level] + widthOf(position));
    this.level = Int32Array.from([
      this.positions.length,
      ...nodes.map(([position]) => levelOf.get(position) as number),
    ]);
    this.firstEdge = new Int32Array(nodes.length + 2);
    const edges: number[] = [];
    for (const [k, [position, outgoing]] of nodes.entries()) {
      for (const [values, target] of outgoing) {
        edges.push(target);
        for (let i = 0; i < widthOf(position); i++) edges.push(wordOf(values, domains[position][0] + 32 * i));
      }
      this.firstEdge[k + 2] = edges.length;
    }
    this.edges = Int32Array.from(edges);
    this.supported = new Int32Array(this.firstWord[this.positions.length]);
    this.visited = new Float64Array(nodes.length + 1);
    this.jump = new Int32Array(this.positions.length + 1);
  }
}

/** The tested positions, each before all that are tested after it on some path. */
function testOrder(nodes: Diagram["nodes"]): number[] {
  const later = new Map<number, Set<number>>();
  for (const [position, edges] of nodes) {
    const successors = later.get(position) ?? new Set<number>();
    later.set(position, successors);
    for (const [, target] of edges) if (target > 0) successors.add(nodes[target - 1][0]);
  }
  const finished = new Set<number>();
  const visit = (position: number): void => {
    if (finished.has(position)) return;
    for (const successor of later.get(position) ?? []) visit(successor);
    finished.add(position);
  };
  for (const position of later.keys()) visit(position);
  return [...finished].reverse();
}

export class DiagramPropagator implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority;
  /** By level. */
  readonly cells: readonly number[];
  /** Every level from this one on is known to have supports for all its values. */
  private settled = 0;
  private rejects = false;

  constructor(
    private readonly store: Store,
    scope: readonly number[],
    private readonly diagram: PackedDiagram,
  ) {
    this.cells = diagram.positions.map((position) => scope[position]);
    this.priority = diagram.edges.length <= 1000 ? LINEAR : COSTLY;
  }

  propagate(): Outcome {
    const { store, diagram, cells } = this;
    const { supported, jump, firstWord } = diagram;
    if (diagram.root <= 0) return diagram.root === 0 ? ENTAILED : FAILED;
    diagram.run++;
    for (let i = 0; i < supported.length; i++) supported[i] = 0;
    for (let level = 0; level < cells.length; level++) jump[level] = 0;
    this.settled = cells.length;
    this.rejects = false;
    if (!this.accepts(diagram.root)) return FAILED;
    if (!this.rejects) return ENTAILED;
    // A level that an accepting path skips may take any value.
    for (let level = 0, skippedTo = diagram.level[diagram.root]; level < this.settled; level++) {
      if (level >= skippedTo) store.keepWords(cells[level], supported, firstWord[level]);
      skippedTo = Math.max(skippedTo, jump[level]);
    }
    return FIXPOINT;
  }

  private accepts(node: number): boolean {
    const { store, diagram } = this;
    const { edges, visited, supported, run } = diagram;
    const { words } = store;
    const level = diagram.level[node];
    const address = store.address[this.cells[level]];
    const width = store.width[this.cells[level]];
    const firstWord = diagram.firstWord[level];
    const end = diagram.firstEdge[node + 1];
    let accepted = false;
    for (let edge = diagram.firstEdge[node]; edge < end; edge += 1 + width) {
      let possible = 0;
      for (let k = 0; k < width; k++) possible |= words[address + k] & edges[edge + 1 + k];
      if (possible === 0) continue;
      const target = edges[edge];
      if (target !== 0 && visited[target] !== run && (visited[target] === -run || !this.accepts(target))) continue;
      accepted = true;
      for (let k = 0; k < width; k++) supported[firstWord + k] |= edges[edge + 1 + k];
      if (target === 0) this.settled = Math.min(this.settled, level + 1);
      else diagram.jump[level] = Math.max(diagram.jump[level], diagram.level[target]);
      if (this.rejects && this.isSettled(level)) break;
    }
    if (!this.rejects) this.rejects = !this.coversDomain(node, address, width);
    store.work += 2 + ((end - diagram.firstEdge[node]) >> 2);
    visited[node] = accepted ? run : -run;
    return accepted;
  }

  /** Whether nothing is left to learn at this level or below it. */
  private isSettled(level: number): boolean {
    if (this.settled === level + 1) {
      const { store, diagram } = this;
      const cell = this.cells[level];
      let missing = 0;
      for (let k = 0; k < store.width[cell]; k++) {
        missing |= store.words[store.address[cell] + k] & ~diagram.supported[diagram.firstWord[level] + k];
      }
      if (missing === 0) this.settled = level;
    }
    return this.settled <= level;
  }

  /** Whether every value of the node's cell has an edge. If that holds wherever a path leads, no valuation is rejected. */
  private coversDomain(node: number, address: number, width: number): boolean {
    const { edges, firstEdge } = this.diagram;
    for (let k = 0; k < width; k++) {
      let missing = this.store.words[address + k];
      for (let edge = firstEdge[node]; edge < firstEdge[node + 1]; edge += 1 + width) missing &= ~edges[edge + 1 + k];
      if (missing !== 0) return false;
    }
    return true;
  }
}
