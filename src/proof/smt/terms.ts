/** Expressions as SMT-LIB terms, with MiniZinc's meaning. */
import type { DomainOf, Interval } from "../../model/bounds.js";
import { nodeBounds } from "../../model/bounds.js";
import type { Expr, Global } from "../../model/expr.js";
import { fold } from "../../model/expr.js";
import { withoutGlobals } from "../../model/globals.js";
import * as sets from "../../model/intset.js";
import type { Term, Unknown } from "./script.js";
import { and, asBool, asInt, member, not, numeral, or, Script } from "./script.js";

/** A factor or divisor with at most this many values is split into cases, which keeps the query linear. */
const MOST_CASES = 64;
/** The least or greatest of more terms is a new constant. As nested choices, a hundred take Z3 ten seconds. */
const MOST_NESTED = 16;
/** Longer terms are abbreviated, which bounds their nesting. */
const LONGEST_TERM = 2000;

interface Bounded extends Term {
  readonly bounds: Interval;
}

const int = (text: string): Term => ({ sort: "Int", text });
const bool = (text: string): Term => ({ sort: "Bool", text });
const width = ({ bounds }: Bounded): number => bounds[1] - bounds[0] + 1;
const isDistinct = (global: Global): boolean => global.name === "alldifferent" && sets.isEmpty(global.except);

function scaled(weight: number, term: Term): string {
  if (term.sort === "Bool") return `(ite ${term.text} ${numeral(weight)} 0)`;
  return weight === 1 ? term.text : `(* ${numeral(weight)} ${term.text})`;
}

/** `branch(v)` for the value `v` that the selector takes in `lo..hi`, by bisection. */
function cases(selector: string, [lo, hi]: Interval, branch: (value: number) => string): string {
  if (lo === hi) return branch(lo);
  const middle = Math.floor((lo + hi) / 2);
  const [low, high] = [cases(selector, [lo, middle], branch), cases(selector, [middle + 1, hi], branch)];
  return `(ite (<= ${selector} ${numeral(middle)}) ${low} ${high})`;
}

class Translator {
  constructor(
    private readonly script: Script,
    private readonly unknownOf: (cell: number) => Unknown,
  ) {}

  /** A term that is cheap to repeat. */
  private named(term: Term): string {
    return this.script.define(int(asInt(term))).text;
  }

  private product(a: Bounded, b: Bounded): string {
    const [narrow, wide] = width(a) <= width(b) ? [a, b] : [b, a];
    const other = this.named(wide);
    if (width(narrow) <= MOST_CASES)
      return cases(this.named(narrow), narrow.bounds, (v) => `(* ${numeral(v)} ${other})`);
    this.script.nonlinear = true;
    return `(* ${asInt(narrow)} ${other})`;
  }

  /** QF_LIA has no division, so the quotient is a new constant, which its assertion determines for any dividend. */
  private byConstant(op: "div" | "mod", dividend: string, divisor: number): string {
    if (divisor === 0) return "0";
    const quotient = this.script.declare(sets.ALL).text;
    const remainder = this.named(int(`(- ${dividend} (* ${numeral(divisor)} ${quotient}))`));
    const size = Math.abs(divisor);
    this.script.assert(`(ite (<= 0 ${dividend}) (< (- 1) ${remainder} ${size}) (< ${numeral(-size)} ${remainder} 1))`);
    return op === "div" ? quotient : remainder;
  }

  private division(op: "div" | "mod", a: Bounded, b: Bounded): string {
    const [dividend, divisor] = [this.named(a), this.named(b)];
    if (width(b) <= MOST_CASES) return cases(divisor, b.bounds, (value) => this.byConstant(op, dividend, value));
    this.script.nonlinear = true;
    // SMT-LIB's `div` and `mod` are Euclidean, which agrees with truncation exactly when the dividend is not negative.
    const truncated = `(ite (<= 0 ${dividend}) (${op} ${dividend} ${divisor}) (- (${op} (- ${dividend}) ${divisor})))`;
    return `(ite (= ${divisor} 0) 0 ${truncated})`;
  }

