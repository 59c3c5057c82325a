/** A record of one propagation, from which a chain of steps is read. */
import type { Condition } from "../../model/atom.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { TraceEvent } from "../../solver/engine.js";

/** Events in order, and for each cell the numbers of its events. */
export interface Events {
  readonly list: readonly TraceEvent[];
  readonly onCell: ReadonlyMap<number, number[]>;
}

export function indexed(list: readonly TraceEvent[], first: number): Events {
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
    readonly root: Events,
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
