/** The value of an expression under a valuation. */
import { quotient, remainder } from "./build.js";
import type { Expr, Global } from "./expr.js";
import { fold } from "./expr.js";
import * as sets from "./intset.js";

/** The value of each cell, by its number. */
export type Valuation = ArrayLike<number>;

/** One node, given the values of its arguments. */
function apply(node: Expr, args: readonly number[], valuation: Valuation): number {
  switch (node.op) {
    case "const":
      return node.value;
    case "cell":
      return valuation[node.cell];
    case "linear": {
      let total = node.constant;
      for (let i = 0; i < args.length; i++) total += node.coefficients[i] * args[i];
      return total;
    }
    case "in":
      return +sets.has(node.set, args[0]);
    case "times":
      return args[0] * args[1] + 0;
    case "div":
      return quotient(args[0], args[1]);
    case "mod":
      return remainder(args[0], args[1]);
    case "abs":
      return Math.abs(args[0]);
    case "min":
    case "and":
      return args.reduce((a, b) => Math.min(a, b));
    case "max":
    case "or":
      return args.reduce((a, b) => Math.max(a, b));
    case "not":
      return 1 - args[0];
    case "iff":
      return +(args[0] === args[1]);
    case "ite":
      return args[0] ? args[1] : args[2];
    case "element":
      return args[args[0] >= 1 && args[0] < args.length ? args[0] : 1];
    case "global":
      return +globalHolds(node.global, args);
  }
}

export function globalHolds(global: Global, args: readonly number[]): boolean {
  switch (global.name) {
    case "alldifferent": {
      const counted = args.filter((value) => !sets.has(global.except, value));
      return new Set(counted).size === counted.length;
    }
    case "table":
      return global.rows.some((row) => row.every((value, i) => value === args[i]));
    case "regular": {
      const last = args.reduce((state, value) => global.next[state - 1]?.[value - global.first] ?? 0, global.start);
      return last !== 0 && sets.has(global.accepting, last);
    }
    case "lex": {
      const half = args.length / 2;
      for (let i = 0; i < half; i++) if (args[i] !== args[half + i]) return args[i] < args[half + i];
      return !global.strict;
    }
    case "increasing":
      return args.every((value, i) => i === 0 || args[i - 1] + +global.strict <= value);
    case "cardinality":
      return global.cover.every((value, i) => {
        const count = args.filter((arg) => arg === value).length;
        return global.low[i] <= count && count <= global.high[i];
      });
  }
}

export const evaluate = (root: Expr, valuation: Valuation): number =>
  fold<number>(root, (node, args) => apply(node, args, valuation));

/** The distinct nodes of an expression, each after its arguments, which it names by their place in the list. */
export function linearize(root: Expr): { node: Expr; args: number[] }[] {
  const steps: { node: Expr; args: number[] }[] = [];
  fold<number>(root, (node, args) => steps.push({ node, args }) - 1);
  return steps;
}

/** `evaluate`, prepared for many valuations. */
export function compile(root: Expr): (valuation: Valuation) => number {
  const steps = linearize(root).map((step) => ({ ...step, scratch: step.args.map(() => 0) }));
  const results = steps.map(() => 0);
  return (valuation) => {
    for (let s = 0; s < steps.length; s++) {
      const { node, args, scratch } = steps[s];
      for (let i = 0; i < args.length; i++) scratch[i] = results[args[i]];
      results[s] = apply(node, scratch, valuation);
    }
    return results[steps.length - 1];
  };
}
