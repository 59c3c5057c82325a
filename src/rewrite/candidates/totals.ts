/**
 * Candidates: a total that two constraints count in different ways, as the shifts of a roster by nurse and by day.
 *
 * Each is added up over its loops, which gives a sum with one term for each entry of an array. If each value of each
 * entry adds the same to both sums, their totals are equal. That is a condition on the data alone.
 */

import type { Expression } from "../../minizinc/ast.js";
import { domainOf, entryTypeOf, ownerOf } from "../../minizinc/edit/indices.js";
import type { Posted, Steps } from "../../minizinc/edit/posted.js";
import {
  arraysOf,
  conditionsOf,
  definedIf,
  inlined,
  isLoop,
  loopsOf,
  namesOf,
  over,
  postedIn,
  renamed,
  renaming,
  visitsAll,
} from "../../minizinc/edit/posted.js";
import { isFixed, namesIn, unusedName, written } from "../../minizinc/edit/syntax.js";
import { boundIn, mentions, operand, parsed, spelled, spelling } from "../../minizinc/edit/text.js";
import type { Loaded } from "../../minizinc/load.js";
import { distinctIn } from "../clique.js";
import type { Implied } from "../implied.js";
import { impliedChange, mayHelp } from "../implied.js";
import type { Tally } from "../tally.js";
import { productOf, talliesIn } from "../tally.js";
import type { Candidate, Original } from "../tune/change.js";
import { togetherThenEach } from "../tune/change.js";

/** Each is tested on the given data, which takes about as long as grounding its constraints. */
const MOST_PAIRS = 8;

/** A tally that visits every entry of its array. `share` is what the entry at `indices` adds to it if it is `value`. */
interface Whole {
  readonly tally: Tally;
  readonly indices: readonly string[];
  readonly tests: readonly string[];
  readonly share: (names: readonly string[], value: string, factors: readonly Expression[]) => string;
}

function wholeOf(loaded: Loaded, tally: Tally, tests: readonly string[] = []): Whole[] {
  const { outer, inner, entry, term, weights } = tally;
  const [steps, indices] = [[...outer, ...inner], namesIn(entry).slice(1)];
  const own = loopsOf(steps).filter(({ name }) => indices.includes(name));
  const others = steps.filter((step) => !own.some((loop) => loop === step));
  const defined = definedIf(loaded.program, [], steps, [...weights, term]);
  const binds = [...conditionsOf(steps), ...loopsOf(steps).map(({ source }) => source)].some(
    (node) => boundIn(node).length > 0,
  );
  const isSet = entryTypeOf(loaded.program, ownerOf(entry))?.set;
  if (!defined || binds || isSet || !visitsAll(loaded.program, own, entry)) return [];
  const share: Whole["share"] = (names, value, factors) => {
    // The other loops get names of their own, so that they hide none of the given ones.
    const hidden = namesOf(others);
    const free = (name: string): string =>
      [...names, ...namesOf(steps)].includes(name) ? free(unusedName(loaded, `${name}_`)) : name;
    const values = renaming(
      [...indices, ...hidden],
      [...names, ...hidden.map((name) => (names.includes(name) ? free(name) : name))],
    );
    const sides =
      term.kind === "binary" ? [term.left, term.right].map((side) => (side === entry ? value : operand(side))) : [];
    const test = term.kind === "binary" ? `bool2int(${sides.join(` ${term.operator} `)})` : value;
    return over(
      "sum",
      renamed(others, values),
      spelled(inlined(parsed(productOf([...factors, ...weights, parsed(test)])), values) as Expression),
    );
  };
  return [{ tally, indices, tests: [...tests, ...defined], share }];
}

