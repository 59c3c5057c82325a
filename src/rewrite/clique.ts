/**
 * Recognizes that a posted expression is about every two members of some groups, as in
 * `forall(i, j in Task where i < j /\ machine[i] = machine[j])(…)`, where there is a group for each machine.
 */

import type { Expression } from "../minizinc/ast.js";
import { differenceOf, endsOf, entryTypeOf, ownerOf } from "../minizinc/edit/indices.js";
import type { Loop, Posted, Steps } from "../minizinc/edit/posted.js";
import {
  conditionsOf,
  definedIf,
  generatorsOf,
  isLoop,
  listOf,
  loopsOf,
  namesOf,
  over,
  renamed,
  renaming,
} from "../minizinc/edit/posted.js";
import { namesIn, unusedName, written } from "../minizinc/edit/syntax.js";
import {
  boundIn,
  mentions,
  operand,
  parsed,
  spelled,
  spelling,
  substituted,
  sumOf,
  termsOf,
} from "../minizinc/edit/text.js";
import type { Loaded } from "../minizinc/load.js";

export interface Clique {
  /** They lead to each group. */
  readonly groups: Steps;
  /** Within a group, they lead to each member. */
  readonly members: Steps;
  /** Set where any two members that differ in this loop are posted, and no others. */
  readonly apartBy?: string;
  /** Within a group: the condition on the data under which every two members are posted, unless they are on all data. */
  readonly tests: readonly string[];
}

/** For `i in 1..n - 1, j in i + 1..n`: the range `1..n`, over which these visit each pair. */
function triangle({ program }: Loaded, outer: Loop, inner: Loop): Expression | undefined {
  const [wide, narrow] = [outer, inner].map(({ source }) => endsOf(program, source));
  if (!wide || !narrow || differenceOf(program, narrow[0], parsed(written(outer.name))) !== 1) return undefined;
  const more =
    mentions(inner.source, [outer.name]) &&
    !mentions(narrow[1], [outer.name]) &&
    differenceOf(program, narrow[1], wide[1]);
  return more === 0 ? outer.source : more === 1 ? parsed(`${spelled(wide[0])}..${spelled(narrow[1])}`) : undefined;
}

/** `first` are the terms of one member, and `second` the same terms of the other. */
export function cliqueOf(
  loaded: Loaded,
  steps: Steps,
  first: readonly Expression[],
  second: readonly Expression[],
): Clique | undefined {
  const ownIn = (terms: readonly Expression[], others: readonly Expression[]): string[] =>
    [...new Set(terms.flatMap(namesIn))].filter(
      (name) => namesOf(steps).includes(name) && !others.some((other) => mentions(other, [name])),
    );
  const [own, mirrored] = [ownIn(first, second), ownIn(second, first)];
  const both = [...own, ...mirrored];
  if (own.length === 0 || own.length !== mirrored.length) return undefined;
  if ([...first, ...conditionsOf(steps)].some((node) => boundIn(node).some((name) => both.includes(name))))
    return undefined;
  const swap = renaming(both, [...mirrored, ...own]);
  const isMirror = (a: Expression, b: Expression): boolean => spelling(substituted(a, swap)) === spelling(b);
  const isOwn = (node: Expression): boolean => mentions(node, own) && !mentions(node, mirrored);
  if (!first.every((term, k) => isMirror(term, second[k]))) return undefined;

  const groups = steps.filter((step) => (isLoop(step) ? !both.includes(step.name) : !mentions(step, both)));
  if (loopsOf(groups).some(({ source }) => mentions(source, both))) return undefined;
  const conditions = conditionsOf(steps).filter((condition) => !groups.includes(condition));
  const [members, between, keys] = [[] as Steps[number][], [] as Expression[], [] as Expression[]];
  for (const step of steps.filter((one) => !groups.includes(one))) {
    if (isLoop(step)) {
      const other = loopsOf(steps).find(({ name }) => name === mirrored[own.indexOf(step.name)]);
      if (!other) continue;
      const [lesser, greater] = mentions(other.source, own) ? [step, other] : [other, step];
      const range = triangle(loaded, lesser, greater);
      if (range ? mentions(range, both) : !isMirror(step.source, other.source) || mentions(step.source, mirrored))
        return undefined;
      members.push({ name: step.name, source: range ?? step.source });
      if (range) between.push(parsed(`${written(lesser.name)} < ${written(greater.name)}`));
    } else if (
      conditions.some((other) => other !== step && isMirror(step, other)) &&
      !(mentions(step, own) && mentions(step, mirrored))
    ) {
      if (isOwn(step)) members.push(step);
    } else {
      const sides =
        step.kind === "binary" && step.operator === "=" && isMirror(step.left, step.right)
          ? [step.left, step.right]
          : [];
      const key = sides.find(isOwn);
      (key ? keys : between).push(key ?? step);
    }
  }
  const defined = definedIf(loaded.program, groups, members, keys);
  if (!defined) return undefined;
  groups.push(...defined.map(parsed));
  for (const [k, key] of keys.entries()) {
    const name = unusedName(loaded, k === 0 ? "key" : `key${k + 1}`);
    groups.push({ name, source: parsed(`{${spelled(key)} | ${generatorsOf(members)}}`) });
    members.push(parsed(`${spelled(sumOf(termsOf(key)))} = ${name}`));
  }

  const [order] = between;
  const isOrder =
    between.length === 1 &&
    order.kind === "binary" &&
    ["<", ">", "!="].includes(order.operator) &&
    isMirror(order.left, order.right);
  const apartBy = isOrder
    ? own.find((name) => [order.left, order.right].some((side) => spelled(side) === written(name)))
    : undefined;
  if (apartBy && own.length === 1) return { groups, members, apartBy, tests: [] };
  const posted = between.map(operand).join(" /\\ ") || "true";
  const differs = apartBy && `${written(apartBy)} != ${written(mirrored[own.indexOf(apartBy)])}`;
  const either = differs ? [differs] : [posted, spelled(substituted(parsed(posted), swap))];
  const same = own.map((name, k) => `${written(name)} = ${written(mirrored[k])}`).join(" /\\ ");
  const test = over("forall", [...members, ...renamed(members, swap)], [same, ...either].join(" \\/ "));
  return { groups, members, apartBy, tests: [test] };
}

