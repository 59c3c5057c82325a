/**
 * One quantifier-free SMT-LIB script about a symbolic model: its terms, and what declared types and `assert`s add.
 *
 * `smt/terms.ts` prints ground terms, whose finite bounds let it split products and quotients into linear cases. Here
 * nothing is bounded and a cell is a function of its indices, so the two share only the printing in `smt/script.ts`.
 */
import { and, numeral } from "../smt/script.js";
import type { Declaration, Lemma, Statement, SymbolicModel } from "./family.js";
import type { Operator, Path, Sum, Term } from "./term.js";
import * as t from "./term.js";

/** A value for every cell, within D_init. Two valuations with the same key are the same. */
export interface Valuation {
  readonly key: string;
  read(array: string, args: readonly string[]): string;
}

/** What the names and cells of a term stand for, as SMT-LIB text. */
export interface Scope {
  name(name: string): string;
  readonly valuation: Valuation;
  follow?(path: Path, scope: Scope): Valuation;
}

/** A sum is a constant, of which only the lemmas say anything. */
export interface Summation {
  readonly value: string;
  readonly rank: number;
  /** The term at a value of the binders, or 0 outside their range. */
  term(point: readonly string[]): string;
}

/** The most instances of one `assert` in a script. */
const MOST_ASSERTED = 200;

export const sameArgs = (a: readonly string[], b: readonly string[]): string =>
  and(a.map((arg, i) => `(= ${arg} ${b[i]})`));

/** The first so many tuples that take one member from each list. */
export const product = (most: number, lists: readonly (readonly string[])[]): string[][] =>
  lists.reduce<string[][]>(
    (tuples, list) => tuples.flatMap((tuple) => list.map((one) => [...tuple, one])).slice(0, most),
    [[]],
  );

export function bound(scope: Scope, names: readonly string[], values: readonly string[]): Scope {
  if (names.length !== values.length)
    throw new t.Refusal(`${values.length} values are given for ${names.length} names`);
  const known = t.binding(names, values);
  return { ...scope, name: (name) => known.get(name) ?? scope.name(name) };
}

export class Script {
  readonly lemmas = new Set<Lemma>();
  /** The sums met since the last `takeSums`. */
  private sums = new Map<string, Summation>();
  private readonly symbols = new Map<string, string>();
  private readonly declarations = new Map<string, string>();
  private readonly facts = new Set<string>();
  private readonly entries = new Set<string>();
  /** For each array of data, the indices at which it has been read. */
  private readonly indices = new Map<string, Set<string>>();
  private linear = true;

  /** No lemma is applied to a sum that `isOpaque`. */
  constructor(
    private readonly model: SymbolicModel,
    private readonly isOpaque?: (sum: Sum) => boolean,
  ) {}

  /** The one integer function of that key. No text of the user's reaches the script but letters and digits. */
  symbol(kind: string, hint: string, key: unknown, rank = 0): string {
    const id = JSON.stringify([kind, hint, key, rank]);
    let symbol = this.symbols.get(id);
    if (symbol === undefined) {
      const stem = `${kind}.${hint.replace(/\W/g, "")}`;
      symbol = stem;
      for (let copy = 2; this.declarations.has(symbol); copy++) symbol = `${stem}.${copy}`;
      this.symbols.set(id, symbol);
      this.declarations.set(symbol, `(declare-fun ${symbol} (${"Int ".repeat(rank).trim()}) Int)`);
    }
    return symbol;
  }

  /** A valuation of which nothing is known yet. */
  valuation(key: string): Valuation {
    const valuation: Valuation = {
      key,
      read: (array, args) => this.entry(this.model.cells.get(array), "value", array, args, valuation),
    };
    return valuation;
  }

