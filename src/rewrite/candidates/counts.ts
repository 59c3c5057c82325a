/**
 * Candidates for a sum that is stated for each value: `forall(v in V)(sum(i in S)(w[i] * (x[i] = v)) = total[v])`.
 *
 * `global_cardinality` sees such counts together, and `bin_packing_load` such loads. Each entry takes one value, so the
 * totals also add up to the weights.
 */

import type { Expression } from "../../minizinc/ast.js";
import { domainOf, endsOf, isSameSet, isSameSize, ownerOf } from "../../minizinc/edit/indices.js";
import type { Loop, Steps } from "../../minizinc/edit/posted.js";
import {
  arraysOf,
  countOf,
  definedIf,
  isLoop,
  listed,
  loopsOf,
  over,
  someOf,
  throughout,
  visitsAll,
} from "../../minizinc/edit/posted.js";
import { isFixed, unusedName, written } from "../../minizinc/edit/syntax.js";
import { mentions, operand, parsed, spelled } from "../../minizinc/edit/text.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Implied } from "../implied.js";
import { argumentsOf, impliedChange, mayHelp } from "../implied.js";
import type { Tally } from "../tally.js";
import { productOf, talliesIn } from "../tally.js";
import type { Candidate, Original } from "../tune/change.js";
import { togetherThenEach } from "../tune/change.js";

/** With fewer values or entries, a global sees little that the sums do not. */
const LEAST = 3;

const FLIPPED = { "=": "=", "<=": ">=", ">=": "<=" } as const;

interface ByValue extends Tally {
  /** The loop over the values, which `outer` is then without. */
  readonly values: Loop;
  /** The entries are defined, and there are some. */
  readonly tests: readonly string[];
  /** Whether every value of an entry is among the values, on any data. */
  readonly isClosed: boolean;
}

function byValue({ program }: Loaded, tally: Tally): ByValue[] {
  const { term, entry, inner, weights, total } = tally;
  const other = term.kind === "binary" && term.operator === "=" && (term.left === entry ? term.right : term.left);
  const values = loopsOf(tally.outer).find(({ name }) => other && spelled(other) === written(name));
  const outer: Steps = tally.outer.filter((step) => step !== values);
  const parts = [...outer, ...inner].map((step): Expression => (isLoop(step) ? step.source : step));
  const defined = definedIf(program, outer, inner, [entry, ...weights]);
  if (!values || !defined || [...parts, entry, ...weights].some((part) => mentions(part, [values.name]))) return [];
  const domain = domainOf(program, ownerOf(entry));
  // Where n entries count their own values 0..n-1, no count is n: the entry that held it would have its own index as its value.
  const countsItself =
    tally.relation === "=" &&
    weights.length === 0 &&
    ownerOf(total) === ownerOf(entry) &&
    visitsAll(program, inner, entry) &&
    visitsAll(program, tally.outer, total) &&
    outer.length === 0 &&
    spelled(endsOf(program, values.source)?.[0] ?? total) === "0";
  const isClosed = countsItself || (!!domain && isSameSet(program, domain, values.source));
  return [{ ...tally, outer, values, tests: defined, isClosed }];
}

const common = ({ from, outer, inner, values, tests }: ByValue): Omit<Implied, "constraint" | "globals"> => ({
  from: [from],
  steps: outer,
  tests,
  helps: `${countOf(inner)} >= ${LEAST} /\\ card(${spelled(values.source)}) >= ${LEAST - 1}`,
});

function cardinality({ program }: Loaded, counts: ByValue): Implied[] {
  const { inner, entry, values, total, relation, weights, tests } = counts;
  if (weights.length > 0 || (relation !== "=" && !isFixed(program, total))) return [];
  const [entries] = arraysOf(program, inner, [spelled(entry)]);
  const fills = inner.length === 1 && isLoop(inner[0]) && isSameSize(program, inner[0].source, values.source);
  if (counts.isClosed && spelled(total) === "1" && (relation === "<=" || fills))
    return [
      { ...common(counts), constraint: `alldifferent(${entries})`, globals: ["alldifferent"], isEquivalent: true },
    ];
  const each = (text: string): string => listed([values], text);
  const limits = { "=": [spelled(total)], "<=": ["0", spelled(total)], ">=": [spelled(total), countOf(inner)] }[
    relation
  ];
  const constraint = `global_cardinality(${argumentsOf([entries, each(written(values.name)), ...limits.map(each)])})`;
  // A solver may refuse limits that leave no count, where the sums would just fail.
  const sensible = throughout([values], total, relation === "<=" ? ">= 0" : `in 0..${countOf(inner)}`);
  const isSensible = relation === "=" || (relation === "<=" && total.kind === "int");
  return [
    {
      ...common(counts),
      tests: isSensible ? tests : [...tests, sensible],
      constraint,
      globals: ["global_cardinality"],
      isEquivalent: true,
    },
  ];
}

