/**
 * Constructors of expressions. They fold constants and flatten sums, and never look at domains.
 * Import as `import * as build from "./build.js"`.
 */
import type { Args, Expr, Global } from "./expr.js";
import { fold, isFormula } from "./expr.js";
import type { IntSet } from "./intset.js";
import * as sets from "./intset.js";

/** A value that a double cannot hold exactly. */
export class Overflow extends Error {
  override readonly name: string = "Overflow";
}

export function exact(value: number): number {
  if (!Number.isSafeInteger(value)) throw new Overflow("an integer lies beyond ±(2^53 − 1)");
  return value + 0;
}

/** What the computation gives, unless it throws `Overflow`. */
export function ifExact<T>(compute: () => T): T | undefined {
  try {
    return compute();
  } catch (error) {
    if (error instanceof Overflow) return undefined;
    throw error;
  }
}

export const constant = (value: number): Expr => ({ op: "const", args: [], value: exact(value) });
export const cell = (id: number): Expr => ({ op: "cell", args: [], cell: id });
export const FALSE: Expr = constant(0);
export const TRUE: Expr = constant(1);
export const bool = (value: boolean): Expr => (value ? TRUE : FALSE);

export function linear(coefficients: readonly number[], args: Args, offset = 0): Expr {
  const terms = new Map<Expr | number, { term: Expr; weight: number }>();
  let total = offset;
  const include = (weight: number, term: Expr): void => {
    if (term.op === "const") total = exact(total + exact(weight * term.value));
    else if (term.op === "linear") {
      total = exact(total + exact(weight * term.constant));
      for (let i = 0; i < term.args.length; i++) include(exact(weight * term.coefficients[i]), term.args[i]);
    } else {
      const key = term.op === "cell" ? term.cell : term;
      const known = terms.get(key);
      if (known) known.weight = exact(known.weight + weight);
      else terms.set(key, { term, weight });
    }
  };
  for (let i = 0; i < args.length; i++) include(coefficients[i], args[i]);
  const kept = [...terms.values()].filter(({ weight }) => weight !== 0);
  if (kept.length === 0) return constant(total);
  if (kept.length === 1 && kept[0].weight === 1 && total === 0) return kept[0].term;
  return { op: "linear", args: kept.map((t) => t.term), coefficients: kept.map((t) => t.weight), constant: total };
}

export const sum = (args: Args): Expr => linear(new Array<number>(args.length).fill(1), args);
export const plus = (a: Expr, b: Expr): Expr => linear([1, 1], [a, b]);
export const minus = (a: Expr, b: Expr): Expr => linear([1, -1], [a, b]);

export function times(a: Expr, b: Expr): Expr {
  if (a.op === "const") return linear([a.value], [b]);
  return b.op === "const" ? linear([b.value], [a]) : { op: "times", args: [a, b] };
}

export const remainder = (a: number, b: number): number => (b === 0 ? 0 : (a % b) + 0);
export const quotient = (a: number, b: number): number => (b === 0 ? 0 : (a - (a % b)) / b + 0);

export const div = (a: Expr, b: Expr): Expr =>
  a.op === "const" && b.op === "const" ? constant(quotient(a.value, b.value)) : { op: "div", args: [a, b] };
export const mod = (a: Expr, b: Expr): Expr =>
  a.op === "const" && b.op === "const" ? constant(remainder(a.value, b.value)) : { op: "mod", args: [a, b] };
export const abs = (a: Expr): Expr => (a.op === "const" ? constant(Math.abs(a.value)) : { op: "abs", args: [a] });

function extremum(op: "min" | "max", args: Args): Expr {
  const fixed = args.flatMap((arg) => (arg.op === "const" ? [arg.value] : []));
  const rest: Expr[] = args.filter((arg) => arg.op !== "const");
  if (fixed.length > 0) rest.push(constant(fixed.reduce((a, b) => Math[op](a, b))));
  return rest.length === 1 ? rest[0] : { op, args: rest };
}

/** Of at least one argument, as is `max`. */
export const min = (args: Args): Expr => extremum("min", args);
export const max = (args: Args): Expr => extremum("max", args);

