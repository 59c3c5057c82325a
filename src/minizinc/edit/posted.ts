/**
 * Reads a model's text as a list of `forall(loops where conditions)(body)`, each of which holds in every solution on any
 * data. It splits at `/\`, `forall` and fixed conditions, and inlines definitions and the model's own predicates.
 */

import { memoized } from "../../model/memo.js";
import type { Declaration, Expression, Generator, Let } from "../ast.js";
import { conjunctsOf } from "../ast.js";
import type { Loaded } from "../load.js";
import type { Program } from "../program.js";
import { WRAPPERS } from "../splitting.js";
import type { Bound } from "./indices.js";
import { domainOf, entryTypeOf, indexSetsOf, inRange, isSameSet, ownerOf } from "./indices.js";
import { isFixed, isModelText, isPlain, namesIn, nodesOf, ownFunction, unusedName, written } from "./syntax.js";
import { boundIn, mentions, operand, parsed, spelled, spelling, substituted } from "./text.js";

export interface Loop {
  readonly name: string;
  /** A fixed set. */
  readonly source: Expression;
}

/** Loops and fixed conditions, in the order in which MiniZinc evaluates them. No loop hides another name. */
export type Steps = readonly (Loop | Expression)[];

export interface Posted {
  readonly item: number;
  /** The operand of the item's outermost `/\` that posts it. A definition has none. */
  readonly conjunct?: Expression;
  readonly steps: Steps;
  /** It has no float and no optional value. */
  readonly body: Expression;
}

export const isLoop = (step: Steps[number]): step is Loop => "source" in step;
export const loopsOf = (steps: Steps): Loop[] => steps.filter(isLoop);
export const conditionsOf = (steps: Steps): Expression[] => steps.flatMap((step) => (isLoop(step) ? [] : step));
export const namesOf = (steps: Steps): string[] => loopsOf(steps).map(({ name }) => name);
export const boundBy = (steps: Steps): Bound => new Map(loopsOf(steps).map(({ name, source }) => [name, source]));

/** For `substituted`: each of the names `from` becomes the one at its place in `to`. */
export const renaming = (from: readonly string[], to: readonly string[]): Map<string, Expression> =>
  new Map(from.map((name, k) => [name, parsed(written(to[k]))]));

export const renamed = (steps: Steps, values: ReadonlyMap<string, Expression>): Steps =>
  steps.map((step) => {
    if (!isLoop(step)) return substituted(step, values);
    const value = values.get(step.name);
    return { name: value?.kind === "identifier" ? value.name : step.name, source: substituted(step.source, values) };
  });

const asConjunct = (node: Expression): string =>
  node.kind === "binary" && !["<->", "->", "<-", "\\/", "xor"].includes(node.operator) ? spelled(node) : operand(node);

/** `i in S, j in T where i < j`. The steps start with a loop. */
export const generatorsOf = (steps: Steps): string =>
  steps
    .map((step, k) =>
      isLoop(step)
        ? `, ${written(step.name)} in ${spelled(step.source)}`
        : ` ${isLoop(steps[k - 1]) ? "where" : "/\\"} ${asConjunct(step)}`,
    )
    .join("")
    .slice(2);

export const listed = (steps: Steps, body: string): string => `[${body} | ${generatorsOf(steps)}]`;

/** `sum(i in S)(body)` and the like, for any steps. */
export function over(aggregate: "forall" | "exists" | "sum", steps: Steps, body: string): string {
  const count = steps.findIndex(isLoop);
  const tests = conditionsOf(count < 0 ? steps : steps.slice(0, count)).map(asConjunct);
  const looped = count < 0 ? body : `${aggregate}(${generatorsOf(steps.slice(count))})(${body})`;
  const otherwise = { forall: "true", exists: "false", sum: "0" }[aggregate];
  return tests.length === 0 ? looped : `if ${tests.join(" /\\ ")} then ${looped} else ${otherwise} endif`;
}

