/**
 * Normal forms of expressions and of their images. A normal form has the value of its expression on every assignment
 * within the declared domains, and equal forms are one object. So an image that has the form of an instance is that instance.
 *
 * Operands are sorted, and a permutation of values is moved outwards until it cancels: if `π` is applied to both `x` and
 * `y`, the image of `x != y` is `x != y`, and that of `x = 1` is `x = π⁻¹(1)`.
 */

import { nodeBounds } from "../../model/bounds.js";
import * as build from "../../model/build.js";
import type { Args, Expr, Global } from "../../model/expr.js";
import { fold, isFormula, isSmall, label } from "../../model/expr.js";
import { groupBy } from "../../model/group.js";
import type { IntSet } from "../../model/intset.js";
import * as sets from "../../model/intset.js";
import { memoized } from "../../model/memo.js";
import type { Model } from "../../model/model.js";
import { isLocal } from "../../model/model.js";
import type { Image, Images, Permutation } from "./moves.js";
import { declaredDomain, inverse } from "./moves.js";

/** A sum with a permuted operand is kept open, since a comparison or a lookup may yet cancel the permutation. */
type Term = Image | OpenSum;

interface OpenSum {
  readonly terms: readonly Image[];
  readonly weights: readonly number[];
  readonly offset: number;
}

const COMMUTATIVE = new Set(["and", "or", "min", "times"]);
const NONZERO = sets.complement(sets.single(0));
/** A lookup is rewritten over all the values of its indices only if that makes it at most so many times as long. */
const MOST_GROWTH = 4;

const support = memoized((permutation: Permutation): IntSet => sets.of(permutation.keys()));
const back = (permutation: Permutation | undefined, value: number): number =>
  (permutation && inverse(permutation).get(value)) ?? value;

function preimage(permutation: Permutation | undefined, set: IntSet): IntSet {
  if (!permutation) return set;
  const inside = sets.values(sets.intersect(set, support(permutation))).map((value) => back(permutation, value));
  return sets.union(sets.subtract(set, support(permutation)), sets.of(inside));
}

const summands = (expr: Expr): { args: Args; coefficients: readonly number[]; constant: number } => {
  if (expr.op === "linear") return expr;
  return expr.op === "const"
    ? { args: [], coefficients: [], constant: expr.value }
    : { args: [expr], coefficients: [1], constant: 0 };
};

interface Facts {
  readonly id: number;
  /** Operands are sorted by it. It depends on the form alone, so that `prove` and `check` build the same queries. */
  readonly rank: number;
  readonly range: IntSet;
}

/** Two lanes of FNV-1a, as one integer above all cells. */
function digest(text: string, ranks: readonly number[]): number {
  let [low, high] = [0x811c9dc5, 0x01000193];
  const mix = (word: number): void => {
    low = Math.imul(low ^ word, 0x01000193) ^ (high >>> 15);
    high = Math.imul(high ^ low, 0x85ebca6b) ^ (low >>> 13);
  };
  for (let k = 0; k < text.length; k++) mix(text.charCodeAt(k));
  for (const rank of ranks) {
    mix(rank | 0);
    mix(rank / 2 ** 32);
  }
  return (1 + (high >>> 13)) * 2 ** 32 + (low >>> 0);
}

export class NormalForms {
  static readonly of: (model: Model) => NormalForms = memoized((model) => new NormalForms(model));
  /** The operands visited so far. A subterm that is only looked up counts as a fraction of one. */
  work = 0;
  private readonly byKey = new Map<string, Expr>();
  private readonly known = new Map<Expr, Facts>();
  private readonly cells: Expr[] = [];
  /** The form of each subterm that was met with none of its cells moved. */
  private readonly unmoved = new WeakMap<Expr, Term>();
  private readonly tables = memoized((_rows: object) => new Map<string, Global>());

  private constructor(private readonly model: Model) {}

  /** The form of the expression with the images in place of their cells. Local cells are known by their turn. */
  form(root: Expr, images?: Images): Expr {
    const locals = new Map<number, Expr>();
    const leaf = (cell: number): Image => {
      const image = images?.get(cell);
      if (image)
        return { ...image, expr: image.expr.op === "cell" ? this.cell(image.expr.cell) : this.form(image.expr) };
      if (!isLocal(this.model, cell)) return { expr: this.cell(cell) };
      const key = `local ${locals.size} ${declaredDomain(this.model, cell)}`;
      if (!locals.has(cell)) locals.set(cell, this.intern(build.cell(cell), key));
      return { expr: locals.get(cell) as Expr };
    };
    const visit = (node: Expr, args: Term[]): Term => {
      const isMoved =
        node.op === "cell"
          ? images?.has(node.cell) || isLocal(this.model, node.cell)
          : args.some((arg, k) => arg !== this.unmoved.get(node.args[k]));
      const known = isMoved ? undefined : this.unmoved.get(node);
      this.work += known ? 0.25 : 1 + args.length;
      const term = known ?? (node.op === "cell" ? leaf(node.cell) : this.node(node, args));
      if (!isMoved && !known) this.unmoved.set(node, term);
      return term;
    };
    const directly = (node: Expr): Term => visit(node, node.args.map(directly));
    return this.plain(isSmall(root) ? directly(root) : fold(root, visit));
  }

