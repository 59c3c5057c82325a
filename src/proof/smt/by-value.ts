/**
 * Expressions as propositional formulas: a Boolean for each value of a cell, and a formula for each value of a term.
 * On small domains Z3 is many times as fast with these as with integers.
 */

import type { DomainOf } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import { meaning } from "../../model/globals.js";
import { groupBy } from "../../model/group.js";
import { poll } from "../../model/host.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { and, exactlyOne, not, numeral, or, type Script } from "./script.js";

/** For each value that a term can take, when it does. Exactly one holds. */
type Cases = ReadonlyMap<number, string>;

/** A formula needs more cases than it was allowed. */
export class TooManyCases extends Error {}

const MOST_VALUES = 512;
/** Up to this many, "at most one" is said pair by pair. */
const FEW = 8;

const BINARY = {
  times: (x: number, y: number) => x * y,
  div: build.quotient,
  mod: build.remainder,
  min: Math.min,
  max: Math.max,
};
const both = (a: string, b: string): string => and([a, b].filter((part) => part !== "true"));
const truth = (formula: string): Cases =>
  new Map([
    [0, not(formula)],
    [1, formula],
  ]);
const isOne = (cases: Cases): string => cases.get(1) ?? "false";

export class ByValue {
  private readonly cells = new Map<number, Cases>();
  private readonly known = new Map<Expr, Cases>();

  /** `room` is how many pairs of values may be combined in all. */
  constructor(
    private readonly script: Script,
    private readonly domainOf: DomainOf,
    private room: number,
  ) {}

  /** A term for the value of each cell that has been met. */
  get unknowns(): Map<number, string> {
    const termOf = (cases: Cases): string =>
      `(+ 0 ${[...cases].map(([v, when]) => `(ite ${when} ${numeral(v)} 0)`).join(" ")})`;
    return new Map([...this.cells].map(([cell, cases]) => [cell, termOf(cases)]));
  }

  private spend(pairs: number): void {
    this.room -= pairs;
    poll(pairs);
    if (this.room < 0) throw new TooManyCases();
  }

  private cell(cell: number): Cases {
    const { script } = this;
    const domain = this.domainOf(cell);
    if (sets.size(domain) > MOST_VALUES) throw new TooManyCases();
    const values = sets.values(domain);
    this.spend(2 * values.length);
    const atoms = (values.length > 2 ? values : values.slice(1)).map(() => script.declare(sets.BOOLEAN).text);
    if (values.length <= 2) atoms.unshift(values.length === 2 ? not(atoms[0]) : "true");
    else if (values.length > FEW) script.assert(exactlyOne(script, atoms));
    else script.assert(and([or(atoms), ...atoms.flatMap((a, i) => atoms.slice(i + 1).map((b) => not(and([a, b]))))]));
    return this.cells.set(cell, new Map(values.map((value, i) => [value, atoms[i]]))).get(cell) as Cases;
  }

  private gathered(ways: readonly (readonly [value: number, when: string])[]): Cases {
    const byValue = [...groupBy(ways, ([value]) => value)];
    if (byValue.length > MOST_VALUES) throw new TooManyCases();
    return new Map(byValue.map(([value, own]) => [value, this.named(or(own.map(([, when]) => when)))]));
  }

  private named(text: string): string {
    return this.script.define({ sort: "Bool", text }).text;
  }

  private paired(a: Cases, b: Cases, apply: (x: number, y: number) => number): Cases {
    this.spend(a.size * b.size);
    return this.gathered(
      [...a].flatMap(([x, p]) => [...b].map(([y, q]) => [build.exact(apply(x, y)), both(p, q)] as const)),
    );
  }

  private sum(weights: readonly number[], terms: readonly Cases[], constant: number): Cases {
    const start: Cases = new Map([[constant, "true"]]);
    return terms.reduce((total, term, i) => this.paired(total, term, (x, y) => x + build.exact(weights[i] * y)), start);
  }

  /** Each value of either side needs a partner, which lets unit propagation prune. */
  private related(a: Cases, b: Cases, holds: (x: number, y: number) => boolean): string {
    this.spend(a.size * b.size);
    const supported = (own: Cases, other: Cases, test: typeof holds): string[] =>
      [...own].flatMap(([x, p]) => {
        const [good, bad] = [true, false].map((is) => [...other].flatMap(([y, q]) => (test(x, y) === is ? q : [])));
        return bad.length === 0 ? [] : or([not(p), bad.length < good.length ? not(or(bad)) : or(good)]);
      });
    return and([...supported(a, b, holds), ...supported(b, a, (y, x) => holds(x, y))]);
  }

  private membership(term: Expr, set: IntSet): string {
    if (term.op !== "linear")
      return or([...this.of(term)].flatMap(([value, when]) => (sets.has(set, value) ? when : [])));
    const { coefficients, constant } = term;
    const terms = term.args.map((arg) => this.of(arg));
    const half = terms.length >> 1;
    const left = this.sum(coefficients.slice(0, half), terms.slice(0, half), constant);
    const right = this.sum(coefficients.slice(half), terms.slice(half), 0);
    return this.related(left, right, (x, y) => sets.has(set, x + y));
  }

  private node(node: Expr): Cases {
    if (node.op === "const") return new Map([[node.value, "true"]]);
    if (node.op === "cell") return this.cells.get(node.cell) ?? this.cell(node.cell);
    if (node.op === "in") return truth(this.named(this.membership(node.args[0], node.set)));
    const args = node.args.map((arg) => this.of(arg));
    const [first, ...rest] = args;
    switch (node.op) {
      case "linear":
        return this.sum(node.coefficients, args, node.constant);
      case "not":
        return truth(not(isOne(first)));
      case "and":
      case "or":
        return truth(this.named((node.op === "and" ? and : or)(args.map(isOne))));
      case "iff":
        return truth(this.named(`(= ${isOne(first)} ${isOne(rest[0])})`));
      case "abs":
        return this.gathered([...first].map(([value, when]) => [Math.abs(value), when]));
      case "ite":
      case "element": {
        const chosen = (at: number): Cases => (node.op === "ite" ? rest[at ? 0 : 1] : (rest[at - 1] ?? rest[0]));
        const ways = [...first].flatMap(([at, p]) => [...chosen(at)].map(([value, q]) => [value, both(p, q)] as const));
        this.spend(ways.length);
        return this.gathered(ways);
      }
      case "global":
        return this.of(meaning(node.global, node.args));
      default:
        return args.reduce((a, b) => this.paired(a, b, BINARY[node.op as keyof typeof BINARY]));
    }
  }

  private of(node: Expr): Cases {
    this.spend(1);
    const cases = this.known.get(node) ?? this.node(node);
    this.known.set(node, cases);
    return cases;
  }

  /** Throws `TooManyCases`. */
  formula(expr: Expr): string {
    try {
      return isOne(this.of(expr));
    } catch (error) {
      // A chain of definitions can nest deeper than the call stack allows.
      throw error instanceof RangeError || error instanceof build.Overflow ? new TooManyCases() : error;
    }
  }
}
