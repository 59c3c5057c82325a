/** What the text alone says of indices and ranges, and so holds on any data. */

import type { Access, Expression } from "../ast.js";
import type { Program } from "../program.js";
import { namesIn } from "./syntax.js";
import { spelled, spelling } from "./text.js";

/** The names that are bound round an expression, each with the set that it ranges over if it is a generator's. */
export type Bound = ReadonlyMap<string, Expression | undefined>;

/** `n * n - 1` is `n * n` and -1. A number has no base. */
export function offsetOf(node: Expression): { base?: Expression; offset: number } {
  if (node.kind === "int") return { offset: node.value };
  if (node.kind !== "binary" || !["+", "-"].includes(node.operator) || node.right.kind !== "int")
    return { base: node, offset: 0 };
  const { base, offset } = offsetOf(node.left);
  return { base, offset: offset + (node.operator === "+" ? node.right.value : -node.right.value) };
}

/** `a - b`, if that is a number whatever the data. */
export function differenceOf(a: Expression, b: Expression): number | undefined {
  const [left, right] = [a, b].map(offsetOf);
  const isAlike = (left.base && spelling(left.base)) === (right.base && spelling(right.base));
  return isAlike ? left.offset - right.offset : undefined;
}

/** The definition of a name that the model itself defines, or else the expression. */
function unfolded(program: Program, set: Expression): Expression {
  const { declaration, value } = (set.kind === "identifier" && program.declarations.get(set.name)) || {};
  return value && value.span.file === declaration?.span.file ? unfolded(program, value) : set;
}

/** The ends of a set that mentions no local name, if it is a range on any data. */
export function endsOf(program: Program, set: Expression): [lo: Expression, hi: Expression] | undefined {
  const range = unfolded(program, set);
  return range.kind === "binary" && range.operator === ".." ? [range.left, range.right] : undefined;
}

/** For sets that mention no local name. */
export const isSameSet = (program: Program, a: Expression, b: Expression): boolean =>
  spelling(unfolded(program, a)) === spelling(unfolded(program, b));

/** The index sets with which a top-level array is declared. One that is `int` is left open. */
export function indexSetsOf(program: Program, name: string): (Expression | undefined)[] {
  const type = program.declarations.get(name)?.declaration.type;
  return (type?.kind === "array-type" ? type.indices : []).map(({ type: index }) =>
    index.kind === "scalar-type" && index.base.kind === "domain" ? index.base.domain : undefined,
  );
}

/** The domain with which a top-level variable or parameter, or each entry of one, is declared. */
export function domainOf(program: Program, name: string): Expression | undefined {
  const declared = program.declarations.get(name)?.declaration.type;
  const type = declared?.kind === "array-type" ? declared.element : declared;
  const domain = type?.kind === "scalar-type" && type.base.kind === "domain" ? type.base.domain : undefined;
  return domain?.kind === "identifier" && program.types.has(domain.name) ? undefined : domain;
}

export const isTopLevel = (node: Expression, bound: Bound): boolean => !namesIn(node).some((name) => bound.has(name));

/** Whether `i` or `i + 1` lies in a set that mentions no local name, given what `i` ranges over. */
export function isWithin(program: Program, index: Expression, set: Expression, bound: Bound): boolean {
  const { base, offset } = offsetOf(index);
  const source = base?.kind === "identifier" ? bound.get(base.name) : undefined;
  if (!source || !isTopLevel(source, bound)) return false;
  if (offset === 0 && isSameSet(program, source, set)) return true;
  const [inner, outer] = [source, set].map((one) => endsOf(program, one));
  if (!inner || !outer) return false;
  const [above, below] = [differenceOf(inner[0], outer[0]), differenceOf(outer[1], inner[1])];
  return (above ?? -Infinity) + offset >= 0 && (below ?? -Infinity) - offset >= 0;
}

const indexSetText = (array: string, dimension: number, rank: number): string =>
  `index_set${rank === 1 ? "" : `_${dimension + 1}of${rank}`}(${array})`;

/** The conditions under which fixed indices are in range, but for those that hold on any data. */
export function inRange(program: Program, { array, indices }: Access, bound: Bound): string[] {
  const sets = array.kind === "identifier" && !bound.has(array.name) ? indexSetsOf(program, array.name) : [];
  return indices.flatMap((index, k) => {
    const set = sets[k];
    const source = index.kind === "identifier" ? bound.get(index.name) : undefined;
    if (source && spelled(source) === indexSetText(spelled(array), k, indices.length)) return [];
    if (set && isWithin(program, index, set, bound)) return [];
    return `${spelled(index)} in ${indexSetText(spelled(array), k, indices.length)}`;
  });
}
