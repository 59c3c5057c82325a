/**
 * What the model's text says of its sets, whatever the data: `Course` is `1..courses`, and so is `index_set(x)` for an
 * `array[Course]`. An answer of "no" only means that the text does not show it.
 */

import type { ArrayType, Expression, TypeInst } from "../../minizinc/ast.js";
import { isParameter } from "../../minizinc/edit/syntax.js";
import { operand, parsed, spelled } from "../../minizinc/edit/text.js";
import type { Program } from "../../minizinc/program.js";
import type { Loop } from "./loops.js";

/** A sum: the weight of each term by its text, and under "" the constant. */
export type Sum = ReadonlyMap<string, number>;

export const constantSum = (value: number): Sum => new Map(value ? [["", value]] : []);

export function plus(a: Sum, b: Sum, weight = 1): Sum {
  const total = new Map(a);
  for (const [term, own] of b) total.set(term, (total.get(term) ?? 0) + weight * own);
  return new Map([...total].filter(([, own]) => own !== 0));
}

export const constantOf = (sum: Sum): number | undefined =>
  [...sum.keys()].every((term) => term === "") ? (sum.get("") ?? 0) : undefined;

export const isSameSum = (a: Sum, b: Sum): boolean => plus(a, b, -1).size === 0;

export function sumText(sum: Sum): string {
  const terms = [...sum].sort(([a, v], [b, w]) => +(a === "") - +(b === "") || Math.sign(w) - Math.sign(v));
  const text = terms.map(([term, weight]) => {
    const size = Math.abs(weight);
    return `${weight < 0 ? " - " : " + "}${term === "" ? size : size === 1 ? term : `${size} * ${term}`}`;
  });
  return text.join("").replace(/^ \+ /, "").replace(/^ - /, "-") || "0";
}

