/** Reads a posted comparison as a statement about a sum over the entries of one array, such as a count or a load. */

import type { Expression } from "../minizinc/ast.js";
import { operandsOf } from "../minizinc/ast.js";
import { indexSetsOf } from "../minizinc/edit/indices.js";
import type { Posted, Steps } from "../minizinc/edit/posted.js";
import { inlined, namesOf, postedIn, stepsOf } from "../minizinc/edit/posted.js";
import { isFixed, unusedName, written } from "../minizinc/edit/syntax.js";
import { comparisonIn, negated, operand, parsed, sumOf } from "../minizinc/edit/text.js";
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
  /** `x[i]`, with fixed indices. */
  readonly entry: Expression;
  readonly relation: "=" | "<=" | ">=";
  readonly total: Expression;
}

export const productOf = (factors: readonly Expression[]): string => factors.map(operand).join(" * ") || "1";

/** For each index set of a declared array, a loop over it. */
export function loopsOver(
  loaded: Loaded,
  array: string,
  outer: Steps,
): { steps: Steps; entry: Expression } | undefined {
  const names = [..."ijklpqrtuw"]
    .map((name) => unusedName(loaded, name))
    .filter((name) => !namesOf(outer).includes(name))
    .sort((a, b) => a.length - b.length);
  const sets = indexSetsOf(loaded.program, array);
  const steps = sets.flatMap((source, k) => (source && names[k] ? { name: names[k], source } : []));
  return steps.length > 0 && steps.length === sets.length
    ? { steps, entry: parsed(`${written(array)}[${namesOf(steps).join(", ")}]`) }
    : undefined;
}

/** The loops and the factors of `sum(…)(…)`, `count(…)(…)`, `sum(x)` or `count(x, v)`. */
function summed(
  loaded: Loaded,
  node: Expression | undefined,
  outer: Steps,
): { inner: Steps; factors: Expression[] } | undefined {
  if (node?.kind !== "call" || !["sum", "count"].includes(node.name) || loaded.program.functions.has(node.name))
    return undefined;
  const [list, value] = node.args;
  const looped = list.kind === "comprehension" && !list.set ? stepsOf(loaded, list.generators, outer) : undefined;
  const whole = list.kind === "identifier" ? loopsOver(loaded, list.name, outer) : undefined;
  const body = list.kind === "comprehension" ? looped && inlined(list.body, looped.values) : whole?.entry;
  const inner = looped?.steps ?? whole?.steps;
  if (!inner || !body || namesOf(inner).length === 0) return undefined;
  const factors = value ? [parsed(`${operand(body)} = ${operand(value)}`)] : operandsOf(body, "*");
  return { inner, factors: [...factors, ...(looped?.tests ?? [])] };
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
    const declared =
      entry.kind === "access" &&
      entry.array.kind === "identifier" &&
      program.declarations.get(entry.array.name)?.declaration.type;
    const isInteger =
      declared && declared.kind === "array-type" && declared.element.kind === "scalar-type" && !declared.element.set;
    if (more.length > 0 || !isInteger || !entry.indices.every((index) => isFixed(program, index))) return [];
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
