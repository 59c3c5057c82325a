/**
 * `alldifferent`, with or without exceptions, and `global_cardinality`, by Régin's algorithms.
 *
 * Cells are matched to values within the values' capacities. Another value has a support exactly when it lies in one
 * strongly connected component of the residual graph with the matched value.
 */
import type { Global } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { roomy, smallArray } from "../arrays.js";
import type { Event, Outcome, Priority, Propagator } from "../propagator.js";
import { COSTLY, FAILED, FIXPOINT, ON_DOMAIN } from "../propagator.js";
import type { Store } from "../store.js";
import { Graph } from "./components.js";

type Counting = Extract<Global, { name: "alldifferent" | "cardinality" }>;

/** The node that stands for all values that any number of cells may take. */
const FREE = 0;
/** Values within a span of this size are numbered through an array, and others through a `Map`. */
const MOST_SPAN = 4096;

const graph = new Graph();

export class Flow implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority = COSTLY;
  /** Nodes are numbered as values are met, and for good. */
  private readonly values: number[] = [0];
  private readonly low: number[] = [0];
  private readonly high: number[];
  private readonly nodeOfValue = new Map<number, number>();
  private readonly nodeOfOffset: Int32Array | undefined;
  private readonly base: number;
  /** The nodes of cell `i` are `adjacent[start[i] .. start[i + 1] - 1]`. */
  private adjacent = smallArray();
  private readonly start: Int32Array;
  /** Each cell's node, or -1. Backtracking leaves the last complete matching, which is where the next run starts. */
  private readonly match: Int32Array;
  private readonly previous: Int32Array;
  private load = smallArray();
  /** In a search for an augmenting path, the cell from which each node was reached, or -1. */
  private cameFrom = smallArray();
  private readonly frontier: Int32Array;

  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    private readonly global: Counting,
  ) {
    this.high = [cells.length];
    this.base = cells.reduce((least, cell) => Math.min(least, sets.min(store.initial[cell])), Infinity);
    const span = cells.reduce((most, cell) => Math.max(most, sets.max(store.initial[cell]) - this.base), 0);
    this.nodeOfOffset = span < MOST_SPAN ? new Int32Array(span + 1).fill(-1) : undefined;
    this.start = new Int32Array(cells.length + 1);
    this.match = new Int32Array(cells.length);
    this.previous = new Int32Array(cells.length).fill(-1);
    this.frontier = new Int32Array(cells.length);
    if (global.name === "cardinality") {
      for (const [i, value] of global.cover.entries()) this.addNode(value, global.low[i], global.high[i]);
    }
  }

  propagate(): Outcome {
    this.connect();
    const { low, high, match } = this;
    const nodes = this.values.length;
    this.load = roomy(this.load, nodes).fill(0, 0, nodes);
    this.cameFrom = roomy(this.cameFrom, nodes);
    match.fill(-1);
    if (this.global.name === "cardinality") {
      // An augmenting path lowers no load, so the lower bounds are met first and stay met.
      this.extendMatching(low);
      for (let node = 1; node < nodes; node++) if (this.load[node] < low[node] || low[node] > high[node]) return FAILED;
    }
    if (!this.extendMatching(high)) return FAILED;
    this.previous.set(match);
    this.findComponents();
    for (let i = 0; i < this.cells.length; i++) this.prune(i);
    return FIXPOINT;
  }

  private addNode(value: number, low: number, high: number): number {
    this.low.push(Math.max(0, low));
    this.high.push(high);
    this.nodeOfValue.set(value, this.values.length);
    return this.values.push(value) - 1;
  }

  private nodeOf(value: number): number {
    const known = this.nodeOfOffset ? this.nodeOfOffset[value - this.base] : -1;
    if (known >= 0) return known;
    const counted = this.global.name === "alldifferent" && !sets.has(this.global.except, value);
    const node = this.nodeOfValue.get(value) ?? (counted ? this.addNode(value, 0, 1) : FREE);
    if (this.nodeOfOffset) this.nodeOfOffset[value - this.base] = node;
    return node;
  }

  /** With more values than `alldifferent` has cells, a cell finds one whatever the others take. */
  private isRoomy(cell: number): boolean {
    return this.global.name === "alldifferent" && this.store.size(cell) > this.cells.length;
  }

  private connect(): void {
    const { store, cells, start } = this;
    let edges = 0;
    for (let i = 0; i < cells.length; i++) {
      const cell = cells[i];
      this.adjacent = roomy(this.adjacent, edges + cells.length + this.values.length + 1);
      const { adjacent } = this;
      start[i] = edges;
      let free = this.isRoomy(cell);
      if (this.global.name === "cardinality") {
        for (let node = 1; node < this.values.length; node++)
          if (store.has(cell, this.values[node])) adjacent[edges++] = node;
        free = store.size(cell) > edges - start[i];
      } else if (!free) {
        for (let value = store.min(cell), hi = store.max(cell); ; value = store.next(cell, value)) {
          const node = this.nodeOf(value);
          if (node === FREE) free = true;
          else adjacent[edges++] = node;
          if (value === hi) break;
        }
      }
      if (free) adjacent[edges++] = FREE;
    }
    start[cells.length] = edges;
    store.work += 3 * (edges + this.values.length);
  }

  /** Matches as many more cells as the capacities allow, and says whether all are matched. */
  private extendMatching(capacity: readonly number[]): boolean {
    const { match, previous, load, adjacent, start } = this;
    for (let i = 0; i < match.length; i++) {
      const node = previous[i];
      if (match[i] >= 0 || node < 0 || load[node] >= capacity[node]) continue;
      for (let edge = start[i]; edge < start[i + 1]; edge++) if (adjacent[edge] === node) match[i] = node;
      if (match[i] >= 0) load[node]++;
    }
    let complete = true;
    for (let i = 0; i < match.length && (complete || capacity === this.low); i++) {
      if (match[i] < 0 && !this.augment(i, capacity)) complete = false;
    }
    return complete;
  }

  private augment(root: number, capacity: readonly number[]): boolean {
    const { match, load, adjacent, start, frontier } = this;
    const cameFrom = this.cameFrom.fill(-1, 0, this.values.length);
    frontier[0] = root;
    for (let read = 0, end = 1; read < end; read++) {
      const i = frontier[read];
      for (let edge = start[i]; edge < start[i + 1]; edge++) {
        let node = adjacent[edge];
        if (cameFrom[node] >= 0 || load[node] >= capacity[node]) continue;
        load[node]++;
        for (let moved = i; ; moved = cameFrom[node]) {
          const left = match[moved];
          match[moved] = node;
          if (left < 0) return true;
          node = left;
        }
      }
      for (let edge = start[i]; edge < start[i + 1]; edge++) {
        const node = adjacent[edge];
        if (cameFrom[node] >= 0) continue;
        cameFrom[node] = i;
        for (let other = 0; other < match.length; other++) if (match[other] === node) frontier[end++] = other;
        this.store.work += match.length >> 2;
      }
    }
    return false;
  }

  /** The residual graph on the values alone: an edge moves one cell, and the last node is the sink. */
  private findComponents(): void {
    const { match, load, adjacent, start } = this;
    const sink = this.values.length;
    graph.clear(sink + 1, start[match.length] + 2 * sink);
    for (let i = 0; i < match.length; i++) {
      for (let edge = start[i]; edge < start[i + 1]; edge++) graph.addEdge(match[i], adjacent[edge]);
    }
    for (let node = 0; node < sink; node++) {
      if (node === FREE || load[node] < this.high[node]) graph.addEdge(node, sink);
      if (load[node] > this.low[node]) graph.addEdge(sink, node);
    }
    graph.findComponents();
  }

  private prune(i: number): void {
    const { store, values, match } = this;
    const { component } = graph;
    const cell = this.cells[i];
    const own = component[match[i]];
    if (match[i] === FREE && this.isRoomy(cell)) {
      for (let j = 0; j < match.length; j++) if (component[match[j]] !== own) store.remove(cell, values[match[j]]);
      return;
    }
    for (let edge = this.start[i]; edge < this.start[i + 1]; edge++) {
      const node = this.adjacent[edge];
      if (component[node] === own) continue;
      if (node !== FREE) store.remove(cell, values[node]);
      else store.restrict(cell, sets.of(values.slice(1)));
    }
  }
}