/** `open` gives what a name stands for, if it should be read through. */
export function sumOf(node: Expression, open: (name: string) => Expression | undefined = () => undefined): Sum {
  const meaning = node.kind === "identifier" && open(node.name);
  if (meaning) return sumOf(meaning, open);
  if (node.kind === "int") return constantSum(node.value);
  if (node.kind === "unary" && node.operator === "-") return plus(new Map(), sumOf(node.operand, open), -1);
  if (node.kind === "binary" && ["+", "-", "*"].includes(node.operator)) {
    const [left, right] = [sumOf(node.left, open), sumOf(node.right, open)];
    if (node.operator !== "*") return plus(left, right, node.operator === "+" ? 1 : -1);
    const [factor, other] = constantOf(left) === undefined ? [constantOf(right), left] : [constantOf(left), right];
    if (factor !== undefined) return plus(new Map(), other, factor);
  }
  return new Map([[operand(node).replace(/\s*([^\w\s'])\s*/g, "$1"), 1]]);
}

/** The set of values that a scalar type-inst names. */
export const domainOf = (type: TypeInst): Expression | undefined =>
  type.kind === "scalar-type" && type.base.kind === "domain" ? type.base.domain : undefined;

export class Ranges {
  constructor(readonly program: Program) {}

  /** A value in the model's text is part of the model, unless it is a plain number, which its author may edit. */
  private readonly definition = (name: string): Expression | undefined => {
    const { type, value } = this.program.declarations.get(name)?.declaration ?? {};
    return type && value?.kind !== "int" && isParameter(this.program, type) ? value : undefined;
  };

  /** Whether a loop of that name would hide one of the model's names, or one of these loops'. */
  hides(name: string, loops: readonly Loop[] = []): boolean {
    const { declarations, enums, members } = this.program;
    return [declarations, enums, members].some((names) => names.has(name)) || loops.some((loop) => loop.name === name);
  }

  /** A loop over each set, under names that hide nothing. */
  loopsOver(sets: readonly Expression[]): Loop[] {
    const names = ["", "1", "2"].flatMap((suffix) => [..."ijkhgfedcba"].map((letter) => letter + suffix));
    const free = names.filter((name) => !this.hides(name));
    return sets.map((source, place) => ({ name: free[place], source }));
  }

  arrayType(node: Expression): ArrayType | undefined {
    const type = node.kind === "identifier" ? this.program.declarations.get(node.name)?.declaration.type : undefined;
    return type?.kind === "array-type" ? type : undefined;
  }

  /** Its declared index sets, with `index_set_1of2(a)` and the like where the data decides. */
  indexSets(array: Expression): Expression[] | undefined {
    return this.arrayType(array)?.indices.map(
      ({ type }, i, { length }) =>
        domainOf(type) ?? parsed(`index_set${length > 1 ? `_${i + 1}of${length}` : ""}(${spelled(array)})`),
    );
  }

  private resolved(set: Expression): Expression {
    const dimension = set.kind === "call" && /^index_set(?:_(\d)of\d)?$/.exec(set.name);
    const declared = dimension && this.arrayType(set.args[0])?.indices[Number(dimension[1] ?? 1) - 1]?.type;
    const meaning = declared ? domainOf(declared) : set.kind === "identifier" && this.definition(set.name);
    return meaning ? this.resolved(meaning) : set;
  }

  sum(node: Expression): Sum {
    const counted = node.kind === "call" && node.name === "card" && this.isEnum(node.args[0]) && node.args[0];
    return counted ? new Map([[`card(${spelled(this.resolved(counted))})`, 1]]) : sumOf(node, this.definition);
  }

  private isEnum(set: Expression): boolean {
    const named = this.resolved(set);
    return named.kind === "identifier" && this.program.enums.has(named.name);
  }

  /** The two ends of a range or an enum. */
  ends(set: Expression): [Sum, Sum] | undefined {
    if (this.isEnum(set)) return [constantSum(1), this.sum(parsed(`card(${spelled(set)})`))];
    const range = this.resolved(set);
    return range.kind === "binary" && range.operator === ".."
      ? [this.sum(range.left), this.sum(range.right)]
      : undefined;
  }

  /** The number of its elements, unless it is empty. */
  size(set: Expression): Sum | undefined {
    const ends = this.ends(set);
    return ends && plus(plus(ends[1], ends[0], -1), constantSum(1));
  }

  isSame(a: Expression, b: Expression): boolean {
    const [these, those] = [this.ends(a), this.ends(b)];
    if (these && those) return these.every((end, i) => isSameSum(end, those[i]));
    return spelled(this.resolved(a)) === spelled(this.resolved(b));
  }

  isSameSize(a: Expression, b: Expression): boolean {
    const [these, those] = [this.size(a), this.size(b)];
    return these && those ? isSameSum(these, those) : this.isSame(a, b);
  }

  /** Whether the term is always defined and in the set, under these loops. */
  isWithin(term: Expression, set: Expression, loops: readonly Loop[]): boolean {
    const element = term.kind === "access" && this.arrayType(term.array)?.element;
    const values = element ? domainOf(element) : loops.findLast(({ name }) => name === spelled(term))?.source;
    if (values && this.isSame(values, set)) return this.isTotal(term, loops);
    const [own, ends] = [this.extremes(sumOf(term), loops), this.ends(set)];
    const isAtMost = (a: Sum, b: Sum): boolean => (constantOf(plus(b, a, -1)) ?? -1) >= 0;
    return !!ends && isAtMost(ends[0], own[0]) && isAtMost(own[1], ends[1]) && this.isTotal(term, loops);
  }

  /** The least and the greatest value of a sum, with the ends of each loop's range in the place of its name. */
  private extremes(sum: Sum, loops: readonly Loop[]): Sum[] {
    return [0, 1].map((side) => {
      let extreme = sum;
      for (const { name, source } of loops.toReversed()) {
        const [weight, ends] = [extreme.get(name), this.ends(source)];
        if (weight && ends)
          extreme = plus(extreme, plus(ends[weight > 0 ? side : 1 - side], new Map([[name, 1]]), -1), weight);
      }
      return this.sum(parsed(sumText(extreme)));
    });
  }

  /** Whether the term has a value on any data: it only adds, multiplies, and looks up indices that are in range. */
  isTotal(term: Expression, loops: readonly Loop[]): boolean {
    if (term.kind === "access") {
      const sets = this.indexSets(term.array);
      return !!sets && term.indices.every((index, i) => sets[i] && this.isWithin(index, sets[i], loops));
    }
    if (term.kind === "binary" && ["+", "-", "*", ".."].includes(term.operator))
      return this.isTotal(term.left, loops) && this.isTotal(term.right, loops);
    if (term.kind === "call") return /^index_set/.test(term.name) && term.args[0].kind === "identifier";
    return term.kind === "unary" ? this.isTotal(term.operand, loops) : ["int", "identifier"].includes(term.kind);
  }
}
