/** Bounds on terms that hold in every solution on any data, as expressions over the parameters. */

import type { Expression } from "../minizinc/ast.js";
import { domainOf, endsOf, ownerOf } from "../minizinc/edit/indices.js";
import type { Posted, Steps } from "../minizinc/edit/posted.js";
import { countOf, listOf, namesOf, over, postedIn, visitsAll } from "../minizinc/edit/posted.js";
import { isFixed } from "../minizinc/edit/syntax.js";
import type { Term } from "../minizinc/edit/text.js";
import { comparisonIn, mentions, negated, parsed, spelled, sumOf, termsOf } from "../minizinc/edit/text.js";
import type { Loaded } from "../minizinc/load.js";
import { groupBy } from "../model/group.js";
import { memoized } from "../model/memo.js";

/** 1 for an upper bound, and -1 for a lower one. */
export type Side = 1 | -1;

/** That the sum of the terms is at most 0, wherever the steps lead. */
export interface Inequality {
  readonly from: Posted;
  readonly steps: Steps;
  readonly terms: readonly Term[];
}

/** An equation gives two, and `max(i in S)(e) <= top` gives `e <= top` for each `i`. */
export const inequalitiesIn: (loaded: Loaded) => Inequality[] = memoized((loaded: Loaded) =>
  postedIn(loaded).posted.flatMap((from) => {
    const { terms = [], relation = "!=" } = comparisonIn(from.body) ?? {};
    return { "=": [terms, negated(terms)], "<=": [terms], "!=": [] }[relation].map((side): Inequality => {
      for (const term of side) {
        const [list] =
          term.node?.kind === "call" && term.node.name === (term.weight > 0 ? "max" : "min") ? term.node.args : [];
        const inner = list && listOf(loaded, list, from.steps);
        if (inner?.tests.length === 0)
          return {
            from,
            steps: [...from.steps, ...inner.steps],
            terms: [...side.filter((other) => other !== term), ...termsOf(inner.entry, term.weight)],
          };
      }
      return { from, steps: from.steps, terms: side };
    });
  }),
);

/** The end of the declared domain of `x` or `x[i]`. */
export function declaredEnd({ program }: Loaded, node: Expression, side: Side): Expression | undefined {
  const domain = domainOf(program, ownerOf(node));
  return (
    domain && (endsOf(program, domain)?.[side > 0 ? 1 : 0] ?? parsed(`${side > 0 ? "max" : "min"}(${spelled(domain)})`))
  );
}

export interface Extreme {
  /** It is fixed, and mentions no loop. */
  readonly value: Expression;
  readonly from: readonly Posted[];
}

const MOST_DEPTH = 2;

/** A bound on a sum of terms that may mention the loops of `steps`. It is defined if the terms are somewhere. */
export function extremeOf(
  loaded: Loaded,
  terms: readonly Term[],
  steps: Steps,
  side: Side,
  depth = 0,
): Extreme | undefined {
  const { program } = loaded;
  const [parts, from] = [[] as Term[], [] as Posted[]];
  for (const { weight, node } of terms) {
    if (!node || (isFixed(program, node) && !mentions(node, namesOf(steps)))) {
      parts.push({ weight, node });
      continue;
    }
    const own = (weight * side) as Side;
    const isData = node.kind === "access" && node.array.kind === "identifier" && isFixed(program, node.array);
    const value = isData
      ? parsed(`${own > 0 ? "max" : "min"}(${spelled(node.array)})`)
      : declaredEnd(loaded, node, own);
    const found = value
      ? { value, from: [] }
      : (sumEnd(loaded, node, steps, own, depth) ??
        (depth < MOST_DEPTH && postedEnd(loaded, ownerOf(node), own, depth + 1)));
    if (!found) return undefined;
    parts.push(...termsOf(found.value, weight));
    from.push(...found.from);
  }
  return { value: sumOf(parts), from };
}

/** For a comparison, which counts as 0 or 1, and for a sum whose loops are the same wherever the steps lead. */
function sumEnd(loaded: Loaded, node: Expression, steps: Steps, side: Side, depth: number): Extreme | undefined {
  if (comparisonIn(node) || (node.kind === "call" && node.name === "bool2int"))
    return { value: parsed(side > 0 ? "1" : "0"), from: [] };
  const [list] = node.kind === "call" && node.name === "sum" ? node.args : [];
  const inner = list && listOf(loaded, list, steps);
  const each = inner?.tests.length === 0 && extremeOf(loaded, termsOf(inner.entry), steps, side, depth);
  if (!inner || !each) return undefined;
  const text = spelled(each.value);
  const value = parsed(text === "0" ? text : text === "1" ? countOf(inner.steps) : over("sum", inner.steps, text));
  return mentions(value, namesOf(steps)) ? undefined : { value, from: each.from };
}

/** For each variable or array, the inequalities in which every entry is a term. */
const byVariable = memoized((loaded: Loaded) => {
  const owned = inequalitiesIn(loaded).flatMap((one) =>
    one.terms.flatMap((own) => (own.node && visitsAll(loaded.program, one.steps, own.node) ? { ...one, own } : [])),
  );
  return groupBy(owned, ({ own }) => ownerOf(own.node));
});

/** Those in which the entries of the array, or the variable, are bounded on that side. `own` is that term. */
export const boundsOn = (loaded: Loaded, name: string | undefined, side: Side): (Inequality & { own: Term })[] =>
  (byVariable(loaded).get(name) ?? []).filter(({ own }) => own.weight === side);

/** A bound on a variable, or on every entry of an array, that some constraint gives. */
export function postedEnd(loaded: Loaded, name: string | undefined, side: Side, depth = 0): Extreme | undefined {
  for (const { from, steps, terms, own } of boundsOn(loaded, name, side)) {
    const rest = terms.filter((term) => term !== own);
    const found = extremeOf(loaded, side > 0 ? negated(rest) : rest, steps, side, depth);
    if (found) return { value: found.value, from: [from, ...found.from] };
  }
  return undefined;
}
