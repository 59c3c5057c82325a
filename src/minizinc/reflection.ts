/**
 * The calls in the user's text whose answer is the compiler's knowledge of a domain: `lb`, `dom`, `is_fixed` and so on.
 *
 * That knowledge grows as items are compiled, so such a call can give an item another meaning. Some idioms mean the same
 * under any true bounds, and so do the standard library's own calls.
 */

import { memoized } from "../model/memo.js";
import type { Call, Expression, Identifier, Item } from "./ast.js";
import { conjunctsOf, operandsOf, textOf } from "./ast.js";
import type { Program } from "./program.js";
import { isOperator } from "./program.js";
import { nodesOf, referencesOf } from "./walk.js";

const REFLECTING =
  /^(?:[lu]b(?:_array)?|dom(?:_array(?:_occurring)?|_bounds_array|_size)?|has_bounds|has_ub_set|(?:mzn_)?had_zero|is_fixed|fix|is_same|compute_(?:div|mod|pow)_bounds)$/;

export const isReflecting = ({ name }: Call): boolean => REFLECTING.test(name);

/** The text without blanks and outer brackets. Two expressions in one scope that agree in it have one value. */
const spelling = ({ span }: Expression): string =>
  textOf(span)
    .replace(/\s+/g, "")
    .replace(/^\((.*)\)$/, "$1");

const isCall = (node: Expression | undefined, name: RegExp): node is Call =>
  node?.kind === "call" && name.test(node.name);

/**
 * Whether `set` holds every value of `term` whatever the compiler knows: `dom(x)`, or `lb_array(a)..ub_array(a)`.
 * For a set variable, `ub(s)` holds every member.
 */
function covers(set: Expression, term: Expression): boolean {
  const array = term.kind === "access" ? term.array : isCall(term, /^(?:min|max)$/) && !term.args[1] && term.args[0];
  const asks = (node: Expression, ofOne: RegExp, ofArray: RegExp): boolean =>
    (isCall(node, ofOne) && spelling(node.args[0]) === spelling(term)) ||
    (isCall(node, ofArray) && !!array && spelling(node.args[0]) === spelling(array));
  if (set.kind !== "binary" || set.operator !== "..") return asks(set, /^(?:dom|ub)$/, /^(?:dom|dom_bounds|ub)_array$/);
  return asks(set.left, /^lb$/, /^lb_array$/) && asks(set.right, /^ub$/, /^ub_array$/);
}

/** The terms that must equal or contain `name` for the body of a `forall` to be false, or for another aggregate's to count. */
function selectors(aggregate: string, body: Expression, name: string): Expression[] {
  const compared = (nodes: Expression[], operator = /^(?:=|in)$/): Expression[] =>
    nodes.flatMap((node) => {
      if (node.kind !== "binary" || !operator.test(node.operator)) return [];
      const sides = [node.left, node.right];
      return sides.filter((_, i) => spelling(sides[1 - i]) === name);
    });
  if (aggregate === "forall") {
    const isRule = body.kind === "binary" && body.operator === "->";
    return isRule ? compared(conjunctsOf(body.left)) : compared(operandsOf(body, "\\/"), /^!=$/);
  }
  const factors = aggregate === "sum" ? operandsOf(body, "*") : [body];
  const tests = factors.flatMap((factor) => conjunctsOf(isCall(factor, /^bool2int$/) ? factor.args[0] : factor));
  return compared(tests);
}

/** The parts of a node in which any true bounds give it the same meaning. */
function indifferentParts(node: Expression): Expression[] {
  if (node.kind === "let") {
    return node.items.flatMap((item) => {
      if (item.kind !== "declaration" || item.type.kind !== "scalar-type" || item.type.base.kind !== "domain")
        return [];
      return item.value && covers(item.type.base.domain, item.value) ? [item.type.base.domain] : [];
    });
  }
  if (node.kind !== "call") return [];
  if (node.name === "assert" || node.name === "trace") return node.args.slice(0, node.name === "assert" ? 2 : 1);
  // The tables that propred writes list the values at which an expression holds.
  if (/^propred\d*_(?:small|table)$/.test(node.name)) return [...node.args];
  const [over] = node.args;
  if (!/^(?:forall|exists|sum)$/.test(node.name) || over?.kind !== "comprehension" || over.set) return [];
  return over.generators.flatMap(({ names, source, assigns }, i) => {
    const later = over.generators.slice(i + 1).flatMap((generator) => generator.names);
    // A name that is bound here or later means something else in the source.
    const rebinds = new Set([...names, ...later]);
    const hides = textOf(source.span)
      .match(/\w+/g)
      ?.some((word) => rebinds.has(word));
    const isSelected = (name: string): boolean =>
      !hides && !later.includes(name) && selectors(node.name, over.body, name).some((term) => covers(source, term));
    return !assigns && names.every(isSelected) ? [source] : [];
  });
}

/** The reflecting calls within constraints and functions that cannot change a meaning. */
export const harmlessCalls: (program: Program) => ReadonlySet<Expression> = memoized((program: Program) => {
  const harmless = new Set<Expression>();
  const add = (root: Expression): void => {
    for (const node of nodesOf(root)) harmless.add(node);
  };
  for (const item of program.items) {
    // This one only guards a symmetry breaking that propred writes, and no verdict assumes such a constraint.
    if (item.kind === "declaration" && item.value && /^propred\d*_unassigned$/.test(item.name)) add(item.value);
    const body = item.kind === "constraint" ? item.expression : item.kind === "function" ? item.body : undefined;
    if (!body) continue;
    if (item.kind === "function" && /^propred\d*_(?:small|size|(?:all_)?values)$/.test(item.name)) add(body);
    for (const part of nodesOf(body).flatMap(indifferentParts)) add(part);
  }
  return harmless;
});

/** All that an item refers to on any data, itself or through the user's functions and operators. */
export function referencesReached({ functions }: Program, start: Item): (Identifier | Call)[] {
  const operators = [...functions].flatMap(([name, overloads]) => (isOperator(name) ? overloads : []));
  const reached = new Set<Item>([start.kind === "solve" ? { ...start, annotations: [] } : start, ...operators]);
  const references: (Identifier | Call)[] = [];
  for (const item of reached) {
    for (const reference of referencesOf(item)) {
      references.push(reference);
      for (const overload of functions.get(reference.name) ?? []) reached.add(overload);
    }
  }
  return references;
}

export const reflectingCalls = (program: Program, start: Item): Call[] =>
  referencesReached(program, start).filter(
    (reference): reference is Call => reference.kind === "call" && isReflecting(reference),
  );

/** Whether a constraint or the objective may take its meaning from what the compiler did before, on any data. */
export const readsBounds: (program: Program) => boolean = memoized((program: Program) =>
  program.items.some(
    (item) =>
      (item.kind === "constraint" || item.kind === "solve") &&
      reflectingCalls(program, item).some((call) => !harmlessCalls(program).has(call)),
  ),
);