/** That `term bound` holds wherever the steps lead, as in `p[i] >= 0`. A plain parameter needs no loop. */
export const throughout = (steps: Steps, term: Expression, bound: string): string =>
  over(
    "forall",
    term.kind === "identifier" && !mentions(term, namesOf(steps)) ? [] : steps,
    `${operand(term)} ${bound}`,
  );

/** Whether the steps are just one loop for each of the indices, over the set at its place. */
export function covers(
  program: Program,
  steps: Steps,
  indices: readonly Expression[],
  sets: readonly Expression[],
): boolean {
  const isWhole = (index: Expression, k: number): boolean => {
    const source = index.kind === "identifier" && boundBy(steps).get(index.name);
    return !!source && isSameSet(program, source, sets[k]);
  };
  const counts = [steps.length, indices.length, new Set(indices.map(spelling)).size];
  return counts.every((count) => count === sets.length) && indices.every(isWhole);
}

/** Whether the steps visit each entry of an array once. */
export const visitsAll = (program: Program, steps: Steps, node: Expression): boolean =>
  ownerOf(node) !== undefined &&
  covers(
    program,
    steps,
    node.kind === "access" ? node.indices : [],
    node.kind === "access" ? indexSetsOf(program, ownerOf(node)) : [],
  );

/** Arrays with the same indices, of the terms wherever the steps lead: the model's own, if they all are such. */
export function arraysOf(program: Program, steps: Steps, terms: readonly string[]): string[] {
  const owners = terms
    .map(parsed)
    .flatMap((term) => (term.kind === "access" && visitsAll(program, steps, term) ? spelled(term.array) : []));
  return steps.length === 1 && owners.length === terms.length ? owners : terms.map((term) => listed(steps, term));
}

/** The sizes of the loops' sets, if the steps are just their product. */
function sizesOf(steps: Steps): string[] | undefined {
  const isProduct = steps.every((step) => isLoop(step) && !mentions(step.source, namesOf(steps)));
  return isProduct && steps.length > 0 ? loopsOf(steps).map(({ source }) => `card(${spelled(source)})`) : undefined;
}

/** How often the steps lead somewhere. */
export const countOf = (steps: Steps): string => sizesOf(steps)?.join(" * ") ?? over("sum", steps, "1");

/** That they do. */
export const someOf = (steps: Steps): string => `${countOf(steps)} > 0`;

/** Conditions under which some terms are defined wherever the steps lead within the `outer` ones. Nothing, if that depends on the variables. */
export function definedIf(
  program: Program,
  outer: Steps,
  steps: Steps,
  terms: readonly Expression[],
): string[] | undefined {
  const conditions: string[] = [];
  for (const node of terms.flatMap(nodesOf)) {
    const divides = node.kind === "binary" && ["div", "mod"].includes(node.operator);
    const parts = node.kind === "access" ? node.indices : divides ? [node.right] : [];
    const isKnown =
      node.kind === "call"
        ? /^(abs|bool2int|index_set.*)$/.test(node.name) || (/^m(in|ax)$/.test(node.name) && node.args.length === 2)
        : !["comprehension", "let", "if"].includes(node.kind);
    if (!isKnown || !parts.every((part) => isFixed(program, part))) return undefined;
    if (node.kind === "access") conditions.push(...inRange(program, node, boundBy([...outer, ...steps])));
    if (divides && !(node.right.kind === "int" && node.right.value !== 0))
      conditions.push(`${operand(node.right)} != 0`);
  }
  return conditions.length === 0 ? [] : [over("forall", steps, [...new Set(conditions)].join(" /\\ "))];
}

/** An array may list a value twice. */
function isSet(program: Program, node: Expression): boolean {
  if (node.kind === "binary") return ["..", "union", "diff", "intersect"].includes(node.operator);
  if (node.kind === "call") return node.name.startsWith("index_set");
  const owner = ownerOf(node);
  if (!owner) return node.kind === "set" || (node.kind === "comprehension" && node.set);
  const indices = node.kind === "access" ? node.indices : [];
  const isEntry =
    indices.length === indexSetsOf(program, owner).length && !indices.some((index) => isSlice(program, index));
  return program.enums.has(owner) || (isEntry && !!entryTypeOf(program, owner)?.set);
}

