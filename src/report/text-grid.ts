/** A domain over arrays, drawn in characters for a terminal or a code block. */

import type { Grid, Mark } from "./document.js";
export const MARK_SIGNS: Record<Mark, { readonly sign: string; readonly meaning: string }> = {
  possible: { sign: "○", meaning: "still possible" },
  fixed: { sign: "●", meaning: "fixed" },
  removed: { sign: "·", meaning: "removed" },
  pruned: { sign: "✕", meaning: "only this constraint prunes it" },
  required: { sign: "✓", meaning: "only this constraint forces it" },
  absent: { sign: " ", meaning: "" },
};

const MOST_ROWS = 32;

function drawn({ columns, rows }: Grid): string[] {
  const [first, other] = [rows.map(({ label }) => label), columns].map((labels) =>
    Math.max(...labels.map(({ length }) => length)),
  );
  const line = (label: string, cells: readonly string[]): string =>
    [label.padEnd(first), ...cells.map((cell) => cell.padStart(other))].join(" ");
  return [
    line("", columns),
    ...rows.map(({ label, marks }) =>
      line(
        label,
        marks.map((mark) => MARK_SIGNS[mark].sign),
      ),
    ),
  ];
}

/** Nothing, unless there is an array among them, and they are whole and fit the width. */
export function gridLines(grids: readonly Grid[], width: number): string[] | undefined {
  const count = grids.reduce((total, { rows }) => total + rows.length, 0);
  if (grids.some(({ omitted }) => omitted > 0) || !grids.some(({ rows }) => rows.length > 2) || count > MOST_ROWS)
    return undefined;
  const lines = grids.flatMap((grid) => [grid.caption, ...drawn(grid)]);
  const used = new Set(grids.flatMap(({ rows }) => rows.flatMap(({ marks }) => marks)));
  const legend = Object.entries(MARK_SIGNS).flatMap(([mark, { sign, meaning }]) =>
    meaning && used.has(mark as Mark) ? `${sign} ${meaning}` : [],
  );
  const all = [...lines, legend.slice(0, 3).join("  "), ...legend.slice(3)];
  return all.every(({ length }) => length <= width) ? all : undefined;
}