/** A whole array whose entries all differ, and have as many values between them, has a fixed sum. */
function permutationOf(loaded: Loaded, from: Posted): Whole[] {
  const { groups, members: inner = [], entry } = distinctIn(loaded, from) ?? {};
  const domain = domainOf(loaded.program, ownerOf(entry));
  if (groups?.length !== 0 || !entry || !domain) return [];
  const total = parsed(`sum(${spelled(domain)})`);
  const tally = { from, outer: [], inner, weights: [], term: entry, entry, relation: "=", total } as const;
  return wholeOf(loaded, tally, [`card(${spelled(domain)}) = length(${written(ownerOf(entry) as string)})`]);
}

function added({ program }: Loaded, outer: Steps, factors: readonly Expression[], total: Expression): string {
  const term =
    factors.length === 0
      ? spelled(total)
      : productOf(total.kind === "int" && total.value === 1 ? factors : [...factors, total]);
  const [array] = outer.length === 1 && isLoop(outer[0]) ? arraysOf(program, outer, [term]) : ["["];
  return array.startsWith("[") ? over("sum", outer, term) : `sum(${array})`;
}

/** `a` and `b` added up. Each equation of `a` is first multiplied by those weights of `b` that are the same all through it. */
function totalOf(loaded: Loaded, a: Whole, b: Whole): Implied[] {
  const { program } = loaded;
  const [first, second] = [a.tally, b.tally];
  const name = ownerOf(first.entry);
  const relation =
    first.relation === "="
      ? second.relation
      : second.relation === "=" || second.relation === first.relation
        ? undefined
        : second.relation;
  if (
    first.from === second.from ||
    ownerOf(second.entry) !== name ||
    !relation ||
    [first, second].every(({ total }) => isFixed(program, total))
  )
    return [];
  const shared = b.indices.filter((_, k) => namesOf(first.outer).includes(a.indices[k]));
  const others = namesOf([...second.outer, ...second.inner]).filter((loop) => !shared.includes(loop));
  const constant =
    first.relation === "=" && first.weights.length === 0
      ? second.weights.filter((weight) => !mentions(weight, others))
      : [];
  const factors = constant.map((weight) => inlined(weight, renaming(b.indices, a.indices)) as Expression);

  const [domain, value] = [domainOf(program, name), unusedName(loaded, "value")];
  const [left, right] = [a.share(a.indices, value, factors), b.share(a.indices, value, [])];
  const loops = loopsOf([...first.outer, ...first.inner]).filter((loop) => a.indices.includes(loop.name));
  const alike = parsed(`${operand(parsed(left))} = ${operand(parsed(right))}`);
  const isEvident = spelling(parsed(left)) === spelling(parsed(right));
  if (!isEvident && !domain) return [];
  const test =
    domain &&
    over(
      "forall",
      [...loops.filter((loop) => mentions(alike, [loop.name])), { name: value, source: domain }],
      spelled(alike),
    );
  const defined = definedIf(program, [], first.outer, factors) ?? ["false"];
  const constraint = `${added(loaded, first.outer, factors, first.total)} ${relation} ${added(loaded, second.outer, [], second.total)}`;
  const tests = [...a.tests, ...b.tests, ...defined, ...(isEvident ? [] : [test as string])];
  return [{ from: [first.from, second.from], steps: [], tests, constraint, globals: [] }];
}

export function totals(original: Original): Candidate[] {
  const { loaded } = original;
  const wholes = [
    ...talliesIn(loaded).flatMap((tally) => wholeOf(loaded, tally)),
    ...postedIn(loaded).posted.flatMap((posted) => permutationOf(loaded, posted)),
  ];
  const pairs = wholes.flatMap((a, i) =>
    wholes.slice(i + 1).map((b) => [...totalOf(loaded, a, b), ...totalOf(loaded, b, a)]),
  );
  const found = pairs
    .filter(({ length }) => length > 0)
    .slice(0, MOST_PAIRS)
    .flatMap((ways) => ways.find((one) => mayHelp(loaded, one)) ?? []);
  const what = (from: string): string => `${from} count the same total, which no propagator sees`;
  const argument = "each value of each entry adds the same to both sums";
  return togetherThenEach(found.map((one) => impliedChange(original, [one], what, argument)));
}
