/** Looks up the rows of a long table by their values. */
import { memoized } from "./memo.js";

type Rows = readonly (readonly number[])[];

/** A shorter table is scanned. */
const FEWEST_INDEXED = 64;

const columnsOf = memoized((rows: Rows): readonly ReadonlyMap<number, Rows>[] => {
  const columns = rows[0].map(() => new Map<number, (readonly number[])[]>());
  for (const row of rows) {
    for (const [i, value] of row.entries()) {
      if (!columns[i].has(value)) columns[i].set(value, []);
      columns[i].get(value)?.push(row);
    }
  }
  return columns;
});

/** Includes every row that agrees with `values` wherever they are given. */
export function candidateRows(rows: Rows, values: readonly (number | undefined)[]): Rows {
  if (rows.length < FEWEST_INDEXED) return rows;
  let fewest = rows;
  for (const [i, column] of columnsOf(rows).entries()) {
    const value = values[i];
    const agreeing = value === undefined ? rows : (column.get(value) ?? []);
    if (agreeing.length < fewest.length) fewest = agreeing;
  }
  return fewest;
}
