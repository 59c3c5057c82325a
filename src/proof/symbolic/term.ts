/**
 * Terms over symbolic parameters. They are plain JSON, since general proofs store them. Every term is total: the
 * translation turns MiniZinc's undefinedness into explicit conditions. Import as `import * as t from "./term.js"`.
 */

/** A string is a name: a loop index, or any other integer that is arbitrary. */
export type Term = number | boolean | string | Node;
type Node = Application | Datum | Cell | Sum;

/** `div` and `mod` truncate, as in MiniZinc. `=` compares two integers, and `iff` two formulas. */
export const OPERATORS = ["+", "*", "div", "mod", "abs", "ite", "=", "<=", "not", "and", "or", "iff"] as const;
export type Operator = (typeof OPERATORS)[number];

interface Application {
  readonly op: Operator;
  readonly args: readonly Term[];
}

/** An integer of the data. A Boolean is 0 or 1, and a set takes the element as its last argument. */
interface Datum {
  readonly op: "data";
  readonly name: string;
  readonly args: readonly Term[];
}

/** The value of a cell, with arguments as for `Datum`. In a proof, it is read in the valuation at the end of `path`. */
export interface Cell {
  readonly op: "cell";
  readonly name: string;
  readonly args: readonly Term[];
  readonly path?: Path;
}

/** The sum of `body` over the finitely many values of the binders that satisfy `guard`. */
export interface Sum {
  readonly op: "sum";
  readonly binders: readonly string[];
  readonly args: readonly [guard: Term, body: Term];
}

/** From one valuation within a fixpoint to another: a solution of one instance, with the same value `at` one cell. */
export interface Hop {
  /** An item, and a place among its families. */
  readonly family: readonly [item: number, place: number];
  /** The values of the family's binders. */
  readonly args: readonly Term[];
  readonly at: Cell;
}

/** Names a valuation by the hops that lead to it from the one with which a proof starts. */
export type Path = readonly Hop[];

/** Something lies outside the fragment for which general proofs are made. */
export class Refusal extends Error {
  override readonly name: string = "Refusal";
}

export function orRefusal<T>(compute: () => T): T | Refusal {
  try {
    return compute();
  } catch (error) {
    if (error instanceof Refusal) return error;
    throw error;
  }
}

const MOST_NODES = 20_000;
const sizes = new WeakMap<object, number>();
const sizeOf = (term: Term): number => (typeof term === "object" ? (sizes.get(term) ?? 1) : 1);

/** Definitions are expanded, so without this limit a short chain of them could make an exponential term. */
function measured<T extends Node>(node: T): T {
  const size = node.args.reduce<number>((total, arg) => total + sizeOf(arg), 1);
  if (size > MOST_NODES) throw new Refusal("an expression of this size");
  sizes.set(node, size);
  return node;
}

const apply = (op: Operator, ...args: Term[]): Term => measured({ op, args });
export const data = (name: string, args: readonly Term[] = []): Datum => measured({ op: "data", name, args });
export const cell = (name: string, args: readonly Term[]): Cell => measured({ op: "cell", name, args });
export const sum = (binders: readonly string[], guard: Term, body: Term): Term =>
  binders.length === 0 ? ite(guard, body, 0) : measured<Sum>({ op: "sum", binders, args: [guard, body] });

export const is = (term: Term, op: Operator): term is Application => typeof term === "object" && term.op === op;
export const isCell = (term: Term): term is Cell => typeof term === "object" && term.op === "cell";
export const isSum = (term: Term): term is Sum => typeof term === "object" && term.op === "sum";

function exact(value: number): number {
  if (!Number.isSafeInteger(value)) throw new Refusal("an integer of this size");
  return value + 0;
}

export function plus(...terms: Term[]): Term {
  const constant = terms.reduce<number>((total, term) => (typeof term === "number" ? exact(total + term) : total), 0);
  const rest: Term[] = terms.filter((term) => typeof term !== "number");
  if (constant !== 0 || rest.length === 0) rest.push(constant);
  return rest.length === 1 ? rest[0] : apply("+", ...rest);
}

export function times(a: Term, b: Term): Term {
  if (typeof b === "number") return typeof a === "number" ? exact(a * b) : times(b, a);
  if (typeof a === "number") return a === 1 ? b : apply("*", a, b);
  // A product with a coerced Boolean stays linear.
  if (is(a, "ite") && a.args[1] === 1 && a.args[2] === 0) return ite(a.args[0], b, 0);
  if (is(b, "ite") && b.args[1] === 1 && b.args[2] === 0) return ite(b.args[0], a, 0);
  return apply("*", a, b);
}

export const minus = (a: Term, b: Term): Term => plus(a, times(-1, b));
export const div = (a: Term, b: Term): Term => apply("div", a, b);
export const mod = (a: Term, b: Term): Term => apply("mod", a, b);
export const abs = (a: Term): Term => apply("abs", a);
export const min = (a: Term, b: Term): Term => ite(le(a, b), a, b);
export const max = (a: Term, b: Term): Term => ite(le(a, b), b, a);
export const toInt = (formula: Term): Term => ite(formula, 1, 0);