const isSlice = (program: Program, index: Expression): boolean => index.kind === "open-range" || isSet(program, index);

const hides = ({ declarations, enums, members }: Program, name: string, outer: Steps): boolean =>
  [declarations, enums, members].some((names) => names.has(name)) || namesOf(outer).includes(name);

/** A loop over each set, under names that hide nothing. */
export function loopsOver({ program }: Loaded, sets: readonly Expression[], outer: Steps = []): Loop[] {
  const names: string[] = [];
  for (let n = 0; names.length < sets.length; n++) {
    const name = "ijklpq"[n % 6] + (Math.floor(n / 6) || "");
    if (!hides(program, name, outer)) names.push(name);
  }
  return sets.map((source, k) => ({ name: names[k], source }));
}

/** `[entry | steps where tests]`, in some order. The tests depend on variables. */
export interface List {
  readonly steps: Steps;
  readonly entry: Expression;
  readonly tests: readonly Expression[];
}

/** For a comprehension, a top-level array, or a row or slice of one, within the `outer` steps. */
export function listOf(loaded: Loaded, node: Expression, outer: Steps): List | undefined {
  const { program } = loaded;
  if (node.kind === "comprehension") {
    const inner = node.set ? undefined : stepsOf(loaded, node.generators, outer);
    const entry = inner && inlined(node.body, inner.values);
    return entry && { ...inner, entry };
  }
  if (node.kind === "call" && !node.labels && !program.functions.has(node.name)) {
    const [array, index] = node.args.map(operand);
    if (/^array\dd$/.test(node.name)) return listOf(loaded, node.args[node.args.length - 1], outer);
    if (node.name === "row") return listOf(loaded, parsed(`${array}[${index}, ..]`), outer);
    if (node.name === "col") return listOf(loaded, parsed(`${array}[.., ${index}]`), outer);
  }
  const sets = indexSetsOf(program, ownerOf(node));
  const indices =
    node.kind === "access" ? node.indices.map((index, k) => (spelled(index) === ".." ? sets[k] : index)) : sets;
  const isLooped = (index: Expression): boolean => sets.includes(index) || isSet(program, index);
  if (indices.length !== sets.length || indices.some(({ kind }) => kind === "open-range") || !indices.some(isLooped))
    return undefined;
  const steps = loopsOver(loaded, indices.filter(isLooped), outer);
  const names = namesOf(steps);
  const entry = `${written(ownerOf(node) as string)}[${indices.map((index) => (isLooped(index) ? names.shift() : spelled(index))).join(", ")}]`;
  return { steps, entry: parsed(entry), tests: [] };
}

type Values = ReadonlyMap<string, Expression>;

/**
 * The steps of some generators after the `outer` ones, and the `values` with their names. `v in x` becomes loops over the
 * indices of `x`. `i in S`, for a set variable, becomes a loop over its domain with a test.
 */
export function stepsOf(
  loaded: Loaded,
  generators: readonly Generator[],
  outer: Steps,
  given: Values = new Map(),
): { steps: (Loop | Expression)[]; values: Values; tests: Expression[] } | undefined {
  const { program } = loaded;
  const [steps, values, tests] = [[] as (Loop | Expression)[], new Map(given), [] as Expression[]];
  const fresh = (name: string): string =>
    name === "_" || hides(program, name, [...outer, ...steps])
      ? fresh(unusedName(loaded, name === "_" ? "i" : `${name}_`))
      : name;
  const valueIn = (source: Expression, name: string): Expression | undefined => {
    if (!isSet(program, source)) {
      const list = listOf(loaded, source, [...outer, ...steps]);
      steps.push(...(list?.steps ?? []));
      tests.push(...(list?.tests ?? []));
      return list?.entry;
    }
    const [own, range] = [fresh(name), isFixed(program, source) ? source : domainOf(program, ownerOf(source))];
    if (!range) return undefined;
    steps.push({ name: own, source: range });
    if (range !== source) tests.push(parsed(`${written(own)} in ${spelled(source)}`));
    return parsed(written(own));
  };
  for (const generator of generators) {
    const source = inlined(generator.source, values);
    if (!source || !isPlain(program, source) || (generator.assigns && !isFixed(program, source))) return undefined;
    for (const name of generator.names) {
      const value: Expression | undefined = generator.assigns ? source : valueIn(source, name);
      // An entry that nothing reads could still be undefined.
      if (!value || (value !== source && definedIf(program, outer, steps, [value])?.length !== 0)) return undefined;
      values.set(name, value);
    }
    const where = generator.where && inlined(generator.where, values);
    if (generator.where && !where) return undefined;
    for (const part of where ? conjunctsOf(where) : []) (isFixed(program, part) ? steps : tests).push(part);
  }
  return { steps, values, tests };
}