/** That the entries of each group all differ, or are disjoint sets. */
export interface Distinct extends Pick<Clique, "groups" | "members"> {
  readonly entry: Expression;
  /** The set that they partition. */
  readonly universe?: Expression;
  readonly saysMore?: boolean;
}

/** The operands of `a != b`, `disjoint(a, b)`, `a intersect b = {}` or `card(a intersect b) = 0`. */
function apartIn({ program }: Loaded, body: Expression): readonly Expression[] | undefined {
  if (body.kind === "call") return body.name === "disjoint" ? body.args : undefined;
  if (body.kind !== "binary") return undefined;
  const { operator, left, right } = body;
  if (operator === "!=") return entryTypeOf(program, ownerOf(left))?.set ? undefined : [left, right];
  const isCounted = left.kind === "call" && left.name === "card" && spelled(right) === "0";
  const shared = operator === "=" && (isCounted ? left.args[0] : /^\{\s*\}$/.test(spelled(right)) && left);
  return shared && shared.kind === "binary" && shared.operator === "intersect"
    ? [shared.left, shared.right]
    : undefined;
}

/** For a global that says so, or a formula that is posted for every two entries on any data. */
export function distinctIn(loaded: Loaded, { steps, body }: Posted): Distinct | undefined {
  const [a, b] = apartIn(loaded, body) ?? [];
  const clique = a && cliqueOf(loaded, steps, [a], [b]);
  if (clique) return clique.tests.length === 0 ? { ...clique, entry: a } : undefined;
  if (body.kind !== "call" || body.labels) return undefined;
  const [{ name, args }, isPartition] = [body, body.name === "partition_set"];
  const isKnown = isPartition || (args.length === 1 && /^(all_?different|(sub)?circuit|all_disjoint)$/.test(name));
  const list = isKnown ? listOf(loaded, args[0], steps) : undefined;
  // Sets that all differ need not be disjoint.
  const areSets = !!entryTypeOf(loaded.program, ownerOf(list?.entry))?.set;
  if (list?.tests.length !== 0 || areSets !== (isPartition || name === "all_disjoint")) return undefined;
  return {
    groups: steps,
    members: list.steps,
    entry: list.entry,
    universe: args[1],
    saysMore: name.endsWith("circuit"),
  };
}