export const ite = (condition: Term, then: Term, otherwise: Term): Term =>
  typeof condition === "boolean" ? (condition ? then : otherwise) : apply("ite", condition, then, otherwise);

export const eq = (a: Term, b: Term): Term =>
  typeof a === "number" && typeof b === "number" ? a === b : apply("=", a, b);
export const le = (a: Term, b: Term): Term =>
  typeof a === "number" && typeof b === "number" ? a <= b : apply("<=", a, b);
export const lt = (a: Term, b: Term): Term => not(le(b, a));
export const ne = (a: Term, b: Term): Term => not(eq(a, b));
export const not = (a: Term): Term => (typeof a === "boolean" ? !a : is(a, "not") ? a.args[0] : apply("not", a));

function connective(op: "and" | "or", terms: readonly Term[]): Term {
  const neutral = op === "and";
  const rest = terms.flatMap((term) => (is(term, op) ? term.args : [term])).filter((term) => term !== neutral);
  if (rest.includes(!neutral)) return !neutral;
  return rest.length > 1 ? apply(op, ...rest) : (rest[0] ?? neutral);
}

export const and = (...terms: Term[]): Term => connective("and", terms);
export const or = (...terms: Term[]): Term => connective("or", terms);
export const implies = (a: Term, b: Term): Term => or(not(a), b);
export const iff = (a: Term, b: Term): Term => apply("iff", a, b);
export const allEqual = (a: readonly Term[], b: readonly Term[]): Term => and(...a.map((term, i) => eq(term, b[i])));

/** A node like `node` over changed arguments. */
export const mapped = <T extends Node>(node: T, change: (arg: Term, k: number) => Term): T =>
  measured({ ...node, args: node.args.map(change) });

const FOLDING: Partial<Record<string, (...args: Term[]) => Term>> = {
  "+": plus,
  "*": times,
  ite,
  "=": eq,
  "<=": le,
  not,
  and,
  or,
};

/** `mapped`, with constants folded again. */
export function rebuilt(node: Node, change: (arg: Term) => Term): Term {
  const args = node.args.map(change);
  return FOLDING[node.op]?.(...args) ?? measured({ ...node, args } as Node);
}

/** Replaces free names. No name in a replacement is the binder of a sum around it, since binders are made fresh. */
export function substitute(term: Term, values: ReadonlyMap<string, Term>): Term {
  if (typeof term !== "object") return typeof term === "string" ? (values.get(term) ?? term) : term;
  const inner = isSum(term) ? new Map([...values].filter(([name]) => !term.binders.includes(name))) : values;
  return rebuilt(term, (arg) => substitute(arg, inner));
}

export const binding = <T>(names: readonly string[], values: readonly T[]): Map<string, T> =>
  new Map(names.map((name, i) => [name, values[i]]));

/** The term and all below it, outermost first. Paths are not entered. */
export const subterms = (term: Term): Term[] =>
  typeof term === "object" ? [term, ...term.args.flatMap(subterms)] : [term];

export function freeNames(term: Term): string[] {
  if (typeof term !== "object") return typeof term === "string" ? [term] : [];
  const names = [...new Set(term.args.flatMap(freeNames))];
  return isSum(term) ? names.filter((name) => !term.binders.includes(name)) : names;
}

export const isFixed = (term: Term): boolean => !isCell(term) && (typeof term !== "object" || term.args.every(isFixed));

/** Whether the outermost operation lies outside linear arithmetic. */
export const isNonlinear = (term: Term): boolean =>
  is(term, "*")
    ? term.args.every((arg) => typeof arg !== "number")
    : (is(term, "div") || is(term, "mod")) && (typeof term.args[1] !== "number" || term.args[1] === 0);

export const isSame = (a: unknown, b: unknown): boolean => JSON.stringify(a) === JSON.stringify(b);

/** The items whose JSON differs, in their order. */
export const distinct = <T>(items: readonly T[]): T[] => [
  ...new Map(items.map((item) => [JSON.stringify(item), item])).values(),
];

/** The term where `guard` holds: without the conditions that it, or the guard of a sum around them, states. */
export function assuming(guard: Term, term: Term): Term {
  if (typeof term !== "object") return term;
  const known = is(guard, "and") ? guard.args : [guard];
  if (known.some((condition) => isSame(condition, term))) return true;
  if (isSum(term)) {
    const outer = known.filter((condition) => !freeNames(condition).some((name) => term.binders.includes(name)));
    return mapped(term, (arg, k) => (k === 0 ? arg : assuming(and(...outer, term.args[0]), arg)));
  }
  return rebuilt(term, (arg) => assuming(guard, arg));
}

/** The places at which a term reads a cell. The binders of the sums around them are free in them. */
export const cellsOf = (term: Term): Cell[] => distinct(subterms(term).filter(isCell));

/** The names `$0`, `$1`, … that stand for the arguments of a datum or cell. */
export const placeholders = (rank: number): string[] => Array.from({ length: rank }, (_, k) => `$${k}`);
