/** Numbers for expressions, by which equal ones are recognised. */

import type { Expr } from "../../model/expr.js";
import { fold, isSmall, label } from "../../model/expr.js";
import { host, poll } from "../../model/host.js";
import * as sets from "../../model/intset.js";

/** Characters. A longer key is kept as its digest. */
const LONGEST_KEY = 200;
const COMMUTATIVE = new Set(["and", "or", "iff", "times", "min", "max"]);
const CONNECTIVES = new Set(["and", "or", "iff", "not"]);

/** Gives one number to expressions that differ only in the order of operands. A sum's negation has the negated number. */
export class Numbering {
  private readonly numbers = new Map<string, number>();

  private numberOf(text: string): number {
    const key = text.length > LONGEST_KEY ? host.digest(text) : text;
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
    return this.numberOf(`${label(node)}(${commutes ? args.toSorted((a, b) => a - b) : args})`);
  }

  of(expr: Expr, nameOf = (cell: number): string => `cell ${cell}`): number {
    poll();
    const visit = (node: Expr, args: number[]): number => this.node(node, args, nameOf);
    const directly = (node: Expr): number => visit(node, node.args.map(directly));
    return isSmall(expr) ? directly(expr) : fold(expr, visit);
  }
}
