/** Questions about a model's text that have one answer for all data. */

import type { Binary, Expression, Generator, TypeInst } from "../../../minizinc/ast.js";
import { conjunctsOf } from "../../../minizinc/ast.js";
import { oneLine } from "../../../minizinc/edit/edits.js";
import { isParameter, namesIn, referencesIn } from "../../../minizinc/edit/syntax.js";
import { operand } from "../../../minizinc/edit/text.js";
import { declarationsReached } from "../../../minizinc/names.js";
import type { Program } from "../../../minizinc/program.js";

/** A fixed set, in words that are valid at the top level of the model. */
export interface Range {
  readonly text: string;
  /** The same for `Van`, `1..n` and `index_set(load)`, where the declarations say that those are one set. */
  readonly key: string;
  readonly ends?: readonly [low: string, high: string];
}

export interface Names {
  has(name: string): boolean;
}

const SHAPE_OF_ARRAY = /^(?:length|index_set(?:_(\d)of\d)?)$/;

const compact = (text: string): string => text.replace(/\s/g, "");

export const mentions = (node: Expression, names: Names): boolean => namesIn(node).some((name) => names.has(name));

export const isNamed = (node: Expression, name: string): boolean => node.kind === "identifier" && node.name === name;

export const domainOf = (type: TypeInst | undefined): Expression | undefined =>
  type?.kind === "scalar-type" && type.base.kind === "domain" ? type.base.domain : undefined;

export const elementOf = (type: TypeInst): TypeInst => (type.kind === "array-type" ? type.element : type);

/** Whether it, or each of its entries, is one number, Boolean or set: no tuple or record, nor a synonym that may be one. */
export function isScalar({ types }: Program, type: TypeInst): boolean {
  const [element, domain] = [elementOf(type), domainOf(elementOf(type))];
  return (
    element.kind === "scalar-type" &&
    !("fields" in element.base) &&
    !(domain?.kind === "identifier" && types.has(domain.name))
  );
}

export function isVariable(program: Program, name: string): boolean {
  const type = program.declarations.get(name)?.declaration.type;
  return !!type && !isParameter(program, type);
}

/** Whether it has one value throughout a run: it mentions no local name, and of a variable at most the index sets. */
export function isConstant(program: Program, node: Expression, locals: Names): boolean {
  const measured = new Set<Expression>();
  for (const reference of referencesIn(node)) {
    const { kind, name } = reference;
    const overloads = program.functions.get(name) ?? [];
    const reached = overloads.flatMap((item) => declarationsReached(program, item));
    if (reached.some(({ type }) => !isParameter(program, type))) return false;
    if (kind === "call" && overloads.length === 0 && SHAPE_OF_ARRAY.test(name)) measured.add(reference.args[0]);
    if (kind === "identifier" && (locals.has(name) || (!measured.has(reference) && isVariable(program, name))))
      return false;
  }
  return true;
}

function between(low: string, high: string): Range {
  return { text: `${low}..${high}`, key: compact(`${low}..${high}`), ends: [low, high] };
}

/** The index set in a dimension, counted from 0, of a constant or declared array. */
export function indexSetOf(program: Program, array: Expression, dimension: number, arity: number): Range {
  const type = array.kind === "identifier" ? program.declarations.get(array.name)?.declaration.type : undefined;
  const declared = type?.kind === "array-type" ? domainOf(type.indices[dimension]?.type) : undefined;
  const text = `index_set${arity > 1 ? `_${dimension + 1}of${arity}` : ""}(${oneLine(array.span)})`;
  return declared ? rangeOf(program, declared) : { text, key: compact(text) };
}

/** Of a constant set. */
export function rangeOf(program: Program, node: Expression): Range {
  if (node.kind === "binary" && node.operator === "..")
    return between(oneLine(node.left.span), oneLine(node.right.span));
  const text = operand(node);
  const defined = node.kind === "identifier" ? program.declarations.get(node.name)?.declaration.value : undefined;
  if (defined?.kind === "identifier" || (defined?.kind === "binary" && defined.operator === ".."))
    return { ...rangeOf(program, defined), text };
  const match =
    node.kind === "call" && !program.functions.has(node.name) && /^index_set(?:_(\d)of(\d))?$/.exec(node.name);
  return match
    ? indexSetOf(program, node.args[0], Number(match[1] ?? 1) - 1, Number(match[2] ?? 1))
    : { text, key: compact(text) };
}

const COMMUTATIVE = new Set(["=", "!=", "+", "*", "/\\", "\\/", "<->", "xor", "intersect", "union", "symdiff"]);
const ASSOCIATIVE = new Set(["+", "*", "/\\", "\\/", "intersect", "union"]);
const MIRRORED = new Map([
  [">", "<"],
  [">=", "<="],
  ["<-", "->"],
]);

