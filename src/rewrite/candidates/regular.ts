/**
 * Candidates: `regular` for the rules on neighbours in a sequence, such as `x[n, d] = Night -> x[n, d + 1] != Day`.
 *
 * A state is the last few values. MiniZinc computes the transitions from the rules themselves, as it does a table's rows.
 */

import type { Access, Expression } from "../../minizinc/ast.js";
import { differenceOf, domainOf, endsOf, indexSetsOf, ownerOf } from "../../minizinc/edit/indices.js";
import type { Loop, Posted } from "../../minizinc/edit/posted.js";
import { listed, loopsOf, namesOf, over, postedIn, visitsAll } from "../../minizinc/edit/posted.js";
import { unusedName, written } from "../../minizinc/edit/syntax.js";
import { mentions, operand, parsed, spelled, sumOf, termsOf } from "../../minizinc/edit/text.js";
import type { Loaded } from "../../minizinc/load.js";
import { groupBy } from "../../model/group.js";
import { Columns } from "../columns.js";
import type { Implied } from "../implied.js";
import { impliedChange, mayHelp } from "../implied.js";
import type { Candidate, Original } from "../tune/change.js";
import { togetherThenEach } from "../tune/change.js";

const MOST_NEIGHBOURS = 4;
const MOST_TRANSITIONS = 30_000;

/** A rule that is posted for every `width` neighbours along one dimension of an array. */
interface Rule {
  readonly from: Posted;
  readonly array: string;
  /** The loops over the other dimensions, and the one along the sequence. */
  readonly across: readonly Loop[];
  readonly along: Loop;
  readonly entry: string;
  readonly dimension: number;
  readonly width: number;
  /** The rule for the given values, the last of which is the last neighbour's. */
  readonly test: (values: readonly string[]) => string;
}

function ruleIn({ program }: Loaded, from: Posted): Rule[] {
  const { steps, body } = from;
  const columns = Columns.of(program, [body]);
  const nodes = [...(columns?.found.values() ?? [])].map(({ nodes: [node] }) => node);
  const array = ownerOf(nodes[0]) as string;
  if (
    !columns ||
    columns.staysInPlace ||
    nodes.length < 2 ||
    nodes.some((node) => node.kind !== "access" || ownerOf(node) !== array)
  )
    return [];
  const indices = (nodes as Access[]).map((node) => node.indices);
  const [dimension, ...others] = [...indices[0].keys()].filter((k) =>
    indices.some((own) => spelled(own[k]) !== spelled(indices[0][k])),
  );
  const offsetsFrom = ({ name }: Loop): (number | undefined)[] =>
    indices.map((own) => differenceOf(program, own[dimension] ?? body, parsed(written(name))));
  const loop = loopsOf(steps).find((one) => !offsetsFrom(one).includes(undefined));
  const whole = indexSetsOf(program, array)[dimension];
  const [range, ends] = [loop?.source, whole].map((set) => set && endsOf(program, set));
  if (!loop || !whole || !range || !ends || others.length > 0 || mentions(loop.source, namesOf(steps))) return [];

  const offsets = offsetsFrom(loop) as number[];
  const [first, last] = [Math.min(...offsets), Math.max(...offsets)];
  const isEverywhere =
    (differenceOf(program, ends[0], range[0]) ?? -Infinity) >= first &&
    (differenceOf(program, ends[1], range[1]) ?? Infinity) <= last;
  const along = { name: loop.name, source: whole };
  const entry = `${written(array)}[${indices[0].map((index, k) => (k === dimension ? written(loop.name) : spelled(index))).join(", ")}]`;
  const test = (values: readonly string[]): string => {
    const names = offsets.map((offset) => values.at(offset - last - 1) as string);
    return operand(parsed(columns.test(body, names)));
  };
  const isOwn = (condition: string): boolean => condition.endsWith(`(${written(array)})`);
  const rule = parsed(columns.test(body, Array(offsets.length).fill("0")));
  const isAlike = !mentions(rule, namesOf(steps)) && [...columns.conditions].every(isOwn);
  const visits = visitsAll(
    program,
    steps.map((step) => (step === loop ? along : step)),
    parsed(entry),
  );
  const [across, width] = [loopsOf(steps).filter((other) => other !== loop), last - first + 1];
  return isEverywhere && isAlike && visits && width <= MOST_NEIGHBOURS
    ? [{ from, array, across, along, entry, dimension, width, test }]
    : [];
}

/** State 1 is the start. The others follow by how many values they hold, and then in the order of those values. */
function automatonOf(loaded: Loaded, rules: readonly Rule[], domain: Expression): Implied[] {
  const [{ across, along, entry }] = rules;
  const width = Math.max(...rules.map((rule) => rule.width));
  const least = endsOf(loaded.program, domain)?.[0];
  if (!least) return [];
  const [size, next] = ["symbols", "next"].map((name) => unusedName(loaded, name));
  const names = Array.from({ length: width }, (_, k) => unusedName(loaded, `v${k + 1}`));
  const symbol = (value: string): string =>
    spelled(sumOf([...termsOf(parsed(value)), ...termsOf(least, -1), { weight: 1 }]));
  const state = (values: readonly string[]): string =>
    `1 + ${values.map(symbol).reduce((before, own) => `${operand(parsed(before))} * ${size} + ${own}`)}`;
  const rows = names.map((_, k) => {
    const values = names.slice(0, k + 1);
    const tests = rules.flatMap((rule) => (rule.width <= values.length ? rule.test(values) : []));
    const target = state(values.slice(1 - width));
    const body = tests.length === 0 ? target : `if ${tests.join("\n      /\\ ")}\n   then ${target} else 0 endif`;
    return `[${body} | ${values.join(", ")} in ${spelled(domain)}]`;
  });
  const states = names.map((_, k) => Array(k).fill(size).join(" * ") || "1").join(" + ");
  const call = `regular(${listed([along], symbol(entry))}, ${states}, ${size}, ${next}, 1, 1..${states})`;
  const constraint = `let {\n  int: ${size} = card(${spelled(domain)});\n  array[int, int] of int: ${next} = array2d(1..${states}, 1..${size},\n  ${rows.join(" ++\n  ")})\n} in ${over("forall", across, call)}`;
  const tests = [
    `card(${spelled(along.source)}) > 0`,
    `card(${spelled(domain)}) in 1..${Math.floor(MOST_TRANSITIONS ** (1 / width))}`,
  ];
  return [
    {
      from: rules.map(({ from }) => from),
      steps: [],
      tests,
      constraint,
      globals: ["regular"],
      helps: `card(${spelled(along.source)}) > ${width}`,
    },
  ];
}

export function regular(original: Original): Candidate[] {
  const { loaded } = original;
  const rules = postedIn(loaded).posted.flatMap((posted) => ruleIn(loaded, posted));
  const automata = [...groupBy(rules, ({ array, dimension }) => `${dimension} ${array}`).values()].flatMap((own) => {
    const domain = domainOf(loaded.program, own[0].array);
    // One rule on two neighbours prunes as much by itself, or as a table.
    return domain && (own.length > 1 || own[0].width > 2) ? automatonOf(loaded, own, domain) : [];
  });
  const what = (from: string): string => `regular for ${from}, since it sees a whole sequence`;
  const argument = "the automaton rejects only neighbours that a rule rejects";
  return togetherThenEach(
    automata.filter((one) => mayHelp(loaded, one)).map((one) => impliedChange(original, [one], what, argument)),
  );
}