function packing(loaded: Loaded, loads: ByValue): Implied[] {
  const { program } = loaded;
  const { inner, entry, values, total, relation, weights, isClosed } = loads;
  const domain = domainOf(program, ownerOf(entry));
  if (weights.length === 0 || !domain) return [];
  const [bins, weight] = [spelled(values.source), productOf(weights)];
  const isRange = endsOf(program, values.source);
  const tests = [
    someOf(inner),
    ...loads.tests,
    throughout(inner, parsed(weight), ">= 0"),
    ...(isClosed ? [] : [`${operand(domain)} subset ${operand(values.source)}`]),
    ...(isRange ? [] : [`${operand(values.source)} = min(${bins})..max(${bins})`]),
  ];
  const call = (load: string): string =>
    `bin_packing_load(${argumentsOf([load, ...arraysOf(program, inner, [spelled(entry), weight])])})`;
  const load = unusedName(loaded, "load");
  const [own] = arraysOf(program, [values], [spelled(total)]);
  const constraint =
    relation === "="
      ? call(own.startsWith("[") ? `array1d(${bins}, ${own})` : own)
      : `let { array[${bins}] of var 0..${over("sum", inner, weight)}: ${load} } in\n${call(load)} /\\\n${over("forall", [values], `${load}[${written(values.name)}] ${relation} ${spelled(total)}`)}`;
  return [{ ...common(loads), tests, constraint, globals: ["bin_packing_load"] }];
}

/** The totals added up, and where the values are numbers, each times its value. */
function totals({ program }: Loaded, counts: ByValue): Implied[] {
  const { inner, entry, values, total, relation, weights, isClosed } = counts;
  const factors = [
    ...weights,
    ...(isClosed ? [] : [parsed(`bool2int(${spelled(entry)} in ${spelled(values.source)})`)]),
  ];
  const added = (left: string, right: readonly Expression[]): Implied => ({
    ...common(counts),
    constraint: `${over("sum", [values], left)} ${FLIPPED[relation]} ${right.length === 0 ? countOf(inner) : over("sum", inner, productOf(right))}`,
    globals: [],
  });
  // Totals that are all fixed leave nothing to prune, unless some values are not counted.
  const plain = isClosed && isFixed(program, total) ? [] : [added(spelled(total), factors)];
  const isOwnTotal = relation === "=" && ownerOf(total) === ownerOf(entry);
  return [...plain, ...(isOwnTotal ? [added(`${written(values.name)} * ${operand(total)}`, [entry, ...factors])] : [])];
}

/** The global for counts or loads by value, if it may prune on the given data. */
export const globalFor = (loaded: Loaded, tally: Tally): Implied | undefined =>
  byValue(loaded, tally)
    .flatMap((one) => [...cardinality(loaded, one), ...packing(loaded, one)])
    .find((implied) => mayHelp(loaded, implied));

export function counts(original: Original): Candidate[] {
  const { loaded } = original;
  const argument = "each entry is counted for exactly the one value that it takes";
  const globals = talliesIn(loaded).flatMap((tally) => {
    const global = globalFor(loaded, tally);
    const what = (from: string): string => `${global?.globals} for the sums of ${from}, since it sees them together`;
    return global ? impliedChange(original, [global], what, argument) : [];
  });
  const added = talliesIn(loaded).flatMap((tally): Candidate[] => {
    const parts = byValue(loaded, tally)
      .flatMap((one) => totals(loaded, one))
      .filter((implied) => mayHelp(loaded, implied));
    const what = (from: string): string => `the sums of ${from} added up, which no one of them shows`;
    return parts.length > 0 ? [[impliedChange(original, parts, what, argument)]] : [];
  });
  return [...togetherThenEach(globals), ...added];
}