  private extremum(order: "<=" | ">=", args: readonly Term[]): string {
    const names = args.map((arg) => this.named(arg));
    if (names.length <= MOST_NESTED)
      return names.reduce((best, next) => this.named(int(`(ite (${order} ${best} ${next}) ${best} ${next})`)));
    const { text } = this.script.declare(sets.ALL);
    const reached = or(names.map((name) => `(${order} ${name} ${text})`));
    this.script.assert(and([reached, ...names.map((name) => `(${order} ${text} ${name})`)]));
    return text;
  }

  private element([index, ...items]: readonly Bounded[]): string {
    const at = this.named(index);
    const names = [this.named(items[0]), ...items.slice(1).map(asInt)];
    // Every index below 1 takes the first item by bisection, so only those past the end need a case.
    const chosen = cases(at, [1, items.length], (v) => names[v - 1]);
    return index.bounds[1] > items.length ? `(ite (<= ${at} ${items.length}) ${chosen} ${names[0]})` : chosen;
  }

  node(node: Expr, args: readonly Bounded[]): Term {
    const [a, b, c] = args;
    switch (node.op) {
      case "const":
        return int(numeral(node.value));
      case "cell":
        return this.unknownOf(node.cell);
      case "linear": {
        const parts = args.map((arg, i) => scaled(node.coefficients[i], arg));
        if (node.constant !== 0) parts.push(numeral(node.constant));
        return int(parts.length > 1 ? `(+ ${parts.join(" ")})` : parts[0]);
      }
      case "in": {
        const [term] = node.args;
        if (term.op === "cell") return bool(member(a, node.set, this.unknownOf(term.cell).domain));
        return bool(member(node.set.length > 2 ? this.script.define(a) : a, node.set));
      }
      case "times":
        return int(this.product(a, b));
      case "div":
      case "mod":
        return int(this.division(node.op, a, b));
      case "abs": {
        // The standard leaves `abs` out of QF_LIA.
        const term = this.named(a);
        return int(`(ite (<= 0 ${term}) ${term} (- ${term}))`);
      }
      case "min":
      case "max":
        return int(this.extremum(node.op === "min" ? "<=" : ">=", args));
      case "not":
        return bool(not(asBool(a)));
      case "and":
        return bool(and(args.map(asBool)));
      case "or":
        return bool(or(args.map(asBool)));
      case "iff":
        return bool(`(= ${asBool(a)} ${asBool(b)})`);
      case "ite":
        return b.sort === "Bool" && c.sort === "Bool"
          ? bool(`(ite ${asBool(a)} ${b.text} ${c.text})`)
          : int(`(ite ${asBool(a)} ${asInt(b)} ${asInt(c)})`);
      case "element":
        return int(this.element(args));
      case "global":
        return bool(args.length < 2 ? "true" : `(distinct ${args.map(asInt).join(" ")})`);
    }
  }
}

/** A Boolean expression as a formula of the script. It relies on each unknown lying in its domain. */
export function formula(script: Script, expr: Expr, unknownOf: (cell: number) => Unknown): string {
  const root = withoutGlobals(expr, isDistinct);
  const parents = new Map<Expr, number>();
  fold<void>(root, (node) => {
    for (const arg of node.args) parents.set(arg, (parents.get(arg) ?? 0) + 1);
  });
  const translator = new Translator(script, unknownOf);
  const result = fold<Bounded>(root, (node, args) => {
    const term = translator.node(node, args);
    const abbreviate = (node.args.length > 0 && (parents.get(node) ?? 0) > 1) || term.text.length > LONGEST_TERM;
    const { sort, text } = abbreviate ? script.define(term) : term;
    const intervals = args.map((arg) => arg.bounds);
    return { sort, text, bounds: nodeBounds(node, intervals, (cell) => unknownOf(cell).domain) };
  });
  return asBool(result);
}

/** A script about cells, each of which is declared when it is first met. */
export class CellScript extends Script {
  readonly unknowns = new Map<number, Unknown>();

  constructor(private readonly domainOf: DomainOf) {
    super();
  }

  readonly unknownOf = (cell: number): Unknown => {
    if (!this.unknowns.has(cell)) this.unknowns.set(cell, this.declare(this.domainOf(cell)));
    return this.unknowns.get(cell) as Unknown;
  };

  state(expr: Expr): void {
    this.assert(formula(this, expr, this.unknownOf));
  }
}
