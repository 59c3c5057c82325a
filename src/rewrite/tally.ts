/** Reads a posted comparison as a statement about a sum over the entries of one array, such as a count or a load. */

import type { Expression } from "../minizinc/ast.js";
import { operandsOf } from "../minizinc/ast.js";
import { entryTypeOf, ownerOf } from "../minizinc/edit/indices.js";
import type { Posted, Steps } from "../minizinc/edit/posted.js";
import { listOf, loopsOver, namesOf, postedIn } from "../minizinc/edit/posted.js";
import { isFixed } from "../minizinc/edit/syntax.js";
import { comparisonIn, negated, operand, parsed, spelled, sumOf } from "../minizinc/edit/text.js";
import type { Loaded } from "../minizinc/load.js";
import { memoized } from "../model/memo.js";

/** `forall(outer)(sum(inner)(weights * term) relation total)`. */
export interface Tally {
  readonly from: Posted;
  readonly outer: Steps;
  readonly inner: Steps;
  /** Fixed factors. */
  readonly weights: readonly Expression[];
  /** `entry` itself, or its comparison with something fixed. */
  readonly term: Expression;
  /** `x[i]`, with fixed indices. It may be a set. */
  readonly entry: Expression;
  readonly relation: "=" | "<=" | ">=";
  readonly total: Expression;
}

export const productOf = (factors: readonly Expression[]): string => factors.map(operand).join(" * ") || "1";

/** The loops and the factors of `sum(…)`, `count(…)`, `count(x, v)` or `card(S)`. Sums of sums are one. */
export function summed(
  loaded: Loaded,
  node: Expression | undefined,
  outer: Steps,
): { inner: Steps; factors: Expression[] } | undefined {
  if (node?.kind !== "call" || node.labels || loaded.program.functions.has(node.name)) return undefined;
  const [given, value] = node.args;
  if (node.name === "card") {
    const [{ name }] = loopsOver(loaded, [given], outer);
    return summed(loaded, parsed(`sum(${name} in ${spelled(given)})(1)`), outer);
  }
  const list = ["sum", "count"].includes(node.name) && listOf(loaded, given, outer);
  if (!list || namesOf(list.steps).length === 0) return undefined;
  const own = value ? [parsed(`${operand(list.entry)} = ${operand(value)}`)] : operandsOf(list.entry, "*");
  const isNested = own.length === 1 && !isFixed(loaded.program, own[0]);
  const { inner = [], factors = own } = (isNested && summed(loaded, own[0], [...outer, ...list.steps])) || {};
  return {
    inner: [...list.steps, ...inner],
    factors: [...factors.filter((factor) => spelled(factor) !== "1"), ...list.tests],
  };
}

/** The globals that state one count. */
const COUNTS = new Map<string, (args: string[]) => string>([
  ["count", ([x, v, n]) => `count(${x}, ${v}) = ${n}`],
  ["count_eq", ([x, v, n]) => `count(${x}, ${v}) = ${n}`],
  ["exactly", ([n, x, v]) => `count(${x}, ${v}) = ${n}`],
  ["at_least", ([n, x, v]) => `count(${x}, ${v}) >= ${n}`],
  ["at_most", ([n, x, v]) => `count(${x}, ${v}) <= ${n}`],
]);

function talliesOf(loaded: Loaded, from: Posted): Tally[] {
  const { program } = loaded;
  const { body, steps: outer } = from;
  const form = body.kind === "call" && body.args.length === 3 && !body.labels && COUNTS.get(body.name);
  const stated = form ? parsed(form(body.args.map(operand))) : body;
  const { terms = [], relation = "!=" } = comparisonIn(stated) ?? {};
  return terms.flatMap((own): Tally[] => {
    const { inner = [], factors = [] } = summed(loaded, own.node, outer) ?? {};
    const [varying, ...others] = factors.filter((factor) => !isFixed(program, factor));
    if (relation === "!=" || !varying || others.length > 0) return [];
    const term = varying.kind === "call" && varying.name === "bool2int" ? varying.args[0] : varying;
    const isTest = term.kind === "binary" && (comparisonIn(term) || term.operator === "in");
    const [entry, ...more] = (isTest ? [term.left, term.right] : [term]).filter((side) => !isFixed(program, side));
    const isEntry = entry.kind === "access" && entryTypeOf(program, ownerOf(entry));
    if (more.length > 0 || !isEntry || !entry.indices.every((index) => isFixed(program, index))) return [];
    const rest = terms.filter((other) => other !== own);
    const weights = factors.filter((factor) => factor !== varying);
    const total = sumOf(own.weight > 0 ? negated(rest) : rest);
    return [
      {
        from,
        outer,
        inner,
        weights,
        term,
        entry,
        total,
        relation: relation === "<=" && own.weight < 0 ? ">=" : relation,
      },
    ];
  });
}

export const talliesIn: (loaded: Loaded) => Tally[] = memoized((loaded: Loaded) =>
  postedIn(loaded).posted.flatMap((posted) => talliesOf(loaded, posted)),
);
