/** Models made by hand or at random, and `dsb` by brute force. */
import * as build from "../../src/model/build.js";
import { compile } from "../../src/model/evaluate.js";
import type { Expr } from "../../src/model/expr.js";
import { cellsOf } from "../../src/model/expr.js";
import type { IntSet } from "../../src/model/intset.js";
import * as sets from "../../src/model/intset.js";
import type { Model } from "../../src/model/model.js";
import type { Random } from "../../src/model/random.js";

/** `PROPRED_FUZZ=10` runs the random tests on ten times as many seeds. */
export const SCALE = Number(process.env.PROPRED_FUZZ ?? 1);

const span = { file: { name: "test", text: "" }, start: 0, end: 0, line: 1, column: 1 };

/** Cell `i` is the variable `v<i>`, and formula `i` the item `c<i>`. The last `locals` cells are local. */
export function modelOf(
  domains: IntSet[],
  formulas: Expr[],
  options: { locals?: number; bounds?: boolean } = {},
): Model {
  const firstLocal = domains.length - (options.locals ?? 0);
  const strength = options.bounds ? "bounds" : "domain";
  return {
    variables: domains.map((_, i) => ({ name: `v${i}`, kind: "int", cells: [i], local: i >= firstLocal })),
    cells: domains.map((domain, variable) => ({ variable, domain })),
    items: formulas.map((_, i) => ({ name: `c${i}`, kind: "constraint", span, conjuncts: [span], instances: [i] })),
    instances: formulas.map((expr, item) => ({
      item,
      conjunct: 0,
      expr,
      span,
      bindings: [],
      floor: strength,
      ceiling: strength,
      droppable: false,
    })),
    arrays: new Map(),
    goal: { kind: "satisfy", search: [] },
  };
}

/** Every solution within the box. Cells that the formula does not have take their least value. */
export function solutionsOf(formula: Expr, box: readonly IntSet[], scope = cellsOf(formula)): number[][] {
  const holds = compile(formula);
  const valuation = box.map(sets.min);
  const values = box.map((domain, cell) => (scope.includes(cell) ? sets.values(domain) : []));
  const solutions: number[][] = [];
  const extend = (k: number): void => {
    if (k === scope.length) {
      if (holds(valuation)) solutions.push([...valuation]);
      return;
    }
    for (const value of values[scope[k]]) {
      valuation[scope[k]] = value;
      extend(k + 1);
    }
  };
  extend(0);
  return solutions;
}

export function bruteDsb(formula: Expr, box: readonly IntSet[]): IntSet[] | false {
  const scope = cellsOf(formula);
  const solutions = solutionsOf(formula, box);
  if (solutions.length === 0) return false;
  return box.map((domain, cell) => (scope.includes(cell) ? sets.of(solutions.map((row) => row[cell])) : domain));
}

export function bruteFixpoint(formulas: readonly Expr[], start: readonly IntSet[]): IntSet[] | false {
  let box: IntSet[] | false = [...start];
  for (let before = ""; box && before !== box.join(";"); ) {
    before = box.join(";");
    for (const formula of formulas) box = box && bruteDsb(formula, box);
  }
  return box;
}

export const times = <T>(count: number, make: (i: number) => T): T[] =>
  Array.from({ length: count }, (_, i) => make(i));

/** Random domains and expressions. Some domains span several words, and some are too far apart for a bitset. */
export class Generator {
  readonly domains: IntSet[];

  constructor(
    readonly random: Random,
    cells: number,
  ) {
    const spread = random.pick([0, 0, 0, 40, 1000]);
    this.domains = times(cells, () => {
      if (random.below(4) === 0) return sets.BOOLEAN;
      const values = times(1 + random.below(5), () => this.small());
      return sets.of(spread > 0 && random.below(2) ? [...values, random.pick([spread, -spread, spread + 1])] : values);
    });
  }

  small(): number {
    return this.random.below(7) - 2;
  }