  /** The values that a form can take, or more. */
  range(form: Expr): IntSet {
    return this.facts(form).range;
  }

  private facts(form: Expr): Facts {
    return this.known.get(form) as Facts;
  }

  private rank(form: Expr): number {
    return this.facts(form).rank;
  }

  private cell(cell: number): Expr {
    this.cells[cell] ??= this.intern(build.cell(cell));
    return this.cells[cell];
  }

  /** Its operands are forms, or constants. */
  private intern(given: Expr, name?: string): Expr {
    if (this.known.has(given)) return given;
    const args = given.args.map((arg: Expr) => this.intern(arg));
    const own = name ?? label(given);
    let key = own;
    for (const arg of args) key += `(${this.facts(arg).id}`;
    const found = this.byKey.get(key);
    if (found) return found;
    const node = { ...given, args } as Expr;
    const domainOf = (cell: number): IntSet => declaredDomain(this.model, cell);
    const ends = args.map((arg) => [sets.min(this.range(arg)), sets.max(this.range(arg))] as const);
    const range = node.op === "cell" ? domainOf(node.cell) : sets.range(...nodeBounds(node, ends, domainOf));
    this.byKey.set(key, node);
    const ranks = args.map((arg) => this.rank(arg));
    const rank = node.op === "cell" && !name ? node.cell : digest(own, ranks);
    this.known.set(node, { id: this.known.size, rank, range });
    return node;
  }

  private sorted(forms: Args): Expr[] {
    return forms.map((form) => this.intern(form)).sort((a, b) => this.rank(a) - this.rank(b));
  }

  /**
   * A cell has just one value, so `(x = 1) + (x = 2)` is `1 - (x = 3)` over `1..3`. That is used where most of a cell's
   * values have one weight, as in the library's last load of a `bin_packing_load`: the total, less the other loads.
   */
  private shortened(sum: Expr): Expr {
    if (sum.op !== "linear") return sum;
    const tests = [...sum.args.entries()].filter(
      ([, arg]) => arg.op === "in" && arg.args[0].op === "cell" && sets.isSingle(arg.set),
    );
    const [weights, terms] = [[1], [sum as Expr]];
    for (const [cell, own] of tests.length > 1 ? groupBy(tests, ([, arg]) => arg.args[0]) : []) {
      const byWeight = groupBy(own, ([k]) => sum.coefficients[k]);
      const [weight] = [...byWeight].find(([, same]) => 2 * same.length > sets.size(this.range(cell))) ?? [];
      if (weight === undefined) continue;
      terms.push(build.TRUE, ...sets.values(this.range(cell)).map((value) => this.member(cell, sets.single(value))));
      weights.push(weight, ...new Array(sets.size(this.range(cell))).fill(-weight));
    }
    return terms.length > 1 ? build.linear(weights, terms) : sum;
  }

  private sum(weights: readonly number[], forms: Args, offset: number): Expr {
    const operands = forms.map((form) => (form.op === "not" ? build.linear([-1], form.args, 1) : form));
    const { args, coefficients, constant } = summands(this.shortened(build.linear(weights, operands, offset)));
    const weightOf = new Map(args.map((arg, i) => [arg, coefficients[i]]));
    const sorted = this.sorted(args);
    const isNegation = args.length === 1 && coefficients[0] === -1 && constant === 1 && args[0].op === "cell";
    if (isNegation && sets.equal(this.range(args[0]), sets.BOOLEAN)) return this.intern(build.not(args[0]));
    const ordered = sorted.map((arg) => weightOf.get(arg) as number);
    return this.intern(build.linear(ordered, sorted, constant));
  }

  private member(form: Expr, set: IntSet): Expr {
    const formula = build.member(form, set);
    if (formula.op !== "in") return this.intern(formula);
    const term = this.intern(formula.args[0]);
    const inside = sets.intersect(formula.set, this.range(term));
    if (sets.isEmpty(inside) || sets.equal(inside, this.range(term)))
      return this.intern(build.bool(!sets.isEmpty(inside)));
    if (term.op === "cell" && sets.equal(this.range(term), sets.BOOLEAN))
      return inside[0] === 1 ? term : this.intern(build.not(term));
    return this.intern({ op: "in", args: [term], set: inside });
  }