/** `term ∈ set`. The term that results has no constant part, and its first coefficient is positive. */
export function member(term: Expr, set: IntSet): Expr {
  if (sets.isEmpty(set) || sets.equal(set, sets.ALL)) return bool(!sets.isEmpty(set));
  if (term.op === "const") return bool(sets.has(set, term.value));
  if (isFormula(term)) {
    const [whenFalse, whenTrue] = [sets.has(set, 0), sets.has(set, 1)];
    return whenFalse === whenTrue ? bool(whenTrue) : whenTrue ? term : not(term);
  }
  if (term.op !== "linear" || (term.constant === 0 && term.coefficients[0] > 0)) return { op: "in", args: [term], set };
  const moved = sets.shift(set, -term.constant).map((end) => (Number.isFinite(end) ? exact(end) : end));
  if (term.coefficients[0] > 0) return member(linear(term.coefficients, term.args), moved);
  const flipped = term.coefficients.map((weight) => -weight);
  return member(linear(flipped, term.args), sets.negate(moved));
}

export const eq = (a: Expr, b: Expr): Expr => member(minus(a, b), [0, 0]);
export const ne = (a: Expr, b: Expr): Expr => member(minus(a, b), [-Infinity, -1, 1, Infinity]);
export const le = (a: Expr, b: Expr): Expr => member(minus(a, b), [-Infinity, 0]);
export const lt = (a: Expr, b: Expr): Expr => member(minus(a, b), [-Infinity, -1]);

export function not(a: Expr): Expr {
  if (a.op === "const") return bool(a.value === 0);
  if (a.op === "in") return { ...a, set: sets.complement(a.set) };
  return a.op === "not" ? a.args[0] : { op: "not", args: [a] };
}

function connective(op: "and" | "or", args: Args): Expr {
  const neutral = op === "and" ? 1 : 0;
  const kept = new Set<Expr>();
  for (const arg of args) {
    if (arg.op === op) for (const inner of arg.args) kept.add(inner);
    else if (arg.op !== "const") kept.add(arg);
    else if (arg.value !== neutral) return arg;
  }
  const rest = [...kept];
  return rest.length > 1 ? { op, args: rest } : (rest[0] ?? bool(neutral === 1));
}

export const and = (args: Args): Expr => connective("and", args);
export const or = (args: Args): Expr => connective("or", args);
export const implies = (a: Expr, b: Expr): Expr => or([not(a), b]);

export function iff(a: Expr, b: Expr): Expr {
  if (a.op === "const") return a.value ? b : not(b);
  return b.op === "const" ? iff(b, a) : equivalence(a, b);
}

/** `iff` left unfolded: the form of an instance written as an equivalence, by which `channel.ts` knows a link. */
export const equivalence = (a: Expr, b: Expr): Expr => ({ op: "iff", args: [a, b] });

export function ite(condition: Expr, then: Expr, otherwise: Expr): Expr {
  if (condition.op === "const") return condition.value ? then : otherwise;
  return then === otherwise ? then : { op: "ite", args: [condition, then, otherwise] };
}

/** `items[index - 1]`, or the first item where the index is out of range. There is at least one item. */
export function element(index: Expr, items: Args): Expr {
  return index.op === "const" ? (items[index.value - 1] ?? items[0]) : { op: "element", args: [index, ...items] };
}

export const global = (constraint: Global, args: Args): Expr => ({ op: "global", args, global: constraint });

/** The expression with other cells in place of its own, and the same structure. */
export function renamed(root: Expr, rename: (id: number) => number): Expr {
  return fold<Expr>(root, (node, args) => {
    if (node.op === "cell") return cell(rename(node.cell));
    return node.op === "const" ? node : { ...node, args };
  });
}

/** A node like `node` over other arguments, folded again. */
export function rebuilt(node: Expr, args: Args): Expr {
  const [a, b, c] = args;
  switch (node.op) {
    case "const":
    case "cell":
      return node;
    case "linear":
      return linear(node.coefficients, args, node.constant);
    case "in":
      return member(a, node.set);
    case "global":
      return global(node.global, args);
    case "min":
    case "max":
      return extremum(node.op, args);
    case "and":
    case "or":
      return connective(node.op, args);
    case "element":
      return element(a, args.slice(1));
    case "ite":
      return ite(a, b, c);
    default:
      return BY_OPERATOR[node.op](a, b);
  }
}

const BY_OPERATOR = { times, div, mod, abs, not, iff };

/** Replaces each cell for which `replacement` gives an expression, and folds what that fixes. */
export function substitute(root: Expr, replacement: (id: number) => Expr | undefined): Expr {
  return fold<Expr>(root, (node, args) => {
    if (node.op === "cell") return replacement(node.cell) ?? node;
    return withArgs(node, args);
  });
}

/** `rebuilt`, but the very same node if its arguments are. */
export const withArgs = (node: Expr, args: Args): Expr =>
  args.every((arg, i) => arg === node.args[i]) ? node : rebuilt(node, args);
