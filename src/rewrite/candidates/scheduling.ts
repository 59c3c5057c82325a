/**
 * Candidates: the globals that see tasks together which the model keeps apart two at a time.
 *
 * - Tasks that do not overlap are `disjunctive`.
 * - If they choose a machine, each machine is a `cumulative` of capacity 1.
 * - Rectangles that do not overlap are a `cumulative` along each axis, whose capacity is the extent of the other.
 *
 * Each argument needs that no size is negative, which becomes a condition on the data.
 */

import type { Expression } from "../../minizinc/ast.js";
import { operandsOf } from "../../minizinc/ast.js";
import { differenceOf, domainOf, endsOf, indexSetsOf, isSameSet, ownerOf } from "../../minizinc/edit/indices.js";
import type { Posted, Steps } from "../../minizinc/edit/posted.js";
import {
  arraysOf,
  countOf,
  definedIf,
  generatorsOf,
  inlined,
  listed,
  listOf,
  loopsOf,
  namesOf,
  postedIn,
  someOf,
  throughout,
  visitsAll,
} from "../../minizinc/edit/posted.js";
import { isFixed, unusedName, written } from "../../minizinc/edit/syntax.js";
import type { Term } from "../../minizinc/edit/text.js";
import {
  comparisonIn,
  mentions,
  negated,
  operand,
  parsed,
  spelled,
  spelling,
  substituted,
  sumOf,
  termsOf,
} from "../../minizinc/edit/text.js";
import type { Loaded } from "../../minizinc/load.js";
import type { Clique } from "../clique.js";
import { cliqueOf } from "../clique.js";
import { boundsOn, declaredEnd, extremeOf, inequalitiesIn } from "../extremes.js";
import type { Implied } from "../implied.js";
import { argumentsOf, impliedChange, mayHelp } from "../implied.js";
import type { Candidate, Original } from "../tune/change.js";
import { togetherThenEach } from "../tune/change.js";

/** Over fewer tasks, a global sees no more than its pairs. */
const LEAST_TASKS = 3;

/** Where a task starts along one axis, and its size there. */
interface Axis {
  readonly start: Expression;
  readonly size: Expression;
}

/** In each of the `groups`, any two `members` are apart along some axis, or are on different machines. */
interface Tasks extends Omit<Clique, "apartBy"> {
  readonly from: readonly Posted[];
  readonly axes: readonly Axis[];
  readonly machine?: Expression;
}

/** The ways to read `terms <= 0` as `start + size <= next`. */
function precedencesIn({ program }: Loaded, terms: readonly Term[]): (Axis & { next: Expression })[] {
  const variables = (weight: number): Term[] =>
    terms.filter((term) => term.weight === weight && term.node?.kind === "access" && !isFixed(program, term.node));
  return variables(1).flatMap((start) =>
    variables(-1)
      .filter(({ node }) => ownerOf(node) === ownerOf(start.node))
      .map((next) => ({
        start: start.node as Expression,
        next: next.node as Expression,
        size: sumOf(terms.filter((term) => term !== start && term !== next)),
      })),
  );
}

/** `a -> b \/ c` is `not a`, `b` and `c`. */
function disjunctsOf(node: Expression): { node: Expression; holds: boolean }[] {
  return operandsOf(node, "\\/").flatMap((part) =>
    part.kind === "binary" && part.operator === "->"
      ? [
          ...operandsOf(part.left, "/\\").map((premise) => ({ node: premise, holds: false })),
          ...disjunctsOf(part.right),
        ]
      : { node: part, holds: true },
  );
}

/**
 * The precedences that put the tasks which differ only in their last loop one after another, as the operations of a job.
 * With no negative size, any two of those are then apart.
 */
function chainOf(loaded: Loaded, { groups, members, apartBy }: Clique, { start, size }: Axis): Posted | undefined {
  const { program } = loaded;
  const loops = loopsOf(members);
  const along =
    start.kind === "access" ? start.indices.findIndex((index) => spelled(index) !== written(apartBy ?? "")) : -1;
  if (
    !apartBy ||
    mentions(size, namesOf(groups)) ||
    loops.length !== 2 ||
    start.kind !== "access" ||
    !visitsAll(program, loops, start)
  )
    return undefined;
  const sets = indexSetsOf(program, ownerOf(start));
  const isChain = (steps: Steps, link: Axis & { next: Expression }): boolean => {
    if (link.start.kind !== "access" || link.next.kind !== "access" || ownerOf(link.start) !== ownerOf(start))
      return false;
    const [here, next] = [link.start.indices, link.next.indices];
    const offsetFrom = (name: string, index: Expression): number | undefined =>
      differenceOf(program, index, parsed(written(name)));
    const step = loopsOf(steps).find(({ name }) => offsetFrom(name, here[along]) !== undefined);
    const job = loopsOf(steps).find(({ name }) => offsetFrom(name, here[1 - along]) === 0);
    const [range, whole] = [step?.source, sets[along]].map((set) => set && endsOf(program, set));
    if (!step || !job || step === job || !range || !whole || steps.length !== 2) return false;
    const offset = offsetFrom(step.name, here[along]) as number;
    const sizeThere = substituted(
      size,
      new Map(start.indices.map((index, k) => [(index as Expression & { name: string }).name, here[k]])),
    );
    return (
      isSameSet(program, job.source, sets[1 - along] ?? start) &&
      spelling(next[1 - along]) === spelling(here[1 - along]) &&
      differenceOf(program, next[along], here[along]) === 1 &&
      differenceOf(program, whole[0], range[0]) === offset &&
      differenceOf(program, whole[1], range[1]) === offset + 1 &&
      !mentions(step.source, [job.name]) &&
      spelling(sizeThere) === spelling(link.size)
    );
  };
  return inequalitiesIn(loaded).find(({ steps, terms }) =>
    precedencesIn(loaded, terms).some((link) => isChain(steps, link)),
  )?.from;
}