/** A tree as text, with its names renamed and the operands of commutative operators sorted. */
function outline(tree: unknown, rename: (name: string) => string): string {
  const inner = (part: unknown): string => outline(part, rename);
  if (typeof tree !== "object" || tree === null) return `${JSON.stringify(tree)}`;
  if (Array.isArray(tree)) return `[${tree.map(inner)}]`;
  const node = tree as Expression;
  const operands = (part: Expression, { operator }: Binary): Expression[] =>
    part.kind === "binary" && part.operator === operator && (part === node || ASSOCIATIVE.has(operator))
      ? [part.left, part.right].flatMap((side) => operands(side, part))
      : [part];
  if (node.kind === "binary" && COMMUTATIVE.has(node.operator))
    return `${node.operator}(${operands(node, node).map(inner).sort()})`;
  if (node.kind === "binary" && MIRRORED.has(node.operator))
    return inner({ ...node, operator: MIRRORED.get(node.operator), left: node.right, right: node.left });
  const [only] = node.kind === "call" && node.name === "abs" ? node.args : [];
  if (only?.kind === "binary" && only.operator === "-") return `distance(${[only.left, only.right].map(inner).sort()})`;
  const own: Record<string, unknown> = { ...tree, span: undefined };
  if (own.kind === "identifier" || own.kind === "declaration") own.name = rename(own.name as string);
  if ("assigns" in own) own.names = (own.names as string[]).map(rename);
  const fields = Object.entries(own).map(([key, value]) => `${key}:${inner(value)}`);
  return `{${fields.sort()}}`;
}

/** One name of a generator. */
export interface Loop {
  readonly name: string;
  readonly assigns: boolean;
  readonly source: Expression;
  readonly conditions: readonly Expression[];
  /** In place of `source`. */
  readonly range?: Range;
  /** With the loop before it, it runs through the unordered pairs of one set. */
  readonly isPaired?: boolean;
}

/** `i, j in S where i < j` and `i in 1..n, j in i + 1..n`, without the order, which `rest` must not depend on. */
function unordered(
  program: Program,
  locals: Names,
  [first, second, ...later]: readonly Loop[],
): [Loop, Loop, ...Loop[]] | undefined {
  const names = new Set([first.name, second.name]);
  if (first.assigns || second.assigns || first.isPaired || mentions(first.source, names)) return undefined;
  if (first.conditions.some((condition) => mentions(condition, new Set([second.name])))) return undefined;
  const isOrder = (node: Expression): boolean =>
    node.kind === "binary" &&
    /^[<>]=?$/.test(node.operator) &&
    [...names].every((name) => isNamed(node.left, name) !== isNamed(node.right, name));
  const text = compact(oneLine(second.source.span));
  if (text === compact(oneLine(first.source.span))) {
    const loops = [second, ...later].map((loop) => ({
      ...loop,
      conditions: loop.conditions.filter((node) => !isOrder(node)),
    }));
    const isOrdered = [second, ...later].some(({ conditions }) => conditions.some(isOrder));
    return isOrdered ? [first, { ...loops[0], isPaired: true }, ...loops.slice(1)] : undefined;
  }
  const { source } = second;
  const [low, high] = (isConstant(program, first.source, locals) && rangeOf(program, first.source).ends) || [];
  if (low === undefined || high === undefined || source.kind !== "binary" || source.operator !== "..") return undefined;
  const [from, to] = [source.left, source.right].map(({ span }) =>
    compact(oneLine(span)).replace(/^\((\w+[+-]1)\)$/, "$1"),
  );
  const isBelow = from === compact(low) && to === `${first.name}-1`;
  const isAbove = from === `${first.name}+1` && [to, `${to}-1`, `(${to}-1)`].includes(compact(high));
  if (!isBelow && !isAbove) return undefined;
  const end = isBelow ? source.left : source.right;
  if (!isConstant(program, end, locals) || mentions(end, names)) return undefined;
  const range = between(low, isBelow ? high : oneLine(source.right.span));
  return [{ ...first, range }, { ...second, range, isPaired: true }, ...later];
}

/** The generators name by name. Two that only list each pair once lose their order, if the rest treats the two alike. */
export function loopsOf(program: Program, generators: readonly Generator[], body: Expression, outer: Names): Loop[] {
  let loops = generators.flatMap(({ names, assigns, source, where }) =>
    names.map((name, k): Loop => {
      const conditions = where && k === names.length - 1 ? conjunctsOf(where) : [];
      return { name, assigns, source, conditions };
    }),
  );
  if (new Set(loops.map(({ name }) => name)).size < loops.length) return loops;
  for (let k = 0; k + 1 < loops.length; k++) {
    const locals = {
      has: (name: string): boolean => outer.has(name) || loops.slice(0, k).some((loop) => loop.name === name),
    };
    const tail = unordered(program, locals, loops.slice(k));
    if (!tail) continue;
    const [i, j] = [tail[0].name, tail[1].name];
    const rest = (rename: (name: string) => string): string => {
      const conditions = tail.flatMap((loop) => loop.conditions.map((node) => outline(node, rename))).sort();
      return `${conditions} ${outline([tail.slice(2).map(({ source }) => source), body], rename)}`;
    };
    if (rest((name) => name) === rest((name) => (name === i ? j : name === j ? i : name)))
      loops = [...loops.slice(0, k), ...tail];
  }
  return loops;
}
