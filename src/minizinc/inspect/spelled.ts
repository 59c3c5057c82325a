/** An instance as its source has it, with the values of its generators filled in. */

import type { Span } from "../../model/errors.js";
import type { Instance } from "../../model/model.js";
import { showSource } from "../../model/show.js";
import type { Expression, FunctionItem } from "../ast.js";
import type { Edit } from "../edit/edits.js";
import { nodesOf, referencesIn, subexpressionsOf } from "../walk.js";
import type { Source } from "./source.js";
import { formulaOf } from "./source.js";

export interface Written {
  readonly node: Expression;
  /** The function in whose body it stands, if any. */
  readonly within?: FunctionItem;
}

export function writtenAs(source: Source, { item, span }: Instance): Written | undefined {
  const covers = (outer: Span): boolean =>
    outer.file === span.file && outer.start <= span.start && span.end <= outer.end;
  const within = [...source.c.program.functions.values()].flat().find(({ body }) => body && covers(body.span));
  const root = within?.body ?? formulaOf(source, item);
  const node = root && nodesOf(root).find((part) => part.span === span);
  return node && { node, within };
}

/** `x[n,d+1]` becomes `x[N1,28]`, and each of the `omitted` parts an ellipsis. */
export function spelled(
  root: Expression,
  bound: ReadonlyMap<string, string>,
  omitted: ReadonlySet<Expression> = new Set(),
): string {
  const free = new Set<Expression>(referencesIn(root));
  const filled = (node: Expression): string | undefined => {
    if (node.kind === "identifier") return free.has(node) ? bound.get(node.name) : undefined;
    if (node.kind !== "binary" || (node.operator !== "+" && node.operator !== "-")) return undefined;
    const [left, right] = [node.left, node.right].map((part) =>
      part.kind === "int" ? part.value : Number(filled(part)),
    );
    const value = node.operator === "+" ? left + right : left - right;
    return Number.isSafeInteger(value) ? `${value}` : undefined;
  };
  const edits: Edit[] = [];
  const pending: [Expression, Expression?][] = [[root]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [node, parent] = next;
    const text = omitted.has(node) ? "…" : filled(node);
    const isBracketed = text?.startsWith("-") && parent?.kind !== "access";
    // A span includes its brackets, and those of a generator call's body belong to the call.
    const needsBrackets =
      isBracketed || (text && parent?.kind === "comprehension" && node.span.file.text[node.span.start] === "(");
    if (text !== undefined) edits.push({ ...node.span, text: needsBrackets ? `(${text})` : text });
    else for (const child of subexpressionsOf(node)) pending.push([child, node]);
  }
  const { file, start, end } = root.span;
  let [text, from] = ["", start];
  for (const edit of edits.sort((a, b) => a.start - b.start)) {
    text += file.text.slice(from, edit.start) + edit.text;
    from = edit.end;
  }
  text += file.text.slice(from, end);
  return showSource({ ...root.span, file: { ...file, text }, start: 0, end: text.length });
}
