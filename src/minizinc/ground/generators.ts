/**
 * Generators and comprehensions.
 *
 * The compiler visits every binding that the `par` conjuncts of the `where`s let through, and every possible member of a
 * set variable. The rest is the binding's **guard**: its element is absent where that is false.
 */
import * as build from "../../model/build.js";
import type { Expr } from "../../model/expr.js";
import * as sets from "../../model/intset.js";
import type { Comprehension, Expression, Generator } from "../ast.js";
import { conjunctsOf } from "../ast.js";
import { exceeded, LIMITS, Unsupported } from "../limits.js";
import { mentions } from "../walk.js";
import { keyed, membersOf } from "./arrays.js";
import type { Context, Env } from "./context.js";
import { bind, Undefined } from "./context.js";
import { condition, evaluate } from "./evaluate.js";
import { placed } from "./failure.js";
import { isVar } from "./inst.js";
import { dependsOnBound, setOf } from "./sets.js";
import type { Value, VarSet } from "./value.js";
import * as values from "./value.js";

interface Source {
  readonly members: readonly Value[];
  /** For a set variable: itself, and when each member is in it. */
  readonly set?: VarSet;
  readonly guards?: readonly Expr[];
}

function sourceOf(c: Context, { source, assigns }: Generator, env: Env): Source {
  const conditions = c.conditions.length;
  const value = evaluate(c, source, env);
  // The compiler flattens the source at the root: `p \/ forall(e in [x[y]])(…)` keeps `y` in range even if `p` holds.
  if (c.conditions.length > conditions) {
    for (const required of c.conditions.splice(conditions)) c.rootConditions.push(required);
    c.revise(source.span, "what a generator ranges over must be defined in every solution");
  }
  if (assigns) return { members: [value] };
  if (values.is(value, "array")) return { members: value.elements };
  try {
    if (!values.is(value, "var-set")) return { members: membersOf(values.asSet(value)) };
    const possible = value.widest ? sets.values(value.widest) : [...value.members.keys()];
    const guards = possible.map((member) => value.members.get(member) ?? build.FALSE);
    return { members: possible.map((member) => values.typed(member, value.type)), set: value, guards };
  } catch (error) {
    throw placed(error, source.span);
  }
}

/** `p \/ forall(e in [x[0], y])(…)` fails the whole model, and a slice that is out of range only its `forall`. */
function undefinedSource(c: Context, { source }: Generator, env: Env): Unsupported | undefined {
  if (source.kind === "access" || !isVar(c, source, env)) return undefined;
  const reason = "a generator ranges over variables of which one is undefined";
  c.revise(source.span, reason);
  return new Unsupported(reason);
}

/** The compiler tests a `par` conjunct as soon as its names are bound, and so before the source of generator `g`. */
function isExcludedBefore(c: Context, generators: readonly Generator[], g: number, env: Env): boolean {
  const unbound = generators.slice(g).flatMap(({ names }) => names);
  const tests = generators.slice(g).flatMap(({ where }) => (where ? conjunctsOf(where) : []));
  return tests.some((test) => !mentions(test, unbound) && !isVar(c, test, env) && isFalse(condition(c, test, env)));
}

const isFalse = (test: Expr): boolean => test.op === "const" && !test.value;

/** Visits each binding of the generators' names, in order, with its guard. Gives the set variables that it went over. */
export function generate(
  c: Context,
  generators: readonly Generator[],
  outer: Env,
  visit: (env: Env, guard: Expr) => void,
): VarSet[] {
  const variableSets: VarSet[] = [];
  /** For each generator whose `where` is `var`, the conjuncts that are not. */
  const filters: (readonly Expression[] | false)[] = [];
  const isFiltered = (g: number, where: Expression, env: Env): boolean => {
    filters[g] ??= isVar(c, where, env) && conjunctsOf(where).filter((test) => !isVar(c, test, env));
    return !filters[g] || filters[g].some((test) => isFalse(condition(c, test, env)));
  };
  const enter = (g: number, env: Env, guard: Expr): void => {
    if (g === generators.length) {
      visit(env, guard);
      return;
    }
    const noted = c.notes.count;
    let source: Source;
    try {
      source = sourceOf(c, generators[g], env);
    } catch (error) {
      if (!(error instanceof Undefined)) throw error;
      if (g === 0 || !isExcludedBefore(c, generators, g, env)) throw undefinedSource(c, generators[g], env) ?? error;
      c.notes.dropFrom(noted);
      return;
    }
    if (source.set) variableSets.push(source.set);
    assign(g, source, 0, env, guard);
  };
  const assign = (g: number, source: Source, n: number, env: Env, guard: Expr): void => {
    const { names, where } = generators[g];
    for (let i = 0; i < source.members.length; i++) {
      c.step();
      const scope = bind(env, names[n], source.members[i], generators[g]);
      const inner = source.guards ? build.and([guard, source.guards[i]]) : guard;
      if (n + 1 < names.length) {
        assign(g, source, n + 1, scope, inner);
        continue;
      }
      const test = where ? condition(c, where, scope) : build.TRUE;
      if (test.op === "const" && test.value) enter(g + 1, scope, inner);
      else if (test.op !== "const" || !isFiltered(g, where as Expression, scope))
        enter(g + 1, scope, build.and([inner, test]));
    }
  };
  try {
    enter(0, outer, build.TRUE);
  } catch (error) {
    if (error instanceof Undefined) for (const set of variableSets) dependsOnBound(c, set, generators[0].source.span);
    throw error;
  }
  return variableSets;
}

/**
 * An element has to be defined only where its guard holds. A `sum` of `par` terms is the exception: the compiler
 * multiplies each by its guard.
 */
export function comprehension(
  c: Context,
  node: Comprehension,
  outer: Env,
  evaluateBody: typeof evaluate,
  isSum = false,
): Value {
  const { body, index, span } = node;
  const keys: Value[] = [];
  const elements: Value[] = [];
  let isProduct: boolean | undefined;
  const elementAt = (env: Env, guard: Expr): Value => {
    if (guard.op === "const" && guard.value) return evaluateBody(c, body, env);
    isProduct ??= isSum && !isVar(c, body, env);
    try {
      if (isProduct) return values.optional(guard, evaluateBody(c, body, env));
    } catch (error) {
      if (error instanceof Undefined) c.revise(span, "a sum is undefined if a fixed term is, whatever its condition");
      throw error;
    }
    const element = isFalse(guard) ? undefined : c.guarded(guard, () => evaluateBody(c, body, env));
    if (element !== undefined) return values.optional(guard, element);
    if (!isSum) c.revise(span, "a `where` on variables makes an element absent, and does not leave it out");
    return values.ABSENT;
  };
  const variableSets = generate(c, node.generators, outer, (env, guard) => {
    if (index) keys.push(evaluate(c, index, env));
    if (elements.push(elementAt(env, guard)) > LIMITS.elements) throw exceeded("elements");
  });
  if (node.set) return setOf(c, elements);
  if (index) return keyed(keys, elements);
  return variableSets.length > 0 ? { ...values.list(elements), over: variableSets } : values.list(elements);
}
