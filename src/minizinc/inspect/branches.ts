/** The premises and disjuncts of a constraint, and the conjuncts within those. */

import type { Span } from "../../model/errors.js";
import type { Expr } from "../../model/expr.js";
import type { Instance, Model } from "../../model/model.js";
import type { Expression } from "../ast.js";
import { operandsOf } from "../ast.js";
import { Splitter } from "../ground/split.js";
import * as values from "../ground/value.js";
import { Mistake } from "../limits.js";
import { nodesOf } from "../walk.js";
import type { Source } from "./source.js";
import { formulaOf, withoutAnnotations } from "./source.js";
import type { Observer } from "./trace.js";
import { formulaIn, isClosed, observed } from "./trace.js";

export interface Branch {
  readonly span: Span;
  readonly kind: "premise" | "condition" | "disjunct";
  /** What it is wherever it is evaluated, but where that is false whatever the variables are. */
  readonly formulas: Expr[];
}

function branchesAt(node: Expression): [Expression, Branch["kind"]][] {
  if (node.kind === "if") return node.branches.map(({ condition }) => [condition, "condition"]);
  if (node.kind !== "binary") return [];
  if (node.operator === "->" || node.operator === "<-")
    return [[node.operator === "->" ? node.left : node.right, "premise"]];
  const isLeaf = (part: Expression): boolean => part.kind !== "binary" || part.operator !== "\\/";
  return node.operator === "\\/" ? [node.left, node.right].filter(isLeaf).map((part) => [part, "disjunct"]) : [];
}

/** Those in the item's own text that depend on variables, but for any that `holds` says is true somewhere. */
export function branchesOf(source: Source, item: number, holds: (formula: Expr) => boolean = () => false): Branch[] {
  const root = formulaOf(source, item);
  const open = new Map<Expression, Branch>();
  for (const node of root ? nodesOf(root).sort((a, b) => a.span.start - b.span.start) : [])
    for (const [part, kind] of branchesAt(node)) open.set(part, { span: part.span, kind, formulas: [] });
  const observer: Observer = (node, _, evaluate) => {
    // The rest of the item is of no interest.
    if (open.size === 0) throw new Mistake("every branch holds");
    const [value, branch] = [evaluate(), open.get(node)];
    if (!branch || value === false) return value;
    const formula = values.is(value, "bool") && value.expr;
    if (formula && isClosed(formula) && !holds(formula)) branch.formulas.push(formula);
    else open.delete(node);
    return value;
  };
  const isWhole = root && open.size > 0 && observed(source.c, observer, (c) => formulaIn(c, root));
  return isWhole ? [...open.values()].filter(({ formulas }) => formulas.length > 0) : [];
}

/** The operands of `/\` in an expression, at places where making one true can only make the whole easier to satisfy. */
export function conjunctsUnder(node: Expression): Expression[] {
  const bare = withoutAnnotations(node);
  if (bare.kind === "if")
    return [...bare.branches.map(({ result }) => result), bare.otherwise ?? []].flat().flatMap(conjunctsUnder);
  if (bare.kind === "call" && ["forall", "exists"].includes(bare.name) && bare.args[0]?.kind === "comprehension")
    return conjunctsUnder(bare.args[0].body);
  if (bare.kind !== "binary") return [];
  if (bare.operator === "/\\") return operandsOf(bare, "/\\").flatMap((part) => [part, ...conjunctsUnder(part)]);
  const sides = { "\\/": [bare.left, bare.right], "->": [bare.right], "<-": [bare.left] }[bare.operator as string];
  return (sides ?? []).flatMap(conjunctsUnder);
}

/** The same for an instance of another grounding of the same source. */
export const placeOf = ({ span: { file, start, end }, bindings }: Pick<Instance, "span" | "bindings">): string =>
  `${file.name} ${start} ${end} ${bindings}`;

/** The instances' formulas with `true` in place of these conjuncts. Nothing, if they have local variables. */
export function weakened(
  source: Source,
  model: Model,
  ids: readonly number[],
  dropped: ReadonlySet<Expression>,
): Expr[] | undefined {
  const places = new Set(ids.map((id) => placeOf(model.instances[id])));
  const origins = [...new Set(ids.map((id) => source.origins[model.instances[id].item]))];
  const observer: Observer = (node, _, evaluate) => dropped.has(node) || evaluate();
  const formulas = observed(source.c, observer, (c) => {
    const splitter = new Splitter(c);
    for (const origin of origins) if (origin.kind === "constraint") splitter.add(origin.expression, undefined);
    return splitter.drafts.filter((draft) => places.has(placeOf(draft))).map(({ expr }) => expr);
  });
  return formulas?.every(isClosed) ? formulas : undefined;
}