  /** A scope in which each name is an arbitrary integer, the same for the same `key`. */
  scope(valuation: Valuation, key?: unknown): Scope {
    return { valuation, name: (name) => this.symbol("index", name.replace(/#.*/, ""), [name, key]) };
  }

  render(term: Term, scope: Scope): string {
    if (typeof term === "number") return numeral(term);
    if (typeof term !== "object") return typeof term === "string" ? scope.name(term) : String(term);
    if (term.op === "sum") return this.summation(term, scope);
    const args = term.args.map((arg) => this.render(arg, scope));
    if (term.op === "cell") {
      const valuation = term.path && scope.follow ? scope.follow(term.path, scope) : scope.valuation;
      return valuation.read(term.name, args);
    }
    if (term.op !== "data") return this.operation(term.op, term.args, args);
    this.indices.set(term.name, new Set([...(this.indices.get(term.name) ?? []), ...args]));
    return this.entry(this.model.data.get(term.name), "data", term.name, args, NO_CELLS);
  }

  /** That the statement holds at `args`. The further names of its demands stand for a counterexample, if there is one. */
  instance(statement: Statement, args: readonly string[], valuation: Valuation, id: unknown): string {
    const scope = bound(this.scope(valuation, [id, args]), statement.binders, args);
    return this.render(t.implies(t.and(statement.guard, statement.demands), statement.formula), scope);
  }

  takeSums(): Summation[] {
    const sums = [...this.sums.values()];
    this.sums = new Map();
    return sums;
  }

  /** The model's `assert`s, at the indices at which the data that they mention has been read so far. */
  assertions(): string[] {
    const read = new Map(this.indices);
    return this.model.assertions.flatMap((assertion, place) => {
      const mentioned = t.subterms(t.and(assertion.guard, assertion.formula));
      const names = mentioned.flatMap((term) => (typeof term === "object" && term.op === "data" ? [term.name] : []));
      const values = [...new Set(names.flatMap((name) => [...(read.get(name) ?? [])]))];
      const tuples = product(MOST_ASSERTED, new Array(assertion.binders.length).fill(values));
      return tuples.map((args) => this.instance(assertion, args, NO_CELLS, place));
    });
  }

  /** All of the script before its own assertions. Call it last. */
  preamble(): string[] {
    const logic = `(set-logic ${this.linear ? "QF_UFLIA" : "QF_UFNIA"})`;
    return [logic, ...this.declarations.values(), ...[...this.facts].map((fact) => `(assert ${fact})`)];
  }

  private entry(
    declaration: Declaration | undefined,
    kind: string,
    name: string,
    args: readonly string[],
    valuation: Valuation,
  ): string {
    if (declaration?.rank !== args.length)
      throw new t.Refusal(`the model has no ${JSON.stringify(name)} of that shape`);
    const symbol = this.symbol(kind, name, valuation.key, args.length);
    const text = args.length > 0 ? `(${symbol} ${args.join(" ")})` : symbol;
    if (!this.entries.has(text)) {
      this.entries.add(text);
      // A sum in a declared bound needs no lemma.
      const outer = this.sums;
      this.sums = new Map();
      const fact = this.render(declaration.fact, bound(this.scope(valuation), t.placeholders(args.length), args));
      this.sums = outer;
      if (fact !== "true") this.facts.add(fact);
    }
    return text;
  }

  private summation(sum: Sum, scope: Scope): string {
    const key = [sum, t.freeNames(sum).map(scope.name), t.isFixed(sum) ? "" : scope.valuation.key];
    const value = this.symbol("sum", sum.binders[0].replace(/#.*/, ""), key);
    const term = (point: readonly string[]): string =>
      this.render(t.ite(...sum.args, 0), bound(scope, sum.binders, point));
    if (!this.isOpaque?.(sum)) this.sums.set(value, { value, rank: sum.binders.length, term });
    return value;
  }

  private operation(op: Operator, terms: readonly Term[], args: readonly string[]): string {
    if (t.isNonlinear({ op, args: terms })) this.linear = false;
    // The standard leaves `abs` out of the linear logics.
    if (op === "abs") return `(let ((a ${args[0]})) (ite (>= a 0) a (- a)))`;
    if (op !== "div" && op !== "mod") return `(${op === "iff" ? "=" : op} ${args.join(" ")})`;
    // SMT-LIB rounds down, and agrees with MiniZinc where the dividend is not negative.
    return `(let ((a ${args[0]})) (ite (>= a 0) (${op} a ${args[1]}) (- (${op} (- a) ${args[1]}))))`;
  }
}

/** For terms that are fixed. */
const NO_CELLS: Valuation = {
  key: "",
  read: (array) => {
    throw new t.Refusal(`a condition on the data reads the variable ${JSON.stringify(array)}`);
  },
};
