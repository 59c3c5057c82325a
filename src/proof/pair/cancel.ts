/** An instance cancels if the other model states the same, but for the order of operands and the names of local cells. */

import { createHash } from "node:crypto";
import type { Expr } from "../../model/expr.js";
import { fold, isSmall, label, partsOf } from "../../model/expr.js";
import { poll } from "../../model/host.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import { localsOf } from "../../model/violations.js";
import type { Pair, Side } from "./pair.js";
import { otherThan } from "./pair.js";

/** For private cells of one model, the cells of the other whose values they take. */
export type Aliases = ReadonlyMap<number, number>;

export type About = "solutions" | "propagation";

/** Characters. A longer key is kept as its digest. */
const LONGEST_KEY = 200;
const COMMUTATIVE = new Set(["and", "or", "iff", "times", "min", "max"]);
const CONNECTIVES = new Set(["and", "or", "iff", "not"]);

const ascending = (a: number, b: number): number => a - b;

/** Gives equal expressions equal numbers. The number of a sum's negation is the negation of its number. */
export class Numbering {
  private readonly numbers = new Map<string, number>();

  private numberOf(text: string): number {
    const key = text.length > LONGEST_KEY ? createHash("sha256").update(text).digest("base64") : text;
    return this.numbers.get(key) ?? this.numbers.set(key, this.numbers.size + 1).size;
  }

  private node(node: Expr, given: number[], nameOf: (cell: number) => string): number {
    if (node.op === "cell") return this.numberOf(nameOf(node.cell));
    if (node.op === "in" && given[0] < 0) return this.numberOf(`in ${sets.negate(node.set)}(${-given[0]})`);
    if (node.op === "linear") {
      const order = [...given.keys()].sort((i, j) => given[i] - given[j]);
      const sign = Math.sign(node.coefficients[order[0]]);
      const terms = order.map((i) => `${sign * node.coefficients[i]}*${given[i]}`);
      return sign * this.numberOf(`${sign * node.constant}+${terms}`);
    }
    // Under a connective, `b` is `b = 1`.
    const truth = (arg: number, i: number): number =>
      node.args[i].op === "cell" ? this.numberOf(`in 1,1(${arg})`) : arg;
    const args = CONNECTIVES.has(node.op) ? given.map(truth) : given;
    const commutes = COMMUTATIVE.has(node.op) || (node.op === "global" && node.global.name === "alldifferent");
    return this.numberOf(`${label(node)}(${commutes ? args.toSorted(ascending) : args})`);
  }

  of(expr: Expr, nameOf: (cell: number) => string): number {
    poll();
    const visit = (node: Expr, args: number[]): number => this.node(node, args, nameOf);
    const directly = (node: Expr): number => visit(node, node.args.map(directly));
    return isSmall(expr) ? directly(expr) : fold(expr, visit);
  }
}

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
    return about === "solutions" || isPlain ? numbers : [`${floor} ${ceiling} ${numbers.toSorted(ascending)}`];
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
