/**
 * Large tables as differences from earlier ones. Thousands of witnesses each list thousands of variables, and differ
 * from each other in a few.
 */

import { isDeepStrictEqual } from "node:util";
import { poll } from "../../model/host.js";

export type Entries<T> = readonly (readonly [key: string, value: T])[];

/** Table `from`, or else the empty one, with these entries set, or removed where they are `null`. */
interface Difference<T> {
  from?: number;
  changes: Record<string, T | null>;
}

/** A table this small is stored in place, where a person can read it. */
export const MOST_IN_PLACE = 24;
/** Witnesses come in a few families, such as those near the root and those near a solution. */
const MOST_FAMILIES = 4;

interface Family<T> {
  readonly place: number;
  readonly table: Map<string, T>;
}

export class Sharing<T> {
  readonly stored: Difference<T>[] = [];
  /** The latest table of each family, the latest family first. */
  private families: Family<T>[] = [];

  private static changes<T>(table: ReadonlyMap<string, T>, entries: Entries<T>): [string, T | null][] {
    const changes: [string, T | null][] = [];
    let shared = 0;
    for (const [key, value] of entries) {
      const old = table.get(key);
      if (old !== undefined) shared++;
      if (old !== value && !isDeepStrictEqual(old, value)) changes.push([key, value]);
    }
    const present = shared < table.size && new Set(entries.map(([key]) => key));
    if (present) for (const key of table.keys()) if (!present.has(key)) changes.push([key, null]);
    return changes;
  }

  /** The table's place in `stored`. */
  add(entries: Entries<T>): number {
    let best: { from?: Family<T>; changes: Entries<T | null> } = {
      changes: entries,
    };
    for (const from of this.families) {
      if (best.changes.length <= MOST_IN_PLACE) break;
      const changes = Sharing.changes(from.table, entries);
      if (changes.length < best.changes.length) best = { from, changes };
    }
    const { from, changes } = best;
    if (from && changes.length === 0) return from.place;
    const place = this.stored.push({ from: from?.place, changes: Object.fromEntries(changes) }) - 1;
    const isKin = from && 4 * changes.length < entries.length;
    const table = isKin ? changed(from.table, changes) : new Map(entries);
    const others = this.families.filter((family) => !isKin || family !== from);
    this.families = [{ place, table }, ...others].slice(0, MOST_FAMILIES);
    return place;
  }
}

function changed<T>(table: Map<string, T>, changes: Entries<T | null>): Map<string, T> {
  for (const [key, value] of changes) value === null ? table.delete(key) : table.set(key, value);
  return table;
}

/** The entries of each table, given that `from` points backwards. An entry that did not change is the same object. */
export function expanded<T>(stored: readonly Difference<T>[]): Entries<T>[] {
  const tables: Entries<T>[] = [];
  for (const { from, changes } of stored) {
    poll(4);
    const changing = new Map(Object.entries(changes));
    const kept = from === undefined ? [] : tables[from].filter(([key]) => !changing.has(key));
    tables.push(kept.concat([...changing].filter((entry): entry is [string, T] => entry[1] !== null)));
  }
  return tables;
}

/** A list in full, or by place the members in which it differs from the list before it. */
export type Patch<T> = T[] | Record<string, T>;

export function patches<T>(lists: readonly (readonly T[])[]): Patch<T>[] {
  return lists.map((list, k) => {
    const last = lists[k - 1] ?? [];
    const changes = [...list.entries()].filter(([p, value]) => value !== last[p] && String(value) !== String(last[p]));
    return list.length === last.length && 3 * changes.length < list.length ? Object.fromEntries(changes) : [...list];
  });
}

/** `read` is applied once to each stored member. */
export function patched<T, U = T>(stored: readonly Patch<T>[], read = (value: T): U => value as unknown as U): U[][] {
  let last: U[] = [];
  return stored.map((patch) => {
    last = Array.isArray(patch) ? patch.map(read) : last.map((value, p) => (p in patch ? read(patch[p]) : value));
    return last;
  });
}
