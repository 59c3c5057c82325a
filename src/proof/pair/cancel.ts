/** An instance cancels if the other model states the same, but for the order of operands and the names of local cells. */

import { partsOf } from "../../model/expr.js";
import { memoized } from "../../model/memo.js";
import { localsOf } from "../../model/violations.js";
import { Numbering } from "../format/numbering.js";
import type { Pair, Side } from "./pair.js";
import { otherThan } from "./pair.js";

/** For private cells of one model, the cells of the other whose values they take. */
export type Aliases = ReadonlyMap<number, number>;

export type About = "solutions" | "propagation";

const numberingOf = memoized((_: Pair) => new Numbering());

/** The numbers of an instance's conjuncts. One with local cells is a whole. */
function statements(pair: Pair, side: Side, id: number, aliases?: Aliases): number[] {
  const model = pair.models[side];
  const [{ expr }, locals] = [model.instances[id], localsOf(model, id)];
  const named = (own: Side, cell: number): string =>
    own === "old" ? `o${cell}` : pair.shared.new.has(cell) ? `o${pair.shared.new.get(cell)}` : `n${cell}`;
  const nameOf = (cell: number): string => {
    if (aliases?.has(cell)) return named(otherThan(side), aliases.get(cell) as number);
    if (!(cell >= locals[0])) return named(side, cell);
    return `local ${cell - locals[0]} ${model.cells[cell].declared ?? model.cells[cell].domain}`;
  };
  return (locals.length > 0 ? [expr] : partsOf(expr)).map((part) => numberingOf(pair).of(part, nameOf));
}

const statementsOn = memoized((pair: Pair) => {
  const all = (side: Side): number[][] => pair.models[side].instances.map((_, id) => statements(pair, side, id));
  return { old: all("old"), new: all("new") };
});

function remaining(pair: Pair, side: Side, about: About, aliases?: Aliases): number[] {
  const [all, other] = [statementsOn(pair), otherThan(side)];
  const keys = (own: Side, id: number, numbers: number[]): (number | string)[] => {
    const { floor, ceiling } = pair.models[own].instances[id];
    const isPlain = numbers.length === 1 && floor === "domain";
    return about === "solutions" || isPlain ? numbers : [`${floor} ${ceiling} ${numbers.toSorted((a, b) => a - b)}`];
  };
  const stated = new Set(all[other].flatMap((numbers, id) => keys(other, id, numbers)));
  const isStated = (id: number, numbers: number[]): boolean => keys(side, id, numbers).every((key) => stated.has(key));
  return [...all[side].keys()].filter(
    (id) => !isStated(id, all[side][id]) && !(aliases?.size && isStated(id, statements(pair, side, id, aliases))),
  );
}

const remembered = memoized((_: Pair): Record<string, number[]> => ({}));

/**
 * The instances of one side that do not cancel. For `solutions`, each conjunct need only be stated somewhere on the other
 * side. For `propagation`, one instance there must be the same propagator.
 */
export function uncancelled(pair: Pair, side: Side, about: About, aliases?: Aliases): readonly number[] {
  const [known, key] = [aliases?.size ? {} : remembered(pair), `${side} ${about}`];
  known[key] ??= remaining(pair, side, about, aliases);
  return known[key];
}
