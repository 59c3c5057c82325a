/** Takes expressions apart into primitives, with a new cell for each subterm that needs one. */
import { bounds, nodeBounds } from "../model/bounds.js";
import { Overflow, renamed } from "../model/build.js";
import { globalHolds } from "../model/evaluate.js";
import type { Expr, Global } from "../model/expr.js";
import { cellsOf, fold } from "../model/expr.js";
import { meaning } from "../model/globals.js";
import type { IntSet } from "../model/intset.js";
import * as sets from "../model/intset.js";
import type { Form, Test } from "./forms.js";
import { cellForm, combination, constantForm, keyOf, negation, rangeOf, testOf } from "./forms.js";
import type { Network, Primitive } from "./primitive.js";

/** A formula stays a test until its truth value is needed as a number. Most are only asserted, and need no cell. */
type Term = Form | Test;
type FunctionKind = "min" | "max" | "abs" | "times" | "div" | "mod";
type Definition =
  { kind: FunctionKind } | { kind: "element"; first: number } | Omit<Test & { kind: "reified" }, "cells">;

/** The most subterms into which the globals under other operators of one conjunct are expanded. */
const LARGEST_MEANING = 50_000;

/** Roughly the subterms of a global's meaning. */
export function meaningSize(global: Global, arity: number): number {
  if (global.name === "alldifferent") return (arity * arity) / 2;
  if (global.name === "regular") return arity * global.next.length * (global.next[0]?.length ?? 0);
  return (
    arity * (global.name === "table" ? global.rows.length : global.name === "cardinality" ? global.cover.length : 1)
  );
}

export class Flattener implements Network {
  readonly domains: IntSet[];
  readonly primitives: Primitive[] = [];
  private readonly terms = new Map<Expr, Term>();
  /** New cells by what they stand for, so that equal subterms share one. */
  private readonly known = new Map<string, number>();
  private expanded = 0;

  constructor(domains: readonly IntSet[]) {
    this.domains = [...domains];
  }

  /** Adds primitives that hold exactly when `formula` does. */
  assert(formula: Expr): void {
    if (formula.op === "and") {
      for (const conjunct of formula.args) this.assert(conjunct);
      return;
    }
    this.expanded = 0;
    try {
      if (formula.op === "global") this.assertGlobal(formula.global, formula.args);
      else this.assertTest(this.test(this.term(formula)));
    } catch (error) {
      if (!(error instanceof Overflow)) throw error;
      this.primitives.push(opaque(formula, this.cell(constantForm(1))));
    }
  }

  /** A cell that equals `expr`. */
  define(expr: Expr): number {
    try {
      return this.cell(this.form(this.term(expr)));
    } catch (error) {
      if (!(error instanceof Overflow)) throw error;
      return this.evaluated(expr);
    }
  }

  /** A cell that takes the value of `expr` once that is decided, and tells its cells nothing. */
  private evaluated(expr: Expr): number {
    const domain = bounds(expr, (cell) => this.domains[cell]);
    this.primitives.push({ ...opaque(expr, this.domains.length), defines: true });
    return this.domains.push(sets.range(...domain)) - 1;
  }

  private assertTest(test: Test): void {
    if (this.truth(test) !== 1) this.primitives.push({ kind: "linear", ...test });
  }

  private assertGlobal(global: Global, args: readonly Expr[]): void {
    const cells = this.distinct(args.map((arg) => this.cell(this.form(this.term(arg)))));
    if (cells.length === 0) this.assertTest(this.test(constantForm(+globalHolds(global, []))));
    else if (global.name === "increasing") {
      const gap = sets.range(+global.strict, Infinity);
      for (let i = 1; i < cells.length; i++) {
        this.assertTest(testOf(combination([1, -1], [cells[i], cells[i - 1]].map(cellForm)), gap, this.domains));
      }
    } else this.primitives.push({ kind: "global", global, cells });
  }

  private term(expr: Expr): Term {
    return fold<Term>(expr, (node, args) => this.visit(node, args), this.terms);
  }

  private visit(node: Expr, args: readonly Term[]): Term {
    const forms = (): Form[] => args.map((arg) => this.form(arg));
    switch (node.op) {
      case "const":
        return constantForm(node.value);
      case "cell":
        return sets.isSingle(this.domains[node.cell]) ? constantForm(this.domains[node.cell][0]) : cellForm(node.cell);
      case "linear":
        return combination(node.coefficients, forms(), node.constant);
      case "in":
        return testOf(this.form(args[0]), node.set, this.domains);
      case "not":
        return negation(this.test(args[0]));
      case "or":
        return this.disjunction(args.map((arg) => this.test(arg)));
      case "and":
        return negation(this.disjunction(args.map((arg) => negation(this.test(arg)))));
      case "iff":
        return testOf(combination([1, -1], forms()), [0, 0], this.domains);
      case "ite": {
        const [condition, then, otherwise] = forms();
        return this.element(condition, 0, [otherwise, then]);
      }
      case "element":
        return this.element(this.form(args[0]), 1, forms().slice(1));
      case "global": {
        const size = meaningSize(node.global, args.length);
        if (this.expanded + size > LARGEST_MEANING) return cellForm(this.evaluated(node));
        this.expanded += size;
        return this.term(meaning(node.global, node.args));
      }
      default:
        return this.arithmetic(node, node.op, forms());
    }
  }