/** For `s[i] + d[i] <= s[j] \/ s[j] + d[j] <= s[i]`, perhaps along a second axis, or only if `m[i] = m[j]`. */
function pairsIn(loaded: Loaded, from: Posted): Tasks | undefined {
  const [steps, links, machines] = [[...from.steps], [] as (Axis & { next: Expression })[], [] as Expression[][]];
  for (const { node, holds } of disjunctsOf(from.body)) {
    const sides =
      node.kind === "binary" && node.operator === (holds ? "!=" : "=") ? [node.left, node.right] : undefined;
    const { terms = [], relation = undefined } = comparisonIn(node) ?? {};
    const [link, ...others] = holds && relation === "<=" ? precedencesIn(loaded, terms) : [];
    if (isFixed(loaded.program, node))
      steps.push(sides ? parsed(sides.map(operand).join(" = ")) : holds ? parsed(`not ${operand(node)}`) : node);
    else if (sides) machines.push(sides);
    else if (link && others.length === 0) links.push(link);
    else return undefined;
  }
  const own = namesOf(steps).filter(
    (name) => links[0] && mentions(links[0].start, [name]) && !mentions(links[0].next, [name]),
  );
  const first = links.filter(({ start }) => mentions(start, own));
  const second = first.flatMap(
    ({ start, next }) =>
      links.find((link) => spelling(link.start) === spelling(next) && spelling(link.next) === spelling(start)) ?? [],
  );
  const [machine, other] = (machines[0] ?? []).toSorted((a, b) => +mentions(b, own) - +mentions(a, own));
  if (
    second.length !== first.length ||
    links.length !== 2 * first.length ||
    ![1, 2].includes(first.length + machines.length)
  )
    return undefined;
  const termsIn = (axes: readonly Axis[], choice?: Expression): Expression[] => [
    ...axes.flatMap(({ start, size }) => [start, size]),
    ...(choice ? [choice] : []),
  ];
  const clique = first.length > 0 && cliqueOf(loaded, steps, termsIn(first, machine), termsIn(second, other));
  if (!clique) return undefined;
  const chain = first.length === 1 && clique.tests.length > 0 && chainOf(loaded, clique, first[0]);
  // A chain may lead through tasks of other groups, so `nonNegative` must then hold of them all.
  const everywhere = chain && nonNegative(loaded, loopsOf(clique.members), first[0].size);
  const defined = definedIf(loaded.program, clique.groups, clique.members, termsIn(first, machine));
  if (!defined) return undefined;
  const tests = [...defined, ...(everywhere ? everywhere.tests : clique.tests)];
  return { ...clique, tests, from: [from, ...(everywhere ? [chain] : [])], axes: first, machine };
}

function rectanglesIn(loaded: Loaded, from: Posted): Tasks | undefined {
  const { body, steps } = from;
  if (body.kind !== "call" || body.name !== "diffn" || body.args.length !== 4 || body.labels) return undefined;
  const lists = body.args.map((list) =>
    list.kind === "comprehension" && !list.index ? listOf(loaded, list, steps) : undefined,
  );
  const alike = lists.flatMap((list) =>
    list?.tests.length === 0 && lists[0] && generatorsOf(list.steps) === generatorsOf(lists[0].steps) ? list : [],
  );
  const [x] = body.args;
  const [indices] =
    x.kind === "identifier" ? indexSetsOf(loaded.program, x.name) : [parsed(`index_set(${spelled(x)})`)];
  const index = unusedName(loaded, "i");
  const [members, entries] =
    alike.length === 4
      ? [alike[0].steps, alike.map(({ entry }) => entry)]
      : [[{ name: index, source: indices }], body.args.map((list) => parsed(`${operand(list)}[${index}]`))];
  const axes = [0, 1].map((k) => ({ start: entries[k], size: entries[k + 2] }));
  return { from: [from], groups: steps, members, tests: [], axes };
}

