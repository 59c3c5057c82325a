/** A witness as grids of variables against values. In a large grid, a run of equal rows or columns is drawn once. */

import { arrayOf, showValue } from "../model/atom.js";
import { groupBy } from "../model/group.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Model } from "../model/model.js";
import type { Witness } from "../proof/format/format.js";
import type { Grid, Mark } from "./document.js";

/** A grid with no more rows, or columns, than this has none of them folded. */
const MOST_UNFOLDED = 12;
const SHORTEST_RUN = 3;
const MOST_COLUMNS = 64;
const MOST_ROWS = 32;

/** A row or column that stands for all from `first` to `last`. */
interface Band {
  readonly first: string;
  readonly last: string;
}

interface Row extends Band {
  /** Rows are neighbours in their array if their ranks are. */
  readonly rank: number;
  readonly marks: readonly Mark[];
}

interface Sheet {
  readonly caption: string;
  readonly columns: readonly Band[];
  readonly rows: readonly Row[];
}

/** The places `0..count-1` as ranges. `continues(i)` says whether `i` may join the place before it. */
function runs(count: number, continues: (i: number) => boolean): [number, number][] {
  const result: [number, number][] = [];
  for (let start = 0; start < count; ) {
    let end = start;
    while (count > MOST_UNFOLDED && end + 1 < count && continues(end + 1)) end++;
    if (end - start + 1 < SHORTEST_RUN) end = start;
    result.push([start, end]);
    start = end + 1;
  }
  return result;
}

function folded({ caption, columns, rows }: Sheet): Grid {
  const label = (bands: readonly Band[], [from, to]: [number, number]): string =>
    bands[from].first === bands[to].last ? bands[from].first : `${bands[from].first}…${bands[to].last}`;
  const across = runs(columns.length, (c) => rows.every(({ marks }) => marks[c] === marks[c - 1]));
  const same = (a: Row, b: Row): boolean => a.rank + 1 === b.rank && a.marks.every((mark, c) => mark === b.marks[c]);
  const down = runs(rows.length, (r) => same(rows[r - 1], rows[r]));
  const concluded = ([r]: [number, number]): boolean =>
    rows[r].marks.some((mark) => mark === "pruned" || mark === "required");
  const shown = across.length > MOST_COLUMNS ? [] : down.filter((run, i) => i < MOST_ROWS || concluded(run));
  return {
    caption,
    omitted: shown.reduce((left, [from, to]) => left - (to - from + 1), rows.length),
    columns: across.map((run) => label(columns, run)),
    rows: shown.map((run) => ({ label: label(rows, run), marks: across.map(([c]) => rows[run[0]].marks[c]) })),
  };
}

const single = (name: string): Band => ({ first: name, last: name });

export class Grids {
  constructor(
    private readonly model: Model,
    private readonly pruned: Witness["pruned"],
    private readonly domains: readonly IntSet[],
  ) {}

  /** `variables` are those of one array that the witness narrows or prunes. */
  of(array: string, variables: readonly number[]): Grid {
    const { model } = this;
    const { name, elements } = model.variables[variables[0]];
    if (elements) return folded(this.elements(array, variables));
    const own = (model.arrays.get(array) ?? []).filter((id) => arrayOf(model, model.variables[id].cells[0]) === array);
    const isFlag = (id: number): boolean =>
      sets.isSubset(model.cells[model.variables[id].cells[0]].domain, sets.BOOLEAN);
    const isMatrix = name.slice(array.length).includes(",") && own.length > 0 && own.every(isFlag);
    return folded(isMatrix ? this.matrix(array, own) : this.values(array, variables));
  }

  private membership(cell: number | undefined): Mark {
    if (cell === undefined) return "absent";
    if (cell === this.pruned.cell) return this.pruned.value === 0 ? "required" : "pruned";
    return !sets.isSingle(this.domains[cell]) ? "possible" : this.domains[cell][0] ? "fixed" : "removed";
  }

  private mark(cell: number, value: number): Mark {
    if (cell === this.pruned.cell && value === this.pruned.value) return "pruned";
    if (sets.has(this.domains[cell], value)) return sets.isSingle(this.domains[cell]) ? "fixed" : "possible";
    return sets.has(this.model.cells[cell].domain, value) ? "removed" : "absent";
  }

  /** A wide domain is never listed: its columns are the ranges between the values at which some mark changes. */
  private values(array: string, variables: readonly number[]): Sheet {
    const { model, pruned } = this;
    const cells = variables.map((id) => model.variables[id].cells[0]);
    const all = cells.reduce((union, cell) => sets.union(union, model.cells[cell].domain), sets.EMPTY);
    const marked = cells.flatMap((cell) => [model.cells[cell].domain, this.domains[cell]]);
    if (cells.includes(pruned.cell)) marked.push(sets.single(pruned.value));
    if (sets.size(all) <= MOST_UNFOLDED) marked.push(...sets.values(all).map(sets.single));
    const starts = [...new Set(marked.flatMap((set) => set.map((end, i) => end + (i % 2))))].sort((a, b) => a - b);
    const ranges = starts.flatMap((start, i) => (sets.has(all, start) ? [[start, starts[i + 1] - 1]] : []));
    const show = (value: number): string => showValue(model, variables[0], value);
    return {
      caption: `${array}: values`,
      columns: ranges.map(([first, last]) => ({ first: show(first), last: show(last) })),
      rows: variables.map((rank, i) => {
        return {
          ...single(model.variables[rank].name),
          rank,
          marks: ranges.map(([value]) => this.mark(cells[i], value)),
        };
      }),
    };
  }

  private elements(array: string, variables: readonly number[]): Sheet {
    const { model } = this;
    const all = sets.values(sets.of(variables.flatMap((id) => model.variables[id].elements ?? [])));
    const rows = variables.map((rank) => {
      const { name, cells } = model.variables[rank];
      const cellOf = new Map(cells.map((cell) => [model.cells[cell].element, cell]));
      return { ...single(name), rank, marks: all.map((element) => this.membership(cellOf.get(element))) };
    });
    const columns = all.map((element) => single(showValue(model, variables[0], element)));
    return { caption: `${array}: elements`, columns, rows };
  }

  /** A matrix of 0/1 variables is drawn whole, as sets are: its last index stands where their elements do. */
  private matrix(array: string, variables: readonly number[]): Sheet {
    const entries = variables.map((id) => {
      const { name, cells } = this.model.variables[id];
      const comma = name.lastIndexOf(",");
      return { row: `${name.slice(0, comma)},·]`, column: name.slice(comma + 1, -1), cell: cells[0] };
    });
    const all = [...new Set(entries.map(({ column }) => column))];
    const rows = [...groupBy(entries, ({ row }) => row)].map(([name, members], rank) => {
      const cellOf = new Map(members.map(({ column, cell }) => [column, cell]));
      return { ...single(name), rank, marks: all.map((column) => this.membership(cellOf.get(column))) };
    });
    return { caption: `${array}: which are true`, columns: all.map(single), rows };
  }
}
