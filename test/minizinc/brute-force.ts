/** Lists a ground model's solutions with nothing but `evaluate.ts`. */
import { compile } from "../../src/model/evaluate.js";
import { cellsOf } from "../../src/model/expr.js";
import * as sets from "../../src/model/intset.js";
import type { Model } from "../../src/model/model.js";
import { isLocal } from "../../src/model/model.js";

/** Each solution as the values of the cells that are not local. An instance is tested once its last cell has a value. */
export function bruteForce(model: Model): string[] {
  const shown = model.cells.filter((_, cell) => !isLocal(model, cell)).length;
  const due = Array.from({ length: model.cells.length + 1 }, (): ((values: number[]) => number)[] => []);
  for (const { expr } of model.instances) {
    for (const part of expr.op === "and" ? expr.args : [expr])
      due[Math.max(-1, ...cellsOf(part)) + 1].push(compile(part));
  }
  const values: number[] = [];
  const found: string[] = [];
  const extend = (cell: number): boolean => {
    if (!due[cell].every((holds) => holds(values))) return false;
    if (cell === model.cells.length) return found.push(values.slice(0, shown).join()) > 0;
    return sets.values(model.cells[cell].domain).some((value) => {
      values[cell] = value;
      return extend(cell + 1) && cell >= shown;
    });
  };
  extend(0);
  return found.sort();
}
