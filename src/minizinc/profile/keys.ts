/** Gives one number to all the subterms that the compiler may merge, such as `x < y` and `y > x`. In doubt, it merges. */

import { asAtom } from "../../model/atom.js";
import * as build from "../../model/build.js";
import { Channel, linkOf } from "../../model/channel.js";
import type { Expr } from "../../model/expr.js";
import { cellsOf, fold } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Cell, Instance, Model } from "../../model/model.js";
import { sidesOf } from "./exact.js";
import type { Facts } from "./facts.js";

const COMMUTATIVE = new Set<Expr["op"]>(["times", "min", "max", "and", "or", "iff"]);

/** The two cells of an equation that makes the compiler merge them. */
export function equated(expr: Expr): number[] | undefined {
  const sides = expr.op === "in" ? sidesOf(expr.args[0], expr.set) : undefined;
  const cells = sides?.flatMap((side) => (side.op === "cell" ? [side.cell] : []));
  return cells?.length === 2 ? cells : undefined;
}

/**
 * On Chuffed, `x = 1` and `x = 2` have unrelated Booleans even for `var 1..2: x`. `Channel` would take them for opposites,
 * so such a cell gets a third value, unless it is linked as a Boolean itself.
 */
function withValuesApart(model: Model, links: readonly Instance[]): Cell[] {
  const sides = links.flatMap(({ expr }) => expr.args);
  const bare = new Set(sides.flatMap((side) => (side.op === "in" && side.args[0].op === "cell" ? [] : cellsOf(side))));
  return model.cells.map((cell, id) => {
    const isPair = sets.size(cell.domain) === 2 && model.variables[cell.variable].kind === "int" && !bare.has(id);
    return isPair ? { ...cell, domain: sets.union(cell.domain, sets.single(sets.max(cell.domain) + 1)) } : cell;
  });
}

/** A **key** is even, and `key ^ 1` stands for the negation of a formula. */
export class Keys {
  private readonly numbers = new Map<string | object, number>();
  private readonly known = new Map<Expr, number>();
  private readonly parents = new Map<number, number>();
  /** An equivalence of two atoms makes one Boolean of them. `inverse` is a propagator, and merges nothing. */
  private readonly channel: Channel;

  private readonly model: Model;

  constructor(model: Model, facts: Facts, posted: Iterable<Expr>) {
    for (const expr of posted) {
      const [a, b] = equated(expr)?.map((cell) => this.leader(cell)) ?? [];
      if (a !== b) this.parents.set(Math.max(a, b), Math.min(a, b));
    }
    const links = model.instances.filter(({ global }, id) => global !== "inverse" && linkOf(model, id));
    // The links are copied, since each remembers its atoms.
    this.model = {
      ...model,
      cells: facts.seesHoles ? model.cells : withValuesApart(model, links),
      instances: links.map((link) => ({ ...link })),
    };
    this.channel = new Channel(this.model, links.keys());
  }

  /** The cell that stands for all that are equated with this one. */
  leader(cell: number): number {
    let leader = cell;
    while (this.parents.has(leader)) leader = this.parents.get(leader) as number;
    if (leader !== cell) this.parents.set(cell, leader);
    return leader;
  }

  /** The literal of a node that is a linked atom. */
  literal(node: Expr): number | undefined {
    const term = node.op === "in" ? node.args[0] : node;
    if (term.op !== "cell") return undefined;
    const linked = this.channel.linked(term.cell);
    if (linked.length === 0) return undefined;
    const { domain } = this.model.cells[term.cell];
    if (node.op !== "in" && !sets.equal(domain, sets.BOOLEAN)) return undefined;
    const atom = asAtom(term.cell, sets.intersect(domain, node.op === "in" ? node.set : sets.single(1)), domain);
    return atom && linked.includes(atom.value) ? this.channel.literal(atom) : undefined;
  }

  /** Equations between the different cells or atoms in these formulas that the compiler merges. */
  merges(formulas: readonly Expr[]): Expr[] {
    const first = new Map<number, Expr>();
    const equations: Expr[] = [];
    const visit = (node: Expr): void => {
      if (node.op !== "cell" && this.literal(node) === undefined) return;
      const key = this.of(node);
      const earlier = first.get(key & ~1) ?? node;
      first.set(key & ~1, earlier);
      if (earlier !== node && cellsOf(earlier)[0] !== cellsOf(node)[0])
        equations.push(build.eq(earlier, key === this.of(earlier) ? node : build.not(node)));
    };
    for (const formula of formulas) fold<void>(formula, visit);
    return equations;
  }

  named(name: string | object): number {
    const key = this.numbers.get(name) ?? 2 * this.numbers.size;
    this.numbers.set(name, key);
    return key;
  }

  of(root: Expr): number {
    return fold<number>(root, (node, args) => this.keyOf(node, args), this.known);
  }

  private keyOf(node: Expr, args: number[]): number {
    const literal = this.literal(node);
    if (literal !== undefined) return this.named(`literal ${literal >> 1}`) ^ (literal & 1);
    switch (node.op) {
      case "const":
        return this.named(`#${node.value}`);
      case "cell":
        return this.named(`v${this.leader(node.cell)}`);
      case "not":
        return args[0] ^ 1;
      case "linear":
        return this.named(`${node.constant} ${args.map((arg, i) => `${arg}*${node.coefficients[i]}`).sort()}`);
      case "in":
        return this.comparison(node.args[0], node.set);
      case "global": {
        const { global } = node;
        return this.named(
          `${global.name} ${global.name === "table" ? this.named(global.rows) : JSON.stringify(global)} ${args}`,
        );
      }
      default:
        return this.named(`${node.op} ${COMMUTATIVE.has(node.op) ? args.sort() : args}`);
    }
  }

  /** `x < y`, `y > x` and `not (y <= x)` are one. */
  private comparison(term: Expr, within: sets.IntSet): number {
    const weights = term.op === "linear" ? term.coefficients : [1];
    const args = (term.op === "linear" ? term.args : [term]).map((arg) => this.known.get(arg) as number);
    const order = [...args.keys()].sort((a, b) => args[a] - args[b]);
    const sign = Math.sign(weights[order[0]]);
    const set = sign < 0 ? sets.negate(within) : within;
    const isNegated = set[0] === -Infinity;
    const terms = order.map((i) => `${args[i]}*${sign * weights[i]}`);
    return this.named(`${terms} in ${isNegated ? sets.complement(set) : set}`) ^ Number(isNegated);
  }
}