/** Nothing, if the expression would capture a name of the values, or has a name where `substituted` does not look. */
export function inlined(node: Expression, values: Values): Expression | undefined {
  const changed = new Map([...values].filter(([name, value]) => value.kind !== "identifier" || value.name !== name));
  const used = namesIn(node).flatMap((name) => changed.get(name) ?? []);
  const isSafe =
    !used.some((value) => mentions(value, boundIn(node))) &&
    !nodesOf(node).some(({ kind }) => kind === "annotated" || kind === "string");
  return used.length === 0 ? node : isSafe ? substituted(node, changed) : undefined;
}

/** `let { var bool: b } in (b -> A) /\ (not b -> B)` says `A \/ B`. */
function disjunctionIn({ items: [choice, ...more], body }: Let): Expression | undefined {
  if (choice?.kind !== "declaration" || more.length > 0) return undefined;
  const sides = ["", "not "].flatMap((sign) => {
    const premise = spelling(parsed(sign + written(choice.name)));
    const rule = conjunctsOf(body).find(
      (part) => part.kind === "binary" && part.operator === "->" && spelling(part.left) === premise,
    );
    return rule?.kind === "binary" && !mentions(rule.right, [choice.name]) ? operand(rule.right) : [];
  });
  return sides.length === 2 ? parsed(sides.join(" \\/ ")) : undefined;
}

const MOST_DEPTH = 30;

class Reader {
  readonly posted: Posted[] = [];
  /** The conjunct says no more than `posted`, and nothing is lost with its text. */
  isWhole = true;

  constructor(
    private readonly loaded: Loaded,
    private readonly origin: Pick<Posted, "item" | "conjunct">,
  ) {}

  read(node: Expression, steps: Steps, values: Values, depth = 0): void {
    if (depth > MOST_DEPTH || !this.split(node, steps, values, depth)) this.isWhole = false;
  }

