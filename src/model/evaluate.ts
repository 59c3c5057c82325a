/** The value of an expression under a valuation. */

import { quotient, remainder } from "./build.js";
import type { Expr, Global } from "./expr.js";
import { fold, isSmall } from "./expr.js";
import { poll } from "./host.js";
import * as sets from "./intset.js";
import { memoized } from "./memo.js";
import { candidateRows } from "./table.js";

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
      return candidateRows(global.rows, args).some((row) => row.every((value, i) => value === args[i]));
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

const directly = (node: Expr, valuation: Valuation): number =>
  node.op === "cell"
    ? valuation[node.cell]
    : apply(
        node,
        node.args.map((arg: Expr) => directly(arg, valuation)),
        valuation,
      );

export function evaluate(root: Expr, valuation: Valuation): number {
  poll();
  return isSmall(root) ? directly(root, valuation) : fold<number>(root, (node, args) => apply(node, args, valuation));
}

/** `fold`, prepared for many inputs. Constants are visited only now, so that a lookup in a long table stays cheap. */
export function compileFold<Input, T>(
  root: Expr,
  constant: (value: number) => T,
  visit: (node: Expr, args: readonly T[], input: Input) => T,
): (input: Input) => T {
  const results: T[] = [];
  const steps: { node: Expr; place: number; places: number[]; args: T[]; varying: number[] }[] = [];
  fold<number>(root, (node, places) => {
    const place = results.push(constant(node.op === "const" ? node.value : 0)) - 1;
    const varying = [...places.keys()].filter((i) => node.args[i].op !== "const");
    if (node.op !== "const") steps.push({ node, place, places, args: places.map((p) => results[p]), varying });
    return place;
  });
  return (input) => {
    poll(steps.length);
    for (const { node, place, places, args, varying } of steps) {
      for (const i of varying) args[i] = results[places[i]];
      results[place] = visit(node, args, input);
    }
    return results[results.length - 1];
  };
}

/** `evaluate`, prepared for many valuations. */
export const compile = (root: Expr): ((valuation: Valuation) => number) => compileFold(root, (value) => value, apply);

/** Preparing an evaluation costs more than making one, so that waits until an instance has had so many. */
const EVALUATIONS_UNPREPARED = 3;

const evaluatorOf = memoized((expr: Expr) => {
  let [uses, prepared]: [number, ReturnType<typeof compile>?] = [0];
  return (valuation: Valuation): number => {
    if (uses++ === EVALUATIONS_UNPREPARED) prepared = compile(expr);
    return prepared ? prepared(valuation) : evaluate(expr, valuation);
  };
});

/** `evaluate`, for an expression that may turn out to be evaluated often. */
export const evaluateAgain = (expr: Expr, valuation: Valuation): number =>
  isSmall(expr) ? evaluate(expr, valuation) : evaluatorOf(expr)(valuation);