  private plain(term: Term): Expr {
    if ("terms" in term) return this.sum(term.weights, this.plains(term.terms), term.offset);
    let form = term.expr;
    for (const [value, image] of term.permutation ?? [])
      form = this.intern(build.ite(this.member(term.expr, sets.single(value)), build.constant(image), form));
    return form;
  }

  private plains(terms: readonly Term[]): Expr[] {
    return terms.map((term) => this.plain(term));
  }

  private closed(term: Term): Image {
    return "terms" in term ? { expr: this.plain(term) } : term;
  }

  /** Forms that give the terms under one permutation, if there is one for them all. */
  private shared(terms: readonly Term[]): { forms: Expr[]; permutation?: Permutation } {
    const images = terms.map((term) => this.closed(term));
    const permutation = images.find((image) => image.permutation)?.permutation;
    const forms = images.map(({ expr, permutation: own }) => {
      if (own || !permutation) return own === permutation ? expr : undefined;
      if (expr.op === "const") return this.intern(build.constant(back(permutation, expr.value)));
      return sets.overlaps(this.range(expr), support(permutation)) ? undefined : expr;
    });
    return forms.includes(undefined) ? { forms: this.plains(images) } : { forms: forms as Expr[], permutation };
  }

  private node(node: Expr, args: readonly Term[]): Term {
    switch (node.op) {
      case "linear": {
        const terms = args.map((arg) => this.closed(arg));
        if (terms.some(({ permutation }) => permutation))
          return { terms, weights: node.coefficients, offset: node.constant };
        return { expr: this.sum(node.coefficients, this.plains(args), node.constant) };
      }
      case "in":
        return { expr: this.comparison(args[0], node.set) };
      case "not":
        return { expr: this.negation(this.truth(args[0])) };
      case "abs": {
        const form = this.plain(args[0]);
        return { expr: this.intern(build.abs(summands(form).coefficients[0] < 0 ? this.sum([-1], [form], 0) : form)) };
      }
      case "ite": {
        const { forms, permutation } = this.shared(args.slice(1));
        return { expr: this.intern(build.ite(this.truth(args[0]), forms[0], forms[1])), permutation };
      }
      case "element":
        return this.lookup(args[0], args.slice(1));
      case "iff":
        return { expr: this.equivalence(args.map((arg) => this.truth(arg))) };
      case "max":
        return { expr: this.greatest(args) };
      case "global":
        return { expr: this.global(node.global, args) };
      default: {
        const built = build.rebuilt(node, isFormula(node) ? args.map((arg) => this.truth(arg)) : this.plains(args));
        if (node.op === "times" && built.op === "linear") return { expr: this.sum([1], [built], 0) };
        if (built.op === "in") return { expr: this.member(built.args[0], built.set) };
        return {
          expr: this.intern(COMMUTATIVE.has(built.op) ? ({ ...built, args: this.sorted(built.args) } as Expr) : built),
        };
      }
    }
  }

  /** What stood for a Boolean may have become any term. */
  private truth(term: Term): Expr {
    return this.comparison(term, sets.single(1));
  }

  private negation(form: Expr): Expr {
    return form.op === "in" ? this.member(form.args[0], sets.complement(form.set)) : this.intern(build.not(form));
  }

  /** Negations are moved outside, so that `a xor b` and `b xor a` are one form. */
  private equivalence(sides: Args): Expr {
    const isNegative = (form: Expr): boolean =>
      form.op === "not" || (form.op === "in" && form.set[0] === this.range(form.args[0])[0]);
    const [a, b] = this.sorted(sides.map((form) => (isNegative(form) ? this.negation(form) : form)));
    const fixed = [a, b].find(({ op }) => op === "const");
    const other = fixed === a ? b : a;
    const positive =
      fixed?.op === "const" ? (fixed.value ? other : this.negation(other)) : this.intern(build.iff(a, b));
    return isNegative(sides[0]) === isNegative(sides[1]) ? positive : this.negation(positive);
  }

  private comparison(term: Term, set: IntSet): Expr {
    if (!("terms" in term)) return this.member(term.expr, preimage(term.permutation, set));
    const isDifference = term.offset === 0 && term.weights.length === 2 && term.weights[0] === -term.weights[1];
    const isEquality = isDifference && (sets.equal(set, sets.single(0)) || sets.equal(set, NONZERO));
    return this.member(isEquality ? this.sum(term.weights, this.shared(term.terms).forms, 0) : this.plain(term), set);
  }

