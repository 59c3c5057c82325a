/**
 * Candidates: one table for each group of an item's instances that lie over the same few variables. The rows are computed
 * here, from the ground instances, so this reaches what `tables.ts` cannot: array arguments, and local definitions.
 */

import { spellCell } from "../../minizinc/edit/spell.js";
import { Exactness } from "../../minizinc/profile/exact.js";
import { GECODE } from "../../minizinc/profile/facts.js";
import * as build from "../../model/build.js";
import { compile } from "../../model/evaluate.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf } from "../../model/expr.js";
import { poll } from "../../model/host.js";
import * as sets from "../../model/intset.js";
import type { Model } from "../../model/model.js";
import type { Shape } from "../../model/shape.js";
import { Shapes } from "../../model/shape.js";
import { everyValuation, MOST_VALUATIONS } from "../../proof/checker/enumeration.js";
import { TABLE, whyNoTables } from "../table.js";
import type { Candidate, Change, Original } from "../tune/change.js";
import { replacement, togetherThenEach } from "../tune/change.js";

/** What the file may grow by: calls of `table`, and the numbers in their rows. */
const MOST_CALLS = 600;
const MOST_NUMBERS = 30_000;

interface Group {
  readonly cells: Set<number>;
  readonly formulas: Expr[];
}

/** The valuations of some cells. One that is declared without bounds has any number. */
const combinationsOf = ({ cells }: Model, ids: readonly number[]): number =>
  ids.reduce((product, id) => product * (cells[id].boundedBy ? Infinity : sets.size(cells[id].domain)), 1);

/** The widest instances first. Each joins a group that has all its cells. Nothing, if one is too wide or they are too many. */
function groupsOf(model: Model, item: number): Group[] | undefined {
  const formulas = model.items[item].instances.map((id) => model.instances[id].expr);
  const scoped = formulas
    .map((expr) => ({ expr, cells: cellsOf(expr) }))
    .sort((a, b) => b.cells.length - a.cells.length);
  const groups: Group[] = [];
  for (const { expr, cells } of scoped) {
    poll(groups.length);
    const home = groups.find((group) => cells.every((cell) => group.cells.has(cell)));
    if (home) home.formulas.push(expr);
    else groups.push({ cells: new Set(cells), formulas: [expr] });
    if (groups.length > MOST_CALLS || cells.length === 0 || combinationsOf(model, cells) > MOST_VALUATIONS)
      return undefined;
  }
  return groups;
}

/** It stops once they are too many. */
function rowsOf({ expr, domains }: Shape): number[][] {
  const [holds, rows] = [compile(expr), [] as number[][]];
  everyValuation(domains, (row) => holds(row) !== 1 || rows.push([...row]) * row.length <= MOST_NUMBERS);
  return rows;
}

function joined(original: Original, item: number): Change[] {
  const { model } = original.loaded;
  const groups = groupsOf(model, item) ?? [];
  const exactness = new Exactness(model, GECODE, new Set());
  const isWeak = ({ cells, formulas }: Group): boolean =>
    cells.size > 1 && (formulas.length > 1 || !(formulas[0].op === "global" || exactness.holds(formulas[0])));
  if (2 * groups.filter(isWeak).length <= groups.length) return [];
  /** The declarations of the rows, by their text. */
  const names = new Map<string, string>();
  const named = new Map<Shape, string>();
  const calls: string[] = [];
  let numbers = 0;
  for (const { formulas } of groups) {
    const { shape, scope } = Shapes.of(model).expr(build.and(formulas));
    const columns = scope.map((cell) => spellCell(model, cell));
    if (!named.has(shape)) {
      const rows = rowsOf(shape);
      const text = `[| ${rows.map((row) => row.join(",")).join(" | ")} |]`;
      if (!names.has(text)) numbers += rows.length * scope.length;
      if (rows.length === 0 || numbers > MOST_NUMBERS) return [];
      names.set(text, names.get(text) ?? `${original.prefix}joined${item + 1}_${names.size + 1}`);
      named.set(shape, names.get(text) as string);
    }
    if (columns.length === 0 || columns.includes(undefined)) return [];
    calls.push(`table([${columns.join(", ")}], ${named.get(shape)})`);
  }
  const definitions = [...names].map(([text, name]) => `array[int, int] of int: ${name} = ${text};`);
  const what = `tables for ${model.items[item].name}, each of which sees together what it says of a few variables`;
  const states = `forall([\n  ${calls.join(",\n  ")}])`;
  return replacement(original, "table", item, states, what, [TABLE, ...definitions]);
}

/** Only for the items that have no table in the modeller's own terms. */
export function joins(original: Original, earlier: readonly Change[]): Candidate[] {
  const taken = new Set(earlier.flatMap(({ kind, items }) => (kind === "table" ? items : [])));
  if (whyNoTables(original.loaded)) return [];
  const changes = original.editable.flatMap((item) => (taken.has(item) ? [] : joined(original, item)));
  return togetherThenEach(changes);
}
