/**
 * The few premises from which an instance follows if it restates another through a channel. `y[1] < y[2]` gets the links
 * `x[i] = 1 <-> y[1] = i` and `x[i] = 2 <-> y[2] = i`, and what is known about `x[i] = 1` and `x[i] = 2` alone.
 */

import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Instance, Model } from "../../model/model.js";
import { instancesByCell } from "../../model/violations.js";

/** The item that `defined` adds. */
const DEFINITIONS = "the definitions";

/** What an instance reads of a cell: whether it has the `value`, or without one, all of it. */
interface Reading {
  readonly cell: number;
  readonly value?: number;
}

const readingsOf = memoized(({ expr }: Instance): Reading[] => {
  const [nodes, readings] = [new Set<Expr>([expr]), [] as Reading[]];
  for (const node of nodes) {
    const [term] = node.args;
    const tested = node.op === "in" && [node.set, sets.complement(node.set)].find(sets.isSingle);
    if (tested && term.op === "cell") readings.push({ cell: term.cell, value: tested[0] });
    else if (node.op === "cell") readings.push({ cell: node.cell });
    else for (const arg of node.args) nodes.add(arg);
  }
  return readings;
});

/** Whether a reading has something in common with one of these. */
function meeting({ cells }: Model, readings: readonly Reading[]): (reading: Reading) => boolean {
  const values = new Map<number, sets.IntSet>();
  for (const { cell, value } of readings) {
    const isWhole = value === undefined || sets.size(cells[cell].domain) <= 2;
    values.set(cell, isWhole ? sets.ALL : sets.union(values.get(cell) ?? sets.EMPTY, sets.single(value)));
  }
  return ({ cell, value }) =>
    values.has(cell) && (value === undefined || sets.has(values.get(cell) as sets.IntSet, value));
}

/** Two lists to try in turn. The second also has the premises that read more than the links reach. */
export function supportsOf(model: Model, known: ReadonlySet<number>, instance: number): number[][] {
  const read = (id: number): Reading[] => readingsOf(model.instances[id]);
  const over = (readings: readonly Reading[]): number[] =>
    [...new Set(readings.flatMap(({ cell }) => instancesByCell(model)[cell]))].filter((id) => known.has(id));
  const isOwn = meeting(model, read(instance));
  const links = over(read(instance)).filter(
    (id) => model.instances[id].expr.op === "iff" && read(id).length === 2 && read(id).some(isOwn),
  );
  const reached = [instance, ...links].flatMap(read);
  const isReached = meeting(model, reached);
  // Beside its links, the term that defines a private cell is long and says nothing more.
  const isIdle = (id: number): boolean =>
    links.length > 0 && model.items[model.instances[id].item].name === DEFINITIONS;
  const wide = over(reached).filter((id) => read(id).some(isReached) && !isIdle(id));
  return [wide.filter((id) => read(id).every(isReached)), wide];
}
