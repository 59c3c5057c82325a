/** Interval evaluation: bounds that hold for every valuation within a domain, and are exact once all is fixed. */
import { exact, ifExact, quotient, remainder } from "./build.js";
import { compileFold, globalHolds } from "./evaluate.js";
import type { Expr } from "./expr.js";
import { fold } from "./expr.js";
import type { IntSet } from "./intset.js";
import * as sets from "./intset.js";

export type Interval = readonly [lo: number, hi: number];
export type DomainOf = (cell: number) => IntSet;

const NO: Interval = [0, 0];
const YES: Interval = [1, 1];
const MAYBE: Interval = [0, 1];

const isFixed = ([lo, hi]: Interval): boolean => lo === hi;
const magnitude = ([lo, hi]: Interval): number => Math.max(-lo, hi);
/** Zero times an infinite bound is zero. */
const product = (a: number, b: number): number => (a === 0 || b === 0 ? 0 : a * b);

function across(args: readonly Interval[], lower: typeof Math.min, upper: typeof Math.min): Interval {
  let [lo, hi] = args[0];
  for (const arg of args) {
    lo = lower(lo, arg[0]);
    hi = upper(hi, arg[1]);
  }
  return [lo, hi];
}

/** The bounds of one node, given those of its arguments. No domain is empty. */
export function nodeBounds(node: Expr, args: readonly Interval[], domainOf: DomainOf): Interval {
  const [a, b] = args;
  switch (node.op) {
    case "const":
      return [node.value, node.value];
    case "cell":
      return [sets.min(domainOf(node.cell)), sets.max(domainOf(node.cell))];
    case "linear": {
      let [lo, hi] = [node.constant, node.constant];
      for (let i = 0; i < args.length; i++) {
        const weight = node.coefficients[i];
        lo += weight * args[i][weight > 0 ? 0 : 1];
        hi += weight * args[i][weight > 0 ? 1 : 0];
      }
      return [lo, hi];
    }
    case "in": {
      const term = node.args[0];
      const possible = term.op === "cell" ? domainOf(term.cell) : a;
      return sets.isSubset(possible, node.set) ? YES : sets.overlaps(possible, node.set) ? MAYBE : NO;
    }
    case "times": {
      const corners = [product(a[0], b[0]), product(a[0], b[1]), product(a[1], b[0]), product(a[1], b[1])];
      return [Math.min(...corners), Math.max(...corners)];
    }
    case "div": {
      const finite = Number.isFinite(magnitude(a) + magnitude(b));
      if (!finite || (b[0] <= 0 && b[1] >= 0 && !isFixed(b))) {
        return [a[0] >= 0 && b[0] >= 0 ? 0 : -magnitude(a), magnitude(a)];
      }
      const corners = [quotient(a[0], b[0]), quotient(a[0], b[1]), quotient(a[1], b[0]), quotient(a[1], b[1])];
      return [Math.min(...corners), Math.max(...corners)];
    }
    case "mod": {
      if (isFixed(a) && isFixed(b)) return [remainder(a[0], b[0]), remainder(a[0], b[0])];
      const limit = Math.max(0, magnitude(b) - 1);
      return [a[0] >= 0 ? 0 : Math.max(a[0], 0 - limit), a[1] <= 0 ? 0 : Math.min(a[1], limit)];
    }
    case "abs":
      return [Math.max(0, a[0], 0 - a[1]), magnitude(a)];
    case "min":
    case "and":
      return across(args, Math.min, Math.min);
    case "max":
    case "or":
      return across(args, Math.max, Math.max);
    case "not":
      return [1 - a[1], 1 - a[0]];
    case "iff":
      return isFixed(a) && isFixed(b) ? (a[0] === b[0] ? YES : NO) : MAYBE;
    case "ite":
      return isFixed(a) ? args[a[0] ? 1 : 2] : across(args.slice(1), Math.min, Math.max);
    case "element": {
      const reachable = args.slice(Math.max(1, a[0]), Math.max(1, a[1] + 1));
      if (a[0] < 1 || a[1] >= args.length) reachable.push(b);
      return across(reachable, Math.min, Math.max);
    }
    case "global": {
      const fixed = args.filter(isFixed).map(([value]) => value);
      if (fixed.length === args.length) return globalHolds(node.global, fixed) ? YES : NO;
      return node.global.name === "alldifferent" && !globalHolds(node.global, fixed) ? NO : MAYBE;
    }
  }
}

export const bounds = (root: Expr, domainOf: DomainOf): Interval =>
  fold<Interval>(root, (node, args) => nodeBounds(node, args, domainOf));

/** `bounds`, prepared for many domains. */
export const compileBounds = (root: Expr): ((domainOf: DomainOf) => Interval) =>
  compileFold(root, (value): Interval => [value, value], nodeBounds);

/** Throws `Overflow` unless every subterm and every partial sum stays exact within the domain. */
export function checkExact(root: Expr, domainOf: DomainOf): void {
  fold<Interval>(root, (node, args) => {
    if (node.op === "linear") {
      const start = Math.abs(node.constant);
      exact(args.reduce((total, arg, i) => total + Math.abs(node.coefficients[i]) * magnitude(arg), start));
    }
    const result = nodeBounds(node, args, domainOf);
    exact(magnitude(result));
    return result;
  });
}

/** Whether doubles evaluate it exactly within the domain. */
export const isExact = (root: Expr, domainOf: DomainOf): boolean => !!ifExact(() => checkExact(root, domainOf) ?? true);
