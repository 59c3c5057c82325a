/** Knows the usual ways to write a lex-leader constraint, so that more can be added in the same order. */

import type { Expression } from "../../minizinc/ast.js";
import { conjunctsOf } from "../../minizinc/ast.js";
import { oneLine } from "../../minizinc/edit/edits.js";
import type { Program } from "../../minizinc/program.js";
import { VALUES } from "../../proof/symmetry/format.js";
import { domainOf, elementOf, indexSetOf, isNamed, rangeOf } from "../../prover/symmetry/source/text.js";

/** The leaders of the swaps in one dimension of an array that has at most two, or some of them. */
export interface Existing {
  readonly array: string;
  readonly dimension: number;
  readonly sign: number;
}

/** A strict order is left out: it also says that the rows differ, which a swap within one row need not keep. */
const SIGNS = new Map([
  ...["<=", "lex_lesseq", "increasing"].map((name) => [name, 1] as const),
  ...[">=", "lex_greatereq", "decreasing"].map((name) => [name, -1] as const),
]);

const compact = ({ span }: Expression): string => oneLine(span).replace(/\s/g, "");

function arityOf({ declarations }: Program, node: Expression | undefined): number {
  const type = node?.kind === "identifier" ? declarations.get(node.name)?.declaration.type : undefined;
  return type?.kind === "array-type" ? type.indices.length : 0;
}

/** `x[i]`, `m[i, ..]`, `row(m, i)` or `[m[i, j] | j in Column]`. */
function sliceOf(
  program: Program,
  node: Expression,
): { array: Expression; dimension: number; index: string } | undefined {
  if (
    node.kind === "call" &&
    /^(row|col)$/.test(node.name) &&
    !program.functions.has(node.name) &&
    arityOf(program, node.args[0]) === 2
  )
    return { array: node.args[0], dimension: node.name === "row" ? 1 : 2, index: compact(node.args[1]) };
  const [access, loops] = node.kind === "comprehension" && !node.set ? [node.body, node.generators] : [node, []];
  if (access.kind !== "access" || arityOf(program, access.array) !== access.indices.length || access.indices.length > 2)
    return undefined;
  const [loop] = loops;
  const isWhole = (index: Expression, d: number): boolean =>
    loop
      ? loops.length === 1 &&
        !loop.where &&
        !loop.assigns &&
        `${loop.names}` === compact(index) &&
        rangeOf(program, loop.source).key === indexSetOf(program, access.array, d, 2).key
      : compact(index) === "..";
  const fixed = [...access.indices.keys()].filter((d) => !isWhole(access.indices[d], d));
  if (
    fixed.length !== 1 ||
    (loop && (access.indices.length < 2 || compact(access.indices[fixed[0]]).startsWith(loop.names[0])))
  )
    return undefined;
  return { array: access.array, dimension: fixed[0] + 1, index: compact(access.indices[fixed[0]]) };
}

/** `forall(i in 1..n - 1)(lex_lesseq(m[i, ..], m[i + 1, ..]))` and the like. */
function chainOf(program: Program, list: Expression): Existing[] | undefined {
  if (list.kind !== "comprehension" || list.generators.length !== 1) return undefined;
  const [{ body }, [{ names, assigns, where }]] = [list, list.generators];
  const [name, sides] =
    body.kind === "binary"
      ? [body.operator, [body.left, body.right]]
      : body.kind === "call"
        ? [body.name, body.args]
        : ["", []];
  const [low, high] = sides.map((side) => sliceOf(program, side));
  const sign = SIGNS.get(name);
  if (
    !sign ||
    !low ||
    !high ||
    assigns ||
    program.functions.has(name) ||
    low.array.kind !== "identifier" ||
    names.includes(low.array.name)
  )
    return undefined;
  if (!isNamed(high.array, low.array.name) || low.dimension !== high.dimension) return undefined;
  const [i, j] = names;
  const steps = [`${i} ${i}+1`, `${i}-1 ${i}`, ...(j && where && compact(where) === `${i}<${j}` ? [`${i} ${j}`] : [])];
  const direction =
    Number(steps.includes(`${low.index} ${high.index}`)) - Number(steps.includes(`${high.index} ${low.index}`));
  return direction === 0 ? undefined : [{ array: low.array.name, dimension: low.dimension, sign: sign * direction }];
}

/** What a constraint orders, if it does nothing else. */
export function existingIn(program: Program, root: Expression): Existing[] | undefined {
  const parts = conjunctsOf(root).map((node): Existing[] | undefined => {
    if (node.kind !== "call" || program.functions.has(node.name)) return undefined;
    const [{ name, args }, last] = [node, node.args[node.args.length - 1]];
    if (name === "symmetry_breaking_constraint") return existingIn(program, last);
    if (name === "forall") return chainOf(program, last);
    if (last?.kind !== "identifier") return undefined;
    const [array, arity] = [last.name, arityOf(program, last)];
    if (name === "lex2" && arity === 2) return [1, 2].map((dimension) => ({ array, dimension, sign: 1 }));
    if (arity !== 1) return undefined;
    if (name.endsWith("creasing") && SIGNS.has(name)) return [{ array, dimension: 1, sign: SIGNS.get(name) as number }];
    const element = elementOf(program.declarations.get(array)?.declaration.type as never);
    const domain = element.kind === "scalar-type" && !element.set ? domainOf(element) : undefined;
    const [chain] = args;
    const isListed =
      chain.kind === "comprehension" &&
      chain.generators.length === 1 &&
      !chain.generators[0].where &&
      isNamed(chain.body, `${chain.generators[0].names}`);
    const range = domain && rangeOf(program, domain);
    const isWhole =
      name === "seq_precede_chain"
        ? range?.ends?.[0] === "1"
        : name === "value_precede_chain" &&
          rangeOf(program, isListed ? chain.generators[0].source : chain).key === range?.key;
    return isWhole ? [{ array, dimension: VALUES, sign: 1 }] : undefined;
  });
  return parts.includes(undefined) ? undefined : (parts as Existing[][]).flat();
}
