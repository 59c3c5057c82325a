/** Knows the usual ways to write a lex-leader constraint, so that more can be added in the same order. */

import type { Expression } from "../../minizinc/ast.js";
import { conjunctsOf } from "../../minizinc/ast.js";
import { oneLine } from "../../minizinc/edit/edits.js";
import type { Program } from "../../minizinc/program.js";
import { subexpressionsOf } from "../../minizinc/walk.js";
import { VALUES } from "../../proof/symmetry/format.js";
import { domainOf, elementOf, indexSetOf, isNamed, rangeOf } from "../../prover/symmetry/source/text.js";

/** The leaders of the swaps in one dimension of an array that has at most two, or some of them. */
interface Existing {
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
function sliceOf(program: Program, node: Expression): { array: string; dimension: number; index: string } | undefined {
  const isLine = node.kind === "call" && /^(row|col)$/.test(node.name) && !program.functions.has(node.name);
  if (isLine && arityOf(program, node.args[0]) === 2)
    return { array: compact(node.args[0]), dimension: node.name === "row" ? 1 : 2, index: compact(node.args[1]) };
  const [access, loops] = node.kind === "comprehension" && !node.set ? [node.body, node.generators] : [node, []];
  if (access.kind !== "access" || arityOf(program, access.array) !== access.indices.length || access.indices.length > 2)
    return undefined;
  const [loop] = loops;
  if (loop && (loops.length > 1 || loop.where || loop.assigns || access.indices.length < 2)) return undefined;
  const indices = access.indices.map(compact);
  const isWhole = (d: number): boolean =>
    indices[d] === `${loop?.names ?? ".."}` &&
    (!loop || rangeOf(program, loop.source).key === indexSetOf(program, access.array, d, 2).key);
  const [d, other] = [...indices.keys()].filter((one) => !isWhole(one));
  if (d === undefined || other !== undefined || (loop && indices[d].startsWith(loop.names[0]))) return undefined;
  return { array: compact(access.array), dimension: d + 1, index: indices[d] };
}

/** `forall(i in 1..n - 1)(lex_lesseq(m[i, ..], m[i + 1, ..]))` and the like. */
function chainOf(program: Program, list: Expression): Existing[] | undefined {
  if (list.kind !== "comprehension" || list.generators.length !== 1) return undefined;
  const [{ body }, [{ names, assigns, where }]] = [list, list.generators];
  const name = body.kind === "binary" ? body.operator : body.kind === "call" ? body.name : "";
  const [sign, [low, high]] = [SIGNS.get(name), subexpressionsOf(body).map((side) => sliceOf(program, side))];
  if (!sign || !low || !high || assigns || program.functions.has(name) || names.includes(low.array)) return undefined;
  if (high.array !== low.array || low.dimension !== high.dimension) return undefined;
  const [i, j] = names;
  const steps = [`${i} ${i}+1`, `${i}-1 ${i}`, ...(j && where && compact(where) === `${i}<${j}` ? [`${i} ${j}`] : [])];
  const direction =
    Number(steps.includes(`${low.index} ${high.index}`)) - Number(steps.includes(`${high.index} ${low.index}`));
  return direction === 0 ? undefined : [{ array: low.array, dimension: low.dimension, sign: sign * direction }];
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
    const [loop, more] =
      args[0].kind === "comprehension" && isNamed(args[0].body, `${args[0].generators[0].names}`)
        ? args[0].generators
        : [];
    const [chain, range] = [loop && !more && !loop.where ? loop.source : args[0], domain && rangeOf(program, domain)];
    const isWhole =
      name === "seq_precede_chain"
        ? range?.ends?.[0] === "1"
        : name === "value_precede_chain" && rangeOf(program, chain).key === range?.key;
    return isWhole ? [{ array, dimension: VALUES, sign: 1 }] : undefined;
  });
  return parts.includes(undefined) ? undefined : (parts as Existing[][]).flat();
}