  private split(node: Expression, steps: Steps, values: Values, depth: number): boolean {
    const { program } = this.loaded;
    const read = (part: Expression, more: Steps = [], inner = values): true => {
      this.read(part, [...steps, ...more], inner, depth + 1);
      return true;
    };
    const fixed = (condition: Expression): Expression | undefined => {
      const test = inlined(condition, values);
      return test && isFixed(program, test) ? test : undefined;
    };
    /** A declared domain is a constraint too, which is then left out. */
    const defined = (
      declarations: readonly Declaration[],
      args: readonly (Expression | undefined)[],
      inner: Map<string, Expression>,
      scope: Values,
    ): boolean =>
      declarations.every(({ name }, k) => {
        const value = args[k] && inlined(args[k], scope);
        return value && isPlain(program, value) && inner.set(name, value);
      });

    if (node.kind === "binary" && node.operator === "/\\") return conjunctsOf(node).every((part) => read(part));
    const premise = node.kind === "binary" && node.operator === "->" && fixed(node.left);
    if (premise) return read(node.right, conjunctsOf(premise));
    if (node.kind === "annotated") return !read(node.expression);
    if (node.kind === "if") {
      const tests = node.branches.map(({ condition }) => fixed(condition));
      const before = (count: number): Expression[] =>
        tests.slice(0, count).map((test) => parsed(`not ${operand(test as Expression)}`));
      if (tests.includes(undefined)) return false;
      for (const [k, { result }] of node.branches.entries())
        read(result, [...before(k), ...conjunctsOf(tests[k] as Expression)]);
      return !node.otherwise || read(node.otherwise, before(tests.length));
    }
    const either = node.kind === "let" && disjunctionIn(node);
    if (either) return !read(either);
    if (node.kind === "let") {
      const [declarations, inner] = [node.items.filter((one) => one.kind === "declaration"), new Map(values)];
      if (
        defined(
          declarations,
          declarations.map(({ value }) => value),
          inner,
          inner,
        )
      )
        read(node.body, [], inner);
      return false;
    }
    if (node.kind === "call" && program.functions.has(node.name)) {
      const [{ parameters = [], body = undefined } = {}, inner] = [ownFunction(program, node), new Map()];
      if (body && defined(parameters, node.args, inner, values)) read(body, [], inner);
      return false;
    }
    const [argument] = node.kind === "call" && node.name === "forall" ? node.args : [];
    if (argument?.kind === "comprehension") {
      const inner = stepsOf(this.loaded, argument.generators, steps, values);
      return inner?.tests.length === 0 && read(argument.body, inner.steps, inner.values);
    }
    const body = inlined(node, values);
    const isOverloaded = (part: Expression): boolean =>
      part.kind === "call" && program.functions.has(part.name) && !ownFunction(program, part);
    if (
      !body ||
      !isPlain(program, body) ||
      nodesOf(body).some(isOverloaded) ||
      (body.kind === "call" && WRAPPERS.has(body.name))
    )
      return false;
    return (body.kind === "bool" && body.value) || this.posted.push({ ...this.origin, steps, body }) > 0;
  }

  /** `x = e`, or `x[i] = e` for each entry that a comprehension defines. */
  define(name: string, value: Expression): void {
    const { program } = this.loaded;
    const sets = indexSetsOf(program, name);
    const list = value.kind === "call" && /^array\dd$/.test(value.name) ? value.args[value.args.length - 1] : value;
    const inner = list.kind === "comprehension" && !list.index && stepsOf(this.loaded, list.generators, []);
    const body = inner && inner.tests.length === 0 && inlined(list.body, inner.values);
    const own = parsed(written(name) + (inner ? `[${namesOf(inner.steps).map(written)}]` : ""));
    if (sets.length === 0) this.read(parsed(`${written(name)} = ${operand(value)}`), [], new Map());
    else if (inner && body && visitsAll(program, inner.steps, own))
      this.read(parsed(`${spelled(own)} = ${operand(body)}`), inner.steps, new Map());
  }
}

/** `whole` are the conjuncts of constraint items that are exactly their part of `posted`. */
export const postedIn: (loaded: Loaded) => { posted: Posted[]; whole: Set<Expression> } = memoized((loaded: Loaded) => {
  const { program, model } = loaded;
  const [posted, whole] = [[] as Posted[], new Set<Expression>()];
  for (const [item, origin] of program.overloadsOperators ? [] : program.origins.entries()) {
    if (model.items[item].unsupported) continue;
    const value = origin.kind === "declaration" ? program.declarations.get(origin.name)?.value : undefined;
    if (origin.kind === "declaration" && value && isModelText(loaded, value.span)) {
      const reader = new Reader(loaded, { item });
      reader.define(origin.name, value);
      posted.push(...reader.posted);
    }
    const isRead = origin.kind === "constraint" && isModelText(loaded, origin.span);
    for (const conjunct of isRead ? conjunctsOf(origin.expression) : []) {
      const reader = new Reader(loaded, { item, conjunct });
      reader.read(conjunct, [], new Map());
      if (reader.isWhole) whole.add(conjunct);
      posted.push(...reader.posted);
    }
  }
  return { posted, whole };
});
