/** The native engine as the prover uses it: at the root fixpoint of some others, with a record of how it got there. */
import type { Condition } from "../model/atom.js";
import type { Deadline } from "../model/deadline.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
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
  readonly others: Others;
  readonly reliableOnly: boolean;
  readonly failed: boolean;
  readonly events: Events;
}

export class Fixpoints {
  private engine: Engine | undefined;
  private root: Root | undefined;
  private earlierWork = 0;

  constructor(
    private readonly model: Model,
    private readonly parts: Parts,
    private readonly deadline: () => Deadline,
  ) {}

  /** The engine's count of its work. */
  get work(): number {
    return this.earlierWork + (this.engine?.work ?? 0);
  }

  /** After a time-out the engine may be in the middle of anything. */
  reset(): void {
    this.earlierWork = this.work;
    this.engine = undefined;
    this.root = undefined;
  }

  private at(others: Others, forProof: boolean): { engine: Engine; root: Root } {
    this.engine ??= new Engine(this.model);
    const { engine } = this;
    engine.deadline = this.deadline();
    const reliableOnly = forProof || others.allReliable;
    if (this.root?.others !== others || this.root.reliableOnly !== reliableOnly) {
      if (this.root) engine.pop();
      engine.enable((id) => (reliableOnly ? others.supports(id) : others.present.has(this.parts.of[id])));
      engine.push();
      const events: TraceEvent[] = [];
      engine.trace = reliableOnly ? events : undefined;
      const failed = !engine.propagate();
      engine.trace = undefined;
      this.root = { others, reliableOnly, failed, events: indexed(events, 0) };
    }
    return { engine, root: this.root };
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
    const { engine, root } = this.at(others, false);
    if (root.failed) return undefined;
    engine.push();
    const consistent = conditions.every(({ cell, values }) => engine.restrict(cell, values)) && engine.propagate();
    const result = consistent ? visit(engine) : undefined;
    engine.pop();
    return result;
  }
}
