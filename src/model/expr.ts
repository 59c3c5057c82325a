/**
 * Ground expressions over cells. Every expression is an integer, and a Boolean is 0 or 1.
 *
 * Expressions are total: the front end turns MiniZinc's undefinedness into explicit conditions. They are immutable
 * and may share subterms, so a traversal goes through `fold`. Make them with `build.ts`.
 */

import { host, poll } from "./host.js";
import type { IntSet } from "./intset.js";
import { memoized } from "./memo.js";

export type Expr =
  | { readonly op: "const"; readonly args: readonly []; readonly value: number }
  | { readonly op: "cell"; readonly args: readonly []; readonly cell: number }
  /** `constant + Σ coefficients[i] · args[i]` */
  | { readonly op: "linear"; readonly args: Args; readonly coefficients: readonly number[]; readonly constant: number }
  /** `args[0] ∈ set`: every comparison has this form. */
  | { readonly op: "in"; readonly args: Args; readonly set: IntSet; readonly reified?: Reified }
  | { readonly op: Operator; readonly args: Args }
  | { readonly op: "global"; readonly args: Args; readonly global: Global };

/** Where it is sure: whether the compiler reads a comparison with a constant from the Boolean of `x = c` or of `x ≠ c`. */
export type Reified = "eq" | "ne";

export type Args = readonly Expr[];

/**
 * - `times`, `div`, `mod`: binary. `div` and `mod` truncate, and give 0 for a zero divisor.
 * - `abs`, `not`: unary. `min`, `max`, `and`, `or`: any arity from two. `iff`: binary. `ite`: condition, then, else.
 * - `element`: `args[args[0]]` where `1 ≤ args[0] < args.length`, else `args[1]`.
 */
export type Operator =
  "times" | "div" | "mod" | "abs" | "min" | "max" | "not" | "and" | "or" | "iff" | "ite" | "element";

/** Boolean constraints that have a propagator of their own. `globals.ts` gives their meaning. */
export type Global =
  /** No two arguments are equal, unless their value is in `except`. */
  | { readonly name: "alldifferent"; readonly except: IntSet }
  | { readonly name: "table"; readonly rows: readonly (readonly number[])[] }
  /** States count from 1 and 0 rejects. State `q` on value `v` goes to `next[q - 1][v - first]`. */
  | {
      readonly name: "regular";
      readonly next: readonly (readonly number[])[];
      readonly first: number;
      readonly start: number;
      readonly accepting: IntSet;
    }
  /** The first half of the arguments is lexicographically at most (or, if `strict`, below) the second half. */
  | { readonly name: "lex"; readonly strict: boolean }
  | { readonly name: "increasing"; readonly strict: boolean }
  /** Between `low[i]` and `high[i]` arguments equal `cover[i]`. The values of `cover` are distinct. */
  | {
      readonly name: "cardinality";
      readonly cover: readonly number[];
      readonly low: readonly number[];
      readonly high: readonly number[];
    };

/** Computes bottom-up, once for each distinct node. Throws `Timeout` at the deadline in force. */
export function fold<T>(root: Expr, visit: (node: Expr, args: T[]) => T, done: Map<Expr, T> = new Map()): T {
  // An explicit stack, because a definition unrolled over a long array nests deeper than the call stack allows.
  const pending = [root];
  while (pending.length > 0) {
    const node = pending[pending.length - 1];
    if (!done.has(node)) {
      const height = pending.length;
      for (let i = node.args.length - 1; i >= 0; i--) if (!done.has(node.args[i])) pending.push(node.args[i]);
      if (pending.length > height) continue;
      poll(1 + node.args.length);
      const args = node.args.map((arg: Expr) => done.get(arg) as T);
      done.set(node, visit(node, args));
    }
    pending.pop();
  }
  return done.get(root) as T;
}

/** The most arguments of a node in a small expression, and its most levels. */
const SMALL = 4;

/** Whether plain recursion is safe, and so spares the tables of `fold`. Most instances of a large model are small. */
export function isSmall({ args }: Expr, levels = SMALL): boolean {
  if (args.length > SMALL || (levels === 1 && args.length > 0)) return false;
  for (const arg of args) if (arg.args.length > 0 && !isSmall(arg, levels - 1)) return false;
  return true;
}

function addCells(node: Expr, found: number[]): number[] {
  if (node.op === "cell" && !found.includes(node.cell)) found.push(node.cell);
  for (const arg of node.args) addCells(arg, found);
  return found;
}

/** The cells of an expression, in order of first occurrence. */
export function cellsOf(root: Expr): number[] {
  poll(SMALL);
  if (isSmall(root)) return addCells(root, []);
  const found = new Set<number>();
  fold<void>(root, (node) => {
    if (node.op === "cell") found.add(node.cell);
  });
  return [...found];
}

/** Whether the node is a formula. A 0/1 cell or constant can stand for one too. */
export const isFormula = ({ op }: Expr): boolean =>
  op === "in" || op === "not" || op === "and" || op === "or" || op === "iff" || op === "global";

/** Many instances can share a table of thousands of rows. */
const digestOf = memoized((rows: object): string => host.digest(JSON.stringify(rows)));

/** What tells a node from others with the same arguments. */
export function label(node: Expr): string {
  switch (node.op) {
    case "const":
      return `#${node.value}`;
    case "cell":
      return `v${node.cell}`;
    case "linear":
      return `linear ${node.constant} ${node.coefficients}`;
    case "in":
      return `in ${node.set}`;
    case "global":
      if (node.global.name === "table") return `table ${digestOf(node.global.rows)}`;
      return JSON.stringify(node.global, (_, v) => (v === Infinity || v === -Infinity ? String(v) : v));
    default:
      return node.op;
  }
}

/** The same expression with equal subterms as one node. A chain of definitions can repeat one exponentially often. */
export function merged(root: Expr): Expr {
  const nodes: Expr[] = [];
  const places = new Map<string, number>();
  const top = fold<number>(root, (node, args) => {
    const key = `${label(node)}(${args})`;
    if (!places.has(key)) places.set(key, nodes.push({ ...node, args: args.map((place) => nodes[place]) } as Expr) - 1);
    return places.get(key) as number;
  });
  return nodes[top];
}

/** The operands of a conjunction, or else the formula itself. */
export const partsOf = (formula: Expr): readonly Expr[] => (formula.op === "and" ? formula.args : [formula]);
