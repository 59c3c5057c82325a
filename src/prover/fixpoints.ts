/** The native engine as the prover uses it: at the root fixpoint of some others, with a record of how it got there. */
import type { Condition } from "../model/atom.js";
import type { Deadline } from "../model/deadline.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import { isLocal } from "../model/model.js";
import type { TraceEvent } from "../solver/engine.js";
import { Engine } from "../solver/engine.js";
import type { Others, Parts } from "./parts.js";

/** Events in order, and for each cell the numbers of its events. */
interface Events {
  readonly list: readonly TraceEvent[];
  readonly onCell: ReadonlyMap<number, number[]>;
}

function indexed(list: readonly TraceEvent[], first: number): Events {
  const onCell = new Map<number, number[]>();
  for (const [i, { cell }] of list.entries()) {
    const events = onCell.get(cell) ?? [];
    events.push(first + i);
    onCell.set(cell, events);
  }
  return { list, onCell };
}

/** The prunings at the root, then a premise, then the prunings that follow from it. A time is an event's number. */
export class History {
  readonly premiseTime: number;
  readonly length: number;
  private readonly later: Events;
  private readonly premise: ReadonlyMap<number, IntSet>;

  constructor(
    private readonly model: Model,
    private readonly root: Events,
    premise: readonly Condition[],
    later: readonly TraceEvent[],
  ) {
    this.premiseTime = root.list.length;
    this.length = this.premiseTime + later.length;
    this.later = indexed(later, this.premiseTime);
    this.premise = new Map(premise.map(({ cell, values }) => [cell, values]));
  }

  get failed(): boolean {
    return this.length > 0 && this.event(this.length - 1).cell < 0;
  }

  event(time: number): TraceEvent {
    return time < this.premiseTime ? this.root.list[time] : this.later.list[time - this.premiseTime];
  }

  eventsOn(cell: number, before: number): number[] {
    return [this.root, this.later].flatMap(({ onCell }) => onCell.get(cell)?.filter((time) => time < before) ?? []);
  }

  /** The values that the premise allows the cell at that time. */
  assumedAt(cell: number, time: number): IntSet {
    return (time >= this.premiseTime && this.premise.get(cell)) || sets.ALL;
  }

  /** The cell's domain just before an event. */
  domainAt(cell: number, time: number): IntSet {
    return this.eventsOn(cell, time).reduce(
      (domain, event) => sets.subtract(domain, this.event(event).removed ?? sets.EMPTY),
      sets.intersect(this.model.cells[cell].domain, this.assumedAt(cell, time)),
    );
  }
}

interface Root {
  readonly failed: boolean;
  readonly events: Events;
}

/** A root fixpoint that takes more work than this is not worth reaching for the sake of a probe. */
const COSTLY_ROOT = 3_000_000;

export class Fixpoints {
  /** Set once a root fixpoint has been costly, or could not be computed exactly. */
  costly = false;
  private engine: Engine | undefined;
  /** What the engine has enabled, and, if it stands one level down at their fixpoint, that. */
  private state: { readonly others: Others; readonly reliableOnly: boolean; root?: Root } | undefined;
  private readonly visibleCells: number;

  constructor(
    private readonly model: Model,
    private readonly parts: Parts,
    private readonly deadline: () => Deadline,
  ) {
    this.visibleCells = model.cells.filter((_, cell) => !isLocal(model, cell)).length;
  }

  /** The engine's count of its work. */
  get work(): number {
    return this.engine?.work ?? 0;
  }

  /** After a time-out the engine may be in the middle of anything. */
  reset(): void {
    this.engine?.unwind();
    this.state = undefined;
  }

  private enabled(others: Others, forProof: boolean): { engine: Engine; state: NonNullable<Fixpoints["state"]> } {
    this.engine ??= new Engine(this.model);
    const { engine } = this;
    engine.deadline = this.deadline();
    const reliableOnly = forProof || !others.unreliable;
    if (this.state?.others !== others || this.state.reliableOnly !== reliableOnly) {
      if (this.state?.root) engine.pop();
      engine.enable((id) => (reliableOnly ? others.supports(id) : others.has(this.parts.of[id])));
      this.state = { others, reliableOnly };
    }
    return { engine, state: this.state };
  }

  private at(others: Others, forProof: boolean): { engine: Engine; root: Root } {
    const { engine, state } = this.enabled(others, forProof);
    if (!state.root) {
      engine.push();
      const events: TraceEvent[] = [];
      const before = engine.work;
      engine.trace = state.reliableOnly ? events : undefined;
      const failed = !engine.propagate();
      engine.trace = undefined;
      state.root = { failed, events: indexed(events, 0) };
      this.costly ||= engine.work - before > COSTLY_ROOT || (!failed && engine.undecided().length > 0);
    }
    return { engine, root: state.root };
  }

  /** What the reliable others do from `D_init ∧ premise`. */
  history(others: Others, premise: readonly Condition[]): History {
    const { engine, root } = this.at(others, true);
    const events: TraceEvent[] = [];
    if (!root.failed) {
      engine.push();
      if (premise.every(({ cell, values }) => engine.restrict(cell, values))) {
        engine.trace = events;
        engine.propagate();
        engine.trace = undefined;
      }
      engine.pop();
    }
    return new History(this.model, root.events, premise, events);
  }

  /** Calls `visit` at the fixpoint of all the others under the conditions, unless that is false. */
  below<T>(others: Others, conditions: readonly Condition[], visit: (engine: Engine) => T): T | undefined {
    // With most cells fixed, propagation is quick however hard it is at the root.
    const direct = 2 * conditions.length > this.visibleCells;
    const { engine, state } = this.enabled(others, false);
    if ((direct ? state.root : this.at(others, false).root)?.failed) return undefined;
    engine.push();
    const consistent = conditions.every(({ cell, values }) => engine.restrict(cell, values)) && engine.propagate();
    const result = consistent ? visit(engine) : undefined;
    engine.pop();
    return result;
  }
}
