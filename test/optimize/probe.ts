/**
 * Observes whether a real solver propagates a constraint to domain consistency.
 *
 * Search decides atoms `x = v` in a random order: some to false, which makes holes, and the rest to true. Under domain
 * consistency no such decision can fail, so a failure is a missed pruning. Tables tie the atoms to their variables, as every solver
 * propagates those fully.
 */

import { Deadline } from "../../src/host/deadline.js";
import type { MiniZinc } from "../../src/host/minizinc/minizinc.js";
import { Random } from "../../src/model/random.js";

export const VARIABLES = 6;
export const VALUES = 6;

/** Declares `x`, with a row for each of `rows` independent constraints. */
export const declaration = (rows: number): string => `array[1..${rows}, 1..${VARIABLES}] of var 1..${VALUES}: x;`;

/** The constraint, written over `x1` to `x6`, on one row of `x`. */
export const onRow = (constraint: string, row: number | string): string =>
  constraint.replace(/\bx(\d)\b/g, `x[${row},$1]`);

function searchOver(rows: number): string {
  const random = new Random(1);
  const each = VARIABLES * VALUES;
  const order = Array.from({ length: rows }, (_, row) =>
    random.shuffled(Array.from({ length: each }, (_, atom) => row * each + atom + 1)),
  ).flat();
  const removals = Array.from({ length: rows }, () => each / 4 + random.below(each / 2));
  const tried = new Set(order.filter((_, i) => i % each >= removals[Math.floor(i / each)]));
  const first = order.map((_, i) => +tried.has(i + 1));
  return `
    include "table.mzn";
    array[1..${order.length}] of var 0..1: other;
    array[int] of int: first = [${first}];
    constraint forall(k in index_set(other))(let { int: v = (k - 1) mod ${VALUES} + 1 } in
      table([array1d(x)[(k - 1) div ${VALUES} + 1], other[k]],
        array2d(1..${VALUES}, 1..2, [e | d in 1..${VALUES}, e in [d, bool2int((d = v) != (first[k] = 1))]])));
    solve :: int_search([other[k] | k in [${order}]], input_order, indomain_min) satisfy;`;
}

/** The failures on the way to a first solution of a model that has `declaration(rows)` and no solve item. */
export async function missedPrunings(minizinc: MiniZinc, solver: string, model: string, rows: number): Promise<number> {
  const job = { files: { "m.mzn": model + searchOver(rows) }, args: ["--solver", solver, "--statistics", "m.mzn"] };
  let failures: number | undefined;
  let said = "";
  const { stderr } = await minizinc.execute(job, Deadline.never, (message) => {
    if (message.type === "statistics") failures = message.statistics.failures ?? failures;
    else if (message.type === "error" || message.type === "status") said += JSON.stringify(message);
  });
  if (failures === undefined || said !== "") throw new Error(`the probe has no solution: ${said} ${stderr}`);
  return failures;
}