/** The conditions under which no size is negative, and the size written so that the compiler knows it, as the globals ask. */
function nonNegative(loaded: Loaded, members: Steps, size: Expression): { tests: string[]; text: string } | undefined {
  const declared = declaredEnd(loaded, size, -1);
  if (size.kind === "int" || (declared?.kind === "int" && declared.value >= 0))
    return { tests: [], text: spelled(size) };
  if (isFixed(loaded.program, size)) return { tests: [throughout(members, size, ">= 0")], text: spelled(size) };
  const least = extremeOf(loaded, termsOf(size), members, -1);
  return least && { tests: [`${spelled(least.value)} >= 0`], text: declared ? spelled(size) : `abs(${spelled(size)})` };
}

/** The length of a stretch within which all the tasks lie, in the model's own names if it states where they end. */
function extentOf(loaded: Loaded, members: Steps, { start, size }: Axis): string {
  const stated = boundsOn(loaded, ownerOf(start), 1).flatMap(({ steps, terms, own }) => {
    if (own.node?.kind !== "access" || start.kind !== "access") return [];
    const values = new Map(
      own.node.indices.map((index, k) => [(index as Expression & { name: string }).name, start.indices[k]]),
    );
    const rest = terms.filter((term) => term !== own);
    for (const { weight, node } of termsOf(size)) {
      const place = rest.findIndex(
        (term) =>
          node &&
          term.node &&
          term.weight === weight &&
          spelling(inlined(term.node, values) ?? start) === spelling(node),
      );
      if (node && place < 0) return [];
      if (node) rest.splice(place, 1);
      else rest.push({ weight: -weight });
    }
    return rest.some(({ node }) => node && mentions(node, namesOf(steps))) ? [] : [negated(rest)];
  });
  const last = stated[0] ?? [
    { weight: 1, node: parsed(`max(${listed(members, spelled(sumOf([...termsOf(start), ...termsOf(size)])))})`) },
  ];
  const first = declaredEnd(loaded, start, -1) ?? parsed(`min(${listed(members, spelled(start))})`);
  return spelled(sumOf([...last, ...termsOf(first, -1)]));
}

/** Each with what it is, given the names of the items that it follows from. */
function impliedBy(
  loaded: Loaded,
  { from, groups, members, axes, machine, ...rest }: Tasks,
): [Implied, (from: string) => string][] {
  const sizes = axes.flatMap(({ size }) => nonNegative(loaded, members, size) ?? []);
  if (sizes.length < axes.length) return [];
  const tests = [
    ...(axes.length > 1 || machine ? [someOf(members)] : []),
    ...rest.tests,
    ...sizes.flatMap((size) => size.tests),
  ];
  const common = { from, steps: groups, tests, helps: `${countOf(members)} >= ${LEAST_TASKS}` };
  const call = (name: string, terms: readonly string[], ...last: string[]): Implied => ({
    ...common,
    globals: [name],
    constraint: `${name}(${argumentsOf([...arraysOf(loaded.program, members, terms), ...last])})`,
  });
  const starts = axes.map(({ start }) => spelled(start));
  if (axes.length === 2) {
    return [0, 1].map((k) => [
      call("cumulative", [starts[k], sizes[k].text, sizes[1 - k].text], extentOf(loaded, members, axes[1 - k])),
      (names) =>
        `a cumulative along ${ownerOf(axes[k].start) ?? starts[k]} for ${names}: the rectangles over one point fit within the other extent`,
    ]);
  }
  if (!machine)
    return [
      [
        call("disjunctive", [starts[0], sizes[0].text]),
        (names) => `disjunctive for ${names}, since it sees the tasks together`,
      ],
    ];
  const [source, name] = [domainOf(loaded.program, ownerOf(machine)), unusedName(loaded, "k")];
  if (!source) return [];
  const each = call("cumulative", [starts[0], sizes[0].text, `bool2int(${spelled(machine)} = ${name})`], "1");
  const what = (names: string): string => `a cumulative for each machine of ${names}, since it sees the tasks together`;
  return [[{ ...each, steps: [...groups, { name, source }] }, what]];
}

export function scheduling(original: Original): Candidate[] {
  const { loaded } = original;
  const tasks = postedIn(loaded).posted.flatMap(
    (posted) => rectanglesIn(loaded, posted) ?? pairsIn(loaded, posted) ?? [],
  );
  const argument = "tasks of no negative size that are apart two at a time lie one after another";
  return togetherThenEach(
    tasks
      .flatMap((one) => impliedBy(loaded, one))
      .filter(([implied]) => mayHelp(loaded, implied))
      .map(([implied, what]) => impliedChange(original, [implied], what, argument)),
  );
}