  cell(): Expr {
    return build.cell(this.random.below(this.domains.length));
  }

  allCells(): Expr[] {
    return this.random.shuffled(this.domains.map((_, cell) => build.cell(cell)));
  }

  set(): IntSet {
    const value = this.small();
    const some = sets.of(times(3, () => this.small()));
    const options = [[value, value], [-Infinity, value], [value, value + 2], some];
    const set = this.random.pick(options);
    return this.random.below(2) ? set : sets.complement(set);
  }

  /** A part of a domain that is not empty. */
  subset(domain: IntSet): IntSet {
    const values = sets.values(domain);
    return sets.of([this.random.pick(values), ...values.filter(() => this.random.below(3) > 0)]);
  }

  sum(terms: Expr[]): Expr {
    return build.linear(
      terms.map(() => this.random.pick([1, 1, -1, -1, 2, -3, 7, 20])),
      terms,
      this.small(),
    );
  }

  term(depth: number): Expr {
    if (depth === 0) return this.random.below(6) === 0 ? build.constant(this.small()) : this.cell();
    const inner = (): Expr => this.term(this.random.below(depth));
    return this.random.pick([
      () => this.sum(times(1 + this.random.below(3), inner)),
      () => build.times(inner(), inner()),
      () => build.div(inner(), inner()),
      () => build.mod(inner(), inner()),
      () => build.abs(inner()),
      () => build.min(times(2 + this.random.below(2), inner)),
      () => build.max(times(2 + this.random.below(2), inner)),
      () => build.element(inner(), times(1 + this.random.below(3), inner)),
      () => build.ite(this.formula(depth - 1), inner(), inner()),
      () => this.formula(depth - 1),
    ])();
  }

  formula(depth: number): Expr {
    if (depth === 0) {
      return build.member(this.random.below(2) ? this.cell() : build.minus(this.cell(), this.cell()), this.set());
    }
    const inner = (): Expr => this.formula(this.random.below(depth));
    return this.random.pick([
      () => build.member(this.term(depth), this.set()),
      () => build.eq(this.term(depth), this.term(depth - 1)),
      () => build.and(times(2 + this.random.below(2), inner)),
      () => build.or(times(2 + this.random.below(2), inner)),
      () => build.equivalence(inner(), inner()),
      () => build.not(inner()),
      () =>
        this.global(
          this.random.pick(GLOBALS),
          times(4, () => this.term(this.random.below(depth))),
        ),
    ])();
  }

  global(name: (typeof GLOBALS)[number], args: Expr[]): Expr {
    const { random } = this;
    const strict = random.below(2) === 0;
    switch (name) {
      case "alldifferent":
        return build.global({ name, except: random.pick([[], [], [0, 0], [-2, 0]]) }, args);
      case "table":
        return build.global(
          { name, rows: times(random.below(150), () => args.map((arg) => this.valueFor(arg))) },
          args,
        );
      case "regular": {
        const next = times(3, () => times(5, () => random.below(4)));
        return build.global(
          {
            name,
            next,
            first: -1,
            start: 1,
            accepting: random.pick([
              [1, 2],
              [3, 3],
            ]),
          },
          args,
        );
      }
      case "cardinality": {
        const cover = [...new Set(times(3, () => this.small()))];
        const low = cover.map(() => random.pick([0, 0, 1, 1, 2]));
        return build.global(
          { name, cover, low, high: low.map((least) => least + random.pick([0, 0, 1, 2, -1])) },
          args,
        );
      }
      default:
        return build.global({ name, strict }, name === "lex" ? args.slice(args.length % 2) : args);
    }
  }

  private valueFor(arg: Expr): number {
    return arg.op === "cell" && this.random.below(8)
      ? this.random.pick(sets.values(this.domains[arg.cell]))
      : this.small();
  }
}

export const GLOBALS = ["alldifferent", "table", "regular", "cardinality", "lex", "increasing"] as const;
