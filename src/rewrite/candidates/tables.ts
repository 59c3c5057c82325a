/**
 * Candidates: a table in place of an expression that solvers propagate weakly, or of several over the same few
 * variables. MiniZinc computes the rows from the modeller's own expression, so the change holds for any data.
 */

import type { Expression } from "../../minizinc/ast.js";
import { contains } from "../../minizinc/edit/syntax.js";
import { Exactness } from "../../minizinc/profile/exact.js";
import { GECODE } from "../../minizinc/profile/facts.js";
import { cellsOf } from "../../model/expr.js";
import type { Instance, Model } from "../../model/model.js";
import { tableFor, whyNoTables } from "../table.js";
import type { Candidate, Change, Original } from "../tune/change.js";
import { expressionOf, makeChange, togetherThenEach } from "../tune/change.js";

const MOST_COLUMNS = 5;

/** The parts of a constraint that are posted, each as the path down to it. */
function partsBelow(path: readonly Expression[]): Expression[][] {
  const node = path[path.length - 1];
  const below = (parts: readonly Expression[], via: readonly Expression[] = []): Expression[][] =>
    parts.map((part) => [...path, ...via, part]);
  if (node.kind === "binary" && node.operator === "/\\") return below([node.left, node.right]);
  if (node.kind === "let") return below([node.body]);
  if (node.kind === "if")
    return below([...node.branches.map(({ result }) => result), ...(node.otherwise ? [node.otherwise] : [])]);
  const [argument] = node.kind === "call" && node.name === "forall" ? node.args : [];
  return argument?.kind === "comprehension" ? below([argument.body], [argument]) : [];
}

/** The instances that the expression gives, or else those of its item that lie in the predicates which it calls. */
function instancesAt({ items, instances }: Model, item: number, { span }: Expression): Instance[] {
  const own = items[item].instances.map((id) => instances[id]);
  const within = own.filter((instance) => contains(span, instance.span));
  return within.length > 0 ? within : own.filter((instance) => !contains(items[item].span, instance.span));
}

function isWorthIt(model: Model, instances: readonly Instance[], columns: number): boolean {
  const widest = instances.reduce((most, { expr }) => Math.max(most, cellsOf(expr).length), 0);
  if (widest < 2 || widest !== columns || widest > MOST_COLUMNS) return false;
  const exactness = new Exactness(model, GECODE, new Set());
  const areSeveral = new Set(instances.map(({ span }) => span)).size > 1;
  const isCompound = ({ expr }: Instance): boolean => expr.op === "or" && expr.args.length > widest;
  return areSeveral || instances.some((instance) => !exactness.holds(instance.expr) || isCompound(instance));
}

/** For the outermost expressions that can become tables. */
function tablesAt(original: Original, item: number, path: readonly Expression[]): Change[] {
  const { loaded, prefix } = original;
  const node = path[path.length - 1];
  const instances = instancesAt(loaded.model, item, node);
  const table = tableFor(loaded, path, instances, prefix);
  if (typeof table !== "object" || !isWorthIt(loaded.model, instances, table.columns))
    return partsBelow(path).flatMap((part) => tablesAt(original, item, part));
  const { edits, appendix } = table;
  const what = `a table for the expression on line ${node.span.line}, which prunes more than its parts do`;
  const justification = { by: "proof" } as const;
  return [makeChange({ kind: "table", what, justification, items: [item], edits, appendix, needs: [item] })];
}

export function tables(original: Original): Candidate[] {
  const { loaded, editable } = original;
  if (whyNoTables(loaded)) return [];
  return togetherThenEach(editable.flatMap((item) => tablesAt(original, item, [expressionOf(loaded, item)])));
}
