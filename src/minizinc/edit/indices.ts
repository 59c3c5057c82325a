/** What the text alone says of indices and ranges, and so holds on any data. A "no" means only that the text does not show it. */

import type { Access, Expression, ScalarType } from "../ast.js";
import type { Program } from "../program.js";
import { isParameter, written } from "./syntax.js";
import { operand, parsed, spelled, spelling, termsOf } from "./text.js";

/** The names that are bound round an expression, outermost first, each with its set if it is a generator's. */
export type Bound = ReadonlyMap<string, Expression | undefined>;

/** The name of the variable or array that a term reads. */
export function ownerOf(node: Expression | undefined): string | undefined {
  const owner = node?.kind === "access" ? node.array : node;
  return owner?.kind === "identifier" ? owner.name : undefined;
}

/** The index sets of a top-level array: as declared, or `index_set(a)` and the like where the data decides. */
export function indexSetsOf(program: Program, name: string | undefined): Expression[] {
  const type = program.declarations.get(name ?? "")?.declaration.type;
  return (type?.kind === "array-type" ? type.indices : []).map(({ type: index }, k, { length }) =>
    index.kind === "scalar-type" && index.base.kind === "domain"
      ? index.base.domain
      : parsed(indexSetText(written(name as string), k, length)),
  );
}

const indexSetText = (array: string, dimension: number, rank: number): string =>
  `index_set${rank === 1 ? "" : `_${dimension + 1}of${rank}`}(${array})`;

/** The type-inst of a top-level variable or parameter, or of each entry of one. */
export function entryTypeOf(program: Program, name: string | undefined): ScalarType | undefined {
  const declared = program.declarations.get(name ?? "")?.declaration.type;
  const type = declared?.kind === "array-type" ? declared.element : declared;
  return type?.kind === "scalar-type" ? type : undefined;
}

/** The domain in that type-inst. */
export function domainOf(program: Program, name: string | undefined): Expression | undefined {
  const base = entryTypeOf(program, name)?.base;
  const domain = base?.kind === "domain" ? base.domain : undefined;
  return domain?.kind === "identifier" && program.types.has(domain.name) ? undefined : domain;
}

/** Reads through the parameters that the model's text defines, but for a plain number, which its author may edit. */
function unfolded(program: Program, node: Expression): Expression {
  const dimension =
    node.kind === "call" && node.args[0]?.kind === "identifier" && /^index_set(?:_(\d)of\d)?$/.exec(node.name);
  const declared = dimension && indexSetsOf(program, ownerOf(node.args[0]))[Number(dimension[1] ?? 1) - 1];
  if (declared) return spelling(declared) === spelling(node) ? node : unfolded(program, declared);
  const { declaration, value } = (node.kind === "identifier" && program.declarations.get(node.name)) || {};
  const isDefined = declaration && value?.span.file === declaration.span.file && isParameter(program, declaration.type);
  return isDefined && value.kind !== "int" && !program.enums.has(declaration.name) ? unfolded(program, value) : node;
}

/** The ends of a set that is a range, or an enum, on any data. */
export function endsOf(program: Program, set: Expression): [lo: Expression, hi: Expression] | undefined {
  const range = unfolded(program, set);
  if (range.kind === "identifier" && program.enums.has(range.name))
    return [parsed("1"), parsed(`card(${spelled(range)})`)];
  return range.kind === "binary" && range.operator === ".." ? [range.left, range.right] : undefined;
}

/** `a - b`, if that is a number. With `bound`, a number that it is at least, whatever values those names take. */
export function differenceOf(
  program: Program,
  a: Expression,
  b: Expression,
  bound: Bound = new Map(),
): number | undefined {
  /** By the spelling of each term, with the constant under "". */
  const weights = new Map<string, number>();
  const add = (sum: Expression, factor: number): void => {
    for (const { weight, node } of termsOf(unfolded(program, sum), factor)) {
      const sides = node?.kind === "binary" && node.operator === "*" ? [node.left, node.right] : [];
      const number = sides.find((side) => side.kind === "int");
      const key = node ? spelling(node) : "";
      if (number) add(sides[1 - sides.indexOf(number)], weight * number.value);
      else if (node && unfolded(program, node) !== node) add(node, weight);
      else weights.set(key, (weights.get(key) ?? 0) + weight);
    }
  };
  add(a, 1);
  add(b, -1);
  for (const [name, source] of [...bound].reverse()) {
    const [weight, ends] = [weights.get(written(name)), source && endsOf(program, source)];
    if (weight && ends && weights.delete(written(name))) add(ends[weight > 0 ? 0 : 1], weight);
  }
  return [...weights].every(([key, weight]) => key === "" || weight === 0) ? (weights.get("") ?? 0) : undefined;
}

export function isSameSet(program: Program, a: Expression, b: Expression): boolean {
  const [these, those] = [endsOf(program, a), endsOf(program, b)];
  if (these && those) return these.every((end, k) => differenceOf(program, end, those[k]) === 0);
  return spelling(unfolded(program, a)) === spelling(unfolded(program, b));
}

/** The number of elements of a range, unless it is empty. */
export function sizeOf(program: Program, set: Expression): Expression {
  const [lo, hi] = endsOf(program, set)?.map(operand) ?? [];
  return parsed(lo ? `${hi} - ${lo} + 1` : `card(${spelled(unfolded(program, set))})`);
}

export const isSameSize = (program: Program, a: Expression, b: Expression): boolean =>
  differenceOf(program, sizeOf(program, a), sizeOf(program, b)) === 0;

/** Whether a term lies in a top-level set wherever it is defined. */
export function isWithin(program: Program, term: Expression, set: Expression, bound: Bound): boolean {
  if ([...bound.keys()].some((name) => program.declarations.has(name))) return false;
  const values = term.kind === "identifier" ? bound.get(term.name) : domainOf(program, ownerOf(term));
  if (values && isSameSet(program, values, set)) return true;
  const [lo, hi] = endsOf(program, set) ?? [];
  const isAtLeast = (a: Expression, b: Expression): boolean => (differenceOf(program, a, b, bound) ?? -1) >= 0;
  return !!lo && !!hi && isAtLeast(term, lo) && isAtLeast(hi, term);
}

/** The conditions under which fixed indices are in range, but for those that hold on any data. */
export function inRange(program: Program, { array, indices }: Access, bound: Bound): string[] {
  const sets = array.kind === "identifier" && !bound.has(array.name) ? indexSetsOf(program, array.name) : [];
  return indices.flatMap((index, k) =>
    sets[k] && isWithin(program, index, sets[k], bound)
      ? []
      : `${spelled(index)} in ${indexSetText(spelled(array), k, indices.length)}`,
  );
}