  /** A swap of two neighbouring values changes the greatest only if that is one of them. Z3 is slow to see that. */
  private greatest(terms: readonly Term[]): Expr {
    const of = (forms: Args): Expr => {
      const built = build.max(forms);
      return this.intern(built.op === "max" ? { ...built, args: this.sorted(built.args) } : built);
    };
    const { forms, permutation } = this.shared(terms);
    const [low, high] = permutation ? support(permutation) : [];
    if (!permutation) return of(forms);
    if (permutation.size !== 2 || high !== low + 1) return of(this.plains(terms));
    const hasLow = this.intern(build.or(this.sorted(forms.map((form) => this.member(form, sets.single(low))))));
    const swapped = build.ite(hasLow, build.constant(high), build.constant(low));
    return this.intern(build.ite(this.member(of(forms), [low, high]), swapped, of(forms)));
  }

  /** The lookup is laid out anew over the operands of its index, so that `d[π(x), n - y]` becomes a lookup by `x` and `y`. */
  private lookup(index: Term, items: readonly Term[]): Term {
    const { forms, permutation } = this.shared(items);
    const linear = "terms" in index || index.permutation ? undefined : summands(index.expr);
    const { terms, weights, offset }: OpenSum = linear
      ? { terms: linear.args.map((expr) => ({ expr })), weights: linear.coefficients, offset: linear.constant }
      : "terms" in index
        ? index
        : { terms: [index], weights: [1], offset: 0 };
    const order = [...terms.keys()].sort((a, b) => this.rank(terms[a].expr) - this.rank(terms[b].expr));
    const spans = terms.map(({ expr }) => sets.range(sets.min(this.range(expr)), sets.max(this.range(expr))));
    if (!(spans.reduce((size, span) => size * sets.size(span), 1) <= MOST_GROWTH * items.length))
      return { expr: this.intern(build.element(this.plain(index), forms)), permutation };
    let [places, position] = [[offset], this.intern(build.constant(0))];
    for (const k of order) {
      const values = sets.values(spans[k]).map((value) => weights[k] * (terms[k].permutation?.get(value) ?? value));
      places = places.flatMap((place) => values.map((value) => place + value));
      position = this.sum([values.length, 1], [position, terms[k].expr], -spans[k][0]);
    }
    const laidOut = places.map((place) => forms[place - 1] ?? forms[0]);
    return { expr: this.intern(build.element(this.sum([1], [position], 1), laidOut)), permutation };
  }

  private global(global: Global, args: readonly Term[]): Expr {
    if (global.name === "table") return this.table(global.rows, args);
    if (global.name === "increasing") {
      const steps = this.plains(args).flatMap((form, k, all) =>
        k > 0 ? this.sum([1, -1], [form, all[k - 1]], 0) : [],
      );
      return this.intern(
        build.and(this.sorted(steps.map((step) => this.member(step, [Number(global.strict), Infinity])))),
      );
    }
    if (global.name !== "alldifferent" && global.name !== "cardinality")
      return this.intern(build.global(global, this.plains(args)));
    const { forms, permutation } = this.shared(args);
    if (global.name === "alldifferent") {
      const except = preimage(permutation, global.except);
      return this.intern(
        build.global({ name: global.name, except }, this.sorted(sets.isEmpty(except) ? this.aligned(forms) : forms)),
      );
    }
    const values = global.cover.map((value) => back(permutation, value));
    const order = [...values.keys()].sort((a, b) => values[a] - values[b]);
    const [cover, low, high] = [values, global.low, global.high].map((list) => order.map((k) => list[k]));
    return this.intern(build.global({ name: global.name, cover, low, high }, this.sorted(forms)));
  }

  /** Terms differ as they did if all are shifted or negated. The one with the first operand gets no offset and no sign. */
  private aligned(forms: Args): Args {
    const open = forms.map(summands).filter(({ args }) => args.length > 0);
    const first = open.reduce((a, b) => (this.rank(b.args[0]) < this.rank(a.args[0]) ? b : a), open[0]);
    const sign = Math.sign(first?.coefficients[0] ?? 1);
    return !first || (sign > 0 && first.constant === 0)
      ? forms
      : forms.map((form) => this.sum([sign], [form], -sign * first.constant));
  }

  private table(rows: readonly (readonly number[])[], terms: readonly Term[]): Expr {
    const columns = terms.map((term) => this.closed(term));
    const order = [...columns.keys()].sort((a, b) => this.rank(columns[a].expr) - this.rank(columns[b].expr));
    const [made, key] = [this.tables(rows), order.map((k) => `${k} ${[...(columns[k].permutation ?? [])]}`).join(";")];
    if (!made.has(key)) {
      this.work += rows.length * columns.length;
      const texts = rows.map((row) => `${order.map((k) => back(columns[k].permutation, row[k]))}`);
      made.set(key, { name: "table", rows: texts.sort().map((text) => text.split(",").map(Number)) });
    }
    const forms = order.map((k) => columns[k].expr);
    return this.intern(build.global(made.get(key) as Global, forms));
  }
}
