/** A whole model as one network of cheap propagators. It keeps the solutions, and makes no claim to be `dsb`. */

import { Deadline, Timeout } from "../host/deadline.js";
import type { Expr } from "../model/expr.js";
import { cellsOf, partsOf } from "../model/expr.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import { nodesIn } from "../model/size.js";
import { Flattener } from "./flatten.js";
import { post, postAsRules } from "./post.js";
import { Space } from "./space.js";

const CHEAP = { perRun: 0 };
/** Asserting cannot be interrupted, so a formula of more nodes is begun only if there is time at this pace. */
const HUGE = { nodes: 2_000_000, perMs: 200 };

/** A primitive, or the rules of one formula. Its place in `parts` is its owner. */
export interface Part {
  readonly cells: readonly number[];
  readonly defines?: boolean;
}

export class Relaxation {
  readonly space: Space = new Space(Deadline.never);
  readonly parts: Part[] = [];
  private readonly flattener: Flattener;
  /** For each formula, the parts that assert it. The definitions that they use are shared with other formulas. */
  private readonly asserted = new WeakMap<Expr, number[]>();

  constructor(model: Model) {
    this.flattener = new Flattener(model.cells.map(({ domain }) => domain));
    this.addCells();
    this.space.patience = 20_000 + 20 * model.cells.length;
  }

  /** Returns to D_init with only these formulas enabled, and the definitions that they need. */
  select(formulas: readonly Expr[]): void {
    const { space, parts } = this;
    space.reset();
    // A formula that was asserted by half would pass its primitives on to the next, so time is polled between them.
    const chosen = Deadline.never.enforce(() =>
      formulas.map((formula) => this.asserted.get(formula) ?? this.assert(formula)),
    );
    const enabled = new Uint8Array(parts.length);
    for (const owners of chosen) for (const owner of owners) enabled[owner] = 1;
    const used = new Uint8Array(this.flattener.domains.length);
    for (let owner = parts.length - 1; owner >= 0; owner--) {
      const { cells, defines } = parts[owner];
      const needed = defines ? used[cells[0]] === 1 : enabled[owner] === 1;
      space.setEnabled(owner, needed);
      if (needed) for (const cell of cells) used[cell] = 1;
    }
    space.sortOutRestless();
  }

  /** The Booleans that stand for the parts of a selected formula, the outermost first. */
  partsOf(formula: Expr): number[] {
    const { parts, flattener } = this;
    const owners = new Set(this.asserted.get(formula));
    const [used, found] = [new Set<number>(), [] as number[]];
    for (let owner = parts.length - 1; owner >= 0; owner--) {
      const { cells, defines } = parts[owner];
      if (!(defines ? used.has(cells[0]) : owners.has(owner))) continue;
      for (const cell of cells) used.add(cell);
      if (defines && sets.size(flattener.domains[cells[0]]) === 2) found.push(cells[0]);
    }
    return found;
  }

  private assert(formula: Expr): number[] {
    const { space, flattener, parts } = this;
    space.deadline.check();
    const nodes = nodesIn({ expr: formula });
    if (nodes > HUGE.nodes && nodes > HUGE.perMs * space.deadline.remainingMs) throw new Timeout("time-out");
    const first = parts.length;
    for (const conjunct of partsOf(formula)) {
      if (postAsRules(space, conjunct, parts.length)) {
        parts.push({ cells: cellsOf(conjunct) });
        continue;
      }
      flattener.assert(conjunct);
      this.addCells();
      for (const primitive of flattener.primitives.splice(0)) {
        post(space, primitive, primitive.cells, parts.push(primitive) - 1, CHEAP);
      }
    }
    const owners = Array.from({ length: parts.length - first }, (_, i) => first + i);
    this.asserted.set(formula, owners);
    return owners;
  }

  private addCells(): void {
    const { domains } = this.flattener;
    for (let cell = this.space.store.initial.length; cell < domains.length; cell++) this.space.addCell(domains[cell]);
  }
}