  /** Tests of one sum merge into one test, which keeps `x + 3 ≤ y ∨ y + 2 ≤ x` free of cycles. */
  private disjunction(tests: readonly Test[]): Test {
    const bySum = new Map<string, Test>();
    for (const test of tests) {
      const key = keyOf(test);
      bySum.set(key, { ...test, set: sets.union(test.set, bySum.get(key)?.set ?? sets.EMPTY) });
    }
    const open = [...bySum.values()].filter((test) => this.truth(test) !== 0);
    if (open.some((test) => this.truth(test) === 1)) return this.test(constantForm(1));
    if (open.length === 1) return open[0];
    const literals = open.map((test) => this.form(test));
    return testOf(combination(new Array<number>(open.length).fill(1), literals), [1, Infinity], this.domains);
  }

  private arithmetic(node: Expr, kind: FunctionKind, args: readonly Form[]): Form {
    const ranges = args.map((arg) => rangeOf(arg, this.domains));
    const [lo, hi] = nodeBounds(node, ranges, () => sets.ALL);
    if (lo === hi) return constantForm(lo);
    if (kind === "times") {
      const fixed = ranges.findIndex(([least, most]) => least === most);
      if (fixed >= 0) return combination([ranges[fixed][0]], [args[1 - fixed]]);
      const flag = ranges.findIndex(([least, most]) => least === 0 && most === 1);
      if (flag >= 0) return this.element(args[flag], 0, [constantForm(0), args[1 - flag]]);
    }
    const cells = args.map((arg) => this.cell(arg));
    const operands = kind === "min" || kind === "max" ? [...new Set(cells)] : this.distinct(cells);
    return cellForm(this.definition({ kind }, operands, sets.range(lo, hi)));
  }

  private element(index: Form, first: number, items: readonly Form[]): Form {
    if (index.cells.length === 0) return items[index.constant - first] ?? items[0];
    const shifted = index.cells.length === 1 && index.weights[0] === 1;
    const cells = items.map((item) => this.cell(item));
    const chooser = shifted ? index.cells[0] : this.cell(index);
    const lo = cells.reduce((least, cell) => Math.min(least, sets.min(this.domains[cell])), Infinity);
    const hi = cells.reduce((most, cell) => Math.max(most, sets.max(this.domains[cell])), -Infinity);
    const operands = [cells.includes(chooser) ? this.copy(chooser) : chooser, ...cells];
    return cellForm(
      this.definition({ kind: "element", first: first - (shifted ? index.constant : 0) }, operands, [lo, hi]),
    );
  }

  private definition(what: Definition, operands: readonly number[], domain: IntSet): number {
    const detail = what.kind === "reified" ? `${what.weights} ${what.set}` : what.kind === "element" ? what.first : "";
    return this.named(`${what.kind} ${detail} ${operands}`, domain, (cell) => ({
      ...what,
      cells: [cell, ...operands],
    }));
  }

  private named(key: string, domain: IntSet, define?: (cell: number) => Primitive): number {
    const known = this.known.get(key);
    if (known !== undefined) return known;
    rangeOf(cellForm(0), [domain]);
    const cell = this.domains.push(domain) - 1;
    if (define) this.primitives.push({ ...define(cell), defines: true });
    this.known.set(key, cell);
    return cell;
  }

  /** 1 or 0 if the initial domains decide the test. */
  private truth(test: Test): number | undefined {
    const values = test.cells.length === 1 ? this.domains[test.cells[0]] : rangeOf(test, this.domains);
    return sets.isSubset(values, test.set) ? 1 : sets.overlaps(values, test.set) ? undefined : 0;
  }

  private test(term: Term): Test {
    return "set" in term ? term : testOf(term, [1, 1], this.domains);
  }

  private form(term: Term): Form {
    if (!("set" in term)) return term;
    const truth = this.truth(term);
    if (truth !== undefined) return constantForm(truth);
    const { cells, weights, set } = term;
    const domain = this.domains[cells[0]];
    if (cells.length === 1 && sets.max(domain) === domain[0] + 1) {
      return sets.has(set, domain[0])
        ? { cells, weights: [-1], constant: domain[0] + 1 }
        : { cells, weights, constant: 0 - domain[0] };
    }
    // A test and its negation share a cell.
    if (set[0] === -Infinity) return combination([-1], [this.form(negation(term))], 1);
    return cellForm(this.definition({ kind: "reified", weights, set }, cells, sets.BOOLEAN));
  }

  private cell(form: Form): number {
    const { cells, weights, constant } = form;
    const range = rangeOf(form, this.domains);
    if (cells.length === 0) return this.named(`${constant}`, range);
    if (cells.length === 1 && weights[0] === 1 && constant === 0) return cells[0];
    return this.named(`${keyOf(form)}+${constant}`, range, (cell) => equation(cell, form));
  }

  private copy(cell: number): number {
    this.primitives.push({ ...equation(this.domains.length, cellForm(cell)), defines: true });
    return this.domains.push(this.domains[cell]) - 1;
  }

  /** The cells, with a copy in place of each repetition. */
  private distinct(cells: readonly number[]): number[] {
    const seen = new Set<number>();
    return cells.map((cell) => {
      if (seen.has(cell) && !sets.isSingle(this.domains[cell])) return this.copy(cell);
      seen.add(cell);
      return cell;
    });
  }
}

const equation = (cell: number, { cells, weights, constant }: Form): Primitive => ({
  kind: "linear",
  cells: [cell, ...cells],
  weights: [-1, ...weights],
  set: sets.single(-constant),
});

function opaque(expr: Expr, result: number): Primitive {
  const scope = cellsOf(expr);
  const position = new Map(scope.map((cell, p) => [cell, p]));
  return { kind: "opaque", expr: renamed(expr, (cell) => position.get(cell) as number), cells: [result, ...scope] };
}
