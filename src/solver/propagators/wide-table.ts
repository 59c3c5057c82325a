/** `table` on any cells, by simple tabular reduction: each run drops the rows that are lost, and reads the others. */
import * as sets from "../../model/intset.js";
import { Keeper } from "../overlap.js";
import type { Event, Outcome, Priority, Propagator } from "../propagator.js";
import { COSTLY, FAILED, FIXPOINT, ON_DOMAIN } from "../propagator.js";
import type { Store } from "../store.js";

type Rows = readonly (readonly number[])[];

interface Column {
  /** Its distinct values, ascending, and for each row the place of its value among them. */
  readonly values: readonly number[];
  readonly places: Int32Array;
  /** For each place, the last run that found it in a possible row. */
  readonly marks: Float64Array;
}

const columnsByRows = new WeakMap<Rows, Column[]>();
const keeper = new Keeper();
let run = 0;

function columnOf(rows: Rows, c: number): Column {
  const values = sets.values(sets.of(rows.map((row) => row[c])));
  const placeOf = new Map(values.map((value, place) => [value, place]));
  return {
    values,
    places: Int32Array.from(rows, (row) => placeOf.get(row[c]) as number),
    marks: new Float64Array(values.length),
  };
}

export class WideTable implements Propagator {
  readonly event: Event = ON_DOMAIN;
  readonly priority: Priority = COSTLY;
  private readonly columns: readonly Column[];
  /** The possible rows come first, and the word at `count` says how many they are. */
  private readonly order: Int32Array;
  private readonly count: number;
  /** The address of each cell's size after the last run. A column whose size is the same has lost no row. */
  private readonly sizes: number;

  constructor(
    private readonly store: Store,
    readonly cells: readonly number[],
    rows: Rows,
  ) {
    this.columns = columnsByRows.get(rows) ?? cells.map((_, c) => columnOf(rows, c));
    columnsByRows.set(rows, this.columns as Column[]);
    this.order = new Int32Array(rows.length).map((_, row) => row);
    this.sizes = store.allocate(cells.length);
    this.count = store.allocate(1);
    store.words[this.count] = rows.length;
  }

  propagate(): Outcome {
    const { store, cells } = this;
    let count = store.words[this.count];
    for (let c = 0; c < cells.length; c++)
      if (store.size(cells[c]) !== store.words[this.sizes + c]) count = this.dropRows(c, count);
    if (count === 0) return FAILED;
    if (count !== store.words[this.count]) store.write(this.count, count);
    for (let c = 0; c < cells.length; c++) {
      if (!store.isFixed(cells[c])) this.dropValues(c, count);
      if (store.size(cells[c]) !== store.words[this.sizes + c]) store.write(this.sizes + c, store.size(cells[c]));
    }
    return FIXPOINT;
  }

  private dropRows(c: number, possible: number): number {
    const { store, order } = this;
    const { values, places, marks } = this.columns[c];
    let count = possible;
    run++;
    for (let i = count - 1; i >= 0; i--) {
      const row = order[i];
      const place = places[row];
      if (Math.abs(marks[place]) !== run) marks[place] = store.has(this.cells[c], values[place]) ? run : -run;
      if (marks[place] === run) continue;
      order[i] = order[--count];
      order[count] = row;
    }
    store.work += possible >> 1;
    return count;
  }

  private dropValues(c: number, count: number): void {
    const { store, order } = this;
    const { values, places, marks } = this.columns[c];
    let supported = 0;
    run++;
    const size = store.size(this.cells[c]);
    let i = 0;
    for (; i < count && supported < size; i++) {
      if (marks[places[order[i]]] !== run) supported++;
      marks[places[order[i]]] = run;
    }
    store.work += i >> 1;
    if (supported === size) return;
    keeper.start(store, this.cells[c]);
    for (let place = 0; place < values.length; place++)
      if (marks[place] === run) keeper.addRange(values[place], values[place]);
    store.work += values.length >> 1;
    keeper.apply();
  }
}
